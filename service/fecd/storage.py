"""Bytes that may be too many for memory, read and written by position."""

import os
from typing import BinaryIO, Protocol

import numpy as np

from fecd.kernels.arrays import Bytes


class Blob(Protocol):
    size: int

    def read(self, offset: int, count: int) -> Bytes:
        """Up to `count` bytes, which the caller must not change."""

    def write(self, offset: int, data: Bytes) -> None:
        """Store a vector, or the rows of a matrix one after another."""


class MemoryBlob:
    def __init__(self, data: bytes | bytearray | memoryview | Bytes) -> None:
        self.data = data if isinstance(data, np.ndarray) else np.frombuffer(data, np.uint8)
        self.size = len(self.data)

    @classmethod
    def empty(cls, size: int) -> "MemoryBlob":
        return cls(np.empty(size, np.uint8))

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
