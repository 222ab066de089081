"""Shard parity against ISA-L, and the protect command against par2."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.contestants import Ours, random_bytes
from benchmarks.harness import Entry, Row, native, race
from fecd.container.columns import ColumnCode

_REPEATS = 20


def _parity(k: int, m: int, width: int) -> Row:
    stripe, code = random_bytes(k + m, width), ColumnCode(k, m)
    columns = Ours({"family": "reed_solomon", "n": k + m, "k": k, "q": 256}).code
    expected = columns.encode(stripe[:k].T)[:, k:].T
    matrix = np.ascontiguousarray(columns.encode(np.eye(k, dtype=np.uint8))[:, k:].T)

    def is_right() -> bool:
        same = np.array_equal(stripe[k:], expected)
        stripe[k:] = 0
        return same

    size = _REPEATS * k * width / 1e6
    entries = [
        Entry("fecd", size, lambda: [code.add_parity(stripe) for _ in range(_REPEATS)], is_right),
        Entry(
            "ISA-L",
            size,
            lambda: [native("isal_parity", matrix, stripe, k, m, width) for _ in range(_REPEATS)],
            is_right,
        ),
    ]
    return race(f"Parity for {k}+{m} shards of 1 MiB", "MB/s", entries, 0.9)


def _protect(folder: Path) -> Row:
    random_bytes(100_000_000).tofile(folder / "data")
    fecd = str(Path(sys.executable).with_name("fecd"))

    def run(*command: str) -> bool:
        return not subprocess.run(command, cwd=folder, capture_output=True, check=False).returncode

    def check_and_clear(*command: str) -> bool:
        passed = run(*command)
        for made in folder.glob("data.*"):
            made.unlink()
        return passed

    entries = [
        Entry(
            "fecd",
            100,
            lambda: run(fecd, "protect", "data"),
            lambda: check_and_clear(fecd, "verify", "data.fecd"),
        ),
        Entry(
            "par2",
            100,
            lambda: run("par2", "create", "-r14", "-t1", "-T1", "data.par2", "data"),
            lambda: check_and_clear("par2", "verify", "data.par2"),
            rounds=1,
        ),
    ]
    return race("`fecd protect`, 100 MB, whole command", "MB/s", entries, 30)


def rows() -> Iterator[Row]:
    yield _parity(10, 4, 1 << 20)
    with tempfile.TemporaryDirectory() as folder:
        yield _protect(Path(folder))
