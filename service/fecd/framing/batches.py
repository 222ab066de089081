"""What encoding and decoding share: outputs, and working through a payload in batches."""

from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np

from fecd import work
from fecd.algebra.field import Field
from fecd.framing.layout import Layout, Run
from fecd.framing.payloads import Hard, Listed, Packed, Payload
from fecd.kernels.arrays import Symbols
from fecd.kernels.bits import byte_count
from fecd.storage import Allocator, Blob, MemoryBlob

T = TypeVar("T")

_WORKING_BYTES_PER_SYMBOL = 6


def in_memory(size: int) -> Blob:
    work.reserve(size, "the result", "the raw routes need none")
    return MemoryBlob.empty(size)


def new_payload(field: Field, size: int, allocate: Allocator = in_memory) -> Hard:
    if field.bits:
        return Packed(field, allocate(byte_count(size)), size)
    work.reserve(2 * size, "the result")
    return Listed(field, field.zeros(size))


def joined(parts: list[Symbols]) -> Symbols:
    return parts[0] if len(parts) == 1 else np.concatenate([part.reshape(-1) for part in parts])


def packed_run(payload: Payload, batch: list[Run]) -> Run | None:
    """The batch's only run, if it is whole bytes of a packed binary payload, in and out."""
    run = batch[0]
    if len(batch) > 1 or not isinstance(payload, Packed) or payload.field.q != 2:
        return None
    return None if (run.blocks * run.message_length | run.blocks * run.word_length) % 8 else run


def each_batch(
    layout: Layout, payload: Payload, job: Callable[[list[Run]], T], what: str
) -> Iterator[T]:
    """The job's result for each batch. The cost so far foretells that of the rest, so that a
    payload that is too much for the budget is refused early."""
    budget, scale = work.current(), 4 if payload.field.q == 2 else 1
    for batch in layout.batches(scale):
        symbols = sum(run.blocks * run.word_length for run in batch)
        working = symbols * _WORKING_BYTES_PER_SYMBOL * (1 if payload.field.q <= 256 else 2)
        work.reserve(working, f"a frame of {symbols} symbols", "set frame_bits to use shorter ones")
        before, had_tables = budget.spent, budget.built_tables
        yield job(batch)
        if batch[0].first or had_tables == budget.built_tables:
            left = layout.encoded_length - batch[0].word_start - symbols
            work.foresee(int((budget.spent - before + symbols) * left / symbols), what)
