"""The interfaces of all codes, of block codes, and of codes whose frames have any length."""

from abc import abstractmethod
from bisect import bisect_right
from copy import copy
from functools import cached_property
from typing import Self

import numpy as np

from fecd import work
from fecd.algebra import matrices
from fecd.algebra.field import Field
from fecd.algebra.matrices import LinearMap
from fecd.codes import bit_maps
from fecd.errors import InvalidCodeError
from fecd.kernels.arrays import Bytes, Integers, Symbols, wide
from fecd.kernels.bits import SPAN, BitMap, Screen
from fecd.streams import Stream
from fecd.tables import table

_LONGEST_MAPPED_MESSAGE = 256


class Code:
    """The abstract base of all codes.

    It is not an ABC, because that slows `isinstance`, which a small request calls many times.
    """

    def __init__(self, field: Field, n: int, k: int, distance: int | None = None) -> None:
        self.field, self.n, self.k = field, n, k
        self._distance = distance

    @property
    def distance(self) -> int | None:
        """A proven lower bound on the minimum distance, which the default decoder reaches."""
        return self._distance

    @abstractmethod
    def encode(self, messages: Symbols) -> Symbols: ...

    @abstractmethod
    def salvage(self, words: Symbols) -> Symbols:
        """The messages to report for words that could not be decoded.

        They are the message symbols as received if the code is systematic, and zeros otherwise.
        """

    def reads_as_padded(self, short: int, long: int) -> bool:
        """For two message lengths whose words are equally long, whether a word of the short one
        decodes, at the long one, as its message and then zeros."""
        return True

    def encode_packed(self, data: Bytes, count: int, stride: int, out: Bytes) -> bool:
        """Encodes `count` packed messages without unpacking them, and returns whether it could.

        The words are written `stride` symbols apart in `out`, which must hold zeros.
        """
        return False


class BlockCode(Code):
    """A code that maps each message of k symbols to a word of n symbols."""

    is_linear = True
    message_positions: Integers | None = None
    """Where each message symbol stands in the word, if the code is systematic."""
    shortens_from_end = False
    """Whether a short message lacks its last symbols rather than its first."""

    @abstractmethod
    def messages(self, codewords: Symbols) -> Symbols:
        """The inverse of `encode`. For a linear code, it is linear on all words."""

    def salvage(self, words: Symbols) -> Symbols:
        if self.message_positions is None:
            return self.field.zeros(len(words), self.k)
        return words[:, self.message_positions]

    @cached_property
    def sends_message_first(self) -> bool:
        positions = self.message_positions
        return positions is not None and np.array_equal(positions, np.arange(self.k))

    def require_linear(self) -> None:
        if not self.is_linear:
            raise InvalidCodeError(
                f"this needs a linear code over {self.field}, and this code is not known to be one"
            )

    @table
    def generator_matrix(self) -> Symbols:
        self.require_linear()
        matrix = matrices.zeros(self.field, self.k, self.n)
        matrix[:] = self.encode(matrices.identity(self.field, self.k))
        return matrix

    @table
    def parity_check_matrix(self) -> Symbols:
        return self._parity_checks()

    @property
    def checks_cost(self) -> work.Cost:
        """The estimated cost of building `parity_check_matrix`."""
        steps = 2 * matrices.reduction_steps(self.field, self.k, self.n)
        return (
            matrices.cost(self.k, self.n)
            + matrices.cost(self.n - self.k, self.n)
            + work.Cost(steps)
        )

    def _parity_checks(self) -> Symbols:
        return matrices.null_space(self.field, self.generator_matrix)

    @table
    def check_columns(self) -> Symbols:
        """The parity-check matrix transposed, as the search kernels take it."""
        return wide(self.parity_check_matrix.T)

    @table
    def syndromes(self) -> LinearMap:
        return LinearMap(self.field, self.parity_check_matrix.T)

    @property
    def codebook_cost(self) -> work.Cost:
        symbols: int = self.field.q ** min(self.k, 64) * (self.n + 1)
        return work.Cost(
            2 * symbols,
            symbols
            * (
                matrices.BYTES_PER_XORED_SYMBOL
                if self.is_linear and self.field.p == 2
                else matrices.BYTES_PER_SUMMED_SYMBOL
            ),
        )

    @table
    def codebook(self) -> Symbols:
        """Every codeword, in the order of its message."""
        if self.is_linear:
            return wide(matrices.span(self.field, self.generator_matrix))
        work.reserve(
            matrices.BYTES_PER_SUMMED_SYMBOL * self.field.q ** min(self.k, 64) * self.n,
            "listing all codewords",
        )
        return wide(self.encode(matrices.span(self.field, matrices.identity(self.field, self.k))))

    def half_spans(self, *, dual: bool) -> list[Symbols]:
        """The spans of the two halves of a basis of the code, or of its dual.

        Each codeword is the difference of exactly one pair from the two lists, so the distances
        between the lists are the codewords' weights. The lists are far shorter than the codebook.
        """
        basis = self.parity_check_matrix if dual else self.generator_matrix
        return [matrices.span(self.field, half) for half in np.array_split(basis, 2)]

    @property
    def fits_bit_map(self) -> bool:
        return self.field.q == 2 and self.is_linear and self.n <= SPAN

    @table
    def _bit_map(self) -> BitMap:
        return bit_maps.encoder(self.generator_matrix)

    def encode_packed(self, data: Bytes, count: int, stride: int, out: Bytes) -> bool:
        if fits := self.fits_bit_map and stride == self.n:
            self._bit_map.apply(data, out)
        return fits

    @table
    def screen(self) -> Screen:
        """For a binary linear code, the map from packed words to their messages and syndromes."""
        to_syndrome, positions = self.parity_check_matrix.T, self.message_positions
        if positions is not None:
            runs = bit_maps.message_runs(positions)
            if len(runs) == 1 or self.k > _LONGEST_MAPPED_MESSAGE:
                return bit_maps.copying_screen(to_syndrome, runs)
        units = matrices.identity(self.field, self.n)
        return bit_maps.mapping_screen(to_syndrome, self.messages(units))


