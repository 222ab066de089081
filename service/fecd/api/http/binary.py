"""Binary bodies and replies, and how OpenAPI describes them."""

import asyncio
from collections.abc import AsyncIterator, Mapping
from typing import Any

from fastapi import Response
from fastapi.responses import StreamingResponse

from fecd.api.http.multipart import FORM
from fecd.api.http.spool import SPOOL_BYTES
from fecd.storage import Blob, MemoryBlob

BINARY = "application/octet-stream"
_SEND_BYTES = 1 << 20
_BYTES = {"schema": {"type": "string", "format": "binary"}}
_ONE_FILE = {
    "schema": {"type": "object", "properties": {"file": _BYTES["schema"]}, "required": ["file"]}
}
TAKES_BYTES = {"requestBody": {"required": False, "content": {BINARY: _BYTES, FORM: _ONE_FILE}}}
_FILE_OR_PAIR = {
    "schema": {
        "type": "object",
        "description": "Either `file`, or `data` with its `parity`",
        "properties": dict.fromkeys(("file", "data", "parity"), _BYTES["schema"]),
    }
}
TAKES_BYTES_OR_PAIR = {
    "requestBody": {"required": False, "content": {BINARY: _BYTES, FORM: _FILE_OR_PAIR}}
}


def gives_bytes(
    description: str, headers: dict[str, str], media_type: str = BINARY
) -> dict[str, Any]:
    """The route arguments that document a binary reply."""
    described = {
        h: {"description": text, "schema": {"type": "string"}} for h, text in headers.items()
    }
    # Client generators drop a reply whose only type they do not know, such as tar.
    content = {media_type: _BYTES, BINARY: _BYTES}
    reply = {"description": description, "content": content, "headers": described}
    return {"response_class": Response, "responses": {200: reply}}


async def _pieces(blob: Blob) -> AsyncIterator[bytes]:
    for offset in range(0, blob.size, _SEND_BYTES):
        if isinstance(blob, MemoryBlob):
            await asyncio.sleep(0)  # or a fast reader would keep the event loop to itself
            yield blob.read(offset, _SEND_BYTES).tobytes()
        else:
            yield (await asyncio.to_thread(blob.read, offset, _SEND_BYTES)).tobytes()


def in_pieces(blob: Blob, **options: Any) -> Response:
    """The server takes each piece only when the client has read the last."""
    return StreamingResponse(_pieces(blob), **options)


def binary_reply(blob: Blob, headers: Mapping[str, object], media_type: str = BINARY) -> Response:
    """A large reply goes in pieces, so that its memory stays claimed until it has been read."""
    texts = {name: str(value) for name, value in headers.items()}
    if isinstance(blob, MemoryBlob) and blob.size <= SPOOL_BYTES:
        return Response(blob.data.tobytes(), headers=texts, media_type=media_type)
    texts["Content-Length"] = str(blob.size)
    return in_pieces(blob, headers=texts, media_type=media_type)
