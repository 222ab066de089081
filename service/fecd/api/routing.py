"""How a handler under /v1 is written, and how FastAPI comes to run it as a job.

A handler is a plain function on a `job_router`, declared as FastAPI's endpoints are. The
annotation of a parameter says where it comes from, and its name does not matter:

    request: EncodeRequest                      a model, read from the JSON body
    query: Annotated[EncodeQuery, Query()]      a model, read from the query string
    upload: Upload                              the binary body (or `LenientUpload`)

FastAPI solves every other parameter, such as a `Depends` or a part of the path. The two models are
validated inside the job instead, because that builds the code, which can take seconds.

A handler returns a Response, anything that JSON can hold, or a generator of values to send as lines.

A HANDLER MAY BE RUN TWICE for one request. It starts on the event loop, and if it proves expensive
it is interrupted and starts again in a thread (see jobs.py). So it must change nothing that outlives
it. Dependencies run once, before the job, and are the place for side effects.
"""

import inspect
from collections.abc import AsyncIterator, Callable, Coroutine, Iterator
from types import GeneratorType
from typing import Annotated, Any, TypeAlias

from fastapi import APIRouter, Depends, FastAPI, Request, Response
from fastapi.responses import StreamingResponse
from fastapi.routing import APIRoute
from pydantic_core import to_json
from starlette.requests import ClientDisconnect

from fecd.api import problems
from fecd.api.http import json_text
from fecd.api.http.large_replies import counted
from fecd.api.http.spool import RequestStorage, shortage
from fecd.api.parameters import Parameters, check_query_size
from fecd.api.state import service_of
from fecd.cancellation import Abandoned
from fecd.errors import FecdError, OverloadedError

LINES = "application/x-ndjson"


def _upload_of(
    *, lenient: bool, apart: tuple[str, ...] = ()
) -> Callable[[Request], AsyncIterator[RequestStorage]]:
    """A dependency that reads the binary body, and keeps its files until the reply has been sent."""

    async def upload(request: Request) -> AsyncIterator[RequestStorage]:
        with RequestStorage(service_of(request)) as storage:
            try:
                await storage.receive(request, lenient=lenient, apart=apart)
            except (MemoryError, OSError) as error:
                raise shortage(error) from None
            yield storage

    return upload


Upload: TypeAlias = Annotated[RequestStorage, Depends(_upload_of(lenient=False))]
"""A bare body, or a form with one file."""
LenientUpload: TypeAlias = Annotated[RequestStorage, Depends(_upload_of(lenient=True))]
"""An upload that is searched for a container or shards, so a form of any shape will do."""
LenientUploadOrPair: TypeAlias = Annotated[
    RequestStorage, Depends(_upload_of(lenient=True, apart=("data", "parity")))
]
"""The same, or a form with a file as `data` and its parity file as `parity`."""


async def _lines(items: Iterator[object], request: Request) -> AsyncIterator[bytes]:
    """Each item is a job of its own. The status has gone out, so a fault becomes the last line."""
    jobs = service_of(request).jobs
    try:
        while item := await jobs.run_long(lambda: next(items, None), 0, request.receive):
            yield to_json(item) + b"\n"
    except FecdError as error:
        yield bytes(problems.from_error(error).body)
    except Abandoned:
        return


def _response(reply: object, request: Request) -> Response:
    if isinstance(reply, Response):
        return reply
    if isinstance(reply, GeneratorType):
        unbuffered = {"X-Accel-Buffering": "no"}
        return StreamingResponse(_lines(reply, request), headers=unbuffered, media_type=LINES)
    return Response(to_json(reply) + b"\n", media_type="application/json")


def _as_endpoint(handler: Callable[..., object]) -> Callable[..., Coroutine[Any, Any, Response]]:
    """The endpoint that FastAPI calls. It validates, computes and renders the reply as one job."""
    parameters = Parameters(handler)

    async def run(request: Request, solved: dict[str, Any]) -> Response:
        service, body = service_of(request), bytearray()

        def job() -> Response:
            models = parameters.validate(request, body, service.cache)
            return _response(handler(**solved, **models), request)

        for value in solved.values():
            if isinstance(value, RequestStorage):
                return await service.jobs.run(job, value.uploaded_bytes, request.receive)
        with RequestStorage(service) as storage:
            body = await storage.receive_json(request)
            async with service.parsed.holding(json_text.parsed_size(body)):
                return await service.jobs.run(job, len(body), request.receive)

    async def endpoint(**solved: Any) -> Response:
        request, from_dependencies = parameters.take_exchange(solved)
        try:
            response = await run(request, solved)
        except (MemoryError, OSError) as error:
            raise shortage(error) from None
        response.raw_headers += from_dependencies.raw_headers
        return counted(response, service_of(request))

    endpoint.__name__ = handler.__name__
    endpoint.__signature__ = inspect.Signature(parameters.for_fastapi)  # type: ignore[attr-defined]
    return endpoint


class JobRoute(APIRoute):
    """Errors pass through it to the application's handlers, so that dependencies that yield see them."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        solve_and_call = super().get_route_handler()

        async def answer(request: Request) -> Response:
            service = service_of(request)
            try:
                if service.fault:
                    raise OverloadedError(service.fault)
                check_query_size(request)
                return await solve_and_call(request)
            except Abandoned:
                raise ClientDisconnect from None
            finally:
                service.metrics.follow(service.cache)

        return answer


class JobRouter(APIRouter):
    """A router whose handlers run as jobs.

    The endpoints that it serves hide their models from FastAPI, which would validate them on the
    event loop. The OpenAPI document is therefore made from `declared`, the routes as written.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__(route_class=JobRoute, include_in_schema=False, **options)
        self.declared = APIRouter(**options)

    def add_api_route(self, path: str, endpoint: Callable[..., Any], **options: Any) -> None:
        self.declared.add_api_route(path, endpoint, **options)
        options["response_model"] = None  # the job renders the reply
        super().add_api_route(path, _as_endpoint(endpoint), **options)

    def add_to(self, app: FastAPI) -> None:
        """Like `app.include_router`, but the routes become the application's own.

        FastAPI matches a request against an included router twice, which small requests notice.
        """
        for route in self.routes:
            assert isinstance(route, JobRoute)
            app.router.add_api_route(
                route.path,
                route.endpoint,
                methods=route.methods,
                dependencies=route.dependencies,
                response_model=None,
                include_in_schema=False,
                route_class_override=JobRoute,
            )


def job_router(tag: str) -> JobRouter:
    responses = problems.documented(400, 401, 408, 413, 415, 422, 503)
    return JobRouter(prefix="/v1", tags=[tag], responses=responses)
