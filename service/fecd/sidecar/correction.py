"""Correcting a stripe in which each byte has its own level of trust."""

import numpy as np

from fecd.container.columns import ColumnCode
from fecd.container.repair import State, Stripe, repair
from fecd.kernels.arrays import Bytes
from fecd.sidecar.placement import Trust

ROUNDS = Trust.BLANK, Trust.MISSING
"""Erasing suspect bytes halves their cost, but misleads the decoder if they were right after all.
So what still fails its hash is decoded again, with only the missing bytes erased."""


def correct(code: ColumnCode, rows: Bytes, trust: Bytes, erase_from: Trust) -> int:
    """Correct the data rows in place, as far as possible, and return the parity rows to spare.

    A column with k sound bytes is computed from them. Any other is decoded for errors and erasures,
    and only a hash can tell whether the result is right.
    """
    damaged = np.flatnonzero(trust.max(axis=1))
    unsound = trust[damaged].astype(np.bool_)
    margins = code.n - code.k - unsound.sum(axis=0, dtype=np.uint8).astype(np.int64)
    for start, stop in np.flatnonzero(np.diff(margins >= 0, prepend=0, append=0)).reshape(-1, 2):
        code.rebuild_data(rows[:, start:stop], damaged, unsound[:, start:stop])
    for level in range(erase_from, Trust.MISSING + 1):
        if not len(hard := np.flatnonzero(margins < 0)):
            break
        levels = trust.take(hard, axis=1)
        if level != Trust.MISSING and not (levels == level).any():
            continue  # The next level erases the same bytes.
        states = np.where(levels.any(axis=1), State.SUSPECT, State.SOUND).astype(np.uint8)
        result = repair(code, Stripe(rows.take(hard, axis=1), states, levels >= level))
        rows[:, hard], margins[hard[result.decoded_columns]] = result.rows, result.margin
    return max(0, int(margins.min()))
