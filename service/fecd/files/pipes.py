"""Reading and writing open files that may be in non-blocking mode, as an inherited pipe can be."""

import io
import select
from typing import IO, TypeAlias

OpenFile: TypeAlias = IO[bytes] | io.BufferedIOBase | io.RawIOBase


def _wait(file: OpenFile, event: int) -> None:
    poll = select.poll()
    poll.register(file, event)
    poll.poll()


def read_some(file: OpenFile, count: int) -> bytes:
    """Up to `count` bytes, and none only at the end. `read` gives None for "not yet"."""
    while (piece := file.read(count)) is None:
        _wait(file, select.POLLIN)
    return piece


def write_all(file: OpenFile, data: bytes | memoryview) -> None:
    """An unbuffered file may take only a part, or give None for "not yet"."""
    left = memoryview(data)
    while left:
        written = file.write(left)
        if not isinstance(file, io.RawIOBase):
            break
        if written is None:
            _wait(file, select.POLLOUT)
        left = left[written or 0 :]
