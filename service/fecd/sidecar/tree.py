"""The files at and below a path, reached without following any symbolic link below it."""

import errno
import io
import os
import stat
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from fecd.errors import InvalidRequestError
from fecd.files.outputs import blaming
from fecd.kernels.arrays import Bytes
from fecd.sidecar.exclusions import Excludes
from fecd.sidecar.manifest import NO_TIME, Entry
from fecd.storage import FileBlob

_FOLDER = os.O_DIRECTORY | os.O_NOFOLLOW
_PASS_THROUGH = getattr(os, "O_PATH", os.O_RDONLY) | _FOLDER


class ObstructedError(Exception):
    """Something other than a folder is on the way to a path."""


UNREADABLE = OSError, InvalidRequestError
"""What reading a `TreeFile` raises if the disk refuses, or if the file changes meanwhile."""


def reason_for(error: Exception) -> str:
    """What a report says of an error, beside the path."""
    return getattr(error, "strerror", None) or str(error)


def entry_for(path: bytes, status: os.stat_result) -> Entry:
    size = status.st_size if stat.S_ISREG(status.st_mode) else 0
    time = max(NO_TIME, min(status.st_mtime_ns, -NO_TIME - 1))
    return Entry(path, size, status.st_mode, status.st_uid, status.st_gid, time)


class Tree:
    """Paths are counted from the root, whose own path is empty. The root may be a single file.

    Each folder on the way is opened within the one before, so a link cannot be slipped in between
    a check and a use.
    """

    def __init__(self, root: str) -> None:
        self.root = root
        self._base, self._name = os.path.split(os.fsencode(os.path.realpath(root)))
        self._open: dict[TreeFile, io.FileIO] = {}

    def close(self) -> None:
        while self._open:
            self._open.popitem()[1].close()

    def around(self) -> "Tree":
        """The folder that holds the root. Closing this tree closes that one too."""
        folder = Tree(os.path.dirname(self.root) or os.curdir)
        folder._open = self._open
        return folder

    def shown(self, path: bytes) -> str:
        return os.path.join(self.root, os.fsdecode(path)) if path else self.root

    def path_to(self, shown: str) -> bytes:
        """The reverse of `shown`. The path starts with .. if it leads out of the tree."""
        root, (folder, name) = os.path.realpath(self.root), os.path.split(os.path.abspath(shown))
        if os.path.realpath(shown) == root:
            return b""
        return os.fsencode(os.path.relpath(os.path.join(os.path.realpath(folder), name), root))

    def shown_beside(self, path: bytes, name: bytes) -> str:
        """If the root is a link, what is beside it lies where the link leads."""
        shown = self.shown(path)
        folder = os.path.dirname(os.path.realpath(shown) if os.path.islink(shown) else shown)
        return os.path.join(folder, os.fsdecode(name))

    @contextmanager
    def parent(self, path: bytes) -> Iterator[tuple[int, bytes]]:
        """A descriptor of the folder that holds a path, and the path's name within it."""
        *folders, name = [self._name or b".", *(path.split(b"/") if path else [])]
        with blaming(self.shown(path)):
            descriptor = os.open(self._base, _PASS_THROUGH)
            try:
                for folder in folders:
                    try:
                        inner = os.open(folder, _PASS_THROUGH, dir_fd=descriptor)
                    except OSError as error:
                        if error.errno in (errno.ENOTDIR, errno.ELOOP):
                            raise ObstructedError("something else is on the way to it") from None
                        raise
                    outer, descriptor = descriptor, inner
                    os.close(outer)
                yield descriptor, name
            finally:
                os.close(descriptor)

    def status(self, path: bytes) -> os.stat_result:
        with self.parent(path) as (folder, name):
            return os.lstat(name, dir_fd=folder)

    def space_taken(self, path: bytes) -> int:
        """The bytes that a file has on the disk, which its holes are not among."""
        return self.status(path).st_blocks * 512

    def look(self, path: bytes) -> Entry | None:
        """What is at a path now, if anything."""
        with suppress(FileNotFoundError):
            return entry_for(path, self.status(path))
        return None

    def _children(self, path: bytes, excludes: Excludes | None) -> Iterator[Entry | OSError]:
        """What a folder holds, by name, with an error for each inode that cannot be read."""
        prefix = path and path + b"/"
        with self.parent(path) as (folder, name), ExitStack() as opened:
            descriptor = os.open(name, os.O_RDONLY | _FOLDER, dir_fd=folder)
            opened.callback(os.close, descriptor)
            with os.scandir(descriptor) as listing:
                children = sorted((prefix + os.fsencode(child.name), child) for child in listing)
            for inner, child in children:
                try:
                    if not (excludes and excludes(inner, child.is_dir(follow_symlinks=False))):
                        yield entry_for(inner, os.lstat(os.fsencode(child.name), dir_fd=descriptor))
                except OSError as error:
                    yield OSError(error.errno, error.strerror, self.shown(inner))

    def walk(
        self, excludes: Excludes | None = None, *, strict: bool = True, deep: bool = True
    ) -> Iterator[Entry]:
        """Everything, each folder before what it holds. Unless `strict`, what cannot be read is skipped."""
        pending: list[Entry | OSError] = [entry_for(b"", self.status(b""))]
        while pending:
            if isinstance(entry := pending.pop(), OSError):
                if strict:
                    raise entry
                continue
            yield entry
            if entry.is_folder and (deep or not entry.path):
                with suppress(*([] if strict else [OSError, ObstructedError])):
                    pending += reversed(list(self._children(entry.path, excludes)))

    def opened(self, file: "TreeFile") -> io.FileIO:
        """Only the file that was read last is kept open, however many there are."""
        if file not in self._open:
            self.close()
            with self.parent(file.entry.path) as (folder, name):
                flags = os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK
                self._open[file] = io.FileIO(os.open(name, flags, dir_fd=folder))
        return self._open[file]


class TreeFile:
    """A regular file of a tree, as it was when `entry` was made."""

    def __init__(self, tree: Tree, entry: Entry) -> None:
        self.tree, self.entry, self.size = tree, entry, entry.size

    @property
    def shown(self) -> str:
        return self.tree.shown(self.entry.path)

    def read(self, offset: int, count: int) -> Bytes:
        try:
            return FileBlob(self.tree.opened(self), self.size).read(offset, count)
        except (OSError, ObstructedError) as error:
            self.check_unchanged()
            if isinstance(error, OSError) and error.errno:
                raise OSError(error.errno, error.strerror, self.shown) from None
            raise self._changed() from None

    def _changed(self) -> InvalidRequestError:
        return InvalidRequestError(f"{self.shown!r} changed while it was being read")

    def check_unchanged(self) -> None:
        with suppress(ObstructedError):
            if self.tree.look(self.entry.path) == self.entry:
                return
        raise self._changed()
