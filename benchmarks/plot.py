"""python -m benchmarks.plot FILE draws bit error rate against Eb/N0."""

import math
import sys
from itertools import count

import numpy as np
from matplotlib.figure import Figure

from fecd.analysis import capacity
from fecd.analysis.simulation import Simulation
from fecd.descriptions.families import resolve
from fecd.framing.decoding import Options

# Each code's message bits in a frame, step in dB, and marker.
_CODES = {
    "hamming-7-4": (1000, 1, "v"),
    "golay-24-12": (1200, 1, "^"),
    "rs-255-223": (1784, 0.25, "s"),
    "ccsds-conv": (1000, 0.5, "o"),
    "ccsds-concatenated": (8920, 0.125, "D"),
    "wifi-ldpc-1944-972": (972, 0.25, "P"),
    "lte-turbo-6144": (6144, 0.125, "X"),
}
_FLOOR, _FRAME_ERRORS, _MOST_BITS = 1e-5, 50, 100_000_000


def curve(name: str, size: int, step: float) -> list[tuple[float, float]]:
    simulation, points = Simulation(resolve(name).codec, size, Options()), []
    for index in count():
        ebn0_db = index * step
        point = simulation.point("awgn", ebn0_db, [index], _FRAME_ERRORS, _MOST_BITS // size, 1e30)
        points += [(ebn0_db, point.ber)] * bool(point.ber)
        if point.ber < _FLOOR:
            break
    return points


def draw(path: str) -> None:
    figure = Figure(figsize=(8, 4.6), layout="constrained")
    axes, grid = figure.subplots(), np.linspace(0, 10, 100)
    axes.semilogy(grid, [math.erfc(10 ** (x / 20)) / 2 for x in grid], "k--", label="uncoded")
    for name, (size, step, marker) in _CODES.items():
        axes.semilogy(*np.transpose(curve(name, size, step)), marker=marker, ms=4, label=name)
    limit = capacity.shannon_limit("awgn", 2, 1 / 2) or 0
    axes.axvline(limit, color="grey", linestyle=":", label="Shannon limit, rate 1/2")
    axes.set(xlabel="Eb/N0, dB", ylabel="Bit error rate", xlim=(0, 10), ylim=(_FLOOR, 0.3))
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right center", frameon=False)
    figure.savefig(path, dpi=110, metadata={"Software": None})


if __name__ == "__main__":
    draw(sys.argv[1])
