"""Turbo decoding, by log-MAP or by its faster approximation, scaled max-log-MAP.

Each constituent code has a BCJR decoder. The two take turns, each using what the other learned
about the message bits (the extrinsic information) as its prior, until the decisions settle or,
if the message holds a CRC, until they pass it.

Berrou, Glavieux and Thitimajshima, "Near Shannon limit error-correcting coding and decoding:
turbo-codes", 1993.
Robertson, Villebrun and Hoeher, "A comparison of optimal and sub-optimal MAP decoding algorithms
operating in the log domain", 1995.
"""

from copy import copy

import numpy as np

from fecd import work
from fecd.codes.turbo import TurboCode
from fecd.decoders import fading
from fecd.decoders.base import MessageCheck, Received
from fecd.decoders.iterative import SoftIterativeDecoder, typical_llr
from fecd.kernels import turbo
from fecd.kernels.arrays import Counts, Integers, Soft, Symbols
from fecd.kernels.soft import UNIT
from fecd.tables import table

_METRIC_RANGE = 7000
"""The most that path metrics may differ by, for their sums to stay within 16 bits."""
_LEAST_SCREENED_LENGTH = 512
"""The message length from which a few parity checks cost much less than encoding the word again."""
_CONVINCING = 8 * UNIT
"""The least belief that a retry without a check takes for a decision.

A faint stretch, once it is magnified, lets the decoder settle on bits that it has only guessed.
"""


class TurboDecoder(SoftIterativeDecoder):
    default_iterations = 16
    proves_codewords = False

    def __init__(self, code: TurboCode, *, exact: bool) -> None:
        self.name = "log_map" if exact else "max_log_map"
        self._turbo_code, self._exact = code, exact
        trellis = code.constituent.trellis
        self._limit = _METRIC_RANGE // ((trellis.memory + 1) * (trellis.n + 2))
        super().__init__(code, self._limit)

    @table
    def _max_log(self) -> turbo.Turbo:
        code = self._turbo_code
        trellis = code.constituent.trellis
        layout = turbo.in_windows(code.places(), code.order, code.n)
        # Max-log-MAP overstates certainty. The damping was found by simulating LTE's and CCSDS's codes.
        damping = 4 if trellis.states <= 8 else 6
        return turbo.Turbo(
            code.labels, *layout, trellis.memory, trellis.n, 2 * self._limit, damping, 0
        )

    @table
    def _approximation(self) -> "TurboDecoder":
        return TurboDecoder(self._turbo_code, exact=False)

    @property
    def cost(self) -> work.Cost:
        trellis = self._turbo_code.constituent.trellis
        iteration = turbo.iteration_cost(self._code.k, trellis.memory, trellis.n, exact=self._exact)
        cost = fading.with_retries(iteration * self.default_iterations, self._code.n)
        return cost + self._approximation.cost.as_extra() if self._exact else cost

    def _as_received(self, received: Received) -> tuple[Symbols, Integers]:
        code = self._turbo_code
        if code.k >= _LEAST_SCREENED_LENGTH and code.are_plainly_damaged(received.symbols):
            return np.zeros(received.shape, np.uint8), np.arange(len(received.symbols))
        return super()._as_received(received)

    def _levels(self, received: Received) -> Soft:
        """Log-MAP needs a more exact scale than a sample of the values gives."""
        if not self._exact or (soft := received.soft) is None:
            return super()._levels(received)
        return fading.rescaled(soft, self._typical / fading.median(soft), self._largest)

    def _run(
        self, levels: Soft, most: int, sure: int, check: MessageCheck | None
    ) -> tuple[Symbols, Counts]:
        form = self._max_log._replace(damping=0, exact=1) if self._exact else self._max_log
        messages, counts = turbo.decode(form, self._code.k, levels, most, sure, check)
        return self._code.encode(messages), counts

    def _pass_messages(
        self, levels: Soft, most: int, check: MessageCheck | None
    ) -> tuple[Symbols, Counts]:
        # On pure noise log-MAP settles on weak beliefs, so those do not count as decisions.
        return self._run(levels, most, UNIT if self._exact else 1, check)

    def _retry(self, levels: Soft, most: int, check: MessageCheck | None) -> tuple[Symbols, Counts]:
        if check:
            return self._pass_messages(levels, most, check)
        words, counts = self._run(levels, most, _CONVINCING, None)
        is_noise = (counts >= 0) & ~fading.bears_out(levels, words, self._typical)
        return words, np.where(is_noise, -1 - counts, counts)

    def _iterate(self, received: Received, most: int) -> tuple[Symbols, Counts]:
        words, counts = self._iterate_alone(received, most)
        if self._exact and received.soft is not None and len(rows := np.flatnonzero(counts < 0)):
            # Under fading no scale may suit log-MAP, while max-log-MAP needs none.
            found, taken = self._approximation._iterate(received.rows(rows), most)
            is_decoded = taken >= 0
            words[rows[is_decoded]], counts[rows[is_decoded]] = found[is_decoded], taken[is_decoded]
        return words, counts

    def _iterate_alone(self, received: Received, most: int) -> tuple[Symbols, Counts]:
        if not self._exact or received.erased is None:
            return super()._iterate(received, most)
        # Log-MAP's rounding errors can grow into a belief about a bit that the erasures leave
        # undetermined. Max-log-MAP leaves it at exactly zero, so it detects that from their pattern.
        pattern = np.where(received.erased, 0, self._typical).astype(np.int16)
        unfilled = turbo.decode(self._max_log, self._code.k, pattern, most, 1, None)[1] < 0
        words, counts = self._at_their_rates(received, most)
        counts[unfilled] = -1 - most
        return words, counts

    def _at_their_rates(self, received: Received, most: int) -> tuple[Symbols, Counts]:
        """Scale each frame for the rate that its erasures leave.

        A punctured code works only on a better channel, and log-MAP, unlike max-log-MAP, fails if
        it takes the values for much less sure than they are.
        """
        code, known = self._code, self._code.n - received.erasure_counts
        rates = np.round(code.k / np.maximum(known, code.k), 2)
        words, counts = np.empty_like(received.symbols), np.empty(len(rates), np.int32)
        for rate in np.unique(rates):
            scaled, rows = copy(self), rates == rate
            scaled._typical = round(UNIT * typical_llr(rate))
            words[rows], counts[rows] = SoftIterativeDecoder._iterate(
                scaled, received.rows(rows), most
            )
        return words, counts
