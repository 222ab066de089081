"""Decoders that hand a code's words to a decoder of the code that it was built from."""

from collections.abc import Callable
from dataclasses import replace
from typing import Generic, TypeAlias, TypeVar

import numpy as np

from fecd import work
from fecd.codes.base import Code
from fecd.codes.derived import PuncturedCode, Subcode
from fecd.codes.equivalent import DualBasisCode, EquivalentCode, ReversedCode
from fecd.codes.extended import ExtendedCode
from fecd.codes.shortened import ShortenedCode, widened
from fecd.codes.subfield import SubfieldCode
from fecd.decoders.base import FAILED, Decoded, Decoder, Received
from fecd.decoders.known_bits import certainty, softened
from fecd.kernels.arrays import Bytes, Counts, Mask, Symbols

_GUESSES = 4
C = TypeVar("C", bound=Code)
Narrowing: TypeAlias = Callable[[Symbols], tuple[Symbols, Mask | None]]
"""Gives the derived code's words, and marks those that have no counterpart, if there are any."""


class Adapter(Decoder, Generic[C]):
    """A decoder that translates words for an `inner` decoder, and inherits its name and traits."""

    def __init__(self, code: C, inner: Decoder) -> None:
        self.code, self.inner = code, inner
        self.name, self.distance = inner.name, inner.distance
        self.uses_soft, self.is_practical = inner.uses_soft, inner.is_practical
        self.guarantee = inner.guarantee
        self.lists, self.is_blockwise = inner.lists, inner.is_blockwise
        self.is_optional = inner.is_optional

    @property
    def cost(self) -> work.Cost:
        return self.inner.cost

    @property
    def radius(self) -> int | None:
        return self.inner.radius if self.lists else super().radius

    @property
    def burst_length(self) -> int | None:
        return self.inner.burst_length


def _narrowed(decoded: Decoded, received: Received, narrow: Narrowing) -> Decoded:
    """Map decoded words of the base code back to the derived code.

    A word that has no counterpart in the derived code fails, or is dropped from the candidates.
    """
    if (found := decoded.candidates) is not None:
        words, is_foreign = narrow(found.words)
        is_kept = np.ones(len(words), np.bool_) if is_foreign is None else ~is_foreign
        return replace(found, words=words).only(is_kept).decide(received)
    words, is_foreign = narrow(decoded.words)
    if is_foreign is not None:
        decoded.errors[is_foreign] = FAILED
    decoded.words, decoded.messages = words, None
    return decoded


class EquivalentDecoder(Adapter[EquivalentCode]):
    def __init__(self, code: EquivalentCode, inner: Decoder) -> None:
        super().__init__(code, inner)
        self.uses_soft &= isinstance(code, ReversedCode)  # another basis mixes a symbol's bits

    def decode(self, received: Received) -> Decoded:
        if isinstance(self.code, ReversedCode):
            moved = received.rearranged(self.code.to_base)
        else:
            moved = replace(received, symbols=self.code.to_base(received.symbols), soft=None)
        return _narrowed(self.inner.decode(moved), received, self._narrow)

    def decode_bytes(self, words: Bytes, messages: Bytes) -> Counts | None:
        if not isinstance(self.code, DualBasisCode):
            return None
        found = np.empty_like(messages)
        if (errors := self.inner.decode_bytes(self.code.to_base(words), found)) is not None:
            self.code.write_from_base(found, messages)
        return errors

    def _narrow(self, words: Symbols) -> tuple[Symbols, None]:
        return self.code.from_base(words), None


class SubfieldDecoder(Adapter[SubfieldCode]):
    def decode(self, received: Received) -> Decoded:
        extension = self.code.extension
        decoded = self.inner.decode(Received(extension.embed[received.symbols], received.erased))
        return _narrowed(decoded, received, extension.restrict)


