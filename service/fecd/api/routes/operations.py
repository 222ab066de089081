"""Routes for whoever runs the service."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse
from typing_extensions import TypedDict

from fecd import __version__
from fecd.api import problems
from fecd.api.state import service_of
from fecd.kernels.dispatch import kernel_set

router = APIRouter(tags=["Operations"])


class Health(TypedDict):
    status: str


class Readiness(Health):
    kernels: str
    version: str


@router.get("/healthz")
async def health() -> Health:
    """Check that the process is alive."""
    return {"status": "ok"}


@router.get("/readyz", response_model=Readiness, responses=problems.documented(503))
async def readiness(request: Request) -> Readiness | Response:
    """Check that the kernels have passed their self-test, and name the set in use."""
    if fault := service_of(request).fault:
        return problems.problem("overloaded", fault)
    return {"status": "ready", "kernels": kernel_set(), "version": __version__}


@router.get("/metrics", response_class=PlainTextResponse)
def metrics(request: Request) -> Response:
    """Give Prometheus metrics, summed over the workers of `fecd serve`."""
    return Response(
        service_of(request).metrics.exposition(), media_type="text/plain; version=0.0.4"
    )
