"""A list of stages, seen as one code. Its decoder undoes them from last to first."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate

from fecd import work
from fecd.algebra.field import Field
from fecd.codes.base import FrameCode
from fecd.codes.crc import CrcCode
from fecd.decoders.base import Decoded, Decoder, Received
from fecd.decoders.frames import Attempt, FrameDecoder
from fecd.decoders.known_bits import softened
from fecd.kernels.arrays import Bytes, Integers, Symbols
from fecd.pipeline.checks import with_checks
from fecd.pipeline.coding import Coding
from fecd.pipeline.forney import Forney
from fecd.pipeline.known_bits import Shorten
from fecd.pipeline.regroup import Regroup, regrouped_length
from fecd.pipeline.segmentation import Segmentation
from fecd.pipeline.shortcut import Shortcut
from fecd.pipeline.stage import Stage
from fecd.streams import Stream, read_padded
from fecd.tables import table


def connected(field: Field, stages: Sequence[Stage]) -> list[Stage]:
    """The stages, from and to this alphabet, with a regrouping wherever the width of a symbol changes."""
    joined: list[Stage] = []
    current = field
    for stage in [*stages, None]:
        wanted = stage.field if stage else field
        joined += [Regroup(current, wanted)] if wanted.bits != current.bits else []
        joined += [stage] if stage else []
        current = wanted
    return joined


def lengths_through(stages: Sequence[Stage], length: int) -> list[int]:
    """The length of each stage's input, and last of the output."""
    return list(accumulate(stages, lambda n, stage: stage.length(n), initial=length))


def _codes_among(stages: Sequence[Stage]) -> list[Coding]:
    within = (stage.segments if isinstance(stage, Segmentation) else [stage] for stage in stages)
    return [stage for found in within for stage in found if isinstance(stage, Coding)]


class Pipeline(FrameCode):
    """Each frame passes through each stage in turn. Without `frame`, the whole payload is one.

    If it `pads`, a short last frame is filled with zeros. Its default decoder has the name `kind`.
    """

    def __init__(
        self,
        field: Field,
        stages: Sequence[Stage],
        frame: int | None = None,
        *,
        pads: bool = False,
        kind: str = "pipeline",
    ) -> None:
        self.stages, self.frame, self._kind = connected(field, stages), frame, kind
        if frame:
            self.stages = with_checks(self.stages, lengths_through(self.stages, frame))
        self.codes = _codes_among(self.stages)
        inner = (stage.codec.code for stage in self.codes)
        self.depths = max(
            [self.depths, *(one.depths for one in inner if isinstance(one, FrameCode))]
        )
        self.least_frame = frame if frame and pads else 0
        self.thinning = math.prod(stage.thinning for stage in stages)
        rate = Fraction(math.prod(stage.rate for stage in stages))
        n, k = (self.word_length(frame), frame) if frame else (rate.denominator, rate.numerator)
        super().__init__(field, n, k)
        if block := self._outer_block():
            self.usual_frame = block

    def _outer_block(self) -> int | None:
        """The message symbols in a block of the outermost code, if that code takes them in order."""
        if not self.codes or self.codes[0] not in self.stages:
            return None
        outer = self.codes[0].codec.code
        before = self.stages[: self.stages.index(self.codes[0])]
        if not all(stage.keeps_places for stage in before):
            return None
        block: int | None = outer.k
        if isinstance(outer, FrameCode):
            block = outer.frame and (outer.part_length() or outer.frame)
        if not block or block * (outer.field.bits or 1) % (self.field.bits or 1):
            return None
        return regrouped_length(block, outer.field, self.field)

    def part_length(self) -> int | None:
        block = self._outer_block()
        return block if block and (self.frame or block) % block == 0 else None

    @property
    def sole_code(self) -> Coding | None:
        """Its one code, if the other stages leave that code's power to correct as it is."""
        others = (stage for stage in self.stages if stage not in self.codes)
        is_kept = all(s.keeps_distance and s.field.bits >= self.field.bits for s in others)
        return self.codes[0] if len(self.codes) == 1 and is_kept else None

    @property
    def distance(self) -> int | None:
        return self.sole_code.codec.code.distance if self.sole_code else None

    def delay_reach(self) -> int:
        lines = [(i, s) for i, s in enumerate(self.stages) if isinstance(s, Forney)]
        if self.frame or not lines:
            return 0
        later = self.stages[lines[0][0] + 1 :]
        return sum(lengths_through(later, size)[-1] for size in (lines[0][1].delay, 1))

    def lengths(self, message_length: int) -> list[int]:
        return lengths_through(self.stages, max(message_length, self.least_frame))

    def word_length(self, message_length: int) -> int:
        return self.lengths(message_length)[-1]

    @property
    def survives_padding(self) -> bool:
        """Added zeros may make whole frames, which must then be frames of zeros."""
        return bool(self.least_frame) and all(stage.keeps_zero for stage in self.stages)

    def reads_as_padded(self, short: int, long: int) -> bool:
        """A later stage's padding or puncturing hides the length from an earlier one, which may
        need to know it."""
        earlier_frames = (long - 1) // self.frame * self.frame if self.frame and long else 0
        inputs, others = self.lengths(short - earlier_frames), self.lengths(long - earlier_frames)
        return all(
            stage.reads_as_padded(inputs[index], others[index])
            for index, stage in enumerate(self.stages)
        )

    def sources(self, places: Integers, message_length: int, depth: float | None) -> Integers:
        inputs = zip(self.stages, self.lengths(message_length), strict=False)
        for stage, length in reversed(list(inputs)):
            places = stage.sources(places, length, depth).clip(0, max(length - 1, 0))
        return places

    def encode_stream(self, messages: Stream[Symbols]) -> Stream[Symbols]:
        words = messages
        if messages.length < self.least_frame:
            words = Stream(self.least_frame, lambda start, stop: read_padded(messages, start, stop))
        for stage in self.stages:
            words = stage.forward(words)
        return words

    @table
    def shortcut(self) -> Shortcut | None:
        return Shortcut.of(self.stages, self.frame)

    def is_whole_frame(self, word_length: int) -> bool:
        return self.frame == self.k and word_length == self.n

    def encode_packed(self, data: Bytes, count: int, stride: int, out: Bytes) -> bool:
        is_whole = self.is_whole_frame(stride) and 8 * len(data) == count * self.k * self.field.bits
        if not (is_whole and self.shortcut):
            return False
        self.shortcut.encode(data, out)
        return True

    def own_decoders(self) -> list[Decoder]:
        return _decoders(self, self._kind)


