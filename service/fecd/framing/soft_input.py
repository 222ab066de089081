"""Making soft values from outside fit for the decoders, and refusing those that are plainly a mistake."""

import numpy as np

from fecd.errors import InvalidPayloadError
from fecd.kernels.arrays import Soft

LARGEST = 1e30
"""Larger magnitudes are clipped, so that sums of them stay finite in float32."""
_SMALLEST = 1e-30
ORDINARY = 1e-20, 1e20
"""Values that are mostly outside this range are rescaled."""
_ORDINARY_SHARE = 1 / 32
_STEP = 32
"""Rescaling is by whole powers of 2 to this power, so that the pieces of one payload get the same."""
_WRAPPED, _ROUNDING = 255, 1e-9
_FIRST_FEW, _SAMPLED = 16, 1 << 14


def in_range(values: Soft) -> Soft:
    """The values as float32 that no decoder overflows on. Signs and, as far as can be, ratios are kept.

    Huge values beside ordinary ones mark bits that are known, so those do not set the scale.
    """
    sizes = np.abs(values, dtype=np.float64)
    measured = sizes[(sizes > 0) & (sizes < np.inf)]
    ordinary = np.count_nonzero((measured > ORDINARY[0]) & (measured < ORDINARY[1]))
    if ordinary < _ORDINARY_SHARE * len(measured):
        exponent = np.frexp(np.quantile(measured, 1 / 2, method="lower"))[1]
        with np.errstate(over="ignore"):
            sizes = np.ldexp(sizes, -_STEP * round(exponent / _STEP))
    fitted: Soft = (np.sign(values) * np.clip(sizes, _SMALLEST, LARGEST)).astype("<f4")
    return fitted


def refuse_wrapped(values: Soft, largest: float) -> None:
    """Refuse what `1 - 2 * word` gives for a word of uint8, with any gain and noise.

    That is two clusters of one sign, at 1 and at 255, with the same spread. A whole-number gain g
    wraps too, and puts them at g and 256 - g. Either would decode as a constant word.
    """
    first = values[:_FIRST_FEW].tolist()
    if not largest or not first or min(max(first), -min(first)) > largest / 8:
        return
    sample = values[:_SAMPLED].astype(np.float64) / largest
    sample = sample[sample != 0] * np.sign(sample.sum())
    high, low = sample[sample > 1 / 2], sample[sample <= 1 / 2]
    if len(high) < 2 or not len(low) or (noise := max(low.std(), high.std())) > 1 / 64:
        return
    unit, error = high.mean() / _WRAPPED, noise / np.sqrt(len(low))
    gain = 256 / largest - high.mean()
    levels = (unit, gain) if gain > unit else (unit,)
    has_two_levels = any(abs(low.mean() - level) <= 5 * error + unit / 20 for level in levels)
    # Ordinary values beside bits that are marked as known average zero, and the marks do not vary.
    is_ordinary = low.mean() < 3 * error and abs(unit * largest - 1) > 1 / 50
    is_marked = 1000 * high.std() + _ROUNDING < low.std()
    if has_two_levels and not is_ordinary and not is_marked:
        raise InvalidPayloadError(
            f"soft input: the values lie around {low.mean() * largest:.3g} and "
            f"{high.mean() * largest:.3g}, as 1 - 2 * word gives when it wraps around in uint8; "
            "write 1 - 2.0 * word"
        )
