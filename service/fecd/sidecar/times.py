"""What a file's modification time says: a failing disk leaves it alone, and an edit or a copy does not."""

from collections import defaultdict
from collections.abc import Iterable
from statistics import median_low
from typing import NamedTuple

from fecd.sidecar.manifest import NO_TIME, Entry

_SECOND = 10**9
_TICKS = _SECOND, 2 * _SECOND
"""Archives keep times to one second, and FAT to two."""
_PAUSE_IN_A_COPY, _TIME_TO_COPY_A_BYTE = 60 * _SECOND, 1000
_FEWEST_IN_A_FOLDER = 3
_WHOLE_TREE = None


def is_same_time(was: Entry, now: Entry) -> bool:
    is_rounded = any(not now.time % tick and abs(now.time - was.time) < tick for tick in _TICKS)
    return now.time == was.time or is_rounded


def is_newer(was: Entry, now: Entry) -> bool:
    return now.time > was.time != NO_TIME and not is_same_time(was, now)


def _folder(entry: Entry) -> bytes:
    return entry.path.rpartition(b"/")[0]


class _Copy(NamedTuple):
    end: int
    """The latest time that it gave to a sound file."""
    shift: int
    """How far it usually moved a time. Another time zone moves all by the same."""


class Copies:
    """The copies that gave new times to most sound files of the tree, or of one folder."""

    def __init__(self, sound: Iterable[tuple[Entry, Entry]]) -> None:
        groups: dict[bytes | None, list[tuple[Entry, Entry]]] = defaultdict(list)
        for pair in sound:
            groups[_WHOLE_TREE].append(pair)
            groups[_folder(pair[0])].append(pair)
        self._copies: dict[bytes | None, _Copy] = {}
        for folder, pairs in groups.items():
            moved = [(was, now) for was, now in pairs if is_newer(was, now)]
            fewest = 1 if folder is _WHOLE_TREE else _FEWEST_IN_A_FOLDER
            if 2 * len(moved) > len(pairs) and len(moved) >= fewest:
                self._copies[folder] = _Copy(
                    max(now.time for _, now in moved),
                    median_low(now.time - was.time for was, now in moved),
                )

    def explain(self, was: Entry, now: Entry) -> bool:
        """Whether a file could have got its new time from such a copy."""
        pause = _PAUSE_IN_A_COPY + _TIME_TO_COPY_A_BYTE * now.size
        return any(
            now.time <= copy.end + pause or abs(now.time - was.time - copy.shift) <= max(_TICKS)
            for folder in (_folder(was), _WHOLE_TREE)
            if (copy := self._copies.get(folder))
        )
