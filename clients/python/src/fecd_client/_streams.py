"""Reading uploads and writing downloads a piece at a time."""

import io
import os
import secrets
import select
import shutil
from collections.abc import AsyncIterator, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import IO, TypeAlias

from anyio import to_thread

File: TypeAlias = IO[bytes] | io.BufferedIOBase
Buffer: TypeAlias = bytes | bytearray | memoryview
Source: TypeAlias = Buffer | os.PathLike[str] | File
Sink: TypeAlias = os.PathLike[str] | File

PIECE = 1 << 20


def _opened(source: Source) -> Path | File:
    if isinstance(source, os.PathLike):
        source_path = Path(source)
        source_path.stat()  # a missing file fails here, and not halfway through an upload
        return source_path
    if isinstance(source, Buffer):
        return io.BytesIO(source)
    if not hasattr(source, "read") or isinstance(source, io.TextIOBase):
        raise TypeError(
            f"the data must be bytes, a pathlib.Path or a binary file, not {type(source).__name__}"
        )
    return source


def _read(file: File) -> bytes:
    """A file in non-blocking mode gives None when it has nothing yet, which is not its end."""
    while (piece := file.read(PIECE)) is None:
        select.select([file], [], [])
    return piece


def write(file: File, piece: bytes) -> None:
    """An unbuffered file may take only a part, or in non-blocking mode nothing yet."""
    while piece:
        written = file.write(piece)
        if not isinstance(file, io.RawIOBase):
            break
        if written is None:
            select.select([], [file], [])
        piece = piece[written or 0 :]


class Upload:
    """A request body made of several sources in turn. It can be retried unless one is a pipe."""

    def __init__(
        self, sources: Iterable[Source], media_type: str = "application/octet-stream"
    ) -> None:
        self.media_type = media_type
        self._parts = [_opened(source) for source in sources]
        self.repeatable = all(
            part.is_file() if isinstance(part, Path) else part.seekable() for part in self._parts
        )
        files = [part for part in self._parts if not isinstance(part, Path)]
        self._starts = [(file, file.tell()) for file in files if self.repeatable]

    def pieces(self) -> Iterator[bytes]:
        for file, start in self._starts:
            file.seek(start)
        for part in self._parts:
            with part.open("rb") if isinstance(part, Path) else nullcontext(part) as file:
                while piece := _read(file):
                    yield piece

    async def async_pieces(self) -> AsyncIterator[bytes]:
        pieces = self.pieces()
        while piece := await to_thread.run_sync(next, pieces, b""):
            yield piece


def form(**files: Source) -> Upload:
    """The files as `multipart/form-data` (RFC 7578).

    httpx's own forms take no paths, rewind open files, and read them on the event loop.
    """
    boundary = secrets.token_hex(16)
    parts: list[Source] = []
    for name, source in files.items():
        header = f'Content-Disposition: form-data; name="{name}"; filename="{name}"'
        parts += [f"--{boundary}\r\n{header}\r\n\r\n".encode(), source, b"\r\n"]
    closing = f"--{boundary}--\r\n".encode()
    return Upload([*parts, closing], f"multipart/form-data; boundary={boundary}")


def _descriptor(path: Path) -> int | None:
    """The open descriptor of this process that a path such as /dev/stdout leads to, if any."""
    descriptors = os.path.realpath("/dev/fd")
    while path.exists():  # Links that make a loop do not exist.
        if path.name.isdecimal() and os.path.realpath(path.parent) == descriptors:
            return int(path.name)
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


@contextmanager
def writing(sink: Sink) -> Iterator[File]:
    """Opens the sink. A regular file is created or replaced only once all of it is written."""
    if not isinstance(sink, os.PathLike | str):
        yield sink
        return
    if (descriptor := _descriptor(Path(sink))) is not None:
        with open(descriptor, "wb", closefd=False) as stream:
            yield stream
        return
    target = Path(sink).resolve()
    if target.exists() and not target.is_file():
        with target.open("wb") as device:
            yield device
        return
    partial = target.with_name(f".{secrets.token_hex(8)}.partial")
    try:
        with partial.open("xb") as file:
            yield file
        if target.exists():
            shutil.copymode(target, partial)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
