"""Bytes that may be too many for memory, read and written by position."""

import os
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from typing import BinaryIO, Protocol, TypeAlias

import numpy as np

from fecd.kernels.arrays import Bytes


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
        done = 0
        while done < len(data):
            got = os.preadv(self.file.fileno(), [data[done:].data], offset + done)
            if not got:
                raise OSError("the file shrank while it was being read")
            done += got
        return data

    def write(self, offset: int, data: Bytes) -> None:
        left = np.ascontiguousarray(data).reshape(-1).data
        while left:
            written = os.pwrite(self.file.fileno(), left, offset)
            left, offset = left[written:], offset + written


class Window:
    """Part of another blob."""

    def __init__(self, whole: Blob, start: int, size: int) -> None:
        self._whole, self._start, self.size = whole, start, size

    def read(self, offset: int, count: int) -> Bytes:
        return self._whole.read(self._start + offset, max(0, min(count, self.size - offset)))

    def write(self, offset: int, data: Bytes) -> None:
        self._whole.write(self._start + offset, data)


class Chain:
    """Blobs one after another, for reading."""

    def __init__(self, parts: Sequence[Readable]) -> None:
        self._parts = parts
        self._starts = [0, *accumulate(part.size for part in parts)]
        self.size = self._starts[-1]

    def read(self, offset: int, count: int) -> Bytes:
        pieces = [np.empty(0, np.uint8)]
        stop = min(offset + count, self.size)
        while offset < stop:
            index = bisect_right(self._starts, offset) - 1
            pieces.append(self._parts[index].read(offset - self._starts[index], stop - offset))
            offset += len(pieces[-1])
        return np.concatenate(pieces)


Allocator: TypeAlias = Callable[[int], Blob]
"""Makes room, full of zeros, for a result of this size."""


def pieces(blob: Readable, size: int = 1 << 20) -> Iterator[Bytes]:
    return (blob.read(offset, size) for offset in range(0, blob.size, size))
