"""Making containers and shards."""

import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from fecd import work
from fecd.container import header
from fecd.container.columns import column_code
from fecd.container.header import HEADER_SIZE, MAX_ROWS, Kind, Plan
from fecd.errors import InvalidRequestError, nearest_valid
from fecd.kernels.arrays import Bytes
from fecd.storage import Allocator, Blob, Readable, pieces

Progress: TypeAlias = Callable[[float], None]
"""Told, from time to time, what share of the job is done."""

DEFAULT_OVERHEAD, MIN_OVERHEAD, MAX_OVERHEAD = 15, 2, 200
DEFAULT_DATA_SHARDS, DEFAULT_PARITY_SHARDS = 10, 4
_MIN_ROW_DATA = 64


def quietly(_: float) -> None:
    """The progress of a job that nobody watches."""


def container_plan(size: int, overhead: float) -> Plan:
    """The most rows that keep the container within the overhead, plus 1%, plus 1 KiB."""
    if not MIN_OVERHEAD <= overhead <= MAX_OVERHEAD:
        nearest = MIN_OVERHEAD if overhead < MIN_OVERHEAD else MAX_OVERHEAD
        raise InvalidRequestError(
            f"overhead: {overhead:g} is not a percentage from {MIN_OVERHEAD} to {MAX_OVERHEAD}; "
            + nearest_valid([nearest])
        )
    share = Fraction(overhead) / 100
    allowed = size * (1 + share + Fraction(1, 100)) + 1024
    plans = (
        Plan(Kind.CONTAINER, rows, parity, size, bundle)
        for bundle in range(1, MAX_ROWS)
        for rows in range(min(MAX_ROWS, 1 + size // _MIN_ROW_DATA), 0, -1)
        if rows + (parity := max(header.MIN_CONTAINER_PARITY, int(rows * share))) <= MAX_ROWS
        and (rows + parity) % bundle == 0
    )
    return next(plan for plan in plans if plan.encoded_size <= allowed)


def shard_plan(size: int, data: int, parity: int) -> Plan:
    if data < 1 or parity < 1 or data + parity > MAX_ROWS:
        raise InvalidRequestError(
            f"data and parity: {data} + {parity} shards cannot be made; each count is at least 1, "
            f"and together they are at most {MAX_ROWS}"
        )
    return Plan(Kind.SHARD, data, parity, size)


def _identified(plan: Plan, source: Readable) -> Plan:
    digest = header.new_hash()
    for piece in pieces(source):
        work.spend(len(piece), "hashing")
        digest.update(piece.data)
    return replace(plan, digest=digest.digest()[: header.DIGEST_SIZE])


def _stripes(plan: Plan, source: Readable, progress: Progress) -> Iterator[Bytes]:
    """Each stripe's records, in a buffer that the next overwrites."""
    plan, code = _identified(plan, source), column_code(plan.data_rows, plan.parity_rows)
    work.reserve(2 * plan.records * plan.record_size, "a stripe")
    rows, mask = np.empty((plan.rows, plan.width), np.uint8), plan.mask
    records = np.empty((plan.records, plan.record_size), np.uint8)
    for stripe in range(plan.stripes):
        for index, row in enumerate(rows[: plan.data_rows]):
            data = source.read(plan.data_offset(stripe, index), plan.width)
            row[: len(data)], row[len(data) :] = data, 0
        code.add_parity(rows)
        work.spend(rows.size + 5000 * plan.records, "checksumming")
        for index, bundle in enumerate(rows.reshape(plan.records, plan.bundle, -1)):
            payload = records[index, HEADER_SIZE:]
            np.bitwise_xor(bundle, mask, out=payload.reshape(bundle.shape))
            label = plan.header(stripe, index, zlib.crc32(payload.data))
            records[index, :HEADER_SIZE] = np.frombuffer(label, np.uint8)
        yield records
        progress((stripe + 1) / plan.stripes)


def protect(
    source: Readable, overhead: float, allocate: Allocator, progress: Progress = quietly
) -> Blob:
    plan = container_plan(source.size, overhead)
    container = allocate(plan.encoded_size)
    for stripe, records in enumerate(_stripes(plan, source, progress)):
        container.write(stripe * records.size, records)
    return container


def split(
    source: Readable, plan: Plan, shards: Sequence[Blob], progress: Progress = quietly
) -> None:
    """Deal record i of every stripe to shard i; each has a `plan.rows`th of the encoded size."""
    for stripe, records in enumerate(_stripes(plan, source, progress)):
        for shard, record in zip(shards, records, strict=True):
            shard.write(stripe * plan.record_size, record)
