"""Letting a client finish an upload that was refused early.

Many clients do not read until they have sent everything. If the connection closed with their data
unread, they would see a broken pipe and never the reason.
"""

import asyncio
from contextlib import suppress

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from fecd.api.http.bodies import has_body

_IDLE_SECONDS, _TOTAL_SECONDS = 1, 30


def _ends_reply(message: Message) -> bool:
    return message["type"] == "http.response.body" and not message.get("more_body")


def _awaits_leave(scope: Scope) -> bool:
    expected = Headers(scope=scope).get("expect", "")
    return expected.lower() == "100-continue" and scope["http_version"] == "1.1"


class DrainUpload:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        unread, is_asked_for = scope["type"] == "http", False

        async def receive_more() -> Message:
            nonlocal unread, is_asked_for
            is_asked_for = True
            message = await receive()
            unread = message.get("more_body", False)
            return message

        async def send_then_drain(message: Message) -> None:
            if (
                message["type"] == "http.response.start"
                and not is_asked_for
                and _awaits_leave(scope)
            ):
                # The client may or may not send its body now, so the next request cannot be found.
                message["headers"] = [*message["headers"], (b"connection", b"close")]
            if unread and _ends_reply(message) and has_body(Headers(scope=scope)):
                await send({**message, "more_body": True})
                with suppress(TimeoutError):
                    async with asyncio.timeout(_TOTAL_SECONDS):
                        while unread:
                            await asyncio.wait_for(receive_more(), _IDLE_SECONDS)
                message = {"type": "http.response.body"}
            await send(message)

        await self._app(scope, receive_more, send_then_drain)
