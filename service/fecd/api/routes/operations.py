"""Routes for whoever runs the service."""

from fastapi import APIRouter
from typing_extensions import TypedDict

from fecd import __version__
from fecd.kernels.dispatch import kernel_set

router = APIRouter(tags=["Operations"])


class Health(TypedDict):
    status: str


class Readiness(Health):
    kernels: str
    version: str


@router.get("/healthz")
async def health() -> Health:
    """Answers whenever the process is alive."""
    return {"status": "ok"}


@router.get("/readyz")
async def readiness() -> Readiness:
    """Answers when the service can take work, and names the kernel set in use."""
    return {"status": "ready", "kernels": kernel_set(), "version": __version__}