def _failing_unknown(message: Received) -> Received:
    """No code is left to fill what is still unknown."""
    if message.erased is None:
        return message
    doubtful = message.erased if message.doubtful is None else message.erased | message.doubtful
    return replace(message, doubtful=doubtful)


class PipelineDecoder(FrameDecoder):
    def __init__(self, code: Pipeline, name: str, stages: Sequence[Stage]) -> None:
        """`stages` are the code's, perhaps with other decoders chosen."""
        super().__init__(code)
        self._code, self.name, self._stages = code, name, stages
        self._codes = _codes_among(stages)
        self.uses_soft = any(stage.decoder(soft=True).uses_soft for stage in self._codes[-1:])
        if code.sole_code:
            self.guarantee = self._codes[0].decoder(soft=False).assured or None

    @property
    def burst_length(self) -> int | None:
        """Its one code's, if a burst on the channel is a burst in that code's word."""
        others = (stage for stage in self._stages if stage not in self._codes)
        if not self._code.sole_code or not all(stage.keeps_places for stage in others):
            return None
        return self._codes[0].decoder(soft=False).burst_length

    @property
    def cost(self) -> work.Cost:
        return sum((stage.decoder(soft=False).cost for stage in self._codes), work.Cost())

    def decode(self, received: Received) -> Decoded:
        """A padded frame is decoded whole, as a padded block is, so that what its padding holds is
        not counted as errors."""
        code = self._code
        if code.least_frame and code.part_length() in (None, code.least_frame):
            received = replace(received, message_length=code.least_frame)
        return super().decode(received)

    def decode_packed(self, data: Bytes, count: int, stride: int) -> tuple[Bytes, int] | None:
        if not (self._code.is_whole_frame(stride) and self._code.shortcut):
            return None
        return self._code.shortcut.decode(data, self._codes[0].decoder(soft=False).name)

    def _weighs_hard_bits(self, index: int) -> bool:
        """Whether the next code before this stage would use soft values even if given none."""
        return any(
            one.decoder(soft=False).uses_soft for one in _codes_among(self._stages[:index])[-1:]
        )

    def decode_stream(
        self, words: Stream[Received], length: int, attempt: Attempt
    ) -> Stream[Received]:
        inputs = zip(self._stages, self._code.lengths(length), strict=False)
        for index, (stage, input_length) in reversed(list(enumerate(inputs))):
            if isinstance(stage, Shorten) and self._weighs_hard_bits(index):
                words = words.map(softened)
            words = stage.backward(words, input_length, attempt)
        return words.part(0, length).map(_failing_unknown)


def _decoders(code: Pipeline, default: str) -> list[Decoder]:
    """The default, and one for each decoder of the codes within, which every code that has it then
    uses. They are listed if it is plain which code is meant: all but the CRCs have the same ones."""
    decoders: list[Decoder] = [PipelineDecoder(code, default, code.stages)]
    codecs = [stage.codec for stage in code.codes if not isinstance(stage.codec.code, CrcCode)]
    is_plain = default != "concatenated" and len({tuple(codec.decoders) for codec in codecs}) == 1
    named = {name: found for codec in codecs for name, found in codec.decoders.items()}
    named.pop(default, None)
    for name, found in named.items():
        decoder = PipelineDecoder(code, name, [stage.choosing(name) for stage in code.stages])
        decoder.is_optional, decoder.is_practical = True, found.is_practical and is_plain
        decoders.append(decoder)
    return decoders
