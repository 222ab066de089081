"""Bytes that may be too many for memory, read and written by position."""

import errno
import os
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from typing import BinaryIO, Protocol, TypeAlias

import numpy as np

from fecd.kernels.arrays import Bytes, Mask

_SECTOR, _HOLE = 512, 4096
_BAD_SECTOR = {errno.EIO, errno.EBADMSG, errno.EILSEQ, getattr(errno, "EUCLEAN", errno.EIO)}
"""The medium failed, or a checksum of the file system did."""
_DEVICE_GONE = {errno.ENXIO, errno.ENODEV, errno.ESTALE, errno.ENOTCONN, errno.ETIMEDOUT}


class Readable(Protocol):
    size: int

    def read(self, offset: int, count: int) -> Bytes:
        """Up to `count` bytes, which the caller must not change."""


class Blob(Readable, Protocol):
    def write(self, offset: int, data: Bytes) -> None:
        """Store a vector, or the rows of a matrix one after another."""


class MemoryBlob:
    def __init__(self, data: bytes | bytearray | memoryview | Bytes) -> None:
        self.data = data if isinstance(data, np.ndarray) else np.frombuffer(data, np.uint8)
        self.size = len(self.data)

    @classmethod
    def empty(cls, size: int) -> "MemoryBlob":
        return cls(np.zeros(size, np.uint8))

    def read(self, offset: int, count: int) -> Bytes:
        return self.data[offset : offset + count]

    def write(self, offset: int, data: Bytes) -> None:
        self.data[offset : offset + data.size].reshape(data.shape)[...] = data


class FileBlob:
    """An open file. It is not mapped: the pages of a mapping would count as our memory."""

    def __init__(self, file: BinaryIO, size: int) -> None:
        self.file = file
        self.size = size

    def read(self, offset: int, count: int) -> Bytes:
        data = np.empty(max(0, min(count, self.size - offset)), np.uint8)
        self.read_into(offset, data)
        return data

    def read_into(self, offset: int, data: Bytes) -> None:
        done = 0
        while done < len(data):
            got = os.preadv(self.file.fileno(), [data[done:].data], offset + done)
            if not got:
                raise OSError("the file shrank while it was being read")
            done += got

    def write(self, offset: int, data: Bytes) -> None:
        left = np.ascontiguousarray(data).reshape(-1).data
        while left:
            written = os.pwrite(self.file.fileno(), left, offset)
            left, offset = left[written:], offset + written


class Shared:
    """Marks bytes that others may write to, so that two reads of them need not agree."""


class SharedFile(FileBlob, Shared):
    """A user's file, as opposed to a temporary one of ours."""


class SharedBuffer(MemoryBlob, Shared):
    """A caller's buffer, which another thread may change, or which may be a mapped file."""

    def read(self, offset: int, count: int) -> Bytes:
        """A copy, so that every hash and check of one reading sees the same bytes."""
        return super().read(offset, count).copy()

    def read_into(self, offset: int, data: Bytes) -> None:
        data[:] = super().read(offset, len(data))


