"""The stage that is an error-correcting code. It cuts its input into blocks as it would a payload."""

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import replace
from fractions import Fraction
from typing import Self

import numpy as np

from fecd import streams
from fecd.codes.base import FrameCode
from fecd.decoders.base import Decoded, Decoder, MessageCheck, Received
from fecd.decoders.frames import Attempt, FrameDecoder
from fecd.framing.batches import reserve_working_memory
from fecd.framing.codec import Codec
from fecd.framing.encoding import encode_run
from fecd.framing.layout import Layout, Run
from fecd.framing.runs import Options, decode_run, for_length
from fecd.kernels.arrays import Integers, Symbols
from fecd.pipeline.stage import Stage
from fecd.streams import Stream, T, read_padded


def _groups(layout: Layout) -> Iterator[Run]:
    """The layout's blocks, about a piece of them at a time."""
    for run in layout.runs():
        size = max(1, streams.PIECE // run.word_length)
        yield from (run.part(first, size) for first in range(0, run.blocks, size))


def _each_block(
    source: Stream[T],
    blocks: int,
    code_blocks: Callable[[Stream[T]], Stream[T]],
    reshape: Callable[[T, int], T],
) -> Iterator[T]:
    """Several blocks are coded side by side as rows. One alone may be long, so it stays a stream."""
    if blocks == 1:
        yield from code_blocks(source).pieces()
    else:
        frames = source.whole()
        rows = reshape(frames, frames.shape[0] * blocks)
        yield reshape(code_blocks(Stream.of(rows)).whole(), frames.shape[0])


def _soft_output(messages: Symbols, decoded: Decoded) -> Received:
    assert decoded.ratios is not None
    whole = Received(messages, None, decoded.ratios[:, : messages.shape[1]])
    whole = whole.erasing(whole.signs() == 0)
    return whole if decoded.unknown is None else whole.erasing(decoded.unknown[:, : whole.shape[1]])


class Coding(Stage):
    def __init__(self, codec: Codec, decoder: str | None = None) -> None:
        """Without the name of a decoder, it uses the code's default for what it is given."""
        self._decoder = decoder
        self._check: Callable[[], MessageCheck] | None = None
        self.codec, self.field, code = codec, codec.code.field, codec.code
        self.rate = Fraction(code.k, code.n + codec.fill)
        self.thinning = code.thinning if isinstance(code, FrameCode) else 1.0
        is_padded = codec.last_block == "pad"
        self.survives_padding = code.survives_padding if isinstance(code, FrameCode) else is_padded
        self.keeps_zero = not isinstance(code, FrameCode) or code.survives_padding

    def decoder(self, *, soft: bool) -> Decoder:
        return self.codec.decoder(self._decoder, soft=soft)

    def choosing(self, decoder: str) -> Self:
        chosen = copy(self)
        if decoder in self.codec.decoders:
            chosen._decoder = decoder
        return chosen

    def aided(self, check: Callable[[], MessageCheck]) -> Self:
        """The same stage, told how to find the check that a whole block's message passes."""
        aided = copy(self)
        aided._check = check
        return aided

    def length(self, length: int) -> int:
        return Layout(self.codec, length).encoded_length

    def reads_as_padded(self, short: int, long: int) -> bool:
        if self.length(short) == self.length(long):
            return self.codec.code.reads_as_padded(short, long)
        return self.survives_padding

    def sources(self, places: Integers, length: int, depth: float | None) -> Integers:
        code = self.codec.code

        def within(run: Run, places: Integers) -> Integers:
            blocks = (places - run.word_start) // run.word_length
            offsets, last = (
                places - run.word_start - blocks * run.word_length,
                run.message_length - 1,
            )
            if isinstance(code, FrameCode):
                offsets = code.sources(offsets, run.message_length, depth)
            elif depth is not None:
                offsets[:] = depth * last
            starts = run.message_start + blocks * run.message_length
            return np.asarray(starts + offsets.clip(0, max(last, 0)))

        first, *short = Layout(self.codec, length).runs()
        found = within(first, places)
        for run in short:
            is_within = places >= run.word_start
            found[is_within] = within(run, places[is_within])
        return found

    def forward(self, source: Stream[Symbols]) -> Stream[Symbols]:
        code, layout = self.codec.code, Layout(self.codec, source.length)
        padded = Stream(source.length, lambda start, stop: read_padded(source, start, stop))

        def encode(messages: Stream[Symbols]) -> Stream[Symbols]:
            if isinstance(code, FrameCode):
                return code.encode_stream(messages)
            return Stream.of(encode_run(self.codec, messages.whole()))

        def pieces() -> Iterator[Symbols]:
            for run in _groups(layout):
                messages = padded.part(run.message_start, run.blocks * run.message_length)
                yield from _each_block(messages, run.blocks, encode, lambda a, n: a.reshape(n, -1))

        return Stream.in_order(layout.encoded_length, pieces)

    def backward(self, source: Stream[Received], length: int, attempt: Attempt) -> Stream[Received]:
        decoder = self.decoder(soft=source.read(0, 0).soft is not None)

        def decode(run: Run) -> Iterator[Received]:
            def decode_blocks(words: Stream[Received]) -> Stream[Received]:
                if isinstance(decoder, FrameDecoder):
                    return decoder.decode_stream(words, run.message_length, attempt)
                reserve_working_memory(self.field, [run])
                sent = words.read(0, run.word_length - self.codec.fill)
                if self._check and decoder.uses_check and length == self.codec.code.k:
                    sent = replace(sent, check=self._check())
                return Stream.of(self._decode(decoder, sent, run.message_length, attempt))

            words = source.part(run.word_start, run.blocks * run.word_length)
            return _each_block(words, run.blocks, decode_blocks, Received.in_rows)

        def pieces() -> Iterator[Received]:
            for run in _groups(Layout(self.codec, length)):
                yield from decode(run)

        return Stream.in_order(length, pieces)

    def _decode(self, decoder: Decoder, words: Received, length: int, attempt: Attempt) -> Received:
        """Doubtful symbols are first taken as erasures. But a block that an inner decoder failed on
        may be mostly right, so words that fail that way are tried again with them as they are."""
        code, options = self.codec.code, Options(max_iterations=attempt.max_iterations)

        def decode(received: Received) -> tuple[Symbols, Decoded]:
            return decode_run(code, decoder, replace(received, doubtful=None), length, options)

        doubtful = words.doubtful
        messages, decoded = decode(words if doubtful is None else words.erasing(doubtful))
        attempt.note(decoded)
        failed = decoded.failed
        has_guesses = doubtful is not None and (doubtful & ~words.flags).any(axis=1)
        if decoded.ratios is None and len(rows := np.flatnonzero(failed & has_guesses)):
            messages[rows], again = decode(words.rows(rows))
            failed[rows] = again.failed
        if decoded.ratios is not None:
            return _soft_output(messages, decoded)
        if not failed.any():
            return Received(messages)
        # A failed block gives the message symbols that it holds in the clear, and no others.
        arrived = self.field.array(~words.flags[failed])
        unknown = np.zeros(messages.shape, np.bool_)
        unknown[failed] = for_length(code, decoder, length)[0].salvage(arrived)[:, :length] == 0
        return Received(messages, unknown, doubtful=failed.repeat(length).reshape(-1, length))
