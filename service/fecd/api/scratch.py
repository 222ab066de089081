"""A request's bodies: in memory while they are small, and in nameless temporary files beyond."""

import asyncio
import tempfile
from collections.abc import AsyncIterator, Awaitable, Callable, Mapping
from typing import BinaryIO, Self

import numpy as np
from fastapi import Request, Response
from fastapi.responses import StreamingResponse
from starlette.requests import ClientDisconnect

from fecd import work
from fecd.api.settings import Settings
from fecd.errors import TooLargeError
from fecd.storage import Blob, FileBlob, MemoryBlob

SPOOL_BYTES = 4 << 20
BINARY = "application/octet-stream"
_SEND_BYTES = 1 << 20
_EMPTY = MemoryBlob(b"")


async def _read(
    request: Request, limit: int, setting: str, take: Callable[[bytes], Awaitable[None] | None]
) -> None:
    """Pass on each piece of the body, refusing it as soon as it is known to be too large."""
    declared = next((v for name, v in request.scope["headers"] if name == b"content-length"), b"0")
    size, more = 0, True
    while size <= limit and int(declared) <= limit:
        if not more:
            return
        message = await request.receive()
        if message["type"] == "http.disconnect":
            raise ClientDisconnect
        chunk, more = message.get("body", b""), message.get("more_body", False)
        size += len(chunk)
        if waiting := take(chunk):
            await waiting
    raise TooLargeError(f"the body is over the limit of {limit} bytes ({setting})")


async def read_json_body(request: Request, settings: Settings) -> bytes:
    chunks: list[bytes] = []
    await _read(request, settings.max_json, "FECD_MAX_JSON", chunks.append)
    return b"".join(chunks)


class Scratch:
    """Leaving it frees everything; a file without a name cannot outlive even a crash."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._files: list[BinaryIO] = []
        self.body: Blob = _EMPTY

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for file in self._files:  # freeing gigabytes of cached pages takes a while
            asyncio.get_running_loop().run_in_executor(None, file.close)

    def _file(self, size: int) -> FileBlob:
        file = tempfile.TemporaryFile(buffering=0, dir=self._settings.temp_dir)  # noqa: SIM115
        self._files.append(file)
        return FileBlob(file, size)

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
        size = 0
        file: FileBlob | None = None

        def flush(target: FileBlob) -> None:
            target.write(target.size, np.frombuffer(b"".join(pending), np.uint8))
            target.size = size
            pending.clear()

        async def take(chunk: bytes) -> None:
            nonlocal size, file
            pending.append(chunk)
            size += len(chunk)
            if size - (file.size if file else 0) > SPOOL_BYTES:
                file = file or self._file(0)
                await asyncio.to_thread(flush, file)

        await _read(request, self._settings.max_body, "FECD_MAX_BODY", take)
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
