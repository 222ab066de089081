"""What the manifest keeps of each chunk of a file: a check of all of it, and an anchor to find it by.

An anchor is a hash of 32 bytes. It can be computed at every offset of a file at once, and it usually
survives scattered damage, which a rolling checksum of the whole chunk would not.
"""

import hashlib
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from fecd import work
from fecd.kernels.arrays import Bytes, Integers
from fecd.storage import Readable, pieces

ANCHOR_SIZE = 32
CHUNK = np.dtype([("check", "<u4"), ("anchor", "<u4"), ("anchor_offset", "<u2")])
Table = NDArray[np.void]
"""A `CHUNK` for each chunk of a file."""

_MULTIPLIER = 0x9E3779B97F4A7C15
_POWERS = np.array([pow(_MULTIPLIER, power, 1 << 64) for power in (4, 3, 2, 1)], np.uint64)
_WORDS_PER_DIGEST = 8
_BYTES_AT_ONCE = 1 << 20


def check(chunk: Bytes) -> int:
    """A CRC would miss a stale page that ends in its own CRC, as those of databases do."""
    return int.from_bytes(hashlib.sha256(chunk.data).digest()[:4], "little")


def anchors_of(windows: Bytes) -> NDArray[np.uint32]:
    """The anchor of each row of 32 bytes."""
    sums: NDArray[np.uint64] = windows.view("<u8") @ _POWERS
    return (sums >> np.uint64(32)).astype(np.uint32)


_BLANK_ANCHORS = anchors_of(np.arange(256, dtype=np.uint8).repeat(ANCHOR_SIZE).reshape(256, -1))


def anchors_everywhere(data: Bytes) -> NDArray[np.uint32]:
    """The anchor of the 32 bytes at each offset, for as long as there are 32."""
    words = np.ndarray(len(data) - 7, "<u8", data.data, strides=1).copy()
    pairs = words[:-8] * _POWERS[-1] + words[8:]
    sums: NDArray[np.uint64] = pairs[:-16] * _POWERS[1] + pairs[16:] * _POWERS[-1]
    return (sums >> np.uint64(32)).astype(np.uint32)


def _first_change(rows: Bytes) -> Integers:
    """Where each row first differs from its first byte, or 0 if it never does."""
    offsets: Integers = (rows != rows[:, :1]).argmax(axis=1)
    return offsets


def checks(data: Bytes, chunk_size: int) -> NDArray[np.uint32]:
    """The `check` of each chunk."""
    work.spend(len(data) + 10_000, "checksumming")
    view, starts = data.data, range(0, len(data), chunk_size)
    digests = b"".join([hashlib.sha256(view[at : at + chunk_size]).digest() for at in starts])
    return np.frombuffer(digests, "<u4")[::_WORDS_PER_DIGEST]


def tabulate(data: Bytes, chunk_size: int) -> Table:
    """An anchor starts at the first byte that differs from the chunk's first, to skip any padding."""
    starts = range(0, len(data), chunk_size)
    table = np.zeros(len(starts), CHUNK)
    table["check"] = checks(data, chunk_size)
    rows = (np.pad(data, (0, fill)) if (fill := -len(data) % chunk_size) else data).reshape(
        -1, chunk_size
    )
    # Most chunks change within their first few bytes, so only the others are searched further.
    offsets = _first_change(rows[:, :ANCHOR_SIZE])
    if len(padded := np.flatnonzero(offsets == 0)):
        offsets[padded] = _first_change(rows[padded, : 1 << 16])
    sizes = np.minimum(chunk_size, len(data) - np.array(starts, np.int64))
    table["anchor_offset"] = offsets = np.minimum(offsets, np.maximum(0, sizes - ANCHOR_SIZE))
    windows = np.take_along_axis(rows, offsets[:, None] + np.arange(ANCHOR_SIZE), axis=1)
    table["anchor"] = anchors_of(windows)
    return table


def blank_chunks(table: Table, chunk_size: int) -> Iterator[tuple[int, Integers]]:
    """Each byte value that fills whole chunks, with their indexes. Such chunks need no parity."""
    for value in np.flatnonzero(np.isin(_BLANK_ANCHORS, table["anchor"])).tolist():
        is_blank = table["check"] == check(np.full(chunk_size, value, np.uint8))
        yield value, np.flatnonzero(is_blank & (table["anchor"] == _BLANK_ANCHORS[value]))


def in_whole_chunks(source: Readable, chunk_size: int) -> Iterator[Bytes]:
    return pieces(source, max(chunk_size, _BYTES_AT_ONCE))
