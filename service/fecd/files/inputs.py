"""Inputs that may be buffers, files, disks or pipes."""

import errno
import io
import os
import stat
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from typing import IO, TypeAlias, cast

import numpy as np
from typing_extensions import Buffer

from fecd.errors import InvalidRequestError
from fecd.files.pipes import OpenFile, read_some
from fecd.files.scratch import temporary
from fecd.storage import (
    Blob,
    FileBlob,
    Joined,
    MemoryBlob,
    Readable,
    Salvaged,
    SharedBuffer,
    SharedFile,
)

FilePath: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = Buffer | FilePath | OpenFile | Blob

_OUR_LIMITS = {errno.EMFILE, errno.ENFILE, errno.ENOMEM}
_RANGES_SHOWN = 20
_PIECE = 1 << 18


def descriptor_of(file: object) -> int | None:
    """The descriptor that holds an open file's own bytes, if there is one.

    `fileno` alone does not tell: that of a gzip file leads to the compressed bytes.
    """
    raw = file.raw if isinstance(file, io.BufferedReader | io.BufferedRandom) else file
    return raw.fileno() if isinstance(raw, io.FileIO) else None


def _size_in_place(file: IO[bytes]) -> int:
    """The size of a file that can be read by position from its start, or else 0."""
    if (descriptor := descriptor_of(file)) is None:
        return 0
    file.flush()
    status = os.fstat(descriptor)
    if stat.S_ISBLK(status.st_mode) and file.tell() == 0:
        return file.seek(0, os.SEEK_END)
    return status.st_size if stat.S_ISREG(status.st_mode) and file.tell() == 0 else 0


class Input(SharedFile):
    """A file that is read by position. Anything else, such as a pipe, is first copied to one."""

    def __init__(self, file: IO[bytes], files: ExitStack) -> None:
        self.name = getattr(file, "name", "the input")
        if descriptor_of(file) is not None and file.isatty():
            raise InvalidRequestError("name a file to read, or pipe one in")
        if not (size := _size_in_place(file)):
            copy = temporary(0, files)
            while piece := read_some(file, _PIECE):
                copy.write(size, np.frombuffer(piece, np.uint8))
                size += len(piece)
            file = copy.file
        self._opened = os.fstat(file.fileno())
        super().__init__(cast(io.BufferedReader, file), size)

    def is_at(self, path: str) -> bool:
        return os.path.samestat(os.stat(path), self._opened)

    def has_changed(self) -> bool:
        now = os.fstat(self.file.fileno())
        return (now.st_size, now.st_mtime_ns) != (self._opened.st_size, self._opened.st_mtime_ns)


def is_source(value: object) -> bool:
    return isinstance(value, str | os.PathLike) or hasattr(value, "read") or _is_buffer(value)


def path_of(source: object) -> str | None:
    return os.fspath(source) if isinstance(source, str | os.PathLike) else None


def listed(sources: Iterable[Source] | Source) -> list[Source]:
    """One input or several, as a list."""
    if is_source(sources) or not isinstance(sources, Iterable):
        return [cast(Source, sources)]
    return list(sources)


def _is_buffer(value: object) -> bool:
    try:
        with memoryview(cast(Buffer, value)) as view:
            return view.format != "O"  # An array of objects holds only their addresses.
    except (TypeError, ValueError):
        return False


def open_input(source: Source, files: ExitStack) -> Blob:
    """What this opens is closed with `files`. A file that was already open stays so."""
    if isinstance(source, MemoryBlob | FileBlob):
        return source
    if isinstance(source, str | os.PathLike):
        return Input(files.enter_context(open(os.fspath(source), "rb")), files)
    if isinstance(source, bytes):
        return MemoryBlob(source)
    if _is_buffer(source):
        view = memoryview(cast(Buffer, source))
        return SharedBuffer(view) if view.c_contiguous else MemoryBlob(view.tobytes())
    if isinstance(source, io.TextIOBase) or not hasattr(source, "read"):
        raise TypeError(
            "the input should be bytes, a path or a file opened in binary mode, "
            f"not {type(source).__name__}"
        )
    return Input(cast(IO[bytes], source), files)


def check_unchanged(source: Readable) -> None:
    if isinstance(source, Input) and source.has_changed():
        raise InvalidRequestError(f"{source.name!r} changed while it was being read")


class Salvage:
    """What can be read of some inputs. It is an error only if none of them can be opened."""

    def __init__(self, sources: Sequence[Source], files: ExitStack) -> None:
        self.parts: list[Readable] = []
        self._files: list[tuple[object, Salvaged]] = []
        self.sources: list[Source] = []
        """Those that could be opened: one for each of the `parts`."""
        self._inputs: list[tuple[Source, Input]] = []
        self._failures: list[OSError] = []
        for source in sources:
            try:
                part: Readable = open_input(source, files)
            except OSError as error:
                is_path = isinstance(source, str | os.PathLike)
                is_its_fault = is_path and error.filename == os.fspath(cast(FilePath, source))
                if not is_its_fault or error.errno in _OUR_LIMITS:
                    raise
                self._failures.append(error)
                continue
            if isinstance(part, Input):
                self._inputs.append((source, part))
                name, part = part.name, Salvaged(part)
                self._files.append((name, part))
            self.parts.append(part)
            self.sources.append(source)
        if self._failures and not self.parts:
            raise self._failures[0]
        self.whole = self.parts[0] if len(self.parts) == 1 else Joined(self.parts)
        """The parts one after another."""

    def check_unchanged(self) -> None:
        """Call this before replacing any of them, since what was written meanwhile would be lost."""
        for source, file in self._inputs:
            check_unchanged(file)
            path = path_of(source)
            if path and file.size and os.path.isfile(path) and not file.is_at(path):
                raise InvalidRequestError(f"{path!r} was replaced while it was being read")

    def check_paths_exist(self) -> None:
        """Call this if too little was found, since a missing path may then be a typing mistake."""
        for error in self._failures:
            if not os.path.lexists(error.filename):
                raise error

    def unreadable_ranges(self) -> list[tuple[int, int]]:
        """The [start, stop) offsets of the bad sectors met so far, each within its own file."""
        return [span for _, file in self._files for span in file.unreadable_ranges()]

    def warnings(self) -> list[str]:
        """A sentence for each input that could not be opened, or has had bad sectors so far."""
        found = [f"left out {error.filename!r}: {error.strerror}" for error in self._failures]
        for name, file in self._files:
            if ranges := file.unreadable_ranges():
                count = sum(stop - start for start, stop in ranges)
                places = ",".join(f"{start}-{stop - 1}" for start, stop in ranges[:_RANGES_SHOWN])
                more = ",..." if len(ranges) > _RANGES_SHOWN else ""
                found.append(f"{name!r}: {count} unreadable bytes, at {places}{more}")
        return found
