"""Nameless files in TMPDIR. Their errors name that folder, since its disk is the one that is full."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from fecd.kernels.arrays import Bytes
from fecd.storage import FileBlob


@contextmanager
def _blaming_tmpdir() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        advice = f"{error.strerror}; set TMPDIR to another folder for temporary files"
        raise OSError(error.errno, advice, tempfile.gettempdir()) from None


class _Scratch(FileBlob):
    def write(self, offset: int, data: Bytes) -> None:
        with _blaming_tmpdir():
            super().write(offset, data)


def temporary(size: int, files: ExitStack) -> FileBlob:
    """A file of this many zeros, which is gone once `files` is closed."""
    with _blaming_tmpdir():
        file = files.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        file.truncate(size)
    return _Scratch(file, size)
