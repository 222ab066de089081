"""Putting restored files in their places, so that a stop at any moment leaves nothing worse."""

import errno
import io
import os
import stat
from collections.abc import Container, Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path

import numpy as np

from fecd.errors import InvalidRequestError
from fecd.files.access import PRIVATE
from fecd.files.outputs import hidden_name
from fecd.files.replacing import Likeness
from fecd.sidecar.manifest import NO_OWNER, NO_TIME, Entry, digest_of
from fecd.sidecar.placement import filled_blocks
from fecd.sidecar.tree import Tree
from fecd.storage import FileBlob, Readable, copy, copy_sparsely, pieces

KEPT_SUFFIX = b".before-repair"
_BLOCK = 16
_LONGEST_STEM = 200
_CHANGED = "it changed while it was being repaired, and was left alone"


def holds_other_data(damaged: Readable, restored: Readable) -> bool:
    """Whether a damaged file has more to it than the restored one, blanks and scattered errors.

    Anything else could be an edit that kept its time, or a stray write of some other file.
    """
    if damaged.size > restored.size:
        return True
    offset = 0
    for piece in pieces(damaged):
        differs = piece != restored.read(offset, len(piece))
        offset += len(piece)
        if differs.any():
            starts = np.arange(0, len(piece), _BLOCK)
            changes = np.add.reduceat(differs, starts, dtype=np.uint8)
            is_foreign = 2 * changes > min(_BLOCK, damaged.size)
            is_blank = filled_blocks(piece, _BLOCK, 0) | filled_blocks(piece, _BLOCK, 0xFF)
            if (is_foreign & ~is_blank).any():
                return True
    return False


def _give_access(descriptor: int, like: Entry, at_least: int = 0) -> None:
    """If the group cannot be the same, it and all others get only what both had.

    Anyone can write a parity file, so no file is made to run as its user or group.
    """
    for user, group in (-1, like.group), (like.user, -1):
        if NO_OWNER not in (user, group):
            with suppress(OSError):  # Only root may give a file away.
                os.fchown(descriptor, user, group)
    mode = like.mode & 0o777
    flags = like.mode & (stat.S_ISVTX | stat.S_ISGID) if like.is_folder else 0
    if os.fstat(descriptor).st_gid != like.group:
        both = mode >> 3 & mode & 7
        mode, flags = mode & 0o700 | both << 3 | both, flags & stat.S_ISVTX
    with suppress(OSError):  # Some file systems have no modes.
        os.fchmod(descriptor, mode | flags | at_least)


def _sync(folder: int) -> None:
    with suppress(OSError), ExitStack() as opened:  # Not every folder can be synced.
        descriptor = os.open(".", os.O_RDONLY, dir_fd=folder)
        opened.callback(os.close, descriptor)
        os.fsync(descriptor)


def make_folder(tree: Tree, entry: Entry) -> None:
    with tree.parent(entry.path) as (folder, name), ExitStack() as opened:
        os.mkdir(name, 0o700, dir_fd=folder)
        descriptor = os.open(name, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW, dir_fd=folder)
        opened.callback(os.close, descriptor)
        _give_access(descriptor, entry, at_least=0o700)
        _sync(folder)


def spare_name(tree: Tree, path: bytes, protected: Container[bytes]) -> bytes:
    """A name beside a file that is free, and that no missing file is to get back."""
    prefix = path[: path.rfind(b"/") + 1]
    with tree.parent(path) as (folder, name):
        stem = name
        while len(stem) > _LONGEST_STEM:  # Some file systems refuse half a character.
            stem = os.fsencode(os.fsdecode(stem)[:-1])
        names = (stem + KEPT_SUFFIX + (b"-%d" % n if n > 1 else b"") for n in count(1))
        return next(
            aside
            for aside in names
            if prefix + aside not in protected
            and not os.access(aside, os.F_OK, dir_fd=folder, follow_symlinks=False)
        )


def _keep_aside(folder: int, name: bytes, aside: bytes) -> None:
    """Give a file a second name, or where there are no hard links, move it there."""
    try:
        os.link(name, aside, src_dir_fd=folder, dst_dir_fd=folder, follow_symlinks=False)
    except OSError as error:
        if error.errno not in (errno.EPERM, errno.ENOTSUP, errno.EMLINK, errno.ENOSYS):
            raise
        if os.access(aside, os.F_OK, dir_fd=folder, follow_symlinks=False):
            raise
        os.rename(name, aside, src_dir_fd=folder, dst_dir_fd=folder)
    _sync(folder)


def _remove(folder: int, name: str) -> None:
    with suppress(FileNotFoundError):
        os.unlink(name, dir_fd=folder)


@contextmanager
def _draft_for(
    tree: Tree, path: bytes, present: Entry | None, aside: bytes | None = None
) -> Iterator[tuple[int, str]]:
    """A folder and a free name in it. What the block makes there then takes the path's place."""
    draft = hidden_name("part")
    with tree.parent(path) as (folder, name), ExitStack() as cleanup:
        cleanup.callback(_remove, folder, draft)
        yield folder, draft
        if tree.look(path) != present:
            raise InvalidRequestError(_CHANGED)
        if aside:
            _keep_aside(folder, name, aside)
        os.rename(draft, name, src_dir_fd=folder, dst_dir_fd=folder)
        _sync(folder)


def replace(
    tree: Tree, entry: Entry, content: Readable, present: Entry | None, aside: bytes | None
) -> None:
    """Write a file as a draft, check it, and rename it. The old one is kept if it has an `aside`."""
    with _draft_for(tree, entry.path, present, aside) as (folder, draft), ExitStack() as opened:
        descriptor = os.open(draft, os.O_RDWR | os.O_CREAT | os.O_EXCL, PRIVATE, dir_fd=folder)
        blob = FileBlob(opened.enter_context(io.FileIO(descriptor, "r+")), entry.size)
        blob.file.truncate(entry.size)
        is_dense = present and tree.space_taken(entry.path) >= entry.size
        (copy if is_dense else copy_sparsely)(content, blob)
        if present:
            Likeness(model := Path(tree.shown(entry.path))).grant(descriptor, model)
        else:
            _give_access(descriptor, entry)
        if entry.time != NO_TIME:
            os.utime(descriptor, ns=(entry.time, entry.time))
        os.fsync(descriptor)
        if digest_of(blob) != entry.digest:
            raise InvalidRequestError(_CHANGED)


def relink(tree: Tree, present: Entry, restored: bytes) -> None:
    """Make a path another name of a restored file, as it was of the damaged one."""
    with (
        _draft_for(tree, present.path, present) as (folder, draft),
        tree.parent(restored) as (source_folder, source),
    ):
        os.link(source, draft, src_dir_fd=source_folder, dst_dir_fd=folder, follow_symlinks=False)
