"""The header in front of every record of a parity file, and the geometry that it implies."""

import struct
import zlib
from dataclasses import astuple, dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fecd.container.header import DIGEST_SIZE, MAX_ROWS
from fecd.container.planning import check_sector, parity_share
from fecd.kernels.arrays import Bytes

MARKER = b"\x89FEP"
NEWEST_VERSION = 2
MAX_WIDTH = 32 << 10
MAX_CHUNKS = 1 << 18
_MIN_ROW = 256
_MIN_CHUNK, _USUAL_CHUNK = 512, 4096
_MIN_PARITY, _MIN_PARITY_FOR_SECTORS = 4, 6
_FEWEST_MANIFEST_ROWS, _MOST_MANIFEST_ROWS = 64, 128
_SMALL_MANIFEST = 2048

_FIELDS = struct.Struct("<4sBBBIHBI16sII")
HEADER_SIZE = _FIELDS.size + 4


@dataclass(frozen=True)
class Grid:
    """The data is cut into `data_rows` long rows, and the columns into stripes of one `width`."""

    data_rows: int
    parity_rows: int
    stripes: int
    width: int

    @cached_property
    def row_size(self) -> int:
        return self.stripes * self.width

    @cached_property
    def records(self) -> int:
        return self.stripes * self.parity_rows

    def offset(self, row: int, stripe: int) -> int:
        """Where in the data a row enters a stripe."""
        return row * self.row_size + stripe * self.width


def _most_rows(share: Fraction) -> int:
    counts = range(MAX_ROWS - _MIN_PARITY_FOR_SECTORS, 0, -1)
    return next(rows for rows in counts if rows + int(rows * share) <= MAX_ROWS)


def plan(size: int, overhead: float, sector: int | None) -> tuple[Grid, int]:
    """The grid for this much data, and the size of a chunk.

    With `sector`, a row is as long as all the chunks that a sector can touch, so that a lost sector
    costs each column one row at most.
    """
    share = parity_share(overhead)
    check_sector(sector)
    rows = min(_most_rows(share), 1 + size // _MIN_ROW)
    chunk = _MIN_CHUNK
    while (chunk < _USUAL_CHUNK and 4 * chunk <= size // rows) or chunk * MAX_CHUNKS < size:
        chunk *= 2
    reach = 1
    if sector:
        is_aligned = not max(sector, chunk) % min(sector, chunk)
        reach = max(sector, chunk) if is_aligned else sector + 2 * chunk
        rows = max(1, min(rows, size // reach))
    row_size = max(reach, -(-size // rows))
    stripes = -(-row_size // MAX_WIDTH)
    parity = max(_MIN_PARITY_FOR_SECTORS if sector else _MIN_PARITY, int(rows * share))
    return Grid(rows, parity, stripes, -(-row_size // stripes)), chunk


def manifest_rows(size: int, sector: int | None) -> int:
    """How many of the coded manifest's 255 rows are data: half, or a quarter if it needs more parity."""
    return _FEWEST_MANIFEST_ROWS if sector or size < _SMALL_MANIFEST else _MOST_MANIFEST_ROWS


@dataclass(frozen=True)
class Layout(Grid):
    """All that a header says of its parity file."""

    manifest_rows: int
    manifest_size: int
    digest: bytes
    """The start of the manifest's SHA-256."""
    version: int

    @cached_property
    def manifest_width(self) -> int:
        return -(-self.manifest_size // self.manifest_rows)

    @cached_property
    def slice_size(self) -> int:
        """How much of the coded manifest each record carries."""
        return -(-MAX_ROWS * self.manifest_width // self.records)

    @cached_property
    def record_size(self) -> int:
        return HEADER_SIZE + self.slice_size + self.width

    @property
    def file_size(self) -> int:
        return self.records * self.record_size

    @cached_property
    def mask(self) -> Bytes:
        """XORed over each record's body, so that it is never blank and shows no headers of the data."""
        size = self.slice_size + self.width
        return np.frombuffer(self.digest * -(-size // DIGEST_SIZE), np.uint8, size)

    @cached_property
    def _shared(self) -> tuple[object, ...]:
        *fields, version = astuple(self)
        return (MARKER, version, *fields)

    def header(self, record: int, checksum: int) -> bytes:
        fields = _FIELDS.pack(*self._shared, record, checksum)
        return fields + zlib.crc32(fields).to_bytes(4, "little")


class Header(NamedTuple):
    layout: Layout
    record: int
    checksum: int


def parse_header(data: bytes) -> Header | None:
    """None if the header is damaged, or if fecd could not have written it."""
    if len(data) != HEADER_SIZE or zlib.crc32(data[:-4]) != int.from_bytes(data[-4:], "little"):
        return None
    marker, version, *shared, record, checksum = _FIELDS.unpack_from(data)
    layout = Layout(*[*shared, version])
    is_valid = (
        marker == MARKER
        and 0 < version <= NEWEST_VERSION
        and 0 < layout.data_rows <= MAX_ROWS - layout.parity_rows
        and layout.parity_rows <= max(_MIN_PARITY_FOR_SECTORS, 2 * layout.data_rows)
        and record < layout.records
        and 0 < layout.width <= MAX_WIDTH
        and (layout.stripes == 1 or 2 * layout.width > MAX_WIDTH)
        and _FEWEST_MANIFEST_ROWS <= layout.manifest_rows <= _MOST_MANIFEST_ROWS
        and layout.manifest_size > 0
    )
    return Header(layout, record, checksum) if is_valid else None
