"""Convolutional encoding and Viterbi decoding."""

from typing import NamedTuple

import numpy as np

from fecd import work
from fecd.kernels.arrays import Bytes, Counts, Soft, Symbols, rows
from fecd.kernels.dispatch import kernel_set, run

MAX_BINARY_OUTPUTS = 4
MIN_BINARY_STATES = 64


def shift_register(
    outputs: Bytes, n: int, feedback: int, messages: Bytes, states: Counts, steps: int
) -> Bytes:
    """Run a binary register for `steps` from `states`, which it updates; zeros follow the message.

    Row w of `outputs` (at least 8 wide) is sent when the register holds w, newest bit lowest, and
    `feedback` masks the bits that are added to the input.
    """
    work.spend(len(messages) * steps, "convolutional encoding")
    words = np.empty((len(messages), steps * n), np.uint8)
    run("shift_register", outputs, n, feedback, rows(messages), states, words)
    return words


class Termination(NamedTuple):
    """How frames end; c/viterbi.h describes the fields."""

    overlap: int
    zero_tail: bool
    start_tries: int


def _passes(termination: Termination) -> int:
    return 1 + min(termination.start_tries, 8)


def viterbi_binary(
    labels: Bytes, states: int, n: int, termination: Termination, soft: Soft
) -> Bytes:
    """The register's inputs along the best path; c/viterbi_binary.c describes `labels`."""
    inputs = np.empty((len(soft), soft.shape[1] // n), np.uint8)
    per_step = labels.size // (2 if kernel_set() == "portable" else 32)
    work.spend(inputs.size * per_step * _passes(termination), "Viterbi decoding")
    run("viterbi_binary", labels, states, n, *termination, rows(soft), inputs)
    return inputs


class Branches(NamedTuple):
    """The branches into each state, one row a state, and the symbols of each label."""

    origins: Counts
    inputs: Counts
    labels: Counts
    outputs: Symbols


def viterbi_general(
    branches: Branches,
    free_steps: int,
    termination: Termination,
    symbols: Symbols,
    weights: Symbols,
) -> Symbols:
    """The input at each step of the path that contradicts the least weight of symbols."""
    steps = symbols.shape[1] // branches.outputs.shape[1]
    per_step = 2 * branches.origins.size + branches.outputs.size
    work.spend(len(symbols) * steps * per_step * _passes(termination), "Viterbi decoding")
    work.reserve(2 * len(branches.origins) * min(steps, 4 * termination.overlap), "the trellis")
    inputs = np.empty((len(symbols), steps), np.uint16)
    arguments = rows(symbols), rows(weights), inputs
    run("viterbi_general", *branches, free_steps, *termination, *arguments)
    return inputs


def bcjr(
    branches: Branches, meanings: Counts, k: int, termination: str, soft: Soft, length: int
) -> Soft:
    """The log-likelihood ratio of each message bit; `meanings` holds the k of them on each branch."""
    steps = soft.shape[1] // branches.outputs.shape[1]
    work.reserve(
        8 * steps * len(branches.origins), "BCJR decoding", "set frame_bits to use shorter frames"
    )
    work.spend(
        len(soft)
        * (steps + 256 * (termination == "tail_biting"))
        * 12
        * (branches.origins.size + branches.outputs.size),
        "BCJR decoding",
    )
    odds = np.exp(-np.clip(soft, -40, 40), dtype=np.float32)
    out = np.empty((len(soft), length), np.float32)
    run(
        "bcjr",
        *branches,
        meanings,
        k,
        termination == "zero",
        termination == "tail_biting",
        odds,
        out,
    )
    return out
