"""Encoding and decoding a batch of payloads, as the batch routes and `Code` both do it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from fecd import wording, work
from fecd.algebra.field import Field
from fecd.codes.crc import CrcCode
from fecd.errors import InvalidPayloadError
from fecd.framing.check_values import check_value
from fecd.framing.codec import Codec
from fecd.framing.decoding import Options
from fecd.framing.erasures import Erasure
from fecd.framing.items import decoding
from fecd.framing.items.data import Item, blaming
from fecd.framing.items.decoding import ItemOutcome, guesses
from fecd.framing.items.encoding import encode
from fecd.framing.lengths import Guess
from fecd.framing.payloads import require_bits
from fecd.framing.summary import Summary
from fecd.library import values
from fecd.library.values import Buffer

__all__ = ["Words", "byte_items", "decode", "encode", "words_of"]


class Words(NamedTuple):
    """A batch to decode, with the size of each item's message, and erasures by the item's index."""

    items: Sequence[Item]
    guessed: Sequence[Guess]
    erasures: Mapping[int, Sequence[Erasure]]


def byte_items(field: Field, given: Iterable[Buffer]) -> list[bytes]:
    require_bits(field, "items")
    items = list(given)
    for index, item in enumerate(items):
        if not isinstance(item, Buffer):
            raise InvalidPayloadError(
                f"items[{index}]: a batch is a list of bytes, but this is {type(item).__name__}"
            )
    return list(map(bytes, items))


def words_of(
    codec: Codec,
    items: list[bytes],
    message_bits: Sequence[int | None] | None,
    erasures: Sequence[Iterable[Erasure]] | None,
) -> Words:
    """From the library's arguments, each of which has an entry for every item."""
    for name, given in (("message_bits", message_bits), ("erasures", erasures)):
        if given is not None and not (hasattr(given, "__len__") and len(given) == len(items)):
            raise InvalidPayloadError(f"{name}: it needs an entry for each of {len(items)} words")
    stated: list[int | None] = [None] * len(items)
    for index, size in enumerate(() if message_bits is None else message_bits):
        with blaming(index):
            stated[index] = values.whole("message_bits", size)
    erased = {}
    for index, entries in enumerate(() if erasures is None else erasures):
        with blaming(index):
            if not isinstance(entries, Iterable):
                raise InvalidPayloadError("erasures: each word needs a list, which may be empty")
            shape = (8 * len(items[index]) // codec.code.field.bits,)
            if found := values.erasures_of(entries, shape):
                erased[index] = found
    return Words(items, guesses(codec, items, stated), erased)


def _listed_size(found: Summary, k: int) -> int:
    """About how many bytes of JSON the lists of a summary take."""
    numbers = len(found.error_positions) + len(found.failed_blocks) + sum(map(len, found.ratios))
    return 9 * numbers + 12 * len(found.block_status) + (4 * k + 40) * len(found.candidates or ())


def decode(codec: Codec, words: Words, options: Options, reply_size: int = 0) -> list[ItemOutcome]:
    """Every item's outcome, in order. One that failed holds what could be salvaged of it.

    `reply_size` is the part of a JSON reply that was known beforehand. What decoding adds to it
    counts against the budget as the work goes on.
    """
    outcomes: dict[int, ItemOutcome] = {}
    for indices, found in decoding.decode(codec, *words, options):
        outcomes.update(zip(indices, found, strict=True))
        first = found[0].summary
        has_lists = options.report or first.ratios or first.candidates
        listing = (each.summary for each in found if has_lists or each.summary.failures)
        reply_size += sum(_listed_size(summary, codec.code.k) for summary in listing)
        work.check_reply(reply_size, wording.current().large_reply)
    if isinstance(codec.code, CrcCode):
        for index, outcome in outcomes.items():
            if not outcome.summary.failures:
                outcome.summary.crc = check_value(codec.code, words.items[index], outcome.size)
    return [outcomes[index] for index in range(len(outcomes))]
