"""A request's bodies: in memory while they are small, and in nameless temporary files beyond."""

import asyncio
import tempfile
import time
from collections.abc import AsyncIterator
from contextlib import nullcontext
from typing import BinaryIO, Self

import numpy as np
from starlette.requests import ClientDisconnect, Request

from fecd import work
from fecd.api.protocol import ARRIVED
from fecd.api.state import Service
from fecd.errors import StalledError, TooExpensiveError, TooLargeError
from fecd.storage import Blob, FileBlob, MemoryBlob

SPOOL_BYTES = 4 << 20
_UNCOUNTED_BYTES = 64 << 10
"""What any connection may buffer, so that large uploads cannot crowd out small ones."""
_SLOWEST_BYTES_A_SECOND = 1024
_EMPTY = MemoryBlob(b"")
_AT_ONCE = nullcontext()


def _declared_size(request: Request) -> int:
    for name, value in request.scope["headers"]:
        if name == b"content-length":
            return int(value)
    return 0


class Scratch:
    """Leaving it frees everything; a file without a name cannot outlive even a crash."""

    def __init__(self, service: Service) -> None:
        self._service, self._settings = service, service.settings
        self._files: list[BinaryIO] = []
        self._on_disk = self._in_memory = 0
        self.body: Blob = _EMPTY

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for file in self._files:  # freeing gigabytes of cached pages takes a while
            asyncio.get_running_loop().run_in_executor(None, file.close)
        if self._on_disk:
            self._service.temporary.give_back(self._on_disk)
        if self._in_memory:
            self._service.buffered.give_back(self._in_memory)

    def _claim_disk(self, total: int) -> None:
        if total > self._on_disk:
            self._service.temporary.take(total - self._on_disk, self._on_disk)
            self._on_disk = total

    def _claim_memory(self, total: int) -> None:
        if total > max(self._in_memory, _UNCOUNTED_BYTES):
            self._service.buffered.take(total - self._in_memory, self._in_memory)
            self._in_memory = total

    def _file(self, size: int) -> FileBlob:
        file = tempfile.TemporaryFile(buffering=0, dir=self._settings.temp_dir)  # noqa: SIM115
        self._files.append(file)
        file.truncate(size)
        return FileBlob(file, size)

    def allocate(self, size: int) -> Blob:
        """Room for a result."""
        if size > (
            limit := self._settings.max_reply + self._settings.max_expansion * self.body.size
        ):
            raise TooExpensiveError(
                f"the reply would be {size} bytes, over the limit of {limit} for a body of this size "
                "(FECD_MAX_REPLY, plus FECD_MAX_EXPANSION times the body)"
            )
        if size <= SPOOL_BYTES:
            work.spend(size // 16, "the result")
            return MemoryBlob.empty(size)
        work.may_block()
        self._claim_disk(self._on_disk + size)
        return self._file(size)

    async def _chunks(self, request: Request, limit: int, setting: str) -> AsyncIterator[bytes]:
        """The body, refused as soon as it is known to be too large or has stalled."""
        declared, size, more = _declared_size(request), 0, True
        patience, start = self._settings.stall_seconds, time.monotonic()
        while more and max(declared, size) <= limit:
            # Time is earned by sending, so that a trickle cannot hold a connection for ever.
            earned = start + patience + size / _SLOWEST_BYTES_A_SECOND - time.monotonic()
            try:
                async with (
                    _AT_ONCE if ARRIVED in request.scope else asyncio.timeout(min(patience, earned))
                ):
                    message = await request.receive()
            except TimeoutError:
                raise StalledError(
                    f"the upload stalled after {size} bytes, past the limit of {patience:g} seconds "
                    "(FECD_STALL_SECONDS)"
                ) from None
            if message["type"] == "http.disconnect":
                raise ClientDisconnect
            more, size = message.get("more_body", False), size + len(message["body"])
            yield message["body"]
        if max(declared, size) > limit:
            raise TooLargeError(f"the body is over the limit of {limit} bytes ({setting})")

    async def receive_json(self, request: Request) -> bytearray:
        body = bytearray()
        async for chunk in self._chunks(request, self._settings.max_json, "FECD_MAX_JSON"):
            self._claim_memory(len(body) + len(chunk))
            body += chunk
        return body

    async def receive(self, request: Request) -> None:
        """Read the whole upload into `body`."""
        pending: list[bytes] = []
        size, file = 0, None

        def flush(target: FileBlob) -> None:
            target.write(target.size, np.frombuffer(b"".join(pending), np.uint8))
            target.size = size
            pending.clear()

        async for chunk in self._chunks(request, self._settings.max_body, "FECD_MAX_BODY"):
            pending.append(chunk)
            size += len(chunk)
            self._claim_memory(min(size, SPOOL_BYTES))
            if size - (file.size if file else 0) > SPOOL_BYTES:
                self._service.temporary.check_fits(_declared_size(request))
                self._claim_disk(size)
                file = file or self._file(0)
                await asyncio.to_thread(flush, file)
        if file:
            self._claim_disk(size)
            await asyncio.to_thread(flush, file)
        self.body = file or MemoryBlob(b"".join(pending))
