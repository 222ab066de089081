"""Decoding many items, each exactly as it would be decoded alone."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import repeat
from typing import cast

import numpy as np

from fecd import counters
from fecd.decoders.base import FAILED, Decoded, Decoder, Received
from fecd.decoders.known_bits import certainty, softened
from fecd.errors import FecdError
from fecd.framing import decoding
from fecd.framing.codec import Codec
from fecd.framing.decoding import Options, Outcome
from fecd.framing.erasures import Erasure, Erasures
from fecd.framing.items import data
from fecd.framing.items.data import HardItem, Item
from fecd.framing.items.rows import Rows, arrange, encoded_lengths, partition
from fecd.framing.lengths import Guess, encoded_size, guess
from fecd.framing.payloads import SoftValues
from fecd.framing.runs import corrections, decode_run, failures, part_statuses
from fecd.framing.summary import MAX_LISTED_FAILURES, Summary
from fecd.kernels.arrays import Integers, Mask, Symbols
from fecd.streams import side_by_side

_ALONE, _HARD, _ERASED, _SOFT = -1, 0, 1, 2
"""Kinds of item. Each is decoded apart, since erasures and soft values take slower paths."""


@dataclass(slots=True)
class ItemOutcome:
    message: HardItem
    size: int
    """The size of the message."""
    summary: Summary
    decoder: Decoder
    codeword: HardItem | None = None

    def as_outcome(self, codec: Codec) -> Outcome:
        """The same outcome, with payloads in place of bytes."""
        field, codeword = codec.code.field, None
        if self.codeword is not None:
            codeword = data.as_payload(field, self.codeword, encoded_size(codec, self.size))
        message = data.as_payload(field, self.message, self.size)
        return Outcome(message, codeword, self.decoder, self.summary)


def guesses(codec: Codec, items: Sequence[Item], stated: Sequence[int | None]) -> list[Guess]:
    """`lengths.guess` of each item, worked out once for all bytes of one length."""
    field, sizes = codec.code.field, list[Guess]()
    known: dict[object, Guess] = {}
    try:
        for item, size in zip(items, stated, strict=True):
            if not isinstance(item, bytes):
                sizes.append(guess(codec, item, size))
                continue
            if (key := (len(item), size)) not in known:
                known[key] = guess(codec, data.as_payload(field, item), size)
            sizes.append(known[key])
    except FecdError as error:
        raise data.in_item(len(sizes), error) from None
    return sizes


def _with_sure_zeros(received: Received, sent: Mask) -> Received:
    """Gives unsent symbols the soft value that `ShortenedDecoder` gives them."""
    if received.soft is None:
        return received
    values = received.soft.reshape(*sent.shape, -1)
    sure = certainty((values * sent[..., None]).reshape(len(sent), -1))[..., None]
    return replace(received, soft=np.where(sent[..., None], values, sure).reshape(len(sent), -1))


class _Group:
    """Items of one kind, laid end to end and decoded together."""

    def __init__(self, codec: Codec, indices: list[int], sizes: Integers, options: Options) -> None:
        self.codec, self.indices, self.sizes, self.options = codec, indices, sizes, options
        self.field = codec.code.field
        self.width = self.field.bits or 1
        self.lengths = -(-sizes // self.width)
        self.word_lengths = encoded_lengths(codec, self.lengths)
        self.word_starts = data.starts_of(self.word_lengths)
        self.total = int(self.word_lengths.sum())

    def _erased(self, items: list[Item], erasures: Mapping[int, Sequence[Erasure]]) -> Mask | None:
        ranges = []
        places = self.word_starts.tolist(), self.word_lengths.tolist()
        for index, size, base, length in zip(
            self.indices, data.sizes_of(items), *places, strict=True
        ):
            for entry in erasures.get(index, ()):
                start, stop = (entry, entry + 1) if isinstance(entry, int) else entry
                if not 0 <= start <= stop <= length:
                    with data.blaming(index):  # refuses it, unless it lies in the last byte's fill
                        Erasures(erasures[index], size // self.width)
                    start, stop = min(start, length), length
                ranges.append((base + start, base + stop))
        return Erasures(ranges, self.total).mask(0, self.total)

    def receive(self, items: list[Item], erasures: Mapping[int, Sequence[Erasure]]) -> Received:
        """All the items, as one row."""
        if isinstance(items[0], SoftValues):
            pairs = zip(cast(list[SoftValues], items), self.word_lengths.tolist(), strict=True)
            received: Received = side_by_side(*(soft.receive(0, 1, n) for soft, n in pairs))
        else:
            symbols = data.join(self.field, cast(list[HardItem], items), self.word_lengths)
            received = Received(symbols[None])
        if erasures.keys().isdisjoint(self.indices):
            return received
        erased = self._erased(items, erasures)
        return received if erased is None else received.erasing(erased[None])

    def _decode_rows(
        self, decoder: Decoder, rows: Rows, stream: Received
    ) -> tuple[Received, Symbols, Decoded]:
        code, fill = self.codec.code, self.codec.fill
        received = stream.rearranged(lambda array: rows.words.take(array[0]))
        received = received[:, :-fill] if fill else received
        if rows.sent is not None:
            is_binary_and_soft = decoder.uses_soft and self.field.q == 2
            received = _with_sure_zeros(
                softened(received) if is_binary_and_soft else received, rows.sent
            )
        with data.blaming(self.indices[rows.owners[0]]):
            messages, decoded = decode_run(code, decoder, received, rows.length, self.options)
        # A correction among the zeros that were never sent shows that the word is beyond repair.
        if rows.sent is not None and (wrong := (decoded.words * ~rows.sent).any(axis=1)).any():
            decoded.errors[wrong], decoded.words[wrong] = FAILED, received.symbols[wrong]
            messages = messages.copy()
            messages[wrong] = code.salvage(received.symbols[wrong])
        return received, messages, decoded

    def decode(self, stream: Received) -> Iterator[ItemOutcome]:
        count, messages = len(self.indices), self.field.zeros(int(self.lengths.sum()))
        decoder = self.codec.decoder(self.options.decoder, soft=stream.soft is not None)
        totals, results = np.zeros((3, count), np.int64), []
        for rows in arrange(self.codec, self.lengths):
            received, found, decoded = self._decode_rows(decoder, rows, stream)
            rows.messages.put(found, messages)
            counts = (
                failures(decoded).shape[1],
                corrections(decoded).clip(0),
                received.erasure_counts,
            )
            for total, each in zip(totals, counts, strict=True):
                np.add.at(total, rows.owners, np.asarray(each, np.int64))
            results.append((rows, received, decoded))
        summaries = list(map(Summary, *totals.tolist()))
        failed = sum(np.count_nonzero(failures(decoded)) for _, _, decoded in results)
        counters.count_decoded(int(totals[1].sum()), int(failed))
        for rows, _, decoded in results:
            _add_details(summaries, rows, decoded)
        codewords = self._report(summaries, results) if self.options.report else repeat(None)
        parts = data.split(self.field, messages, self.sizes)
        return map(ItemOutcome, parts, self.sizes.tolist(), summaries, repeat(decoder), codewords)

    def _report(
        self, summaries: list[Summary], results: list[tuple[Rows, Received, Decoded]]
    ) -> Sequence[HardItem]:
        """Adds each block's status and the error positions, and returns the codewords."""
        words, changed = self.field.zeros(self.total), np.zeros(self.total, np.bool_)
        fill = (0, 0), (0, self.codec.fill)
        for rows, received, decoded in results:
            differs = (decoded.words != received.symbols) & ~received.flags
            rows.words.put(np.pad(decoded.words, fill), words)
            rows.words.put(np.pad(differs, fill), changed)
            listed = part_statuses(received, decoded)
            for owner, parts in zip(rows.owners.tolist(), listed, strict=True):
                summaries[owner].block_status += parts
        places = np.flatnonzero(changed)
        owners = np.searchsorted(self.word_starts, places, "right") - 1
        offsets = places - self.word_starts[owners]
        for owner, offset in zip(owners.tolist(), offsets.tolist(), strict=True):
            summaries[owner].error_positions.append(offset)
        return data.split(self.field, words, self.word_lengths * self.width)


