"""What every stage of a pipeline offers."""

from abc import ABC, abstractmethod
from fractions import Fraction
from typing import Self

import numpy as np

from fecd.algebra.field import Field
from fecd.decoders.base import Received
from fecd.decoders.frames import Attempt
from fecd.kernels.arrays import Integers, Symbols
from fecd.streams import Stream


class Stage(ABC):
    """One step of a transmitter, and the step of a receiver that undoes it.

    Both work on streams, and so in bounded memory. A stage holds no state of its own.
    """

    field: Field
    """The alphabet of its input."""
    rate = Fraction(1)
    """The share of a long output that is not redundancy."""
    thinning = 1.0
    """The most bits that puncturing within it may take in for each that it sends."""
    survives_padding = True
    """Whether its input comes back right when zeros were added to its output, unknown to it."""
    keeps_zero = True
    """Whether an input of zeros gives an output of zeros."""
    keeps_distance = False
    """Whether each wrong or erased symbol of its output spoils at most one of its input."""
    keeps_places = False
    """Whether each symbol of its output depends only on the symbol of its input at that place."""

    def adds_whole_symbols(self, width: int) -> bool:
        """Whether an input of whole symbols of this many bits always gives an output of them."""
        return True

    def reads_as_padded(self, short: int, long: int) -> bool:
        """Whether a short input comes back with zeros after it, when it is taken to be a long one."""
        return self.survives_padding or self.length(short) == self.length(long)

    def check_frame(self, length: int) -> None:
        """Raise InvalidCodeError if its fields make no sense for whole frames of this length."""
        return

    def choosing(self, decoder: str) -> Self:
        """The same stage, in which each code that has a decoder of this name uses it."""
        return self

    def length(self, length: int) -> int:
        """How many symbols it sends for this many. Never fewer for a longer input."""
        return length

    def sources(self, places: Integers, length: int, depth: float | None) -> Integers:
        """`FrameCode.sources` for an input of this length. By default the order is kept."""
        return (places * (length / max(self.length(length), 1))).astype(np.int64)

    @abstractmethod
    def forward(self, source: Stream[Symbols]) -> Stream[Symbols]: ...

    @abstractmethod
    def backward(self, source: Stream[Received], length: int, attempt: Attempt) -> Stream[Received]:
        """What is known of its input, which had this length.

        Whatever was never received must stay erased: zeros are a codeword of every linear code.
        """
