"""Reading and writing open files that may be in non-blocking mode, as an inherited pipe can be."""

import io
import select
from typing import IO, TypeAlias

from typing_extensions import Buffer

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
    """Write and flush. An unbuffered file may take only a part, or give None for "not yet", while a
    buffered one raises for that."""
    left = memoryview(data).cast("B")
    while True:
        try:
            if not left:
                file.flush()
                return
            written = file.write(left)
            if not isinstance(file, io.RawIOBase):
                written = len(left)
            elif written is None:
                _wait(file, select.POLLOUT)
        except BlockingIOError as error:
            written = error.characters_written if left else 0
            _wait(file, select.POLLOUT)
        left = left[written or 0 :]


class PatientFile(io.FileIO):
    """Writes as a file in blocking mode does, without changing the mode, which others may share."""

    def write(self, data: Buffer, /) -> int:
        while (written := super().write(data)) is None:
            _wait(self, select.POLLOUT)
        return written
