"""Convolutional codes of any rate and alphabet, which may be recursive or punctured.

The message passes through shift registers, and each output is a fixed linear combination of their
contents (Lin and Costello 2004, ch. 11; Huffman and Pless 2003, ch. 14). A frame ends in one of
three ways. "zero" adds a tail of steps that clears the registers, "truncate" simply stops, and
"tail_biting" starts the encoder in the state in which it will end.
"""

from collections.abc import Iterator
from functools import reduce
from typing import Literal, TypeAlias

import numpy as np

from fecd import work
from fecd.algebra import binary, matrices
from fecd.algebra.integers import digits, from_digits
from fecd.codes.base import FrameCode
from fecd.codes.trellis import Trellis
from fecd.errors import InvalidPayloadError, first_passing, listing
from fecd.kernels.arrays import Bytes, Integers, Mask, Soft, Symbols, Words64
from fecd.kernels.trellis import long_register, shift_register
from fecd.streams import Stream, read_padded
from fecd.tables import table

Termination: TypeAlias = Literal["zero", "truncate", "tail_biting"]

_MAX_CATASTROPHIC_TAIL_BITING = 512
"""The longest tail-biting frame that a catastrophic encoder accepts.

Whether such a frame is decodable depends on its exact length, and a longer one is expensive to check.
"""


