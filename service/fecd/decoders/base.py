"""The interface of every decoder: `Received` goes in, and `Decoded` comes out."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fecd import work
from fecd.algebra.field import Field
from fecd.kernels import bits, search
from fecd.kernels.arrays import Bytes, Counts, Integers, Mask, Soft, Symbols
from fecd.kernels.soft import hard_decisions
from fecd.streams import side_by_side

FAILED = -1
Status: TypeAlias = Literal["clean", "corrected", "failed"]


class MessageCheck(NamedTuple):
    """What a sound binary message passes, such as a CRC within it: the XOR of `weights[i]` over its
    bits i that are 1 is `target`."""

    weights: NDArray[np.uint32]
    target: int

    def passes(self, messages: Symbols) -> Mask:
        return np.asarray(np.bitwise_xor.reduce(messages * self.weights, axis=1) == self.target)


@dataclass(slots=True)
class Received:
    """A batch of received words, one in each row.

    `erased` marks the symbols that are known to be missing. `soft`, if given, has one value for
    each bit of `symbols`.
    """

    symbols: Symbols
    erased: Mask | None = None
    soft: Soft | None = None
    max_iterations: int | None = None
    message_length: int = 0
    """The length of the message, for frames whose padding makes it ambiguous."""
    doubtful: Mask | None = None
    """Symbols that an inner decoder failed on. They are its best guess, and may well be right."""
    check: MessageCheck | None = None
    """Given only to a decoder that sets `uses_check`, which may stop on it or choose by it."""

    @property
    def shape(self) -> tuple[int, ...]:
        return self.symbols.shape

    def __getitem__(self, key: tuple[slice, slice]) -> "Received":
        return self.rearranged(lambda array: array[key])

    @classmethod
    def from_soft(cls, field: Field, soft: Soft) -> "Received":
        """Hard decisions are the signs; a symbol with a bit of value zero is erased."""
        symbols: Symbols
        symbols, has_zero = hard_decisions(soft)
        erased = soft == 0 if has_zero else None
        if field.bits > 1:
            count = soft.size // field.bits
            symbols = bits.unpack(np.packbits(symbols), field.bits, count).reshape(len(soft), -1)
            if erased is not None:
                erased = erased.reshape(*symbols.shape, field.bits).any(axis=2)
        return cls(symbols, erased, soft)

    def rearranged(self, move: Callable[[Any], Any]) -> "Received":
        """Apply the same rearrangement of rows and columns to the symbols, masks and soft values."""
        symbols, soft = move(self.symbols), self.soft
        if soft is not None:
            width = soft.shape[1] // max(self.symbols.shape[1], 1)
            soft = move(soft.reshape(*self.symbols.shape, width))
            soft = soft.reshape(len(symbols), symbols.shape[1] * width)
        erased = None if self.erased is None else move(self.erased)
        doubtful = None if self.doubtful is None else move(self.doubtful)
        return replace(self, symbols=symbols, erased=erased, soft=soft, doubtful=doubtful)

    def in_rows(self, count: int) -> "Received":
        """Return the same symbols in the same order, divided into `count` words."""
        return self.rearranged(lambda array: array.reshape(count, -1, *array.shape[2:]))

    def rows(self, chosen: Mask | Integers) -> "Received":
        return self.rearranged(lambda array: array[chosen])

    def erasing(self, mask: Mask) -> "Received":
        """Return a copy in which the symbols of `mask` are erased as well."""
        soft = self.soft
        if soft is not None:
            soft = soft * ~np.repeat(mask, soft.shape[1] // mask.shape[1], axis=1)
        return replace(self, erased=mask if self.erased is None else mask | self.erased, soft=soft)

    @property
    def erasure_counts(self) -> Counts:
        if self.erased is None:
            return np.zeros(len(self.symbols), np.int32)
        flags = self.erased.view(np.uint8)
        return search.distances(flags, np.zeros_like(flags))

    @property
    def flags(self) -> Mask:
        """The erasure mask, which is all false rather than None if nothing is erased."""
        return np.zeros(self.symbols.shape, np.bool_) if self.erased is None else self.erased

    def signs(self) -> Soft:
        """Return a binary word's soft values or, without them, 1 for a zero, -1 for a one and 0 for
        an erasure.
        """
        if self.soft is not None:
            return self.soft
        signs = 1 - 2 * self.symbols.view(np.int8)
        return np.asarray(signs if self.erased is None else signs * ~self.erased, np.int8)


@side_by_side.register
def _(first: Received, *others: Received) -> Received:
    parts = [first, *others]

    def marks(masks: list[Mask | None]) -> Mask | None:
        if all(mask is None for mask in masks):
            return None
        pairs = zip(masks, parts, strict=True)
        return np.hstack([np.zeros(p.shape, np.bool_) if m is None else m for m, p in pairs])

    soft = [part.soft for part in parts if part.soft is not None]
    return Received(
        np.hstack([part.symbols for part in parts]),
        marks([part.erased for part in parts]),
        np.hstack(soft) if soft else None,
        doubtful=marks([part.doubtful for part in parts]),
    )


class Mismatch(NamedTuple):
    """A failed CRC: the value computed from the received message, and the value received."""

    computed: str
    received: str


@dataclass(slots=True)
class Decoded:
    """The codewords that a decoder found, one in each row.

    `errors` counts the symbols that were corrected in each word, apart from erasures, or is FAILED.
    The word of a failed row is meaningless. `messages` is set only by a decoder that finds the
    messages as part of its work.
    """

    words: Symbols
    errors: Counts
    messages: Symbols | None = None
    iterations: Counts | None = None
    ratios: Soft | None = None
    """The log-likelihood ratio of each message bit."""
    unknown: Mask | None = None
    """The message symbols of a convolutional code that its erasures leave undetermined."""
    failed_parts: Mask | None = None
    """For a frame of many blocks, which of them failed; `messages` then holds all that was saved."""
    part_errors: Counts | None = None
    """The corrections in each part that did not fail, if they were counted."""
    part_has_erasures: Mask | None = None
    candidates: "Candidates | None" = None
    mismatch: Mismatch | None = None
    """The two CRC values of the first word that fails its check."""

    @classmethod
    def compare(cls, received: Received, words: Symbols, failed: Mask | None = None) -> "Decoded":
        errors = search.distances(words, received.symbols, received.erased)
        if failed is not None:
            errors[failed] = FAILED
        return cls(words, errors)

    @classmethod
    def of_parts(
        cls, received: Received, words: Symbols, messages: Symbols, failed: Mask
    ) -> "Decoded":
        decoded = cls.compare(received, words, np.count_nonzero(failed, axis=1) > 0)
        decoded.messages, decoded.failed_parts = messages, failed
        return decoded

    @property
    def failed(self) -> Mask:
        return self.errors < 0

    def within(self, received: Received, distance: int) -> "Decoded":
        """Fail each word unless its e errors and s erasures have 2e + s < distance."""
        self.errors[2 * self.errors + received.erasure_counts >= distance] = FAILED
        return self

    def update(self, rows: Integers, other: "Decoded") -> None:
        """Copy in the words that `other` decoded successfully. Its row i is our row `rows[i]`."""
        good = ~other.failed
        self.words[rows[good]], self.errors[rows[good]] = other.words[good], other.errors[good]
        self.messages = None


@dataclass(slots=True)
class Candidates:
    """The codewords that a list decoder found. Each has the row of the received word that it
    belongs to, and a cost that is lower for a likelier word.
    """

    rows: Integers
    words: Symbols
    costs: Soft

    def only(self, kept: Mask | Integers) -> "Candidates":
        return Candidates(self.rows[kept], self.words[kept], self.costs[kept])

    def decide(self, received: Received) -> Decoded:
        """Choose each row's candidate of least cost. A row with no candidate, or a tie, fails."""
        ranked, count = self.only(np.lexsort((self.costs, self.rows))), len(received.symbols)
        least = np.full(count, np.inf)
        np.minimum.at(least, ranked.rows, ranked.costs)
        best, words = ranked.only(ranked.costs == least[ranked.rows]), received.symbols.copy()
        words[best.rows] = best.words
        decoded = Decoded.compare(received, words, np.bincount(best.rows, minlength=count) != 1)
        decoded.candidates = ranked
        return decoded