class Salvaged:
    """A file on a failing disk. Sectors that cannot be read give zeros, and are remembered."""

    def __init__(self, file: Readable) -> None:
        self._file, self.size = file, file.size
        self._bad_sectors: Mask | None = None

    def read(self, offset: int, count: int) -> Bytes:
        stop = min(offset + count, self.size)
        if offset >= stop:
            return np.empty(0, np.uint8)
        first, end = offset // _SECTOR, -(-stop // _SECTOR)
        # A disk can take seconds to give up on a sector, so none is tried again once known bad.
        if self._bad_sectors is None or not self._bad_sectors[first:end].any():
            try:
                return self._file.read(offset, stop - offset)
            except OSError as error:
                if error.errno not in _BAD_SECTOR | _DEVICE_GONE:
                    raise
                if self._bad_sectors is None:
                    self._bad_sectors = np.zeros(-(-self.size // _SECTOR), np.bool_)
                if end - first == 1 or error.errno in _DEVICE_GONE:
                    self._bad_sectors[first:end] = True
        if self._bad_sectors[first:end].all():
            return np.zeros(stop - offset, np.uint8)
        middle = (first + end) // 2 * _SECTOR
        return np.append(self.read(offset, middle - offset), self.read(middle, stop - middle))

    def unreadable(self, offset: int, count: int) -> Mask | None:
        first, skipped = divmod(offset, _SECTOR)
        end = -(-(offset + count) // _SECTOR)
        if self._bad_sectors is None or not self._bad_sectors[first:end].any():
            return None
        return self._bad_sectors[first:end].repeat(_SECTOR)[skipped : skipped + count]

    def unreadable_ranges(self) -> list[tuple[int, int]]:
        """The [start, stop) offsets of all that failed to be read so far."""
        if self._bad_sectors is None:
            return []
        edges = np.flatnonzero(np.diff(self._bad_sectors, prepend=False, append=False)) * _SECTOR
        return [(start, min(stop, self.size)) for start, stop in edges.reshape(-1, 2).tolist()]


class Window:
    """Part of another blob."""

    def __init__(self, whole: Blob, start: int, size: int) -> None:
        self._whole, self._start, self.size = whole, start, size

    def read(self, offset: int, count: int) -> Bytes:
        return self._whole.read(self._start + offset, max(0, min(count, self.size - offset)))

    def write(self, offset: int, data: Bytes) -> None:
        self._whole.write(self._start + offset, data)


class Joined:
    """Blobs one after another, for reading."""

    def __init__(self, parts: Sequence[Readable]) -> None:
        self._parts = parts
        self._starts = [0, *accumulate(part.size for part in parts)]
        self.size = self._starts[-1]

    def _spans(self, offset: int, count: int) -> Iterator[tuple[Readable, int, int]]:
        """Each part in this range, with the offset and the count within it."""
        stop = min(offset + count, self.size)
        while offset < stop:
            index = bisect_right(self._starts, offset) - 1
            end = min(stop, self._starts[index + 1])
            yield self._parts[index], offset - self._starts[index], end - offset
            offset = end

    def read(self, offset: int, count: int) -> Bytes:
        pieces = [part.read(start, size) for part, start, size in self._spans(offset, count)]
        return pieces[0] if len(pieces) == 1 else np.concatenate([np.empty(0, np.uint8), *pieces])

    def unreadable(self, offset: int, count: int) -> Mask | None:
        masks = [(unreadable(*span), span[-1]) for span in self._spans(offset, count)]
        if all(mask is None for mask, _ in masks):
            return None
        return np.concatenate(
            [np.zeros(size, np.bool_) if mask is None else mask for mask, size in masks]
        )


def unreadable(source: Readable, offset: int, count: int) -> Mask | None:
    """A mask of the bytes in this range that an earlier read found in bad sectors, or None."""
    return source.unreadable(offset, count) if isinstance(source, Salvaged | Joined) else None


def read_into(source: Readable, offset: int, data: Bytes) -> None:
    """Fill `data` with the bytes from this offset, which must all be there, in a single copy."""
    if isinstance(source, FileBlob | SharedBuffer):
        source.read_into(offset, data)
    else:
        data[:] = source.read(offset, len(data))


Allocator: TypeAlias = Callable[[int], Blob]
"""Makes room, full of zeros, for a result of this size."""


def pieces(blob: Readable, size: int = 1 << 20) -> Iterator[Bytes]:
    return (blob.read(offset, size) for offset in range(0, blob.size, size))


def copy(source: Readable, target: Blob) -> None:
    offset = 0
    for piece in pieces(source):
        target.write(offset, piece)
        offset += len(piece)


def copy_sparsely(source: Readable, target: Blob) -> None:
    """Copy into room that is full of zeros. Blocks of zeros are not written, so a file gets holes."""
    offset = 0
    for piece in pieces(source):
        is_used = np.maximum.reduceat(piece, np.arange(0, len(piece), _HOLE)) > 0
        edges = np.flatnonzero(np.diff(is_used, prepend=False, append=False)) * _HOLE
        for start, stop in edges.reshape(-1, 2).tolist():
            target.write(offset + start, piece[start:stop])
        offset += len(piece)


def share_out(allocate: Allocator, sizes: Sequence[int]) -> list[Blob]:
    """Room of each of these sizes, from one allocation, which may take a file descriptor."""
    if not sizes:
        return []
    whole, starts = allocate(sum(sizes)), accumulate(sizes, initial=0)
    return [Window(whole, start, size) for start, size in zip(starts, sizes, strict=False)]
