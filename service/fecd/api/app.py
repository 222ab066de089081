"""The application."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import FastAPI
from starlette.exceptions import HTTPException

from fecd import __version__
from fecd.api import openapi, problems
from fecd.api.lingering import Lingering
from fecd.api.routes import catalogue, coding, containers, operations, pages, raw
from fecd.api.settings import Settings
from fecd.api.state import Service
from fecd.kernels import dispatch


def create_app(settings: Settings | None = None) -> FastAPI:
    service = Service(settings or Settings())
    dispatch.choose(service.settings.kernels)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        yield
        service.jobs.close()

    app = FastAPI(
        title="fecd",
        version=__version__,
        description="Encode and decode with error-correcting codes.",
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
        exception_handlers={HTTPException: problems.from_routing},
    )
    app.add_middleware(Lingering)
    app.state.service = service
    for module in (coding, raw, catalogue, containers, operations, pages):
        app.include_router(module.router)
    pages.mount_assets(app)
    app.openapi = lambda: openapi.document(app)  # type: ignore[method-assign]
    return app
