"""Replies that are too large to leave with a slow reader uncounted."""

from fastapi import Response
from starlette.types import Receive, Scope, Send

from fecd.api.http.binary import in_pieces
from fecd.api.http.spool import RequestStorage
from fecd.api.state import Service

_UNCOUNTED_BYTES = 256 << 10
"""About what the system buffers for any connection."""


class _Counted(Response):
    """Its body waits in spare memory or in a temporary file, and counts there until it is read."""

    def __init__(self, whole: Response, service: Service) -> None:
        self._whole, self._service = whole, service
        self.status_code, self.raw_headers = whole.status_code, whole.raw_headers
        self.background = None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        with RequestStorage(self._service) as storage:
            reply = in_pieces(await storage.keep(bytes(self._whole.body)))
            self._whole.body = b""
            reply.status_code, reply.raw_headers = self.status_code, self.raw_headers
            reply.background = self.background
            await reply(scope, receive, send)


def counted(response: Response, service: Service) -> Response:
    is_large = len(getattr(response, "body", b"")) > _UNCOUNTED_BYTES
    return _Counted(response, service) if is_large else response
