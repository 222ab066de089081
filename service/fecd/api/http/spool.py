"""A request's bodies: in memory while they are small or memory is spare, and otherwise in nameless
temporary files."""

import asyncio
import tempfile
from collections.abc import Collection
from typing import BinaryIO, Self

import numpy as np
from starlette.requests import Request

from fecd import scheduling, work
from fecd.api.http import bodies, multipart
from fecd.api.state import Service
from fecd.errors import OverloadedError, TooExpensiveError
from fecd.kernels.arrays import Bytes
from fecd.storage import Blob, FileBlob, MemoryBlob

SPOOL_BYTES = 4 << 20
_UNCOUNTED_BYTES = 64 << 10
"""What any connection may buffer, so that large uploads cannot crowd out small ones."""
_EMPTY = MemoryBlob(b"")

_BYTES_COPIED_PER_STEP = 16


def shortage(error: MemoryError | OSError) -> OverloadedError:
    if isinstance(error, MemoryError):
        return OverloadedError("the server is out of memory; try again")
    return OverloadedError(
        f"the server cannot write a temporary file: {error.strerror} (FECD_TEMP_DIR)"
    )


class _Spool:
    """One upload as it arrives. Its start may be in a file, and the rest is pending in memory."""

    def __init__(self) -> None:
        self.file: FileBlob | None = None
        self.room: Bytes | None = None
        """For the whole of a large upload, which then needs no joining. Its pages take no memory
        until they are written."""
        self._pending: list[bytes] = []
        self.size = 0

    def append(self, data: bytes) -> None:
        if self.room is not None and self.size + len(data) > len(self.room):
            self._pending = [self.take_pending().tobytes()]  # middleware has changed the body
        if self.room is None:
            self._pending.append(data)
        else:
            self.room.data[self.size : self.size + len(data)] = data
        self.size += len(data)

    @property
    def pending_bytes(self) -> int:
        return self.size - (self.file.size if self.file else 0)

    def take_pending(self) -> Bytes:
        room, pending, self.room, self._pending = self.room, self._pending, None, []
        return np.frombuffer(b"".join(pending), np.uint8) if room is None else room[: self.size]

    def flush(self) -> None:
        assert self.file
        self.file.write(self.file.size, self.take_pending())
        self.file.size = self.size


