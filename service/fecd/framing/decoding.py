"""Decoding a payload of any length."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain

import numpy as np

from fecd import counters, estimates, wording, work
from fecd.codes.base import BlockCode, FrameCode
from fecd.decoders.base import Candidates, Decoded, Decoder, Received
from fecd.decoders.frames import FrameDecoder
from fecd.framing import lengths, long_frames
from fecd.framing.batches import (
    each_batch,
    in_memory,
    joined,
    new_payload,
    reserve_working_memory,
)
from fecd.framing.codec import Codec
from fecd.framing.erasures import Erasures
from fecd.framing.layout import Layout, Run
from fecd.framing.packed_decoding import PackedDecoding
from fecd.framing.payloads import Hard, Payload, SoftValues, symbol_count
from fecd.framing.runs import (
    Options,
    corrections,
    decode_run,
    failures,
    for_length,
    largest,
    part_statuses,
    total_corrected,
)
from fecd.framing.summary import MAX_LISTED_FAILURES, Candidate, Summary
from fecd.storage import Allocator
from fecd.streams import Stream

__all__ = ["Options", "Outcome", "decode", "decode_uncounted"]

# Estimates for the budget.
_REPLY_BYTES_PER_SYMBOL = 4
_REPLY_BYTES_PER_CANDIDATE = 40


@dataclass(slots=True)
class Outcome:
    message: Hard
    codeword: Hard | None
    decoder: Decoder
    summary: Summary


def _combined(summaries: Iterable[Summary]) -> Summary:
    """Adds the rest to the first, so that a lone summary is not copied."""
    rest = iter(summaries)
    total = next(rest, None) or Summary()
    for summary in rest:
        total.add(summary)
    return total


def _within_reply(summaries: Iterable[Summary]) -> Iterator[Summary]:
    """Refuses a report as soon as its error positions are too many to send."""
    positions = 0
    for summary in summaries:
        positions += len(summary.error_positions)
        work.check_reply(estimates.REPLY_BYTES_PER_POSITION * positions, "leave out report")
        yield summary


class _Job:
    def __init__(
        self, codec: Codec, payload: Payload, size: int, options: Options, allocate: Allocator
    ) -> None:
        self.codec, self.payload, self.options = codec, payload, options
        alphabet = codec.code.field
        self.decoder = codec.decoder(options.decoder, soft=isinstance(payload, SoftValues))
        self.layout = Layout(codec, symbol_count(alphabet, size))
        sent = payload.size // (alphabet.bits or 1)
        self.erasures = Erasures(options.erasures, sent) if options.erasures else None
        self.message = new_payload(alphabet, size, allocate)
        self.packed = PackedDecoding(
            codec, self.decoder, self.layout, payload, self.erasures, options, self.message
        )
        self.codeword = None
        if options.report:
            work.check_reply(
                estimates.REPLY_BYTES_PER_STATUS * self.layout.blocks, "leave out report"
            )
            self.codeword = new_payload(alphabet, lengths.encoded_size(codec, size))

    def _read(self, start: int, blocks: int, length: int) -> Received:
        if isinstance(self.payload, SoftValues):
            received = self.payload.receive(start, blocks, length)
        else:
            received = Received(self.payload.read(start, blocks * length).reshape(blocks, length))
        erased = self.erasures.mask(start, blocks * length) if self.erasures and length else None
        if erased is not None:
            received = received.erasing(erased.reshape(blocks, length))
        return received

    def _receive(self, run: Run) -> Received:
        received = self._read(run.word_start, run.blocks, run.word_length)
        return received[:, : -self.codec.fill] if self.codec.fill else received

    def _decode_long(self, batch: list[Run], decoder: FrameDecoder) -> Summary:
        code, options, summary = self.codec.code, self.options, Summary()
        assert isinstance(code, FrameCode)
        sent = Stream(
            self.layout.encoded_length, lambda start, stop: self._read(start, 1, stop - start)
        )
        for frame in long_frames.frames_of(batch):
            words = sent.part(frame.word_start, frame.word_length)
            numbered = frame._replace(first=self.layout.first_part(frame))
            job = long_frames.LongFrame(code, numbered, words, self.message, self.codeword)
            summary.add(job.decode(decoder, options.max_iterations, options.max_errors))
        return summary

    def _candidates(self, run: Run, received: Received, found: Candidates) -> list[Candidate]:
        work.check_reply(
            (_REPLY_BYTES_PER_SYMBOL * self.codec.code.k + _REPLY_BYTES_PER_CANDIDATE)
            * self.layout.blocks,
            wording.current().many_blocks,
        )
        code, _ = for_length(self.codec.code, self.decoder, run.message_length)
        assert isinstance(code, BlockCode)
        errors = Decoded.compare(received.rows(found.rows), found.words).errors.tolist()
        listed = map(
            Candidate, (run.first + found.rows).tolist(), errors, code.messages(found.words)
        )
        most = self.options.max_errors
        return [candidate for candidate in listed if most is None or candidate.errors <= most]

    def _summary(self, run: Run, received: Received, decoded: Decoded) -> Summary:
        is_failed = failures(decoded).ravel()
        (failed,) = is_failed.nonzero()
        summary = Summary(
            blocks=len(is_failed),
            corrected=total_corrected(corrections(decoded)),
            erased=0 if received.erased is None else int(np.count_nonzero(received.erased)),
            failures=len(failed),
            mismatch=decoded.mismatch,
        )
        if decoded.iterations is not None:
            summary.iterations = largest(decoded.iterations)
        if decoded.ratios is not None and self.options.details:
            summary.ratios = [decoded.ratios[:, : run.message_length].ravel()]
        if decoded.candidates is not None and self.options.details:
            summary.candidates = self._candidates(run, received, decoded.candidates)
        if len(failed):
            summary.failed_blocks = (
                self.layout.first_part(run) + failed[:MAX_LISTED_FAILURES]
            ).tolist()
        if self.options.report:
            changed = decoded.words != received.symbols
            if received.erased is not None:
                changed &= ~received.erased
            blocks, places = np.nonzero(changed)
            summary.error_positions = (run.word_start + blocks * run.word_length + places).tolist()
            summary.block_status = list(chain.from_iterable(part_statuses(received, decoded)))
        return summary

    def decode_batch(self, batch: list[Run]) -> Summary:
        if summary := self.packed.decode(batch):
            return summary
        if isinstance(self.decoder, FrameDecoder) and long_frames.are_long(batch):
            return self._decode_long(batch, self.decoder)
        reserve_working_memory(self.payload.field, batch)
        summaries, messages, words = [], [], []
        for run in batch:
            received = self._receive(run)
            found, decoded = decode_run(
                self.codec.code, self.decoder, received, run.message_length, self.options
            )
            summaries.append(self._summary(run, received, decoded))
            messages.append(found)
            if self.codeword:
                words.append(np.pad(decoded.words, ((0, 0), (0, self.codec.fill))))
        self.message.write(batch[0].message_start, joined(messages))
        if self.codeword:
            self.codeword.write(batch[0].word_start, joined(words))
        return _combined(summaries)


def decode_uncounted(
    codec: Codec, payload: Payload, size: int, options: Options, allocate: Allocator
) -> Outcome:
    """For a trial at one size, or a part of a larger decoding. It leaves the service's counters alone."""
    job = _Job(codec, payload, size, options, allocate)
    summaries = each_batch(job.layout, payload, job.decode_batch, "decoding this payload")
    summary = _combined(_within_reply(summaries) if options.report else summaries)
    return Outcome(job.message, job.codeword, job.decoder, summary)


