"""Coding a frame that is too long to hold in memory, a piece at a time."""

from collections.abc import Iterator

import numpy as np

from fecd import estimates, work
from fecd.codes.base import FrameCode
from fecd.decoders.base import Decoded, Received
from fecd.decoders.frames import Attempt, FrameDecoder, failed_parts, sent_words
from fecd.framing.layout import Run
from fecd.framing.parts import Tally
from fecd.framing.payloads import Hard
from fecd.framing.runs import statuses
from fecd.framing.summary import MAX_LISTED_FAILURES, Summary
from fecd.kernels.arrays import Symbols
from fecd.streams import Stream, T

LONG_FRAME = 1 << 20
"""A frame of more symbols than this is never held whole."""
_SAMPLED_PIECES = 8


def are_long(batch: list[Run]) -> bool:
    return batch[0].word_length > LONG_FRAME


def frames_of(batch: list[Run]) -> Iterator[Run]:
    return (run.part(index, 1) for run in batch for index in range(run.blocks))


def stream_of(payload: Hard, offset: int, length: int) -> Stream[Symbols]:
    return Stream(length, lambda start, stop: payload.read(offset + start, stop - start)[None])


def _pieces(stream: Stream[T], what: str) -> Iterator[tuple[int, T]]:
    """Each piece and its start. The first few, once their tables are built, foretell the cost of
    the rest, so that a frame that is too much for the budget is refused early."""
    budget, spent, done = work.current(), 0.0, 0
    for index, (start, stop) in enumerate(stream.spans()):
        yield start, stream.read(start, stop)
        if index == 0:
            spent, done = budget.spent, stop
        elif index == _SAMPLED_PIECES:
            work.foresee(int((budget.spent - spent) * (stream.length - stop) / (stop - done)), what)


def _append(payload: Hard, start: int, symbols: Symbols) -> None:
    """Write after all that was written so far, which may end within a byte."""
    if lead := start % 8:
        symbols = np.concatenate([payload.read(start - lead, lead), symbols.reshape(-1)])
    payload.write(start - lead, symbols)


def encode(code: FrameCode, message: Hard, frame: Run, encoded: Hard) -> None:
    words = code.encode_stream(stream_of(message, frame.message_start, frame.message_length))
    for start, piece in _pieces(words, "encoding this payload"):
        _append(encoded, frame.word_start + start, piece)


class LongFrame:
    """Decodes one frame into `message`. A second pass encodes that again to find what was corrected."""

    def __init__(
        self,
        code: FrameCode,
        frame: Run,
        words: Stream[Received],
        message: Hard,
        codeword: Hard | None,
    ) -> None:
        self._code, self._frame, self._words = code, frame, words
        self._message, self._codeword = message, codeword
        self._part = code.part_length() or max(frame.message_length, 1)
        self._failed = np.zeros(-(-max(frame.message_length, 1) // self._part), np.bool_)

    def decode(
        self, decoder: FrameDecoder, max_iterations: int | None, max_errors: int | None
    ) -> Summary:
        found, attempt = Summary(blocks=len(self._failed)), Attempt(1, max_iterations)
        self._decode_message(decoder, attempt)
        if self._codeword or max_errors is not None or self._failed.any():
            self._compare_by_parts(found, max_errors)
        else:
            for _, received, words in self._pairs():
                found.erased += int(received.erasure_counts[0])
                found.corrected += int(Decoded.compare(received, words).errors[0])
        failed = np.flatnonzero(self._failed)
        found.failures, found.mismatch = len(failed), attempt.mismatch
        found.failed_blocks = (self._frame.first + failed[:MAX_LISTED_FAILURES]).tolist()
        found.iterations = None if attempt.iterations is None else int(attempt.iterations[0])
        return found

    def _decode_message(self, decoder: FrameDecoder, attempt: Attempt) -> None:
        message = decoder.decode_stream(self._words, self._frame.message_length, attempt)
        for start, piece in _pieces(message, "decoding this payload"):
            _append(self._message, self._frame.message_start + start, piece.symbols)
            if piece.doubtful is not None:
                first, offset = divmod(start, self._part)
                self._failed[first + np.flatnonzero(failed_parts(piece, self._part, offset))] = True

    def _pairs(self) -> Iterator[tuple[int, Received, Symbols]]:
        """Each piece's start, and the piece as it was received and as it was sent, if that is known."""
        frame, is_lost = self._frame, self._failed.all()
        message = stream_of(self._message, frame.message_start, frame.message_length)
        sent = sent_words(self._code, message, self._words)
        for start, received in _pieces(self._words, "decoding this payload"):
            stop = start + received.shape[1]
            yield start, received, received.symbols if is_lost else sent.read(start, stop)

    def _compare_by_parts(self, found: Summary, max_errors: int | None) -> None:
        tally = Tally(self._code, self._frame.message_length, self._failed[None])
        for start, received, words in self._pairs():
            found.erased += int(received.erasure_counts[0])
            tally.add(start, received, words)
        tally.conclude(max_errors)
        found.corrected = int(tally.errors.sum())
        if not self._codeword:
            return
        work.check_reply(estimates.REPLY_BYTES_PER_STATUS * found.blocks, "leave out report")
        work.check_reply(estimates.REPLY_BYTES_PER_POSITION * found.corrected, "leave out report")
        (found.block_status,) = statuses(tally.failed, (tally.errors > 0) | tally.has_erasures)
        for start, received, sent in self._pairs():
            words, place = tally.corrected(start, received, sent), self._frame.word_start + start
            _append(self._codeword, place, words)
            changed = np.flatnonzero((words != received.symbols) & ~received.flags)
            found.error_positions += (place + changed).tolist()
