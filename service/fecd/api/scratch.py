"""A request's bodies: in memory while they are small, and in nameless temporary files beyond."""

import asyncio
import tempfile
from collections.abc import AsyncIterator, Mapping
from contextlib import ExitStack

import numpy as np
from fastapi import Request, Response
from fastapi.responses import StreamingResponse

from fecd import work
from fecd.api.settings import Settings
from fecd.errors import TooLargeError
from fecd.storage import Blob, FileBlob, MemoryBlob

SPOOL_BYTES = 4 << 20
BINARY = "application/octet-stream"
_SEND_BYTES = 1 << 20


async def _chunks(request: Request, limit: int, setting: str) -> AsyncIterator[bytes]:
    """The body, refused as soon as it is known to be too large."""
    declared, size = request.headers.get("content-length", ""), 0
    if not (declared.isdecimal() and int(declared) > limit):
        async for chunk in request.stream():
            if (size := size + len(chunk)) > limit:
                break
            yield chunk
        else:
            return
    raise TooLargeError(f"the body is over the limit of {limit} bytes ({setting})")


async def read_json_body(request: Request, settings: Settings) -> bytes:
    return b"".join([chunk async for chunk in _chunks(request, settings.max_json, "FECD_MAX_JSON")])


class Scratch:
    """Closing `files` frees everything; a file without a name cannot outlive even a crash."""

    def __init__(self, settings: Settings) -> None:
        self.files = ExitStack()
        self._settings = settings
        self.body: Blob = MemoryBlob(b"")

    def _file(self, size: int) -> FileBlob:
        file = tempfile.TemporaryFile(buffering=0, dir=self._settings.temp_dir)  # noqa: SIM115
        return FileBlob(self.files.enter_context(file), size)

    def allocate(self, size: int) -> Blob:
        """Room for a result."""
        if size <= SPOOL_BYTES:
            return MemoryBlob.empty(size)
        work.may_block()
        blob = self._file(size)
        blob.file.truncate(size)
        return blob

    async def receive(self, request: Request) -> None:
        """Read the whole upload into `body`."""
        pending: list[bytes] = []
        size, file = 0, None

        def flush(target: FileBlob) -> None:
            target.write(target.size, np.frombuffer(b"".join(pending), np.uint8))
            target.size = size
            pending.clear()

        async for chunk in _chunks(request, self._settings.max_body, "FECD_MAX_BODY"):
            pending.append(chunk)
            size += len(chunk)
            if size - (file.size if file else 0) > SPOOL_BYTES:
                file = file or self._file(0)
                await asyncio.to_thread(flush, file)
        if file:
            await asyncio.to_thread(flush, file)
        self.body = file or MemoryBlob(b"".join(pending))


async def _pieces(blob: Blob) -> AsyncIterator[memoryview]:
    for offset in range(0, blob.size, _SEND_BYTES):
        yield (await asyncio.to_thread(blob.read, offset, _SEND_BYTES)).data


def binary_reply(blob: Blob, headers: Mapping[str, object], media_type: str = BINARY) -> Response:
    texts = {name: str(value) for name, value in headers.items()}
    if isinstance(blob, MemoryBlob):
        return Response(blob.data.data, headers=texts, media_type=media_type)
    texts["Content-Length"] = str(blob.size)
    return StreamingResponse(_pieces(blob), headers=texts, media_type=media_type)