class RequestStorage:
    """The memory and temporary files of one request, as a context manager that frees them.

    The files have no names, so not even a crash leaves them behind.
    """

    def __init__(self, service: Service) -> None:
        self._service, self._settings = service, service.settings
        self._files: list[BinaryIO] = []
        self._on_disk = self._in_memory = self._spared = 0
        self.body: Blob = _EMPTY
        """The upload: the whole body, or a form's first file."""
        self.parts: dict[str, Blob] = {}
        """Each file of a form, by the name of its part. A bare body has the name ""."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for file in self._files:  # freeing gigabytes of cached pages takes a while
            asyncio.get_running_loop().run_in_executor(None, file.close)
        if self._on_disk:
            self._service.temporary.give_back(self._on_disk)
        if self._in_memory or self._spared:
            self._service.buffered.give_back(self._in_memory + self._spared)
        self.body, self.parts = _EMPTY, {}  # or they might outlive their claim, in a cycle

    def _claim_disk(self, total: int) -> None:
        if total > self._on_disk:
            self._service.temporary.take(total - self._on_disk, self._on_disk)
            self._on_disk = total

    def _claim_memory(self, total: int) -> None:
        if total > max(self._in_memory, _UNCOUNTED_BYTES):
            self._service.buffered.take(total - self._in_memory, self._in_memory)
            self._in_memory = total

    def _claim_spare(self, size: int) -> bool:
        if is_spare := self._service.buffered.take_if_spare(size):
            self._spared += size
        return is_spare

    @property
    def uploaded_bytes(self) -> int:
        return sum(part.size for part in self.parts.values())

    def _file(self, size: int) -> FileBlob:
        file = tempfile.TemporaryFile(buffering=0, dir=self._settings.temp_dir)  # noqa: SIM115
        self._files.append(file)
        file.truncate(size)
        return FileBlob(file, size)

    def allocate(self, size: int) -> Blob:
        """Room for a result of `size` bytes: in memory if that can be, and otherwise in a file."""
        if size > (
            limit := self._settings.max_reply + self._settings.max_expansion * self.uploaded_bytes
        ):
            raise TooExpensiveError(
                f"the reply would be {size} bytes, over the limit of {limit} for a body of this size "
                "(FECD_MAX_REPLY, plus FECD_MAX_EXPANSION times the body)"
            )
        if size <= SPOOL_BYTES:
            work.spend(size // _BYTES_COPIED_PER_STEP, "the result")
            return MemoryBlob.empty(size)
        scheduling.may_block()
        if self._claim_spare(size):
            return MemoryBlob.empty(size)
        self._claim_disk(self._on_disk + size)
        return self._file(size)

    async def keep(self, data: bytes) -> Blob:
        """Hold bytes that exist already: where they are if memory is spare, and otherwise in a file."""
        blob = MemoryBlob(data)
        if self._claim_spare(blob.size):
            return blob
        self._claim_disk(self._on_disk + blob.size)
        try:
            await asyncio.to_thread((file := self._file(blob.size)).write, 0, blob.data)
        except OSError as error:
            raise shortage(error) from None
        return file

    async def receive_json(self, request: Request) -> bytearray:
        body, settings = bytearray(), self._settings

        async def take(chunk: bytes) -> None:
            self._claim_memory(len(body) + len(chunk))
            body.extend(chunk)

        await bodies.read(request, take, settings.max_json, "FECD_MAX_JSON", settings.stall_seconds)
        return body

    async def _spill(self, spool: _Spool) -> None:
        self._claim_disk(self._on_disk + spool.pending_bytes)
        spool.file = spool.file or self._file(0)
        await asyncio.to_thread(spool.flush)
        self._service.buffered.give_back(self._spared)
        self._spared = 0

    def _stays_in_memory(self, spool: _Spool) -> bool:
        """Spare memory is claimed as the bytes arrive, so a slow upload gives way to other requests."""
        if spool.pending_bytes <= SPOOL_BYTES:
            return True
        unclaimed = spool.size - SPOOL_BYTES - self._spared
        return spool.room is not None and self._claim_spare(unclaimed)

    async def receive(
        self, request: Request, *, lenient: bool = False, apart: Collection[str] = ()
    ) -> None:
        """Read a bare body, or a form as `multipart.FormReader` takes it, into `body` and `parts`."""
        spools: dict[str, _Spool] = {}

        def open_file(name: str) -> multipart.Sink:
            return spools.setdefault(name, _Spool()).append

        content_type, form = request.headers.get("content-type", ""), None
        if multipart.is_form(content_type, lenient=lenient):
            form = multipart.FormReader(content_type, open_file, lenient=lenient, apart=apart)
        write = form.write if form else open_file("")
        declared = bodies.declared_size(request.headers)
        if not form and declared > SPOOL_BYTES and self._service.buffered.can_spare(declared):
            spools[""].room = np.empty(declared, np.uint8)

        async def take(chunk: bytes) -> None:
            write(chunk)
            self._claim_memory(sum(min(spool.size, SPOOL_BYTES) for spool in spools.values()))
            for spool in spools.values():
                if not self._stays_in_memory(spool):
                    self._service.temporary.check_fits(declared)
                    await self._spill(spool)

        settings = self._settings
        await bodies.read(request, take, settings.max_body, "FECD_MAX_BODY", settings.stall_seconds)
        if form:
            form.finish()
        for name, spool in spools.items():
            if spool.file:
                await self._spill(spool)
            self.parts[name] = spool.file or MemoryBlob(spool.take_pending())
        self.body = self.parts.get("") or next(iter(self.parts.values()))
