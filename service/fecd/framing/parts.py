"""Sharing a frame's corrections among its parts, each of which a reply counts as a block."""

import numpy as np

from fecd import work
from fecd.codes.base import FrameCode
from fecd.decoders.base import Received
from fecd.kernels.arrays import Integers, Mask, Symbols

_STEPS_PER_PLACE = 300
_BEYOND_CORRECTION = 1 / 3
"""No decoder changes this share of a part. More differs only if a failed part has upset the
encoder's state for good, as it can that of differential coding."""


class Tally:
    """Compares frames as received with their messages encoded again, a piece at a time.

    `failed` has a row for each frame and a column for each part, and `conclude` adds to it.
    """

    def __init__(self, code: FrameCode, message_length: int, failed: Mask) -> None:
        self._code, self._length, self.failed = code, message_length, failed
        self._part = code.part_length() or max(message_length, 1)
        self._undecoded = failed.copy()
        self.errors = np.zeros(failed.shape, np.int32)
        self.has_erasures = np.zeros(failed.shape, np.bool_)

    def _parts(self, places: Integers, depth: float | None = None) -> Integers:
        if self.failed.shape[1] == 1:
            return np.zeros_like(places)
        sources = self._code.sources(places, self._length, depth)
        return np.asarray(sources.clip(0, self._length - 1) // self._part)

    def _errors(self, start: int, received: Received, words: Symbols) -> tuple[Integers, Integers]:
        """The rows and columns that differ, but for those that a failed part has a hand in."""
        rows, columns = np.divmod(
            np.flatnonzero((words != received.symbols) & ~received.flags), words.shape[1]
        )
        work.spend(_STEPS_PER_PLACE * len(rows), "counting the errors of each block")
        for depth in np.linspace(0, 1, self._code.depths * self._undecoded.any()).tolist():
            is_known = ~self._undecoded[rows, self._parts(start + columns, depth)]
            rows, columns = rows[is_known], columns[is_known]
        return rows, columns

    def add(self, start: int, received: Received, words: Symbols) -> None:
        rows, columns = self._errors(start, received, words)
        np.add.at(self.errors, (rows, self._parts(start + columns)), np.int32(1))
        if received.erased is not None:
            rows, columns = np.nonzero(received.erased)
            self.has_erasures[rows, self._parts(start + columns)] = True

    def conclude(self, max_errors: int | None) -> None:
        most = _BEYOND_CORRECTION * self._code.word_length(self._length) / self.failed.shape[1]
        is_upset = (self.errors > most) & np.logical_or.accumulate(self.failed, axis=1)
        self._undecoded |= is_upset
        self.errors[is_upset] = 0
        if max_errors is not None:
            self.failed |= self.errors > min(max_errors, 2**31 - 1)
        self.errors[self.failed] = 0

    def corrected(self, start: int, received: Received, words: Symbols) -> Symbols:
        """The words as received, with the errors corrected and the erasures filled in sound parts."""
        if not self.failed.any():
            return words
        result = received.symbols.copy()
        for rows, columns in self._errors(start, received, words), np.nonzero(received.flags):
            is_sound = ~self.failed[rows, self._parts(start + columns)]
            places = rows[is_sound], columns[is_sound]
            result[places] = words[places]
        return result
