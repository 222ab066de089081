"""What a file's modification time says: a failing disk leaves it alone, and an edit or a copy does not."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from fecd.sidecar.manifest import NO_TIME, Entry, folders_above

_SECOND = 10**9
_TICKS = _SECOND, 2 * _SECOND
"""Archives keep times to one second, and FAT to two."""
_PAUSE_IN_A_COPY, _TIME_TO_COPY_A_BYTE = 60 * _SECOND, 1000
SEVERAL = 3
"""The fewest files of a folder whose new times show a copy, and not just a few edits."""


def is_same_time(was: Entry, now: Entry) -> bool:
    is_rounded = any(not now.time % tick and abs(now.time - was.time) < tick for tick in _TICKS)
    return now.time == was.time or is_rounded


def is_newer(was: Entry, now: Entry) -> bool:
    return now.time > was.time != NO_TIME and not is_same_time(was, now)


def _pause(file: Entry) -> int:
    """The longest that a copy may take from the file before to the end of this one."""
    return _PAUSE_IN_A_COPY + _TIME_TO_COPY_A_BYTE * file.size


def _end_of_copy(files: list[Entry]) -> int:
    """A file that was touched long after most others is no part of their copy."""
    later = sorted(files, key=lambda file: file.time)[(len(files) - 1) // 2 :]
    for file, following in pairwise(later):
        if following.time - file.time > _pause(following):
            return file.time
    return later[-1].time


class _Copy(NamedTuple):
    end: int
    """The last time that it gave to a sound file."""
    shift: int
    """How far it usually moved a time. Another time zone moves all by the same."""


class Copies:
    """The copies that gave new times to most sound files of the tree, or of a folder in it."""

    def __init__(self, sound: Iterable[tuple[Entry, Entry]]) -> None:
        groups: dict[bytes, list[tuple[Entry, Entry]]] = defaultdict(list)
        pairs = list(sound)
        for pair in pairs if any(is_newer(*pair) for pair in pairs) else ():
            for folder in folders_above(pair[0].path):
                groups[folder].append(pair)
        self._copies: dict[bytes, _Copy] = {}
        for folder, group in groups.items():
            moved = [(was, now) for was, now in group if is_newer(was, now)]
            if 2 * len(moved) > len(group) and (len(moved) >= SEVERAL or not folder):
                self._copies[folder] = _Copy(
                    _end_of_copy([now for _, now in moved]),
                    median_low(now.time - was.time for was, now in moved),
                )

    def explain(self, was: Entry, now: Entry) -> bool:
        """Whether a file could have got its new time from such a copy."""
        return any(
            now.time <= copy.end + _pause(now)
            or abs(now.time - was.time - copy.shift) <= max(_TICKS)
            for folder in folders_above(was.path)
            if (copy := self._copies.get(folder))
        )
