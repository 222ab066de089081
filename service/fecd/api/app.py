"""The application."""

import logging
from collections.abc import Iterator, Sequence

from fastapi import FastAPI
from fastapi.exceptions import RequestValidationError
from fastapi.params import Depends
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import ClientDisconnect

from fecd import __version__
from fecd.api import openapi, problems, self_test
from fecd.api.http.access_log import AccessLog
from fecd.api.http.draining import DrainUpload
from fecd.api.http.head import HeadAsGet
from fecd.api.http.keys import RequireKey
from fecd.api.http.prefix import UnderPrefix
from fecd.api.routes import (
    analysis,
    bare_shards,
    batches,
    bounds,
    catalogue,
    code_selection,
    coding,
    containers,
    finite_fields,
    galois_rings,
    identification,
    operations,
    pages,
    raw,
    receiving,
    self_dual,
    simulation,
)
from fecd.api.routing import JobRouter
from fecd.api.settings import Settings
from fecd.api.state import Service
from fecd.errors import FecdError
from fecd.kernels import dispatch

_ROUTERS = [
    module.router
    for module in (
        coding,
        batches,
        raw,
        receiving,
        catalogue,
        containers,
        bare_shards,
        analysis,
        bounds,
        self_dual,
        finite_fields,
        galois_rings,
        code_selection,
        identification,
        simulation,
        operations,
        pages,
    )
]


def _start_service(settings: Settings) -> Service:
    """It needs no lifespan: a mounted application gets none, and one under test gets many."""
    service = Service(settings)
    dispatch.choose(settings.kernels)
    service.fault = self_test.find_fault()
    if service.fault:
        logging.getLogger("fecd").error(service.fault)
    return service


def _middleware(service: Service) -> Iterator[Middleware]:
    """The middleware, from the outermost inwards."""
    settings = service.settings
    yield Middleware(UnderPrefix, settings.root_path)
    yield Middleware(DrainUpload)
    yield Middleware(AccessLog, service)
    if origins := settings.cors_origins:
        methods = ["GET", "HEAD", "POST"]
        yield Middleware(CORSMiddleware, origins, methods, ["*"], expose_headers=["*"])
    if settings.api_keys:
        yield Middleware(RequireKey, settings.api_keys)
    yield Middleware(HeadAsGet)


def create_app(
    settings: Settings | None = None, *, dependencies: Sequence[Depends] = ()
) -> FastAPI:
    """What `fecd.api.create_app` calls."""
    service = _start_service(settings or Settings())
    app = FastAPI(
        title="fecd",
        version=__version__,
        description=openapi.INTRODUCTION,
        middleware=list(_middleware(service)),
        dependencies=dependencies,
        # fecd has its own log and metrics. A host's telemetry still sees a mounted application.
        telemetry={"tracing": False, "metrics": False, "logs": False},
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        generate_unique_id_function=openapi.operation_id,
        exception_handlers={
            FecdError: problems.from_refusal,
            ClientDisconnect: problems.from_departure,
            Exception: problems.from_anything_else,
            HTTPException: problems.from_routing,
            RequestValidationError: problems.from_parameters,
        },
    )
    app.state.service = service
    for router in _ROUTERS:
        if isinstance(router, JobRouter):
            router.add_to(app)
        else:
            app.include_router(router)
    pages.mount_assets(app)
    app.openapi = lambda: openapi.document(app, _ROUTERS)  # type: ignore[method-assign]
    return app