def _add_details(summaries: list[Summary], rows: Rows, decoded: Decoded) -> None:
    """What only some rows have, or only some decoders give."""
    failed, parts = failures(decoded).nonzero()
    blocks = rows.numbers[failed] + parts
    for owner, block in zip(rows.owners[failed].tolist(), blocks.tolist(), strict=True):
        summary = summaries[owner]
        summary.failures += 1
        if summary.failures <= MAX_LISTED_FAILURES:
            summary.failed_blocks.append(block)
    if decoded.iterations is not None:
        for owner, taken in zip(rows.owners.tolist(), decoded.iterations.tolist(), strict=True):
            summaries[owner].iterations = max(summaries[owner].iterations or 0, taken)
    if decoded.ratios is not None:
        for owner, ratios in zip(rows.owners.tolist(), decoded.ratios, strict=True):
            summaries[owner].ratios.append(ratios[: rows.length])


def _kinds(
    codec: Codec, items: Sequence[Item], erasures: Mapping[int, Sequence[Erasure]], name: str | None
) -> Integers:
    kinds = np.array([isinstance(item, SoftValues) for item in items], np.int64) * _SOFT
    kinds[list(erasures)] += _ERASED
    for is_soft, chosen in ((False, kinds < _SOFT), (True, kinds >= _SOFT)):
        if codec.decoder(name, soft=is_soft and bool(chosen.any())).lists:
            kinds[chosen] = _ALONE  # list decoding is so slow that grouping would gain nothing
    kinds[[index for index, entries in erasures.items() if len(entries) > 1000]] = _ALONE
    return kinds


def decode(
    codec: Codec,
    items: Sequence[Item],
    guessed: Sequence[Guess],
    erasures: Mapping[int, Sequence[Erasure]],
    options: Options,
) -> Iterator[tuple[list[int], list[ItemOutcome]]]:
    """Indices of items with their outcomes, a group at a time and in no set order.

    `guessed` comes from `guesses`, and `erasures` are by index. They take the place of the
    size and the erasures in `options`.
    """
    sizes = [one.size for one in guessed]
    unsure = {index for index, one in enumerate(guessed) if one.others or one.rivals}
    field, wanted = codec.code.field, np.array(sizes, np.int64)
    kinds = _kinds(codec, items, erasures, options.decoder)
    kinds[list(unsure)] = _ALONE
    groups, alone = partition(codec, -(-wanted // (field.bits or 1)), kinds)
    for members in groups:
        group = _Group(codec, indices := members.tolist(), wanted[members], options)
        outcomes = list(group.decode(group.receive([items[i] for i in indices], erasures)))
        yield indices, outcomes
    for index in alone:
        stated = None if index in unsure else sizes[index]
        own = replace(options, message_size=stated, erasures=erasures.get(index, ()))
        with data.blaming(index):
            found = decoding.decode(codec, data.as_payload(field, items[index]), own)
        message, size = found.message, found.message.size
        yield [index], [ItemOutcome(message, size, found.summary, found.decoder, found.codeword)]
