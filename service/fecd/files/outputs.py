"""Outputs that may be files or pipes, and that appear whole or not at all."""

import errno
import io
import os
import re
import stat
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO

from fecd.errors import InvalidRequestError
from fecd.files.access import PRIVATE, Access
from fecd.files.inputs import FilePath
from fecd.files.pipes import OpenFile, write_all
from fecd.files.scratch import temporary
from fecd.kernels.arrays import Bytes
from fecd.storage import Blob, FileBlob, pieces

_EAGER_BYTES = 1 << 18
_DESCRIPTOR = re.compile(r"(/dev|/proc/(?P<process>\d+)(/task/\d+)?)/fd/(?P<number>\d+)")
_NO_FOLDER_SYNC = {errno.EACCES, errno.EINVAL, errno.ENOTSUP, errno.EBADF}
_RENAMING = threading.Lock()
"""Held from the check that a name is free until it is taken, so that two threads cannot both take it."""


class OutputExistsError(FileExistsError):
    """The output would replace a file, and that was not asked for."""


class _Durable(FileBlob):
    """Starts each write on its way to the disk, so that the final sync has little to wait for."""

    def write(self, offset: int, data: Bytes) -> None:
        super().write(offset, data)
        if hasattr(os, "posix_fadvise") and data.size > _EAGER_BYTES:
            os.posix_fadvise(self.file.fileno(), offset, data.size, os.POSIX_FADV_DONTNEED)


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Make errors name the output as the user did, and not the temporary file behind it."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, name) from None


def _stream(name: str) -> int | str | None:
    """The descriptor or device to write to, or None if the name stands for a file to replace.

    /dev/stdout is a link to a link to whatever the shell opened, so links are followed one by one.
    """
    try:
        mode = os.stat(name).st_mode
    except FileNotFoundError:
        mode = stat.S_IFREG
    if stat.S_ISDIR(mode) or name.endswith(os.sep):
        raise IsADirectoryError(errno.EISDIR, "it is a folder; name a file", name)
    path = Path(name)
    while True:  # `stat` has raised if the links make a loop.
        path = Path(os.path.realpath(path.parent), path.name)
        if found := _DESCRIPTOR.fullmatch(str(path)):
            is_ours = not found["process"] or found["process"] == os.readlink("/proc/self")
            return int(found["number"]) if is_ours else name
        if not path.is_symlink():
            return None if stat.S_ISREG(mode) else name
        path = path.parent / path.readlink()


def hidden_name(suffix: str) -> str:
    return f".fecd-{os.urandom(8).hex()}.{suffix}"


def _copy(blob: Blob, file: OpenFile) -> None:
    for piece in pieces(blob):
        write_all(file, piece.data)


class Output:
    """A path or an open file, where nothing appears until the output is given to `publish`.

    Until then the bytes are in a draft: a hidden file beside the path, or for a stream a temporary
    file. Closing `files` removes the draft.
    """

    def __init__(
        self, target: FilePath | OpenFile, access: Access, files: ExitStack, *, force: bool
    ) -> None:
        self._access, self._files, self._force = access, files, force
        self._stream: OpenFile | int | str | None
        if isinstance(target, str | os.PathLike):
            self._name = name = os.fspath(target)
            self._stream, self.path = _stream(name), Path(os.path.realpath(name))
        elif isinstance(target, io.TextIOBase) or not hasattr(target, "write"):
            raise TypeError(
                "the output should be a path or a file opened in binary mode, "
                f"not {type(target).__name__}"
            )
        else:
            self._stream = target
        self.is_file = self._stream is None
        if isinstance(self._stream, int):
            with blaming(name):  # If it is closed, one of our own files would take its number.
                os.fstat(self._stream)
        self.check_free()

    def check_free(self) -> None:
        if self.is_file and not self._force and self.path.exists():
            raise OutputExistsError(
                errno.EEXIST, "it exists; pass force=True to overwrite it", self._name
            )

    def allocate(self, size: int) -> Blob:
        if not self.is_file:
            self._blob = temporary(size, self._files)
            return self._blob
        self._draft = self.path.with_name(hidden_name("part"))
        self._files.callback(self._draft.unlink, missing_ok=True)
        opener = partial(os.open, mode=PRIVATE)
        with blaming(self._name):
            file: BinaryIO = self._files.enter_context(open(self._draft, "xb+", opener=opener))  # noqa: SIM115
        file.truncate(size)
        self._blob = _Durable(file, size)
        return self._blob

    def flush(self) -> None:
        """Send a stream its bytes, or bring a file's draft safely to the disk."""
        if self._stream is None:
            with blaming(self._name):
                self._access.grant(self._blob.file.fileno(), self.path)
                os.fsync(self._blob.file.fileno())
        elif isinstance(self._stream, int | str):
            is_named = isinstance(self._stream, str)
            mode = "ab" if is_named and os.path.isfile(self._stream) else "wb"
            with io.FileIO(self._stream, mode, closefd=is_named) as stream:
                _copy(self._blob, stream)
        else:
            _copy(self._blob, self._stream)

    def finish(self) -> None:
        publish([self])

    def rename(self) -> None:
        with blaming(self._name):
            self._draft.replace(self.path)


def _sync_folders(paths: Sequence[Path]) -> None:
    for folder in {path.parent.resolve() for path in paths}:
        try:
            with blaming(str(folder)), ExitStack() as opened:
                descriptor = os.open(folder, os.O_RDONLY)
                opened.callback(os.close, descriptor)
                os.fsync(descriptor)
        except OSError as error:
            if error.errno not in _NO_FOLDER_SYNC:
                raise


def _put_back(aside: Path, path: Path) -> None:
    with suppress(FileNotFoundError):
        aside.replace(path)


def publish(outputs: Sequence[Output], stale: Sequence[Path] = ()) -> None:
    """Let all the outputs appear and the stale files go, or else leave everything as it was.

    One rename is atomic, but several are not, so a set's old files are first moved aside, and are
    deleted only when the new names are on the disk.
    """
    files = [output for output in outputs if output.is_file]
    if len({output.path for output in files}) < len(files):
        raise InvalidRequestError("two of the outputs are links to the same file")
    for output in outputs:
        output.flush()
    with _RENAMING:
        for output in files:
            output.check_free()
        old = _rename_all(files, stale, is_set=len(outputs) > 1)
    for path in old:
        path.unlink()


def publish_each(outputs: Sequence[Output], last_check: Callable[[], object]) -> None:
    """Let files appear that are each an improvement alone, so that no name is ever without a file.

    All are on the disk, and `last_check` has passed, before the first is renamed.
    """
    for output in outputs:
        output.flush()
    with _RENAMING:
        last_check()
        for output in outputs:
            output.check_free()
            output.rename()
    _sync_folders([output.path for output in outputs])


def _rename_all(files: Sequence[Output], stale: Sequence[Path], *, is_set: bool) -> list[Path]:
    """Give each draft its name, and return where the old files were put aside."""
    paths = [output.path for output in files]
    old = [path for path in (*paths, *stale) if is_set and os.path.lexists(path)]
    asides = {path: path.with_name(hidden_name("old")) for path in old}
    with ExitStack() as undo:  # A signal can come at any time, so each undo is registered first.
        for path, aside in asides.items():
            undo.callback(_put_back, aside, path)
            path.replace(aside)
        for output in files:
            if is_set and output.path not in asides:
                undo.callback(output.path.unlink, missing_ok=True)
            output.rename()
        _sync_folders([*paths, *old])
        undo.pop_all()
    return list(asides.values())
