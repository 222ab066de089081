"""Gives each request an id, a log line and its metrics."""

import random
import re
import time

from fastapi.routing import APIRoute
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from fecd.api import logs
from fecd.api.state import Service

_ID_HEADER = b"x-request-id"
_SAFE_ID = re.compile(rb"[A-Za-z0-9._-]{1,64}")
REQUEST_ID = "fecd.request_id"
"""The key of the scope that has the id of a request that raised an error."""
CLIENT_LEFT = 499
"""The status, borrowed from nginx, of a request whose client did not wait for the reply."""
_METHODS = frozenset(("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"))
_PROBES = frozenset(("/healthz", "/readyz", "/metrics"))


def _request_id(scope: Scope) -> bytes:
    for name, value in scope["headers"]:
        if name == _ID_HEADER and _SAFE_ID.fullmatch(value):
            return bytes(value)
    return b"%016x" % random.getrandbits(64)


def _route_label(scope: Scope) -> str:
    """The route's template, without any prefix that the application is served under."""
    route = scope.get("route")
    return route.path if isinstance(route, APIRoute) else "other"


class AccessLog:
    def __init__(self, app: ASGIApp, service: Service) -> None:
        self._app, self._service, self._journal = app, service, logs.journal()
        self._logs_requests = service.settings.log_level == "info"

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        start, request_id = time.perf_counter(), _request_id(scope)
        status, received, sent = CLIENT_LEFT, 0, 0

        async def counted_receive() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            return message

        async def counted_send(message: Message) -> None:
            nonlocal status, sent
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [*message["headers"], (_ID_HEADER, request_id)]
            sent += len(message.get("body", b""))
            await send(message)

        try:
            await self._app(scope, counted_receive, counted_send)
        except Exception as error:
            scope[REQUEST_ID] = request_id.decode()
            self._journal.add("error", {"request_id": scope[REQUEST_ID], **logs.describe(error)})
            status = 500 if status == CLIENT_LEFT else status
            raise
        finally:
            self._record(scope, request_id, status, time.perf_counter() - start, (received, sent))

    def _record(
        self, scope: Scope, request_id: bytes, status: int, seconds: float, sizes: tuple[int, int]
    ) -> None:
        route, (received, sent) = _route_label(scope), sizes
        self._service.metrics.record(route, status, seconds, received, sent)
        if self._logs_requests and (route not in _PROBES or status >= 400):
            line = {
                "request_id": request_id.decode(),
                "method": scope["method"] if scope["method"] in _METHODS else "other",
                "route": route,
                "status": status,
                "duration_ms": round(1000 * seconds, 2),
                "bytes_in": received,
                "bytes_out": sent,
            }
            self._journal.add("info", line)