class Decoder(ABC):
    """A decoding algorithm for one code. Its attributes tell the catalogue how to rank it."""

    name: str
    distance: int | None = None
    """A bounded decoder succeeds exactly when e errors and s erasures have 2e + s < distance."""
    guarantee: int | None = None
    """An unbounded decoder is sure to succeed when 2e + s < guarantee, and may succeed beyond."""
    uses_soft = False
    uses_check = False
    """Whether a pipeline should tell it, in `Received.check`, of a CRC within its messages."""
    lists = False
    """Whether it gives `candidates`, within a radius that may pass half the distance."""
    is_blockwise = False
    """Whether a word is several blocks, each of which has the whole radius to itself."""
    is_optional = False
    """Whether it is meant to be asked for by name, rather than to be a default."""
    is_practical = True
    """Whether it is cheap enough to advertise. One that is not may still be asked for by name."""

    @property
    def assured(self) -> int:
        """The distance d for which success is certain whenever 2e + s < d, or 0 if there is none."""
        return self.distance or self.guarantee or 0

    @property
    def radius(self) -> int | None:
        """The most errors that it is sure to correct or to list, or None if it promises nothing."""
        return (self.assured - 1) // 2 if self.assured else None

    @property
    def burst_length(self) -> int | None:
        """The longest burst that it is sure to correct, if it is a decoder of bursts."""
        return None

    @property
    def cost(self) -> work.Cost:
        """The cost of decoding one word with `radius` errors, including building any tables.

        It is zero for a decoder so cheap that any budget would do.
        """
        return work.Cost()

    @abstractmethod
    def decode(self, received: Received) -> Decoded: ...

    def decode_packed(self, data: Bytes, count: int, stride: int) -> tuple[Bytes, int] | None:
        """Decode `count` packed binary words that start `stride` bits apart, without unpacking them.

        Return the packed messages and the total number of errors. Return None if the decoder has no
        such fast path or if a word fails; the caller then uses `decode`, which gives the details.
        """
        return None

    def decode_bytes(self, words: Bytes, messages: Bytes) -> Counts | None:
        """Decode rows of byte symbols straight into the contiguous rows of `messages`.

        Return the errors in each word, or None if the decoder has no such fast path. A failed
        word's message is left as it was received.
        """
        return None
