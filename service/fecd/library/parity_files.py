"""Making a parity file, and finding the data that one belongs to."""

import os
import stat
from collections.abc import Iterable
from contextlib import ExitStack, closing
from typing import overload

from fecd.container.writing import DEFAULT_OVERHEAD, quietly
from fecd.errors import InvalidPayloadError, InvalidRequestError, UncorrectableError
from fecd.files.access import Access
from fecd.files.inputs import Salvage, Source, check_unchanged, open_input, path_of
from fecd.files.outputs import Output
from fecd.library import values
from fecd.library.destinations import Target, destination
from fecd.library.watching import Progress, Warn, in_bytes, salvaging, tell
from fecd.sidecar import records, writing
from fecd.sidecar.examining import examine
from fecd.sidecar.exclusions import excluding
from fecd.sidecar.manifest import Entry
from fecd.sidecar.replacing import KEPT_SUFFIX
from fecd.sidecar.tree import Tree, TreeFile
from fecd.storage import Readable

SUFFIX = ".parity.fecd"
_OPEN_TO_ALL = 0o055


def default_output(path: str) -> str:
    """The parity file lies beside a folder, however the folder was spelled.

    >>> default_output("photos/")
    'photos.parity.fecd'
    """
    name = path.rstrip(os.sep)
    if os.path.basename(name) in (os.curdir, os.pardir):
        name = os.path.realpath(name)
    return name + SUFFIX


def open_data(data: Source, files: ExitStack) -> Tree | Readable:
    """A path is a tree, even if nothing is there, unless it is a device or a pipe."""
    path = path_of(data)
    if path == "":  # As from an unset variable. It would resolve to the current folder.
        raise InvalidRequestError("the path of the data is empty")
    if path is None or (os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))):
        return open_input(data, files)
    return files.enter_context(closing(Tree(path)))


def is_parity(salvage: Salvage) -> bool:
    """A container may have a parity file's name, so the name only says that a search is worth it."""
    if len(salvage.parts) != 1:
        return False
    is_named = (path_of(salvage.sources[0]) or "").endswith(SUFFIX)
    return (records.holds_parity if is_named else records.starts_as_parity)(salvage.whole)


def beside_folder(sources: list[Source], data: Source | None) -> list[Source]:
    """A folder stands for the parity file that is named after it."""
    if (
        data is not None
        or len(sources) != 1
        or not os.path.isdir(path := path_of(sources[0]) or "")
    ):
        return sources
    if not os.path.lexists(beside := default_output(path)):
        raise InvalidRequestError(
            f"{path!r} is a folder, and there is no {beside!r}; name its parity file and give its "
            "`data` too, or name the shards in it"
        )
    return [beside]


def data_of(salvage: Salvage, data: Source | None) -> Source:
    """The data that was given, or else that which the parity file is named after."""
    if len(salvage.parts) != 1:
        raise InvalidRequestError("data is checked against one parity file at a time")
    if data is None:
        path = path_of(salvage.sources[0]) or ""
        if not path.endswith(SUFFIX) or os.path.basename(path) == SUFFIX:
            raise InvalidRequestError(
                f"this is a parity file that is not named PATH{SUFFIX}, so give its `data` too"
            )
        data = path.removesuffix(SUFFIX)
    return data


def _patterns(exclude: Iterable[str] | str, source: Source) -> tuple[str, ...]:
    patterns = (exclude,) if isinstance(exclude, str) else tuple(exclude)
    if not all(isinstance(pattern, str) and "\0" not in pattern for pattern in patterns):
        raise InvalidRequestError("each pattern to exclude should be text without a zero byte")
    if patterns and ((path := path_of(source)) is None or os.path.isfile(path)):
        raise InvalidRequestError("there is nothing to exclude, since the data is not a folder")
    return patterns


def _listed(
    tree: Tree, excluded: tuple[str, ...], output: Target | None, warn: Warn | None
) -> list[TreeFile]:
    """The files and folders to protect. The parity file itself may lie among them."""
    own = tree.path_to(os.path.realpath(path)) if (path := path_of(output)) else None
    if own == b"":
        raise InvalidRequestError(f"the parity file would replace {tree.root!r}; name another")
    found = []
    for entry in tree.walk(excluding(excluded)):
        if not (entry.is_folder or stat.S_ISREG(entry.mode)):
            if warn:
                warn(f"left out {tree.shown(entry.path)!r}: it is neither a file nor a folder")
        elif entry.path != own:
            os.lstat(tree.shown(entry.path))  # Permissions are read by path, which may be too long.
            found.append(TreeFile(tree, entry))
    if warn and (kept := [file.shown for file in found if KEPT_SUFFIX in file.entry.path]):
        warn(
            f"{len(kept)} file(s) that a repair kept are protected too, such as {kept[0]!r}; "
            "deleting them later will count as a loss"
        )
    return found