class FrameCode(Code):
    """A code that encodes a message of any length as one frame. Its n and k only state its rate."""

    frame: int | None = None
    """The longest message in one frame."""
    usual_frame = 1000
    """The message length that a simulation uses by default."""
    packs_part_bytes = False
    """Whether a lone word that ends within a byte can be encoded and decoded without unpacking."""
    encodes_empty = False
    """Whether an empty payload still makes a frame."""

    @abstractmethod
    def word_length(self, message_length: int) -> int:
        """The length of the word for a message of this length. It never falls as the message grows."""

    def with_frame(self, length: int) -> Self:
        """The same code, starting afresh after every `length` message symbols."""
        framed = copy(self)
        framed.frame = length
        return framed

    thinning = 1.0
    """The most bits that stages within it may make for each that is sent, because of puncturing."""

    @property
    def survives_padding(self) -> bool:
        """Whether appending zeros to a codeword gives the codeword of its message with zeros
        appended.
        """
        return False

    def delay_reach(self) -> int:
        """How many symbols at each end of a word may depend on what its delay lines held."""
        return 0

    def part_length(self) -> int | None:
        """The message symbols in each part of a frame, if the parts can fail independently."""
        return None

    depths = 9
    """How many even steps of `depth` are enough to reach every part that a symbol was made from."""

    def sources(self, places: Integers, message_length: int, depth: float | None) -> Integers:
        """For each of these places in the word, a place in the message that it was made from.

        With a `depth` from 0 to 1, that ranges over all the places that it was made from.
        """
        return np.asarray(places * self.k // self.n)

    @abstractmethod
    def encode_stream(self, messages: Stream[Symbols]) -> Stream[Symbols]:
        """The same words as `encode` gives, in bounded memory."""

    def encode(self, messages: Symbols) -> Symbols:
        return self.encode_stream(Stream.of(messages)).whole()

    def message_length(self, word_length: int) -> int | None:
        """The length of the longest message whose word has this length, or None if there is none."""
        length = bisect_right(range(word_length + 1), word_length, key=self.word_length) - 1
        return length if length >= 0 and self.word_length(length) == word_length else None

    def salvage(self, words: Symbols) -> Symbols:
        return self.field.zeros(len(words), self.message_length(words.shape[1]) or 0)
