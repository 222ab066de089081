"""The list of the files that a parity file protects."""

import hashlib
import os
import stat
import struct
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fecd import work
from fecd.container.header import DIGEST_SIZE
from fecd.errors import InvalidPayloadError, quote
from fecd.sidecar.chunks import CHUNK, Table
from fecd.sidecar.layout import MAX_CHUNKS, Grid
from fecd.storage import Readable, pieces

NO_TIME, NO_OWNER = -(1 << 63), (1 << 32) - 1
_ENTRY = struct.Struct("<HIIqQ16sH")
_CHUNK_EXPONENTS = range(9, 31)
_STEPS_PER_ENTRY = 20_000
_LENGTH_SIZE = 4


class Entry(NamedTuple):
    """A file or a folder. The defaults suit bytes that came from no file."""

    path: bytes = b""
    """The path from the root, whose own path is empty."""
    size: int = 0
    mode: int = stat.S_IFREG | 0o600
    user: int = NO_OWNER
    group: int = NO_OWNER
    time: int = NO_TIME
    """The time of the last change, in nanoseconds."""
    digest: bytes = bytes(DIGEST_SIZE)
    chunks: bytes = b""

    @property
    def is_folder(self) -> bool:
        return stat.S_ISDIR(self.mode)

    @property
    def table(self) -> Table:
        return np.frombuffer(self.chunks, CHUNK)


def folders_above(path: bytes) -> list[bytes]:
    """All that a path lies in, from the root down. The root counts as lying in itself."""
    names = path.split(b"/")
    return [b"/".join(names[:depth]) for depth in range(len(names))]


def digest_of(source: Readable, hashed: Callable[[int], object] | None = None) -> bytes:
    """`hashed` is told the size of each piece as it is done."""
    digest = hashlib.sha256()
    for piece in pieces(source):
        work.spend(len(piece), "hashing")
        digest.update(piece.data)
        if hashed:
            hashed(len(piece))
    return digest.digest()[:DIGEST_SIZE]


@dataclass
class Manifest:
    chunk_size: int
    entries: list[Entry]
    """The root comes first, and each folder before what it holds."""
    excluded: tuple[str, ...] = ()
    """The patterns of what was left out, so that it is not taken to be new."""

    @property
    def version(self) -> int:
        """The oldest format that can hold it."""
        return 2 if self.excluded else 1

    @property
    def size(self) -> int:
        return sum(entry.size for entry in self.entries)

    def pack(self) -> bytes:
        packed = bytearray([self.chunk_size.bit_length() - 1])
        if self.excluded:
            patterns = b"\0".join(map(os.fsencode, self.excluded))
            packed += len(patterns).to_bytes(_LENGTH_SIZE, "little") + patterns
        for e in self.entries:
            packed += _ENTRY.pack(e.mode, e.user, e.group, e.time, e.size, e.digest, len(e.path))
            packed += e.path + e.chunks
        return bytes(packed)


def _invalid(cause: str) -> InvalidPayloadError:
    return InvalidPayloadError(f"the parity file's manifest is not valid: {cause}")


def parse(data: bytes, grid: Grid, version: int = 1) -> Manifest:
    """Anyone can write a parity file, so every path is checked to lie within the tree."""
    if data[0] not in _CHUNK_EXPONENTS:
        raise _invalid(f"chunks of 2^{data[0]} bytes")
    manifest, offset = Manifest(1 << data[0], []), 1
    if version > 1:
        start = offset + _LENGTH_SIZE
        offset = start + int.from_bytes(data[offset:start], "little")
        manifest.excluded = tuple(os.fsdecode(data[start:offset]).split("\0"))
    is_folder: dict[bytes, bool] = {}
    while offset < len(data) or not manifest.entries:
        work.spend(_STEPS_PER_ENTRY, "reading the manifest")
        if (path_start := offset + _ENTRY.size) > len(data):
            raise _invalid("it ends within an entry")
        mode, user, group, time, size, digest, length = _ENTRY.unpack_from(data, offset)
        table_start = path_start + length
        offset = table_start + -(-size // manifest.chunk_size) * CHUNK.itemsize
        if offset > len(data):
            raise _invalid("it ends within an entry")
        path, table = data[path_start:table_start], data[table_start:offset]
        _check_path(path, is_folder)
        if not (stat.S_ISREG(mode) or (stat.S_ISDIR(mode) and not size)):
            raise _invalid(f"{_quoted(path)} is neither a file nor a folder")
        is_folder[path] = stat.S_ISDIR(mode)
        manifest.entries.append(Entry(path, size, mode, user, group, time, digest, table))
    if manifest.size > grid.data_rows * grid.row_size:
        raise _invalid("its files are larger than the parity covers")
    if manifest.chunk_size > max(4096, 2 * manifest.size // MAX_CHUNKS):
        raise _invalid("its chunks are too large for its files")
    return manifest


def _quoted(path: bytes) -> str:
    return quote(path.decode(errors="surrogateescape"))


def _check_path(path: bytes, is_folder: dict[bytes, bool]) -> None:
    if not is_folder and not path:
        return
    parent, _, name = path.rpartition(b"/")
    if name in (b"", b".", b"..") or b"\0" in name or path.startswith(b"/"):
        raise _invalid(f"the path {_quoted(path)} does not lie within the tree")
    if not is_folder.get(parent):
        raise _invalid(f"the path {_quoted(path)} is not in a folder of the tree")
    if path in is_folder:
        raise _invalid(f"the path {_quoted(path)} is given twice")
