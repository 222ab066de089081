"""The route class behind /v1: it reads the body, then validates, computes and replies as one job.

An endpoint is a plain function. It may take `request` (a model of the JSON body), `query` (a model
of the query string) and `upload` (the binary body), and returns a Response or anything JSON can hold.
"""

from collections.abc import Callable, Coroutine
from contextlib import ExitStack
from typing import Annotated, Any, TypeAlias, get_type_hints

from fastapi import APIRouter, Depends, Request, Response
from fastapi.routing import APIRoute
from pydantic import BaseModel, ValidationError
from pydantic_core import to_json
from starlette.requests import ClientDisconnect
from starlette.types import Receive, Scope, Send

from fecd.api import json_text, problems
from fecd.api.scratch import BINARY, Scratch, read_json_body
from fecd.api.state import Service
from fecd.descriptions.model import explain
from fecd.errors import (
    FecdError,
    InvalidPayloadError,
    InvalidRequestError,
    OverloadedError,
    TooExpensiveError,
    quote,
)
from fecd.work import Abandoned

Upload: TypeAlias = Annotated[Scratch, Depends(lambda: None)]

_PAYLOAD_FIELDS = {
    *("text", "hex", "base64", "bits", "symbols", "llr"),
    *("erasures", "message_bits", "message_symbols"),
}
_CLIENT_LEFT = 499


def _validate(model: type[BaseModel], data: object, service: Service) -> BaseModel:
    try:
        return model.model_validate(data, context=service.cache)
    except ValidationError as failure:
        in_payload = _PAYLOAD_FIELDS.intersection(failure.errors()[0]["loc"][:1])
        raise explain(failure, InvalidPayloadError if in_payload else InvalidRequestError) from None


def _query(request: Request) -> dict[str, str]:
    """Only `erasures` may repeat; its values are joined, as a list would be written."""
    parameters = request.query_params
    for name in parameters:
        if name != "erasures" and len(parameters.getlist(name)) > 1:
            raise InvalidRequestError(f"the parameter {quote(name)} is given twice; keep one")
    return {name: ",".join(parameters.getlist(name)) for name in parameters} | request.path_params


class _Closing(Response):
    """A response that frees its request's scratch space once it is sent, or cannot be."""

    def __init__(self, response: Response, scratch: ExitStack) -> None:
        self._response, self._scratch = response, scratch

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        with self._scratch:
            await self._response(scope, receive, send)


class JobRoute(APIRoute):
    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        self._takes = get_type_hints(self.endpoint)
        return self._handle

    async def _handle(self, request: Request) -> Response:
        service = Service.of(request)
        try:
            if "upload" not in self._takes:
                body = await read_json_body(request, service.settings)
                return await self._run(request, service, body)
            scratch = Scratch(service.settings)
            with scratch.files:
                await scratch.receive(request)
                return _Closing(await self._run(request, service, scratch), scratch.files.pop_all())
        except FecdError as error:
            return problems.from_error(error)
        except OSError as error:
            detail = f"the server cannot write a temporary file: {error.strerror} (FECD_TEMP_DIR)"
            return problems.from_error(OverloadedError(detail))
        except (ClientDisconnect, Abandoned):
            return Response(status_code=_CLIENT_LEFT)

    async def _run(self, request: Request, service: Service, body: bytes | Scratch) -> Response:
        def job() -> Response:
            try:
                reply = self.endpoint(**self._arguments(request, service, body))
            except RecursionError:
                raise TooExpensiveError("the request is nested over the limit of depth") from None
            if isinstance(reply, Response):
                return reply
            return Response(to_json(reply) + b"\n", media_type="application/json")

        size = len(body) if isinstance(body, bytes) else body.body.size
        return await service.jobs.run(job, size, request.receive)

    def _arguments(
        self, request: Request, service: Service, body: bytes | Scratch
    ) -> dict[str, Any]:
        arguments: dict[str, Any] = {}
        if "query" in self._takes:
            arguments["query"] = _validate(self._takes["query"], _query(request), service)
        elif request.scope["query_string"]:
            raise InvalidRequestError("the query string: this route takes no parameters there")
        if isinstance(body, Scratch):
            arguments["upload"] = body
        elif "request" in self._takes:
            arguments["request"] = _validate(
                self._takes["request"], json_text.parse_body(body), service
            )
        return arguments


def job_router(tag: str) -> APIRouter:
    responses = problems.documented(400, 413, 422, 503)
    return APIRouter(prefix="/v1", tags=[tag], route_class=JobRoute, responses=responses)


_BYTES = {"schema": {"type": "string", "format": "binary"}}
TAKES_BYTES = {"requestBody": {"required": True, "content": {BINARY: _BYTES}}}


def gives_bytes(
    description: str, headers: dict[str, str], media_type: str = BINARY
) -> dict[str, Any]:
    """The route arguments that document a binary reply."""
    described = {
        h: {"description": text, "schema": {"type": "string"}} for h, text in headers.items()
    }
    reply = {"description": description, "content": {media_type: _BYTES}, "headers": described}
    return {"response_class": Response, "responses": {200: reply}}
