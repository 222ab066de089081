"""Telling which of some new files are likeliest to be a missing one, renamed and damaged."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress

import numpy as np

from fecd.sidecar import chunks
from fecd.sidecar.manifest import Entry
from fecd.sidecar.tree import UNREADABLE, TreeFile
from fecd.storage import Salvaged

_SAMPLED_CHUNKS = 128
_MOST_VOTES_BY_A_MARK = 16
_MOST_MATCHES = 3


def _sample(size: int, chunk_size: int) -> list[int]:
    last = (size - 1) // chunk_size
    return [*range(0, last, 1 + last // _SAMPLED_CHUNKS), last]


def _marks(entry: Entry, indexes: list[int], table: chunks.Table) -> Iterator[Hashable]:
    """What a file may keep through a move and some damage."""
    yield "name", entry.path.rpartition(b"/")[2]
    yield "size", entry.size
    yield "time", entry.time
    for index, (check, anchor, _) in zip(indexes, table.tolist(), strict=True):
        yield "check", index, check
        yield "anchor", index, anchor


def matches(
    missing: Sequence[Entry], strangers: Iterable[TreeFile], chunk_size: int
) -> list[tuple[Entry, list[TreeFile]]]:
    """Each missing file with its few best matches. The files with the surest matches come first.

    A mark counts for less the more strangers have it, so look-alikes are told by where they differ.
    """
    sizes = {entry.size for entry in missing}
    holders: dict[Hashable, list[TreeFile]] = defaultdict(list)
    for file in strangers:
        indexes = _sample(file.size, chunk_size) if file.size in sizes else [0]
        with suppress(*UNREADABLE):
            data = Salvaged(file)
            sampled = np.concatenate([data.read(i * chunk_size, chunk_size) for i in indexes])
            for mark in _marks(file.entry, indexes, chunks.tabulate(sampled, chunk_size)):
                holders[mark].append(file)
    ranked = []
    for entry in missing if holders else ():
        indexes = _sample(entry.size, chunk_size)
        votes: dict[TreeFile, float] = defaultdict(float)
        for mark in _marks(entry, indexes, entry.table[indexes]):
            alike = holders.get(mark, [])
            for file in alike[:_MOST_VOTES_BY_A_MARK]:
                votes[file] += 1 / len(alike)
        if best := sorted(votes, key=votes.__getitem__, reverse=True)[:_MOST_MATCHES]:
            ranked.append((votes[best[0]], entry, best))
    return [(entry, best) for _, entry, best in sorted(ranked, key=lambda one: -one[0])]