def _faults(outcome: Outcome) -> tuple[int, int]:
    return outcome.summary.failures, outcome.summary.corrected


def _best_fit(
    codec: Codec, payload: Payload, guess: lengths.Guess, options: Options, allocate: Allocator
) -> Outcome:
    """The likeliest size is tried last, since the last room from `allocate` is the result's."""
    attempt = partial(decode_uncounted, codec, payload, options=options, allocate=allocate)

    def misfit(outcome: Outcome) -> tuple[int, int]:
        failed, corrected = _faults(outcome)
        return failed, corrected + _has_ones_after(
            payload, lengths.encoded_size(codec, outcome.message.size)
        )

    misfits = {size: misfit(attempt(size)) for size in guess.others}
    outcome = attempt(guess.size)
    misfits = {guess.size: misfit(outcome), **misfits}
    size, *tied = (size for size in misfits if misfits[size] == min(misfits.values()))
    outcome = outcome if size == guess.size else attempt(size)
    if tied and not outcome.summary.failures:
        # A tie does no harm if the others are this message without its last zeros. Otherwise only
        # the rule that bytes hold whole bytes can break it.
        is_padded = size > max(tied) and not _has_ones_after(outcome.message, min(tied))
        if not is_padded and not (payload.may_have_fill and size < min(tied)):
            raise lengths.hidden_length(payload.field)
    return outcome


def _has_ones_after(payload: Payload, size: int) -> bool:
    """`size` is a whole number of symbols."""
    if isinstance(payload, SoftValues):
        return bool((payload.values(size, payload.size - size) < 0).any())
    start = symbol_count(payload.field, size)
    return bool(payload.read(start, symbol_count(payload.field, payload.size) - start).any())


def decode(
    codec: Codec, payload: Payload, options: Options, allocate: Allocator = in_memory
) -> Outcome:
    """If no size is stated and several may be meant, it takes the best fit or asks for the size."""
    guess = lengths.guess(codec, payload, options.message_size)

    if guess.others:
        outcome = _best_fit(codec, payload, guess, options, allocate)
    else:
        outcome = decode_uncounted(codec, payload, guess.size, options, allocate)
    for size in guess.rivals if any(_faults(outcome)) else ():
        if _faults(decode_uncounted(codec, payload, size, options, in_memory)) < _faults(outcome):
            raise lengths.hidden_length(payload.field)
    counters.count_decoded(outcome.summary.corrected, outcome.summary.failures)
    return outcome