def _access(found: list[TreeFile]) -> Access:
    """A folder that shuts anyone out hides its files, which a parity file outside it would show."""
    limiting = [f for f in found if not f.entry.is_folder or ~f.entry.mode & _OPEN_TO_ALL]
    return Access.of([file.shown for file in limiting])


def _check_replaceable(tree: Tree, path: str, excluded: tuple[str, ...], warn: Warn | None) -> None:
    """New parity would vouch for damage, and take the place of the only means to repair it."""
    try:
        with salvaging([path], None) as salvage:
            old = records.ParityFile(salvage.whole).manifest
    except (InvalidPayloadError, UncorrectableError):
        tell(warn, [f"{path!r} cannot be read as parity, so the data was not checked for damage"])
        return
    dropped = (pattern for pattern in old.excluded if pattern not in excluded)
    tell(
        warn, (f"{path!r} excluded {pattern!r}, and the new parity does not" for pattern in dropped)
    )
    findings = examine(tree, old, quietly)
    damaged = [f for f in findings if f.change == "damage" or f.condition == "unreadable"]
    files = [f for f in findings if not f.entry.is_folder]
    gone = [f for f in files if f.is_gone]
    if damaged:
        example = tree.shown((damaged[0].changed or damaged[0]).entry.path)
        cause = f"damage to {len(damaged)} file(s), such as {example!r}"
    elif 4 * sum(f.entry.size for f in gone) > old.size or 4 * len(gone) > max(8, len(files)):
        cause = (
            f"that {len(gone)} of {len(files)} file(s) are gone, such as "
            f"{tree.shown(gone[0].entry.path)!r}, as when a disk is not mounted"
        )
    else:
        return
    raise InvalidRequestError(
        f"{path!r} shows {cause}; verify and repair first, or to accept the data as it is, "
        "delete that parity file"
    )


@overload
def parity(
    source: Source,
    *,
    overhead: float = ...,
    sector: int | None = ...,
    exclude: Iterable[str] | str = ...,
    output: Target,
    force: bool = ...,
    progress: Progress | None = ...,
    warn: Warn | None = ...,
) -> None: ...
@overload
def parity(
    source: Source,
    *,
    overhead: float = ...,
    sector: int | None = ...,
    exclude: Iterable[str] | str = ...,
    progress: Progress | None = ...,
    warn: Warn | None = ...,
) -> bytes: ...
def parity(
    source: Source,
    *,
    overhead: float = DEFAULT_OVERHEAD,
    sector: int | None = None,
    exclude: Iterable[str] | str = (),
    output: Target | None = None,
    force: bool = False,
    progress: Progress | None = None,
    warn: Warn | None = None,
) -> bytes | None:
    """Make parity for bytes, a binary file, or the path of a file or a folder, which stays untouched.

    The parity is returned, or written to `output` as in `protect`. If that is PATH.parity.fecd,
    `verify` and `repair` find PATH from it; otherwise they take the data as `data`. With `sector`,
    any two aligned sectors of that many bytes may be lost, however small the data. `exclude` has
    patterns of what to leave out of a folder, as in a .gitignore. Even with `force`, a parity file is
    not replaced if it shows damage, or that much of the data is gone.

    >>> from fecd import repair
    >>> repair(parity(b"data"), data=b"dat?").data
    b'data'
    """
    overhead, sector = values.overhead_and_sector(overhead, sector)
    excluded = _patterns(exclude, source)
    with ExitStack() as files:
        data = open_data(source, files)
        found = _listed(data, excluded, output, warn) if isinstance(data, Tree) else []
        parts: list[tuple[Entry, Readable]] = [(file.entry, file) for file in found]
        if not isinstance(data, Tree):
            parts = [(Entry(size=data.size), data)]
        result = (
            Output(path, _access(found), files, force=force)
            if found and (path := path_of(output))
            else destination(output, [source], files, force=force)
        )
        if isinstance(data, Tree) and (path := path_of(output)) and os.path.isfile(path):
            _check_replaceable(data, path, excluded, warn)
        advance = in_bytes(progress, sum(entry.size for entry, _ in parts))
        writing.write(parts, overhead, sector, result.allocate, advance, excluded)
        for file in found:
            if not file.entry.is_folder:
                file.check_unchanged()
        check_unchanged(parts[0][1])
        return result.finish()
