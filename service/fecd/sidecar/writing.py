"""Making a parity file."""

import hashlib
from collections.abc import Sequence

import numpy as np

from fecd import estimates, work
from fecd.container.columns import column_code
from fecd.container.crcs import Fingerprint, crc32
from fecd.container.header import DIGEST_SIZE, MAX_ROWS
from fecd.container.writing import Progress, quietly
from fecd.errors import InvalidRequestError
from fecd.kernels.arrays import Bytes
from fecd.sidecar import chunks
from fecd.sidecar.layout import Grid, Layout, manifest_rows, plan
from fecd.sidecar.manifest import Entry, Manifest
from fecd.storage import Allocator, Joined, Readable


class _RowFingerprints:
    """The data is read twice, in different orders, but each row is read from its start to its end.

    So a fingerprint of each row tells whether what was encoded is what the manifest describes.
    """

    def __init__(self, grid: Grid) -> None:
        self._row_size = grid.row_size
        self._rows = [Fingerprint() for _ in range(grid.data_rows)]

    def add(self, offset: int, data: Bytes) -> None:
        while len(data):
            row, column = divmod(offset, self._row_size)
            count = self._row_size - column
            self._rows[row].update(data[:count])
            offset, data = offset + count, data[count:]

    def values(self) -> list[bytes]:
        return [row.value() for row in self._rows]


class Encoder:
    """Reads the files once to make the `manifest`, and again to `write` their parity."""

    def __init__(
        self,
        files: Sequence[tuple[Entry, Readable]],
        grid: Grid,
        chunk_size: int,
        excluded: tuple[str, ...],
        progress: Progress,
    ) -> None:
        self._data = Joined([content for _, content in files])
        self._described, self._progress = _RowFingerprints(grid), progress
        self.manifest, offset = Manifest(chunk_size, [], excluded), 0
        for entry, content in files:
            digest, table = hashlib.sha256(), bytearray()
            for piece in chunks.in_whole_chunks(content, chunk_size):
                work.spend(len(piece), "hashing")
                digest.update(piece.data)
                table += chunks.tabulate(piece, chunk_size).tobytes()
                self._described.add(offset, piece)
                offset += len(piece)
                progress(offset / self._data.size / 2)
            described = entry._replace(digest=digest.digest()[:DIGEST_SIZE], chunks=bytes(table))
            self.manifest.entries.append(described)

    def write(self, layout: Layout, allocate: Allocator) -> None:
        code = column_code(layout.data_rows, layout.parity_rows)
        work.reserve(code.n * layout.width, "a stripe")
        slices, out = _slices(self.manifest.pack(), layout), allocate(layout.file_size)
        rows, encoded = np.empty((code.n, layout.width), np.uint8), _RowFingerprints(layout)
        for stripe in range(layout.stripes):
            for row in range(code.k):
                data = self._data.read(offset := layout.offset(row, stripe), layout.width)
                rows[row, : len(data)], rows[row, len(data) :] = data, 0
                encoded.add(offset, rows[row, : len(data)])
            code.add_parity(rows)
            for row, parity in enumerate(rows[code.k :]):
                index = row * layout.stripes + stripe
                out.write(index * layout.record_size, _record(layout, index, slices[index], parity))
            self._progress((1 + (stripe + 1) / layout.stripes) / 2)
        if encoded.values() != self._described.values():
            raise InvalidRequestError("the input changed while it was being read")


def _slices(manifest: bytes, layout: Layout) -> Bytes:
    """The manifest with its own parity, cut into a slice for each record."""
    coded = np.zeros(layout.records * layout.slice_size, np.uint8)
    coded[: len(manifest)] = np.frombuffer(manifest, np.uint8)
    rows = coded[: MAX_ROWS * layout.manifest_width].reshape(MAX_ROWS, -1)
    column_code(layout.manifest_rows, MAX_ROWS - layout.manifest_rows).add_parity(rows)
    return coded.reshape(layout.records, -1)


def _record(layout: Layout, index: int, manifest_slice: Bytes, parity: Bytes) -> Bytes:
    work.spend(layout.record_size + estimates.RECORD_STEPS, "checksumming")
    body = np.append(manifest_slice, parity) ^ layout.mask
    header = layout.header(index, crc32(body))
    return np.append(np.frombuffer(header, np.uint8), body)


def _layout(manifest: Manifest, grid: Grid, sector: int | None) -> Layout:
    shape, packed = (grid.data_rows, grid.parity_rows, grid.stripes, grid.width), manifest.pack()
    digest = hashlib.sha256(packed).digest()[:DIGEST_SIZE]
    return Layout(*shape, manifest_rows(len(packed), sector), len(packed), digest, manifest.version)


def write(
    files: Sequence[tuple[Entry, Readable]],
    overhead: float,
    sector: int | None,
    allocate: Allocator,
    progress: Progress = quietly,
    excluded: tuple[str, ...] = (),
) -> None:
    grid, chunk_size = plan(sum(entry.size for entry, _ in files), overhead, sector)
    encoder = Encoder(files, grid, chunk_size, excluded, progress)
    encoder.write(_layout(encoder.manifest, grid, sector), allocate)
