"""Inputs and outputs that may be files or pipes."""

import errno
import os
import shutil
import stat
import sys
import tempfile
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO

from fecd.errors import InvalidRequestError
from fecd.kernels.arrays import Bytes
from fecd.storage import Blob, FileBlob, pieces

PIPE = "-"
_EAGER_BYTES = 1 << 18


class Input(FileBlob):
    """Rows are read by position, so a pipe is first copied to a temporary file."""

    def __init__(self, name: str, files: ExitStack) -> None:
        file: BinaryIO = sys.stdin.buffer if name == PIPE else files.enter_context(open(name, "rb"))  # noqa: SIM115
        if file.isatty():
            raise InvalidRequestError("name a file to read, or pipe one in")
        status = os.fstat(file.fileno())
        if not (stat.S_ISREG(status.st_mode) and status.st_size and file.tell() == 0):
            pipe, file = file, files.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
            shutil.copyfileobj(pipe, file)
            file.flush()
        self._name, self._opened = name, os.fstat(file.fileno())
        super().__init__(file, self._opened.st_size)

    def check_unchanged(self) -> None:
        now = os.fstat(self.file.fileno())
        if (now.st_size, now.st_mtime_ns) != (self._opened.st_size, self._opened.st_mtime_ns):
            raise InvalidRequestError(f"{self._name!r} changed while it was being read")


class _Durable(FileBlob):
    """Starts each write on its way to the disk, so that the final sync has little to wait for."""

    def write(self, offset: int, data: Bytes) -> None:
        super().write(offset, data)
        if hasattr(os, "posix_fadvise") and data.size > _EAGER_BYTES:
            os.posix_fadvise(self.file.fileno(), offset, data.size, os.POSIX_FADV_DONTNEED)


class Output:
    """Nothing appears under its name, or on its pipe, until `publish`.

    A new file is open to nobody whom its `source` shuts out.
    """

    def __init__(self, name: str, source: str, files: ExitStack, *, force: bool) -> None:
        is_file = source != PIPE and Path(source).is_file()
        self._mode = 0o666 & (os.stat(source).st_mode | 0o600) if is_file else 0o666
        self._name, self._files, self._force = name, files, force
        self._path = Path(name).resolve()
        is_device = Path(name).exists() and not Path(name).is_file()
        self._is_stream = name == PIPE or is_device
        if name != PIPE and (self._path.is_dir() or name.endswith(os.sep)):
            raise IsADirectoryError(errno.EISDIR, "it is a folder; name a file", name)
        if name == PIPE and sys.stdout.isatty() and not force:
            raise InvalidRequestError("not writing binary data to a terminal; use -o or --force")
        self._check_free()

    def _check_free(self) -> None:
        if not self._is_stream and not self._force and self._path.exists():
            raise FileExistsError(
                errno.EEXIST, "it exists; use --force to overwrite it", self._name
            )

    def allocate(self, size: int) -> Blob:
        if self._is_stream:
            file: BinaryIO = self._files.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        else:
            self._draft = self._path.with_name(f".fecd-{os.urandom(8).hex()}.part")
            self._files.callback(self._draft.unlink, missing_ok=True)
            opener = partial(os.open, mode=self._mode)
            try:
                file = self._files.enter_context(open(self._draft, "xb+", opener=opener))  # noqa: SIM115
            except OSError as error:
                raise OSError(error.errno, error.strerror, self._name) from None
        file.truncate(size)
        self._blob = (FileBlob if self._is_stream else _Durable)(file, size)
        return self._blob

    def publish(self) -> None:
        if self._is_stream:
            is_stdout = self._name == PIPE
            with open(
                sys.stdout.fileno() if is_stdout else self._name, "wb", closefd=not is_stdout
            ) as stream:
                stream.writelines(piece.data for piece in pieces(self._blob))
            return
        os.fsync(self._blob.file.fileno())
        self._check_free()
        with suppress(FileNotFoundError):
            shutil.copymode(self._path, self._draft)
        self._draft.replace(self._path)
