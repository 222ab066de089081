"""Reading a parity file, however damaged."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from fecd import estimates, work
from fecd.container.columns import column_code
from fecd.container.crcs import crc32
from fecd.container.header import MAX_ROWS
from fecd.errors import InvalidPayloadError, UncorrectableError
from fecd.kernels.arrays import Bytes
from fecd.sidecar import manifest
from fecd.sidecar.correction import ROUNDS, correct
from fecd.sidecar.layout import (
    HEADER_SIZE,
    MARKER,
    MAX_WIDTH,
    NEWEST_VERSION,
    Header,
    Layout,
    parse_header,
)
from fecd.sidecar.placement import Placement, Trust
from fecd.storage import Readable

_WINDOW = 1 << 20
_LEAST_SHARE = 5
"""Less than a fifth of a parity file cannot hold its manifest."""


def _headers(source: Readable) -> Iterator[tuple[int, Header]]:
    for start in range(0, source.size, _WINDOW):
        work.spend(_WINDOW, "searching for records")
        window, place = source.read(start, _WINDOW + HEADER_SIZE).tobytes(), -1
        while 0 <= (place := window.find(MARKER, place + 1)) < _WINDOW:
            work.spend(estimates.RECORD_STEPS, "searching for records")
            if header := parse_header(window[place : place + HEADER_SIZE]):
                yield start + place, header


def starts_as_parity(source: Readable) -> bool:
    return parse_header(source.read(0, HEADER_SIZE).tobytes()) is not None


def holds_parity(source: Readable) -> bool:
    return any(_headers(source))


def _not_found(source: Readable) -> InvalidPayloadError:
    start = source.read(0, len(MARKER) + 1).tobytes()
    cause = "it is not one, or every one of its headers is destroyed"
    if start[:-1] == MARKER and start[-1] > NEWEST_VERSION:
        cause = f"it is of format version {start[-1]}; upgrade fecd"
    return InvalidPayloadError(f"no parity file was found in the input: {cause}")


class ParityFile:
    """The parity file that has the most records in the input. Pieces of others count as damage."""

    def __init__(self, source: Readable) -> None:
        sightings: dict[Layout, list[tuple[int, int, int]]] = defaultdict(list)
        for offset, (layout, record, checksum) in _headers(source):
            sightings[layout].append((offset, record, checksum))
        if not sightings:
            raise _not_found(source)
        self.layout = layout = max(sightings, key=lambda one: len(sightings[one]) * one.record_size)
        if layout.file_size > _LEAST_SHARE * source.size:
            raise self._lost()
        self._records = records = Placement(source, layout.file_size, layout.record_size)
        found = np.zeros(layout.records, np.bool_)
        for offset, record, checksum in sightings[layout]:
            if records.trust[record] != Trust.SOUND:
                found[record], records.shifts[record] = True, offset - record * layout.record_size
                body = source.read(offset + HEADER_SIZE, len(layout.mask))
                if len(body) == len(layout.mask) and crc32(body) == checksum:
                    records.trust[record] = Trust.SOUND
        records.interpolate(found)
        self.size_change = source.size - layout.file_size
        self.damaged_cells = (records.trust != Trust.SOUND).reshape(layout.parity_rows, -1)
        """For each parity row and each stripe, whether its record is damaged."""
        self.is_damaged = bool(self.size_change or records.trust.any() or records.shifts.any())
        self.manifest = manifest.parse(self._manifest_bytes(), layout, layout.version)

    def _lost(self) -> UncorrectableError:
        return UncorrectableError(
            "the parity file is too damaged to tell which files it protects; "
            "if they are sound, make it again"
        )

    def _load(self, record: int, start: int, data: Bytes, trust: Bytes) -> None:
        self._records.load(record * self.layout.record_size + HEADER_SIZE + start, data, trust)
        data ^= self.layout.mask[start : start + len(data)]

    def load_parity(self, stripe: int, rows: Bytes, trust: Bytes) -> None:
        for row in range(self.layout.parity_rows):
            record = row * self.layout.stripes + stripe
            self._load(record, self.layout.slice_size, rows[row], trust[row])

    def _manifest_bytes(self) -> bytes:
        layout = self.layout
        code = column_code(layout.manifest_rows, MAX_ROWS - layout.manifest_rows)
        work.reserve(2 * layout.records * layout.slice_size, "the manifest")
        both = np.empty((2, layout.records, layout.slice_size), np.uint8)
        rows, trust = (
            part.reshape(-1)[: MAX_ROWS * layout.manifest_width].reshape(MAX_ROWS, -1)
            for part in both
        )
        for erase_from in ROUNDS:
            for record in range(layout.records):
                work.spend(estimates.RECORD_STEPS, "reading the manifest")
                self._load(record, 0, *both[:, record])
            for first in range(0, layout.manifest_width, MAX_WIDTH):
                columns = np.s_[:, first : first + MAX_WIDTH]
                correct(code, rows[columns], trust[columns], erase_from)
            data = rows.reshape(-1)[: layout.manifest_size].tobytes()
            if hashlib.sha256(data).digest().startswith(layout.digest):
                return data
        raise self._lost()
