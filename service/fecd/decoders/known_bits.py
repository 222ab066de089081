"""The soft value of a bit that the receiver knows, such as one that shortening leaves unsent."""

from dataclasses import replace

import numpy as np

from fecd.decoders.base import Received
from fecd.kernels.arrays import Soft

_FACTOR, _SUREST = 8, 1e30


def certainty(soft: Soft) -> Soft:
    """A column with a value for each row that outweighs all of the row's. Bytes have no room for it."""
    greatest = np.abs(soft, dtype=np.float32).max(axis=1, initial=0, keepdims=True)
    return np.where(greatest > 0, np.minimum(_FACTOR * greatest, _SUREST), 1).astype(np.float32)


def softened(received: Received) -> Received:
    """Hard bits as +1 and -1, beside which a known bit can count for more."""
    return received if received.soft is not None else replace(received, soft=received.signs())