class ShortenedDecoder(Adapter[ShortenedCode | Subcode]):
    """Restore the shortened symbols as certain zeros. A correction to one of them fails the word."""

    def decode(self, received: Received) -> Decoded:
        kept, n = self.code.kept, self.code.base.n
        soft, erased = None, received.erased
        if self.uses_soft and self.code.field.q == 2:
            received = softened(received)
        if self.uses_soft and received.soft is not None:
            values = received.soft.reshape(*received.shape, -1)
            whole = np.empty((len(values), n, values.shape[2]), np.float32)
            whole[:] = certainty(received.soft)[..., None]
            whole[:, kept] = values
            soft = whole.reshape(len(values), -1)
        erased = None if erased is None else widened(erased, kept, n)
        symbols = widened(received.symbols, kept, n)
        decoded = self.inner.decode(Received(symbols, erased, soft, received.max_iterations))
        return _narrowed(decoded, received, self._narrow)

    def _narrow(self, whole: Symbols) -> tuple[Symbols, Mask | None]:
        words = whole[:, self.code.kept]
        if np.count_nonzero(whole) == np.count_nonzero(words):
            return words, None
        return words, np.count_nonzero(whole, axis=1) != np.count_nonzero(words, axis=1)


class SubcodeDecoder(ShortenedDecoder):
    def _narrow(self, whole: Symbols) -> tuple[Symbols, Mask]:
        words, is_foreign = super()._narrow(whole)
        fails_checks = np.asarray(self.code.syndromes(words).any(axis=1))
        return words, fails_checks if is_foreign is None else is_foreign | fails_checks


class PuncturedDecoder(Adapter[PuncturedCode]):
    """Restore the punctured symbols as erasures.

    There may be more of them than the inner decoder is sure to fill. In that case a word that
    arrives as a codeword is accepted, whatever the inner decoder makes of it.
    """

    def __init__(self, code: PuncturedCode, inner: Decoder) -> None:
        super().__init__(code, inner)
        self.uses_check = inner.uses_check
        left = max(0, inner.assured - (code.base.n - code.n))
        self.distance, self.guarantee = inner.distance and left, left or None

    def decode(self, received: Received) -> Decoded:
        kept, n = self.code.places, self.code.base.n
        whole = received.rearranged(lambda array: widened(array, kept, n))
        missing = widened(np.zeros(received.symbols.shape, np.bool_), kept, n, True)
        decoded = self.inner.decode(whole.erasing(missing))
        decoded.words, decoded.messages = self.code.sent(decoded.words), None
        if not self.assured:
            self._restore_undamaged(received, decoded)
        return decoded

    def _restore_undamaged(self, received: Received, decoded: Decoded) -> None:
        if not len(rows := np.flatnonzero((decoded.errors != 0) & (received.erasure_counts == 0))):
            return
        words = received.symbols[rows]
        rows = rows[(self.code.encode(self.code.messages(words)) == words).all(axis=1)]
        decoded.words[rows], decoded.errors[rows] = received.symbols[rows], 0
        if decoded.iterations is not None:
            decoded.iterations[rows] = 0


class ExtendedDecoder(Adapter[ExtendedCode]):
    """Decode without the last symbol, then hold the whole word to the extended code's radius."""

    def __init__(self, code: ExtendedCode, inner: Decoder) -> None:
        super().__init__(code, inner)
        is_odd = bool(inner.distance and inner.distance % 2)
        self._has_extra_distance = (
            is_odd and code.field.q <= _GUESSES and (code.distance or 0) > inner.assured
        )
        if inner.distance:
            self.distance = inner.distance + self._has_extra_distance

    def _attempt(self, received: Received, without_last: Received) -> Decoded:
        found = self.inner.decode(without_last)
        decoded = Decoded.compare(received, self.code.extend(found.words), found.failed)
        decoded.iterations = found.iterations
        return decoded if self.distance is None else decoded.within(received, self.distance)

    def decode(self, received: Received) -> Decoded:
        inner = received.rearranged(lambda array: array[:, :-1])
        decoded = self._attempt(received, inner)
        if not self._has_extra_distance or inner.erased is None:
            return decoded
        # The extra distance covers one more erasure than the inner decoder can fill, so try each
        # value for the first erased symbol.
        for guess in range(self.code.field.q):
            if not len(rows := np.flatnonzero(decoded.failed & inner.erased.any(axis=1))):
                break
            symbols, erased = inner.symbols[rows], inner.erased[rows]
            first = np.arange(len(rows)), erased.argmax(axis=1)
            symbols[first], erased[first] = guess, False
            decoded.update(rows, self._attempt(received.rows(rows), Received(symbols, erased)))
        return decoded
