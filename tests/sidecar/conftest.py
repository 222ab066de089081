import os
from pathlib import Path

import pytest

import fecd
from trees import ODD, PARITY, contents


@pytest.fixture
def tree(tmp_path, monkeypatch, rng):
    """The contents of ./tree, which has a parity file."""
    monkeypatch.chdir(tmp_path)
    Path("tree/sub/deep").mkdir(parents=True)
    Path("tree/hollow").mkdir(0o750)
    sizes = {"a": 9000, "b": 9000, "big": 900_000, "empty": 0, "sub/c": 20_000, "sub/deep/d": 7}
    for name, size in (sizes | {ODD: 3000}).items():
        Path("tree", name).write_bytes(rng.bytes(size))
        os.utime(Path("tree", name), (10**9, 10**9))
    Path("tree/sub/c").chmod(0o750)
    fecd.parity("tree", output=PARITY)
    return contents()
