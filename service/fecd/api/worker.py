"""A worker process of `fecd serve`. fecd has it to itself, and so may tune it."""

import asyncio
import ctypes
import gc
import sys

from fastapi import FastAPI
from starlette.middleware import Middleware
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from fecd.api.app import create_app
from fecd.api.http.protocol import Protocol
from fecd.api.http.spool import SPOOL_BYTES
from fecd.api.problems import problem
from fecd.api.settings import Settings

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8


def _tune_malloc() -> None:
    """Make glibc's allocator suit a server with threads and large buffers.

    By default each thread gets an arena of 64 MB that keeps what was freed in it, and a body's pages
    go back to the system at once, only to be faulted in again for the next request.
    """
    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        mallopt(_M_ARENA_MAX, 2)
        mallopt(_M_MMAP_THRESHOLD, SPOOL_BYTES)
        mallopt(_M_TRIM_THRESHOLD, 8 * SPOOL_BYTES)


class _RefuseWhenCutOff:
    """uvicorn cancels the requests that outlast its drain, and would answer them with a bare 500.

    Only `fecd serve` does this, since a host may cancel a request in order to answer it itself.
    """

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        may_answer = scope["type"] == "http"

        async def noted_send(message: Message) -> None:
            nonlocal may_answer
            may_answer = False
            await send(message)

        try:
            await self._app(scope, receive, noted_send)
        except asyncio.CancelledError:
            if not may_answer:
                raise
            detail = "the server stopped before this was done (FECD_DRAIN_SECONDS); try again"
            await problem("overloaded", detail, {"Connection": "close"})(scope, receive, send)


def start_worker() -> FastAPI:
    """Tune this process, and create its application."""
    settings = Settings()
    _tune_malloc()
    sys.setswitchinterval(0.001)  # the event loop waits this long for each turn with the GIL
    Protocol.patience = settings.stall_seconds
    app = create_app(settings)
    app.user_middleware.append(Middleware(_RefuseWhenCutOff))  # within the log, which then has it
    app.state.service.jobs.in_step = True
    gc.freeze()  # what exists by now lives for ever, so the collector need not visit it
    return app
