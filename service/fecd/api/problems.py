"""Errors as RFC 9457 problem replies."""

import json
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any, NamedTuple, NotRequired

from fastapi import Request, Response
from fastapi.exception_handlers import http_exception_handler
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from typing_extensions import TypedDict

from fecd.api.http.access_log import CLIENT_LEFT, REQUEST_ID
from fecd.api.http.large_replies import counted
from fecd.api.http.prefix import route_path
from fecd.api.state import service_of
from fecd.errors import FecdError, quote, suggestion

MEDIA_TYPE = "application/problem+json"


class Kind(NamedTuple):
    status: int
    title: str
    explanation: str
    """What the problem's `type` resolves to."""


PROBLEMS = {
    "malformed-json": Kind(
        400,
        "The body is not JSON",
        "This route takes one JSON object, with no field repeated. Send bytes to a raw route.",
    ),
    "unauthorized": Kind(
        401,
        "The request needs a key",
        "Send one of this server's keys in the header Authorization: Bearer KEY.",
    ),
    "not-found": Kind(404, "No such route", "Nothing is at this path. /docs lists the routes."),
    "method-not-allowed": Kind(
        405,
        "The route does not take this method",
        "The reply's Allow header lists the methods that it takes.",
    ),
    "timeout": Kind(
        408,
        "The upload stalled",
        "The body stopped arriving, or came too slowly. Nothing was done, so send it again.",
    ),
    "too-large": Kind(
        413,
        "The request is too large",
        "Send less at a time, or use a binary route, which takes far more than a JSON one.",
    ),
    "unsupported-media-type": Kind(
        415,
        "The body's encoding is not supported",
        "fecd does not decompress requests. Send the data itself, with no Content-Encoding.",
    ),
    "invalid-request": Kind(
        422,
        "The request is invalid",
        "A field, parameter or form part is missing, unknown or wrong, or the body was cut short.",
    ),
    "invalid-code": Kind(
        422,
        "The code description is invalid",
        "No code has this name or these parameters. /v1/codes lists the families and presets.",
    ),
    "invalid-payload": Kind(
        422,
        "The payload is invalid",
        "The data, its length or its erasures do not fit the form or the code that was named.",
    ),
    "uncorrectable": Kind(
        422,
        "The damage is beyond repair",
        "The data has more damage than the code can correct, or another code encoded it. "
        "Where a route takes on_failure, partial returns what could be saved.",
    ),
    "too-expensive": Kind(
        422,
        "The request needs too much work or memory",
        "It is valid, but past a limit of this server. Ask for less, or have the limit raised.",
    ),
    "internal": Kind(
        500,
        "fecd has a fault",
        "This is a bug. The server's log has it under the reply's X-Request-Id.",
    ),
    "overloaded": Kind(
        503,
        "The service is busy",
        "It has no thread, memory or disk to spare, or failed its self-test. "
        "Send the request again after the seconds in Retry-After.",
    ),
}
_HEADERS = {
    "unauthorized": {"WWW-Authenticate": "Bearer"},
    "timeout": {"Connection": "close"},
    "unsupported-media-type": {"Accept-Encoding": "identity"},
    "overloaded": {"Retry-After": "1"},
}


class Problem(TypedDict):
    """An error, as in RFC 9457."""

    type: str
    title: str
    status: int
    detail: str
    failed_blocks: NotRequired[list[int]]
    failed_block_count: NotRequired[int]
    candidates: NotRequired[list[dict[str, Any]]]
    computed_crc: NotRequired[str]
    received_crc: NotRequired[str]
    lost_ranges: NotRequired[list[list[int]]]
    lost_bytes: NotRequired[int]
    shards_needed: NotRequired[int]
    shards: NotRequired[dict[str, int | list[int]]]


def problem(
    name: str, detail: str, headers: Mapping[str, str] | None = None, **members: object
) -> Response:
    status, title, _ = PROBLEMS[name]
    body = {"type": f"/problems/{name}", "title": title, "status": status, "detail": detail}
    headers = _HEADERS.get(name, {}) | dict(headers or {})
    return Response(json.dumps(body | members) + "\n", status, headers, MEDIA_TYPE)


def from_error(error: FecdError) -> Response:
    return problem(error.name, error.detail, None, **error.members)


async def from_refusal(request: Request, error: Exception) -> Response:
    assert isinstance(error, FecdError)
    return counted(from_error(error), service_of(request))


async def from_departure(*_: object) -> Response:
    return Response(status_code=CLIENT_LEFT)


async def from_anything_else(request: Request, _: Exception) -> Response:
    """Starlette raises the error again after this reply, for the server or the host to see."""
    name = request.scope.get(REQUEST_ID, "")
    detail = f"an unexpected error, logged under request id {name}"
    return problem("internal", detail, {"X-Request-Id": name})


async def from_routing(request: Request, error: Exception) -> Response:
    """The router's 404 and 405 as problems. What a host's dependency raises is left as it is."""
    assert isinstance(error, HTTPException)
    path = route_path(request.scope)
    if error.status_code == HTTPStatus.METHOD_NOT_ALLOWED:
        allowed = (error.headers or {}).get("Allow", "GET")
        allowed = "GET, HEAD" if allowed == "GET" else allowed
        detail = f"{quote(path)} takes {allowed}, not {request.method}"
        return problem("method-not-allowed", detail, {"Allow": allowed})
    if (error.status_code, error.detail) != (HTTPStatus.NOT_FOUND, HTTPStatus.NOT_FOUND.phrase):
        return await http_exception_handler(request, error)
    likely = suggestion(path, request.app.openapi()["paths"])
    return problem("not-found", f"there is no route {quote(path)}; {likely}")


async def from_parameters(_: Request, error: Exception) -> Response:
    """The first fault in the parameters that FastAPI validates, such as those of the path."""
    assert isinstance(error, RequestValidationError)
    fault = error.errors()[0]
    return problem("invalid-request", f"{fault['loc'][-1]}: {fault['msg']}")


def documented(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """OpenAPI entries for the problems with these statuses."""
    return {
        status: {
            "description": ", ".join(
                f"`{n}`" for n, kind in PROBLEMS.items() if kind.status == status
            ),
            "content": {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}},
        }
        for status in statuses
    }
