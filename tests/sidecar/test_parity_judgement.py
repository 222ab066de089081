"""Telling damage from what was done on purpose, and never losing either to a wrong guess."""

import itertools
import os
import shutil
import sqlite3
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

import fecd
import textures
from trees import PARITY, command, conditions, contents, flip, rot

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


@pytest.mark.parametrize("is_copied", [False, True])
def test_an_old_log_is_not_put_back_beside_a_newer_database(tree, is_copied):
    database = sqlite3.connect("tree/db", isolation_level=None)
    database.executescript("pragma journal_mode=wal; create table notes(text)")
    retime(lambda old: 10**9 * SECOND)
    fecd.parity("tree", output=PARITY, force=True)
    database.executemany("insert into notes values(?)", [("note",)] * 50)
    database.close()
    if is_copied:
        retime(RETIMINGS["cp -r"])
    flip("tree/a")
    run = command("repair", PARITY)
    assert (run.returncode, Path("tree/a").read_bytes()) == (1, tree["tree/a"])
    assert b"missing: 'tree/db-wal'; the tree has been in use" in run.stderr
    database = sqlite3.connect("tree/db")
    assert database.execute("select count(*) from notes").fetchone() == (50,)
    database.close()


@pytest.fixture
def used(tree):
    Path("tree/a").write_bytes(b"edit")
    os.rename("tree/b", "tree/moved")
    shutil.rmtree("tree/sub")
    return tree


def test_a_tree_in_use_gets_files_back_only_on_request(used):
    before, report = contents(), fecd.repair(PARITY)
    assert all(file.on_request for file in report.files)
    assert (report.written, contents()) == ([], before)
    fecd.repair(PARITY, force=True)
    assert contents().items() > used.items()


@pytest.mark.parametrize(
    ("only", "written"),
    [
        ("tree/a", ["a"]),
        (["b", Path("sub/deep/d")], ["b", "sub", "sub/deep", "sub/deep/d"]),
        ("./tree/sub/", ["sub", "sub/c", "sub/deep", "sub/deep/d"]),
        ("tree", ["a", "b", "sub", "sub/c", "sub/deep", "sub/deep/d"]),
        ("tree/big", []),
        ([], []),
    ],
)
def test_only_restores_what_is_named(used, only, written):
    report = fecd.repair(PARITY, only=only)
    assert report.written == list(conditions(report)) == [f"tree/{name}" for name in written]
    assert b"edit" in contents().values()


def test_only_from_the_command(used):
    run = command("repair", PARITY, "--only", os.path.abspath("tree/b"), "--only", "sub/c")
    assert (run.returncode, run.stderr.count(b"; repaired")) == (0, 3)
    for name in "tree/moved", "", "..", "tree/su":
        with pytest.raises(fecd.InvalidRequest, match="does not protect"):
            fecd.repair(PARITY, only=name)
    with pytest.raises(fecd.InvalidRequest, match="`only`"):
        fecd.repair(fecd.protect(b"data"), only="a")


def refuses_new_parity(match, source="tree"):
    before = contents(".")
    with pytest.raises(fecd.InvalidRequest, match=f"{match}.*delete that parity file"):
        fecd.parity(source, output=PARITY, force=True)
    return contents(".") == before


def test_new_parity_does_not_vouch_for_rot_after_a_copy(copied):
    flip("tree/a")
    assert refuses_new_parity("damage to 1 file")


@pytest.mark.parametrize("path", ["tree/big", "tree/sub/deep/d"])
def test_new_parity_does_not_vouch_for_a_rotten_file_that_was_renamed(copied, path):
    flip(path)
    os.rename(path, "tree/moved")
    assert refuses_new_parity("damage to 1 file")


@pytest.mark.parametrize("lose", [os.remove, lambda path: os.truncate(path, 0)])
@pytest.mark.parametrize("paths", [["big"], ["a", "b", "sub/c"]], ids=["bytes", "files"])
def test_new_parity_is_not_made_of_a_tree_that_is_largely_gone(tree, lose, paths):
    for path in paths:
        lose(f"tree/{path}")
    assert refuses_new_parity("are gone")


def test_new_parity_is_not_made_of_an_empty_mount_point_or_another_tree(tree):
    os.mkdir("mount")
    assert refuses_new_parity("7 of 7", "mount")
    assert refuses_new_parity("are gone", "tree/a")


def test_new_parity_is_made_after_ordinary_use(tree):
    os.remove("tree/a")
    os.rename("tree/big", "tree/moved")
    Path("tree/moved").write_bytes(b"edited" + tree["tree/big"][6:])
    Path("tree/b").write_bytes(b"edited")
    os.rename("tree/sub", "tree/other")
    fecd.parity("tree", output=PARITY, force=True)
    assert fecd.verify(PARITY).status == "clean"