class ConvolutionalCode(FrameCode):
    """An encoder's trellis, together with its feedback, puncturing and termination.

    With the feedback polynomial f, a message u puts the sequence u / f into the register. A
    recursive code therefore has the same codewords as the feedforward code with its generators, and
    differs only in which message each stands for.

    Bit d of `feedback` is set if delay d is fed back. `puncture` has a row for each step of its
    period, which marks the outputs that are sent. `invert` has a flag for each output.
    """

    def __init__(
        self,
        trellis: Trellis,
        termination: Termination = "zero",
        *,
        feedback: int = 0,
        invert: Bytes | None = None,
        puncture: Mask | None = None,
        frame: int | None = None,
    ) -> None:
        self.puncture = np.ones((1, trellis.n), np.bool_) if puncture is None else puncture
        self._sent_before: list[int] = [0, *np.cumsum(self.puncture.sum(axis=1)).tolist()]
        super().__init__(trellis.field, self._sent_before[-1], trellis.k * len(self.puncture))
        self.trellis, self.termination, self.frame = trellis, termination, frame
        self.feedback, self.invert = feedback, invert
        self.is_punctured = not self.puncture.all()
        self.is_register = trellis.field.q == 2 and trellis.k == 1
        self.tail = trellis.memory if termination == "zero" else 0
        self._valid_lengths: set[int] = set()

    @property
    def frame_cost(self) -> work.Cost:
        """The cost of one pass over a typical frame's trellis: a step a branch, and a byte a state."""
        trellis = self.trellis
        nodes = trellis.states * ((self.frame or self.usual_frame) // trellis.k + self.tail)
        return work.Cost(nodes * self.field.q**trellis.k, nodes)

    def steps(self, message_length: int) -> int:
        """The trellis steps of a frame, with its tail."""
        return -(-message_length // self.trellis.k) + self.tail

    def sent_before(self, step: int) -> int:
        """The number of symbols that are sent before this trellis step."""
        periods, steps = divmod(step, len(self.puncture))
        return periods * self.n + self._sent_before[steps]

    def word_length(self, message_length: int) -> int:
        return self.sent_before(self.steps(message_length))

    @property
    def survives_padding(self) -> bool:
        return self.termination == "zero" and self.invert is None and not self.feedback

    def reads_as_padded(self, short: int, long: int) -> bool:
        """Zeros complete the last step of any message."""
        return self.steps(short) == self.steps(long) or self.survives_padding

    def sources(self, places: Integers, message_length: int, depth: float | None) -> Integers:
        periods, step_in_period = places // self.n, np.nonzero(self.puncture)[0]
        steps = periods * len(self.puncture) + step_in_period[places - periods * self.n]
        return np.asarray((steps - round((depth or 0) * self.trellis.memory)) * self.trellis.k)

    def _sent(self, width: int) -> Mask:
        """Which of the first `width` outputs are sent."""
        return np.tile(self.puncture.ravel(), -(-width // self.puncture.size))[:width]

    def _inverted(self, width: int) -> Bytes:
        """Which of the first `width` outputs are inverted."""
        assert self.invert is not None
        return np.tile(self.invert, width // len(self.invert))

    def unpunctured(self, values: Symbols, steps: int) -> Symbols:
        """The rows with a zero inserted for each output that was punctured."""
        if not self.is_punctured:
            return values
        whole = np.zeros((len(values), steps * self.trellis.n), values.dtype)
        for order, place in enumerate(np.flatnonzero(self.puncture)[: values.shape[1]]):
            whole[:, place :: self.puncture.size] = values[:, order :: self.n]
        return whole

    def at_outputs(self, soft: Soft, steps: int) -> Soft:
        """The soft values with puncturing and inversion undone, one for each output of each step."""
        whole = self.unpunctured(soft, steps)
        return (
            whole
            if self.invert is None
            else whole * (1 - 2 * self._inverted(whole.shape[1]).view(np.int8))
        )

    def frame_size(self, word_length: int) -> tuple[int, int]:
        """The message length and the trellis steps of a received frame. Undecodable lengths are
        refused.
        """
        length = self.message_length(word_length)
        assert length is not None
        self.check_length(length)
        return length, self.steps(length)

    def encode(self, messages: Symbols) -> Symbols:
        self.check_length(messages.shape[1])
        return self._encode(messages, self.feedback)

    def encode_stream(self, messages: Stream[Symbols]) -> Stream[Symbols]:
        self.check_length(messages.length)

        def pieces() -> Iterator[Symbols]:
            held = self._initial_memory(messages, self.feedback)
            for start, stop in messages.spans(self.k):
                tail = self.tail if stop == messages.length else 0
                words, held = self._advance(messages.read(start, stop), held, self.feedback, tail)
                yield words

        return Stream.in_order(self.word_length(messages.length), pieces)

    def path_words(self, inputs: Symbols) -> Symbols:
        """The words that are sent when these inputs enter the registers directly, bypassing the
        feedback.
        """
        return self._encode(inputs, 0)

    def path_messages(self, inputs: Symbols, before: Symbols | None = None) -> Symbols:
        """The messages that put these inputs into the registers: the inputs times the feedback
        polynomial.

        The inputs start a frame, unless `before` gives the ones that precede them.
        """
        if not self.feedback:
            return inputs
        memory = self.trellis.memory
        before = self._inputs_before(Stream.of(inputs)) if before is None else before
        history = np.hstack([before[:, before.shape[1] - memory :], inputs])
        starts = [memory - d for d in range(memory + 1) if (self.feedback | 1) >> d & 1]
        return reduce(np.bitwise_xor, [history[:, s : s + inputs.shape[1]] for s in starts])

    def _inputs_before(self, inputs: Stream[Symbols]) -> Symbols:
        """The inputs in the registers as a frame starts: zeros, or the frame's last inputs if it is
        tail-biting.
        """
        count = self.trellis.memory * self.trellis.k
        if self.termination != "tail_biting":
            return read_padded(inputs, -count, 0)
        end = inputs.length + -inputs.length % self.trellis.k
        last = read_padded(inputs, max(0, end - count), end)
        return last[:, np.arange(-count, 0) % max(last.shape[1], 1)]

    def _initial_memory(self, messages: Stream[Symbols], feedback: int) -> Symbols:
        """The encoder's memory as a frame starts: a state for one binary register, and otherwise
        past inputs.
        """
        if not self.is_register:
            return self._inputs_before(messages)
        is_circular, memory = self.termination == "tail_biting", self.trellis.memory
        if is_circular and not feedback:
            return self.trellis.state_after(self._inputs_before(messages))
        states = np.zeros(len(messages.read(0, 0)), np.uint64)
        if not is_circular:
            return states
        # By linearity, starting in state s ends in A s + z, where z is the end state when starting
        # from zero. Tail-biting needs s = A s + z, so s is z times the inverse of I + A.
        for piece in messages.pieces():
            self._shift(piece, states, feedback, piece.shape[1])
        closing = matrices.inverse(self.field, self._circulation(messages.length))
        starts = matrices.product(self.field, self.field.array(digits(states, 2, memory)), closing)
        return from_digits(starts, 2).astype(np.uint64)

    def _encode(self, messages: Symbols, feedback: int) -> Symbols:
        held = self._initial_memory(Stream.of(messages), feedback)
        return self._advance(messages, held, feedback, self.tail)[0]

    def _advance(
        self, messages: Symbols, held: Symbols, feedback: int, tail: int
    ) -> tuple[Symbols, Symbols]:
        """Encodes a piece that starts a puncturing period. Returns its output and the encoder's new
        memory.
        """
        if self.is_register:
            words = self._shift(messages, held, feedback, messages.shape[1] + tail)
        else:
            k = self.trellis.k
            zeros = self.field.zeros(len(messages), -messages.shape[1] % k + tail * k)
            history = np.hstack([held, messages, zeros])
            words, held = self._convolve(history), history[:, history.shape[1] - held.shape[1] :]
        if self.invert is not None:
            words ^= self._inverted(words.shape[1])
        if self.is_punctured:
            words = words.compress(self._sent(words.shape[1]), axis=1)
        return words, held

    def _shift(self, messages: Bytes, states: Words64, feedback: int, steps: int) -> Bytes:
        trellis, arguments = self.trellis, (feedback, messages, states, steps)
        if trellis.is_tabled:
            return shift_register(trellis.register_outputs, trellis.n, *arguments)
        return long_register(trellis.register_taps, trellis.memory, *arguments)

    def _convolve(self, history: Symbols) -> Symbols:
        trellis, k = self.trellis, self.trellis.k
        work.reserve(history.nbytes * (trellis.memory + 2), "convolutional encoding")
        taps = trellis.taps[::-1].reshape(-1, trellis.n)
        windows = np.lib.stride_tricks.sliding_window_view(history, len(taps), axis=1)[:, ::k]
        outputs = matrices.product(self.field, windows.reshape(-1, len(taps)), taps)
        return outputs.reshape(len(history), -1)

    def _circulation(self, length: int) -> Symbols:
        """I + A, where A moves the state of a recursive register through `length` zero inputs."""
        field, memory = self.field, self.trellis.memory
        step = np.eye(memory, k=-1, dtype=np.uint8)
        step[:, -1] = digits(self.feedback >> 1, 2, memory)
        power = identity = matrices.identity(field, memory)
        for bit in f"{length:b}":
            power = matrices.product(field, power, power)
            if bit == "1":
                power = matrices.product(field, power, step)
        return field.add(power, identity)

    def check_length(self, length: int) -> None:
        """Refuses a frame length at which some message has no codeword, or shares one with another."""
        if length in self._valid_lengths or not (problem := self._length_problem(length)):
            if len(self._valid_lengths) < 64:
                self._valid_lengths.add(length)
            return
        nearby = (range(length - 1, max(0, length - 9), -1), range(length + 1, length + 9))
        valid = first_passing(lambda n: not self._length_problem(n), *nearby)
        advice = listing(valid) if valid else "a longer one or another termination"
        raise InvalidPayloadError(
            f"the payload: a frame of {length} symbols {problem}; use {advice}"
        )

    def _length_problem(self, length: int) -> str | None:
        """Why a frame of this length cannot be used, or None if it can."""
        trellis, circular = self.trellis, self.termination == "tail_biting"
        steps = -(-length // trellis.k)
        recursive = circular and self.feedback
        if recursive and matrices.rank(self.field, self._circulation(steps)) < trellis.memory:
            return "cannot be tail-biting: with this feedback, no start state fits that length"
        if self.termination == "zero" and not self.is_punctured:
            return None
        if circular and self.has_zero_weight_cycle:
            if length > _MAX_CATASTROPHIC_TAIL_BITING:
                return "cannot be tail-biting: the encoder is catastrophic"
        elif steps > (ample := self.ample_steps):
            # Only the ends of a long frame matter, so test a shorter one that ends at the same
            # point of the puncturing period.
            steps = ample + (steps - ample) % len(self.puncture)
        if self.is_injective(steps):
            return None
        return (
            f"cannot be decoded: with termination {self.termination}, messages would share a word"
        )

    @property
    def ample_steps(self) -> int:
        """A number of steps so large that the middle of the frame is unaffected by its ends."""
        return 4 * (self.trellis.degree + 1) * len(self.puncture)

    def _impulse_responses(self, steps: int) -> Symbols:
        size = steps * self.trellis.k
        words = self.path_words(matrices.identity(self.field, size))
        return self.field.subtract(words, self.path_words(self.field.zeros(1, size)))

    def is_injective(self, steps: int) -> bool:
        """Whether distinct inputs of this many steps give distinct words."""
        return matrices.rank(self.field, self._impulse_responses(steps)) == steps * self.trellis.k

    @table
    def _zero_output_inputs(self) -> tuple[Symbols, Symbols]:
        """A basis of the register inputs that send only zeros for a long time, and their messages.

        Only the middle of each is returned, because the ends hold transients.
        """
        steps, k = self.ample_steps, self.trellis.k
        endless = ConvolutionalCode(
            self.trellis, "truncate", feedback=self.feedback, puncture=self.puncture
        )
        settled = endless._impulse_responses(steps)[
            :, endless.word_length(self.trellis.memory * k) :
        ]
        silent = matrices.null_space(self.field, settled.T)
        middle = slice(3 * steps // 8 * k, -(-5 * steps // 8) * k)
        return silent[:, middle], endless.path_messages(silent)[:, middle]

    @property
    def has_zero_weight_cycle(self) -> bool:
        """Whether the state diagram has a cycle of zero output weight, besides resting in the zero
        state.
        """
        return bool(self._zero_output_inputs[0].any())

    @property
    def is_catastrophic(self) -> bool:
        """Whether finitely many channel errors can cause endless message errors (Huffman and Pless
        2003, sec. 14.5).
        """
        return bool(self._zero_output_inputs[1].any())

    def salvage(self, words: Symbols) -> Symbols:
        """Reads the message from the systematic outputs if every input has one, and otherwise gives
        zeros.
        """
        messages, trellis = super().salvage(words), self.trellis
        systematic_taps = np.zeros((trellis.memory + 1, trellis.k, trellis.k), self.field.dtype)
        systematic_taps[0] = np.eye(trellis.k)
        systematic_taps[:, 0, 0] |= binary.to_bits(self.feedback, trellis.memory + 1)[::-1]
        sends = (systematic_taps[..., None] == trellis.taps[:, :, None]).all(axis=(0, 1))
        sends &= self.puncture.all(axis=0) & (self.invert is None or self.invert == 0)
        if not sends.any(axis=1).all():
            return messages
        steps = messages.shape[1] // trellis.k
        whole = self.unpunctured(words, steps + self.tail).reshape(len(words), -1, trellis.n)
        return whole[:, :steps, sends.argmax(axis=1)].reshape(messages.shape)
