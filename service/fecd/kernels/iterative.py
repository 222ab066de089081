"""Iterative decoders, on 16-bit soft values in which `UNIT` is a log-likelihood ratio of one."""

from typing import NamedTuple

import numpy as np

from fecd import work
from fecd.kernels.arrays import Bytes, Counts, Soft, rows
from fecd.kernels.dispatch import run

UNIT = 16
_LANES = 16
_CORRECTION = np.round(UNIT * np.log1p(np.exp(-np.arange(128) / UNIT))).astype(np.int16)


class Graph(NamedTuple):
    """Check i is on the bits `columns[starts[i] : starts[i + 1]]`."""

    starts: Counts
    columns: Counts


def _iterate(
    name: str,
    code: tuple[object, ...],
    soft: Soft,
    width: int,
    most: int,
    steps: int,
    *,
    exact: bool,
) -> tuple[Bytes, Counts]:
    """`steps` is the cost of an iteration for one frame. The worst case must be
    affordable, and what was really used is paid for."""
    steps *= 24 if exact else 1
    lanes, what = len(soft) if exact else max(len(soft), _LANES), "iterative decoding"
    work.foresee(steps * most * lanes, what)
    bits, counts = np.empty((len(soft), width), np.uint8), np.empty(len(soft), np.int32)
    run(name, *code, _CORRECTION if exact else None, most, rows(soft), bits, counts)
    work.spend(steps * int(np.abs(counts).sum()) * lanes // len(soft), what)
    return bits, counts


def propagate_beliefs(
    graph: Graph, offset: int, limit: int, soft: Soft, most: int, *, exact: bool
) -> tuple[Bytes, Counts]:
    """Min-sum or, if `exact`, sum-product: the words, and the iterations that each took.

    A count c that ended without a codeword is given as -1 - c.
    """
    work.reserve(2 * _LANES * (len(graph.columns) + soft.shape[1]), "the decoder's messages")
    code, steps = (*graph, offset, limit), len(graph.columns) // 2 + soft.shape[1]
    return _iterate("propagate_beliefs", code, soft, soft.shape[1], most, steps, exact=exact)


def turbo(
    labels: Bytes, order: Counts, outputs: int, limit: int, soft: Soft, most: int, *, exact: bool
) -> tuple[Bytes, Counts]:
    """Scaled max-log-MAP or, if `exact`, log-MAP: the messages, and iterations as above."""
    work.reserve(_LANES * len(order) * (len(labels) + 20), "the decoder's metrics")
    code = labels, order, len(labels).bit_length() - 2, outputs, limit
    return _iterate("turbo", code, soft, len(order), most, len(order) * len(labels), exact=exact)