def test_a_small_edit_that_kept_its_time_is_kept(tree):
    edit = flip("tree/big")
    assert fecd.repair(PARITY).files[0].kept_as == "tree/big.before-repair"
    assert contents() == tree | {"tree/big.before-repair": edit}


def test_on_a_crowded_disk_only_plain_damage_is_dropped(tree, monkeypatch):
    monkeypatch.setattr(os, "fstatvfs", lambda _: SimpleNamespace(f_bavail=40, f_frsize=4096))
    small, _, _ = flip("tree/a"), flip("tree/b"), flip("tree/big")
    rot("tree/sub/c", other := b"text" * 9 + tree["tree/sub/c"][36:])
    fecd.repair(PARITY)
    assert contents() == tree | {"tree/a.before-repair": small, "tree/sub/c.before-repair": other}


def test_files_added_in_several_folders_show_use(tree):
    """So it is when git packs the branches of a bare repository, whose old ones would win."""
    os.remove("tree/a")
    for folder in "tree", "tree/sub", "tree/hollow":
        Path(folder, "new").write_text("new")
    assert fecd.repair(PARITY).written == []


def test_a_sound_file_that_is_touched_later_does_not_prolong_a_copy(copied):
    flip("tree/b")
    retime(lambda old: time.time_ns() + 3600 * SECOND, ["tree/b", "tree/big"])
    assert conditions(fecd.verify(PARITY)) == {"tree/b": "edited"}


@pytest.mark.parametrize("is_one_missing", [False, True])
def test_rewritten_pages_in_a_copy_hold_back_what_is_missing(tree, rng, is_one_missing):
    rot("tree/a", rng.bytes(4096) + tree["tree/a"][4096:])
    flip("tree/sub/c")
    if is_one_missing:
        os.remove("tree/b")
    retime(RETIMINGS["cp -r"])
    assert fecd.repair(PARITY).written == ["tree/a"] * (not is_one_missing) + ["tree/sub/c"]


def test_a_tool_that_rewrites_every_file_shortens_some_on_purpose(tree):
    for path in "tree/big", "tree/sub/deep/d":
        Path(path).write_bytes(tree[path][1:])
    retime(RETIMINGS["cp -r"])
    assert set(conditions(fecd.verify(PARITY)).values()) == {"edited"}


def test_new_parity_does_not_vouch_for_rot_in_every_file_of_a_copy(tree):
    os.remove("tree/empty")
    for path in contents():
        flip(path)
    retime(RETIMINGS["cp -r"])
    assert refuses_new_parity("damage to 6 file")


def test_new_parity_does_not_vouch_for_rot_in_a_tree_that_was_moved_by_a_copy(tree):
    shutil.copytree("tree", "new", copy_function=shutil.copy)
    shutil.rmtree("tree")
    os.renames("new", "tree/new")
    flip("tree/new/big")
    assert refuses_new_parity("damage to 1 file.*'tree/new/big'")
    fecd.verify(PARITY, warn=(warnings := []).append)
    assert "'tree/new/big' looks like 'tree/big', renamed and damaged" in warnings[0]


@pytest.mark.parametrize("renamed", [["twin"], ["a", "twin"]])
def test_new_parity_does_not_vouch_for_rot_in_one_of_two_equal_files(tree, renamed):
    shutil.copy2("tree/a", "tree/twin")
    fecd.parity("tree", output=PARITY, force=True)
    flip("tree/twin")
    for name in renamed:
        os.rename(f"tree/{name}", f"tree/{name}-moved")
    assert refuses_new_parity("damage to 1 file")


@pytest.mark.parametrize("order", ["0ab", "zba"])
@pytest.mark.parametrize("is_rotten", [False, True])
def test_files_that_are_renumbered(tree, order, is_rotten):
    retime(lambda old: old + 60 * SECOND, ["tree/b"])
    fecd.parity("tree", output=PARITY, force=True)
    for new, old in itertools.pairwise(order):
        os.rename(f"tree/{old}", f"tree/{new}")
    if is_rotten:
        flip(f"tree/{order[1]}")
        assert refuses_new_parity("damage to 1 file")
    else:
        fecd.parity("tree", output=PARITY, force=True)
        assert fecd.verify(PARITY).status == "clean"


def test_new_parity_mentions_what_it_does_differently(tree):
    fecd.parity("tree", exclude="sub", output=PARITY, force=True)
    Path("tree/a.before-repair").touch()
    fecd.parity("tree", output=PARITY, force=True, warn=(warnings := []).append)
    os.truncate(PARITY, 100)
    fecd.parity("tree", exclude="*-repair", output=PARITY, force=True, warn=warnings.append)
    for warning, mention in zip(warnings, ["kept", "excluded 'sub'", "not checked"], strict=True):
        assert mention in warning
