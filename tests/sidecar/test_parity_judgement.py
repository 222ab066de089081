"""Telling damage from what was done on purpose, and never losing either to a wrong guess."""

import os
import shutil
import time
from pathlib import Path

import pytest

import fecd
import textures
from trees import PARITY, conditions, contents, flip, rot

SECOND = 10**9
RETIMINGS = {
    "cp -r": lambda old: time.time_ns(),
    "tar": lambda old: old // SECOND * SECOND,
    "FAT": lambda old: -(-old // (2 * SECOND)) * 2 * SECOND,
    "another time zone": lambda old: old + 7 * 3600 * SECOND,
}


def retime(new_time, paths=None):
    for path in paths or contents():
        os.utime(path, ns=(new_time(os.stat(path).st_mtime_ns),) * 2)


@pytest.fixture(params=RETIMINGS)
def copied(request, tree):
    """The tree after a copy that changed its times. Its newest file by far is a."""
    retime(lambda old: old + 1_234_567_891)
    retime(lambda old: old + 10**6 * SECOND, ["tree/a"])
    fecd.parity("tree", output=PARITY, force=True)
    retime(RETIMINGS[request.param])
    return tree


@pytest.mark.parametrize("change", [lambda old: b"?" + old[1:], lambda old: old[:-999]])
def test_rot_after_a_copy_is_damage(copied, change):
    rot("tree/a", change(copied["tree/a"]))
    assert conditions(fecd.repair(PARITY)) == {"tree/a": "damaged"}
    assert contents().items() > copied.items()


def test_edits_after_a_copy_are_still_edits(copied):
    Path("tree/a").write_bytes(copied["tree/a"] + b"more")
    flip("tree/b")
    retime(lambda old: time.time_ns() + 3600 * SECOND, ["tree/b"])
    assert conditions(fecd.verify(PARITY)) == {"tree/a": "edited", "tree/b": "edited"}


def test_a_copy_of_one_folder_does_not_excuse_times_elsewhere(tree, rng):
    for name in "wxyz":
        Path("tree/hollow", name).write_bytes(rng.bytes(100))
    retime(lambda old: 10**9 * SECOND)
    fecd.parity("tree", output=PARITY, force=True)
    flip("tree/hollow/x")
    flip("tree/a")
    retime(RETIMINGS["cp -r"], [*contents("tree/hollow"), "tree/a"])
    assert conditions(fecd.verify(PARITY)) == {"tree/a": "edited", "tree/hollow/x": "damaged"}


@pytest.mark.parametrize("size", [300, 3000, 40_000])
@pytest.mark.parametrize("keeps_times", [False, True])
def test_look_alikes_that_were_all_renamed_and_rotted(tree, rng, size, keeps_times):
    shutil.rmtree("tree")
    os.mkdir("tree")
    for number, content in enumerate(textures.similar_files(rng, 60, size)):
        Path(f"tree/{number}").write_bytes(content)
    retime(lambda old: 10**9 * SECOND)
    os.remove(PARITY)
    fecd.parity("tree", output=PARITY)
    whole = contents()
    for path, name in zip(whole, rng.permutation(60), strict=True):
        flip(path, rng.integers(size))
        os.rename(path, f"tree/new-{name}")
    if not keeps_times:
        retime(RETIMINGS["cp -r"])
    fecd.repair(PARITY, force=True)
    assert contents().items() > whole.items()
