"""Trees on a disk: what is repaired, what is left alone, and what a stop at any moment leaves."""

import errno
import itertools
import json
import os
import resource
import shutil
import signal
import stat
from pathlib import Path

import pytest

import damages
import fecd
import textures
from fecd.cli.arguments import execute
from fecd.sidecar import writing
from fecd.sidecar.manifest import Entry
from fecd.storage import MemoryBlob
from trees import ODD, PARITY, command, conditions, contents, flip, rot


def test_every_kind_of_damage_at_once(tree, rng):
    parity = Path(PARITY).read_bytes()
    assert fecd.verify(PARITY).status == "clean"
    shutil.rmtree("tree/sub")
    os.rmdir("tree/hollow")
    os.remove("tree/empty")
    os.rename("tree/a", "tree/moved")
    rot("tree/big", damages.scattered(rng, tree["tree/big"], 0.002))
    rot(f"tree/{ODD}", tree[f"tree/{ODD}"][:1000])
    Path(PARITY).write_bytes(damages.run(rng, parity, 0.1, "cut"))
    damaged, report = contents(), fecd.verify(PARITY)
    assert (report.status, contents()) == ("corrected", damaged)
    gone = "sub", "sub/c", "sub/deep", "sub/deep/d", "hollow", "empty"
    assert conditions(report) == {
        **{f"tree/{name}": "missing" for name in gone},
        "tree/a": "renamed",
        "tree/big": "damaged",
        f"tree/{ODD}": "damaged",
    }
    assert set(fecd.repair(PARITY).written) == {*conditions(report), PARITY}
    assert contents().items() > tree.items()
    assert Path(PARITY).read_bytes() == parity
    assert os.stat("tree/sub/c").st_mtime == 10**9
    assert {stat.S_IMODE(os.stat(f"tree/{n}").st_mode) for n in ("sub/c", "hollow")} == {0o750}
    assert fecd.verify(PARITY).status == "clean"


def test_a_file_too_large_to_rebuild_is_found_renamed_and_damaged(tree, rng):
    os.rename("tree/big", "tree/sub/other")
    rot("tree/sub/other", damages.run(rng, tree["tree/big"], 0.05, "noise", 0))
    assert fecd.repair(PARITY).files[0].found_at == "tree/sub/other"
    assert contents().items() > tree.items()


def test_swapped_files(tree):
    rot("tree/big", tree["tree/a"])
    rot("tree/a", tree["tree/big"])
    fecd.repair(PARITY)
    assert contents().items() > tree.items()


def test_an_empty_file_that_gained_content(tree):
    rot("tree/empty", b"x")
    Path("tree/new").touch()
    fecd.repair(PARITY)
    assert contents() == tree | {"tree/new": b"", "tree/empty.before-repair": b"x"}


def test_a_device_is_not_said_to_be_repaired():
    with pytest.raises(fecd.InvalidRequest, match="give an output"):
        fecd.repair(fecd.parity(b"data"), data=os.devnull)


def test_a_single_file_that_was_renamed(tree):
    fecd.parity("tree/big", output="tree/big.parity.fecd")
    os.rename("tree/big", "tree/other")
    assert conditions(fecd.repair("tree/big.parity.fecd")) == {"tree/big": "renamed"}
    assert Path("tree/big").read_bytes() == Path("tree/other").read_bytes() == tree["tree/big"]


def test_an_edit_is_left_alone_unless_forced_and_is_then_kept(tree):
    Path("tree/a").write_bytes(edit := b"!" + tree["tree/a"][1:])
    Path("tree/a.before-repair").write_bytes(b"taken")
    os.utime("tree/big")
    run = command("repair", PARITY)
    assert (run.returncode, b"--force" in run.stderr) == (1, True)
    assert contents() == tree | {"tree/a": edit, "tree/a.before-repair": b"taken"}
    assert conditions(fecd.verify(PARITY)) == {"tree/a": "edited"}
    assert command("repair", "--force", PARITY).returncode == 0
    assert contents() == tree | {"tree/a.before-repair": b"taken", "tree/a.before-repair-2": edit}


@pytest.mark.parametrize("change", [lambda old: old + b"more", lambda old: b"text" * 9 + old[36:]])
def test_other_data_under_the_old_time_is_kept(tree, change):
    rot("tree/a", new := change(tree["tree/a"]))
    assert fecd.repair(PARITY).files[0].kept_as == "tree/a.before-repair"
    assert contents() == tree | {"tree/a.before-repair": new}


def test_a_lost_file_is_left_as_it_is_and_the_others_are_repaired(tree):
    rot("tree/big", half := tree["tree/big"][:450_000])
    os.rename("tree/a", "tree/moved")
    run = command("repair", "--json", PARITY)
    assert (run.returncode, json.loads(run.stdout)["written"]) == (3, ["tree/a"])
    assert contents() == tree | {"tree/big": half, "tree/moved": tree["tree/a"]}


def test_the_commands_print_odd_names_as_text(tree):
    assert command("parity", ".", cwd="tree").returncode == 2
    assert command("parity", "tree/", "--force", "--sector", "512").returncode == 0
    assert command("verify", PARITY).returncode == 0
    os.remove(f"tree/{ODD}")
    run = command("verify", PARITY)
    assert (run.returncode, run.stdout.count(b"\n"), b"\x1b" in run.stdout) == (1, 2, False)
    assert (
        json.loads(command("verify", "--json", PARITY).stdout)["files"][0]["path"] == f"tree/{ODD}"
    )
    os.rename(PARITY, "elsewhere")
    assert b"--data" in command("repair", "elsewhere").stderr
    assert command("repair", "elsewhere", "--data", "tree").returncode == 0
    assert contents() == tree


def test_a_container_with_the_name_of_a_parity_file(tree):
    fecd.protect(PARITY, output="x.parity.fecd")
    assert type(fecd.verify("x.parity.fecd")) is fecd.Verification


def test_links_are_neither_protected_nor_followed(tree):
    os.rename("tree/sub", "outside")
    os.symlink("../outside", "tree/sub")
    os.remove("outside/c")
    os.remove("tree/a")
    os.symlink("../outside/new", "tree/a")
    before, report = contents("outside"), fecd.repair(PARITY, force=True)
    assert set(conditions(report).values()) == {"obstructed"}
    assert (report.written, contents("outside")) == ([], before)
    warnings = []
    fecd.parity("tree", warn=warnings.append)
    assert [warning.split("'")[1] for warning in warnings] == ["tree/a", "tree/sub"]


@pytest.mark.parametrize(
    "path", [b"../x", b"..", b"/x", b"d/../../x", b"d/..", b"d//x", b"x\0", b"", b".", b"d", b"e/x"]
)
def test_a_path_cannot_leave_the_tree(path, tmp_path):
    entries = [Entry(name, mode=stat.S_IFDIR | 0o755) for name in (b"", b"d")] + [Entry(path)]
    made = []
    files = [(entry, MemoryBlob(b"")) for entry in entries]
    writing.write(files, 15, None, lambda size: made.append(MemoryBlob.empty(size)) or made[0])
    with pytest.raises(fecd.InvalidPayload, match="the path"):
        fecd.repair(made[0], data=tmp_path / "tree")
    assert not os.listdir(tmp_path)


@pytest.mark.parametrize(
    ("path", "mode", "expected"), [("a", 0o644, 0o644), ("a", 0o640, 0o640), ("sub", 0o700, 0o600)]
)
def test_the_parity_is_no_more_public_than_the_tree(tree, path, mode, expected):
    os.chmod("tree/sub/c", 0o644)
    os.chmod("tree/hollow", 0o755)
    os.chmod(f"tree/{path}", mode)
    fecd.parity("tree", output="new")
    assert stat.S_IMODE(os.stat("new").st_mode) == expected


def test_parity_that_is_kept_within_the_tree(tree):
    for _ in range(2):
        fecd.parity("tree", output="tree/own", force=True)
    assert fecd.verify("tree/own", data="tree").status == "clean"
    with pytest.raises(fecd.InvalidRequest, match="would replace"):
        fecd.parity("tree/a", output="tree/a", force=True)


def test_an_unreadable_sector_is_repaired(tree, monkeypatch):
    read, failing = os.preadv, os.stat("tree/big").st_ino

    def preadv(descriptor, buffers, offset):
        if os.fstat(descriptor).st_ino == failing and offset <= 70_000 < offset + len(buffers[0]):
            raise OSError(errno.EIO, "Input/output error")
        return read(descriptor, buffers, offset)

    with open("tree/big", "rb"):  # This keeps the inode's number from being used again.
        monkeypatch.setattr(os, "preadv", preadv)
        assert fecd.repair(PARITY).written == ["tree/big"]
    assert contents() == tree


@pytest.mark.parametrize("is_timeless", [False, True])
def test_a_small_change_is_kept_unless_the_time_shows_it_to_be_rot(tree, is_timeless):
    source = tree["tree/a"] if is_timeless else "tree/a"
    fecd.parity(source, output="tree/a.parity.fecd")
    Path("tree/a").write_bytes(version := b"v1" + tree["tree/a"][2:])
    os.utime("tree/a", (10**8, 10**8))
    assert fecd.repair("tree/a.parity.fecd").files[0].kept_as == "tree/a.before-repair"
    assert contents().items() > (tree | {"tree/a.before-repair": version}).items()


@pytest.mark.parametrize(("source", "parity"), [("tree", PARITY), ("tree/a", "a.parity.fecd")])
def test_new_parity_does_not_vouch_for_rot(tree, source, parity):
    fecd.parity(source, output=parity, force=True)
    rot("tree/a", b"?!" + tree["tree/a"][2:])
    before = contents(".")
    with pytest.raises(fecd.InvalidRequest, match=r"damage to 1 file.*'tree/a'"):
        fecd.parity(source, output=parity, force=True)
    assert contents(".") == before
    os.utime("tree/a")
    fecd.parity(source, output=parity, force=True)
    assert fecd.verify(parity, data=source).status == "clean"


@pytest.mark.parametrize("size", [0, 1000])
def test_a_ruined_parity_file_is_replaced(tree, size):
    os.truncate(PARITY, size)
    fecd.parity("tree", output=PARITY, force=True)
    assert fecd.verify(PARITY).status == "clean"


@pytest.mark.parametrize("mode", [0o1777, 0o2775])
def test_a_shared_folder_comes_back_with_its_flags(tree, mode):
    os.chmod("tree/hollow", mode)
    os.chmod("tree/a", 0o6755)
    fecd.parity("tree", output=PARITY, force=True)
    os.rmdir("tree/hollow")
    os.remove("tree/a")
    fecd.repair(PARITY)
    assert [stat.S_IMODE(os.stat(f"tree/{n}").st_mode) for n in ("hollow", "a")] == [mode, 0o755]


def test_a_kept_file_does_not_take_the_name_of_a_missing_one(tree):
    Path("tree/sub/c.before-repair").write_bytes(b"protected")
    fecd.parity("tree", output=PARITY, force=True)
    whole = contents()
    os.remove("tree/sub/c.before-repair")
    rot("tree/sub/c", other := b"something else altogether")
    fecd.repair(PARITY)
    assert contents() == whole | {"tree/sub/c.before-repair-2": other}


def test_a_kept_file_is_where_the_report_says_and_has_whole_characters(tree):
    os.rename("tree/a", long := "tree/x" + "é" * 120)
    os.symlink(long, "link")
    fecd.parity("link", output="link.parity.fecd")
    rot(long, longer := tree["tree/a"] + b"more")
    kept = Path(fecd.repair("link.parity.fecd").files[0].kept_as)
    assert (kept.name, kept.read_bytes()) == ("x" + "é" * 99 + ".before-repair", longer)


def test_a_closed_folder_does_not_stop_the_repair_of_others(tree, monkeypatch, capsys):
    """Modes do not stop root, so the folder is closed by a stand-in for `mkdir`."""

    def mkdir(*args, **options):
        raise OSError(errno.EACCES, "Permission denied")

    shutil.rmtree("tree/sub/deep")
    Path("tree/z").write_bytes(b"last")
    fecd.parity("tree", output=PARITY, force=True)
    shutil.rmtree("tree/sub")
    os.remove("tree/z")
    monkeypatch.setattr(os, "mkdir", mkdir)
    assert execute(["repair", "--json", PARITY]) == 2
    report = json.loads(capsys.readouterr().out)
    assert [file["path"] for file in report["files"] if file["error"]] == ["tree/sub", "tree/sub/c"]
    assert (report["written"], Path("tree/z").read_bytes()) == (["tree/z"], b"last")


def refuse(monkeypatch, name, call="open", number=errno.EACCES):
    """Modes do not stop root, so a stand-in for a function of `os` refuses the name."""
    real = getattr(os, call)

    def guarded(path, *args, **options):
        if path == name:
            raise OSError(number, os.strerror(number))
        return real(path, *args, **options)

    monkeypatch.setattr(os, call, guarded)


@pytest.mark.parametrize(
    ("name", "closed"),
    [(b"b", "tree/b"), (b"big", "tree/big"), (b"deep", "tree/sub/deep/d")],
    ids=["small file", "more than the parity can replace", "folder"],
)
def test_a_file_that_cannot_be_opened_is_reported_and_left_alone(
    tree, monkeypatch, capsys, name, closed
):
    os.rename("tree/a", "tree/moved")
    before = os.stat(closed)
    refuse(monkeypatch, name)
    assert conditions(fecd.verify(PARITY)) == {"tree/a": "renamed", closed: "unreadable"}
    assert execute(["verify", PARITY]) == 2
    assert capsys.readouterr().out.splitlines()[1:] == [
        f"unreadable: {closed!r}; Permission denied"
    ]
    assert execute(["repair", "--force", "--json", PARITY]) == 2
    shown = capsys.readouterr()
    assert json.loads(shown.out)["written"] == ["tree/a"]
    assert f"1 file(s) could not be read, such as {closed!r}" in shown.err
    assert (os.stat(closed), Path("tree/a").read_bytes()) == (before, tree["tree/a"])


def test_parity_repairs_other_files_and_itself_around_an_unreadable_one(tree, monkeypatch):
    parity = Path(PARITY).read_bytes()
    Path(PARITY).write_bytes(parity[:-100])
    rot("tree/a", b"")
    refuse(monkeypatch, b"b")
    assert fecd.repair(PARITY).written == ["tree/a", PARITY]
    assert (contents(), Path(PARITY).read_bytes()) == (tree, parity)


def test_an_unreadable_file_is_not_called_lost_and_hides_no_loss(tree, monkeypatch):
    os.remove("tree/big")
    refuse(monkeypatch, b"b")
    assert execute(["verify", PARITY]) == 3
    with pytest.raises(fecd.Uncorrectable) as caught:
        fecd.repair(PARITY)
    assert caught.value.members["lost_files"] == ["tree/big"]


def test_an_empty_path_is_not_the_current_folder(tree):
    before = contents(".")
    with pytest.raises(fecd.InvalidRequest, match="is empty"):
        fecd.repair(PARITY, data="")
    assert contents(".") == before


@pytest.mark.parametrize("output", ["tree/a", "./tree/a.parity.fecd"])
def test_an_output_replaces_neither_the_data_nor_its_parity(tree, output):
    fecd.parity("tree/a", output="tree/a.parity.fecd")
    Path("tree/a").write_bytes(tree["tree/a"] + b"the only copy of this")
    before = contents()
    with pytest.raises(fecd.InvalidRequest, match="would replace"):
        fecd.repair("tree/a.parity.fecd", output=output, force=True)
    assert contents() == before


def test_no_empty_shell_is_made_of_a_tree_that_has_moved(tree):
    os.rename("tree", "moved")
    with pytest.raises(fecd.Uncorrectable):
        fecd.repair(PARITY)
    assert not os.path.exists("tree")


@pytest.mark.parametrize("change", [lambda old: old + b"more", lambda old: old[:-20_000]])
def test_a_renamed_file_is_found_at_another_size(tree, change):
    os.remove("tree/big")
    Path("tree/other").write_bytes(other := change(tree["tree/big"]))
    assert fecd.repair(PARITY).files[0].found_at == "tree/other"
    assert contents() == tree | {"tree/other": other}


@pytest.mark.parametrize("size", [20_000, 30_000])
def test_a_common_header_does_not_make_a_file_renamed(tree, rng, size):
    os.remove("tree/sub/c")
    Path("tree/other").write_bytes(tree["tree/sub/c"][:4096] + rng.bytes(size - 4096))
    assert conditions(fecd.verify(PARITY)) == {"tree/sub/c": "missing"}


def test_a_renamed_file_that_is_damaged_beyond_recognition(tree, rng):
    fecd.parity("tree/sub/c", overhead=50, output="c.parity.fecd")
    whole = tree["tree/sub/c"]
    os.remove("tree/sub/c")
    Path("tree/sub/other").write_bytes(whole[:64] + damages.scattered(rng, whole[64:], 0.05))
    fecd.repair("c.parity.fecd", data="tree/sub/c")
    assert Path("tree/sub/c").read_bytes() == whole


def test_progress_moves_within_one_large_file(tmp_path):
    (path := tmp_path / "large").write_bytes(bytes(size := 9 << 20))
    seen = []
    fecd.verify(fecd.parity(path), data=path, progress=lambda done, _: seen.append(done))
    assert seen == sorted(seen)
    assert any(0 < done < size // 2 for done in seen)


def _damage(tree):
    rot("tree/a", tree["tree/b"])
    rot("tree/b", tree["tree/a"])
    rot("tree/sub/c", tree["tree/sub/c"][:5000] + b"the only copy of this")
    shutil.rmtree("tree/sub/deep")
    os.truncate(PARITY, os.path.getsize(PARITY) - 100)
    return contents(".")


def _repair_until(step, fault):
    """Repair in a child process that meets a fault at this change to the disk. True if it ended first."""
    if child := os.fork():
        return os.waitpid(child, 0)[1] == 0
    steps = itertools.count()

    def faulty(call):
        return lambda *args, **options: fault() if next(steps) == step else call(*args, **options)

    try:
        for name in ("pwrite", "rename", "replace", "link", "mkdir", "unlink", "utime"):
            setattr(os, name, faulty(getattr(os, name)))
        os._exit(any(file.error for file in fecd.repair(PARITY).files))
    finally:
        os._exit(1)


def _fill_disk():
    raise OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("fault", [lambda: os.kill(os.getpid(), signal.SIGKILL), _fill_disk])
def test_a_stop_at_any_step_leaves_nothing_worse(tree, tmp_path_factory, fault):
    whole, before = contents("."), _damage(tree)
    saved = shutil.copytree(".", tmp_path_factory.mktemp("saved") / "all")
    for step in itertools.count():
        has_ended, now = _repair_until(step, fault), contents(".")
        assert all(now.get(path) in (before.get(path), whole[path]) for path in whole)
        assert all(before[path] in now.values() for path in before if path != PARITY)
        fecd.repair(PARITY)
        assert contents(".").items() >= whole.items()
        if has_ended:
            break
        shutil.rmtree("tree")
        shutil.copytree(saved, ".", dirs_exist_ok=True)
    assert step > 40


def test_a_file_that_does_not_fit_stops_no_other_and_hides_nothing(tree):
    """The limit on a file's size lets the scratch file in TMPDIR be, since big has a whole copy."""
    shutil.copy("tree/big", "tree/spare")
    for path in "tree/a", "tree/big", "tree/sub/c", PARITY:
        os.truncate(path, os.path.getsize(path) - 100)
        os.utime(path, (10**9, 10**9))
    before = contents(".")
    limit = resource.RLIMIT_FSIZE, (100_000, 100_000)
    run = command("repair", PARITY, preexec_fn=lambda: resource.setrlimit(*limit))
    after, said = contents("."), run.stderr.decode()
    assert run.returncode == 2
    assert all(after[p] == tree[p] and f"{p!r}; repaired" in said for p in ("tree/a", "tree/sub/c"))
    assert all(after[p] == before[p] for p in ("tree/big", PARITY))
    assert said.count("could not be written: File too large") == 2


@pytest.mark.parametrize(("call", "number"), [("lstat", errno.EBADMSG), ("open", errno.ELOOP)])
def test_a_bad_inode_stops_no_other_file(tree, monkeypatch, call, number):
    os.rename("tree/big", "tree/moved")
    refuse(monkeypatch, b"b", call, number)
    assert conditions(fecd.repair(PARITY)) == {"tree/b": "unreadable", "tree/big": "renamed"}
    assert Path("tree/big").read_bytes() == tree["tree/big"]
    with pytest.raises(OSError, match="'tree/b'"):
        fecd.parity("tree")


def test_a_file_that_is_written_during_a_repair_stops_no_other(tree):
    def write_to_a(done, total):
        if done >= total // 2:
            Path("tree/a").write_bytes(b"new")

    rot("tree/a", tree["tree/b"])
    os.remove("tree/sub/c")
    Path("tree/copy").write_bytes(tree["tree/a"])
    report = fecd.repair(PARITY, progress=write_to_a)
    assert (report.written, Path("tree/a").read_bytes()) == (["tree/sub/c"], b"new")
    assert "changed while" in report.files[0].error


@pytest.mark.parametrize("line", [("repair", PARITY), ("verify", "-", "--data", "tree")])
def test_a_full_tmpdir_is_named(tree, tmp_path_factory, line):
    rot("tree/big", tree["tree/big"][:-5000])
    before, folder = contents("."), str(tmp_path_factory.mktemp("scratch"))
    run = command(
        *line,
        input=before[PARITY],
        env=os.environ | {"TMPDIR": folder},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000)),
    )
    assert (run.returncode, contents(".")) == (2, before)
    assert f"{folder!r}: File too large; set TMPDIR" in run.stderr.decode()


@pytest.mark.parametrize("is_sparse", [False, True])
def test_a_file_has_holes_after_a_repair_if_it_had_them(tree, is_sparse):
    Path("vm").write_bytes(b"boot" + bytes(0 if is_sparse else 4_000_000))
    os.truncate("vm", 4_000_004)
    fecd.parity("vm", output="vm.parity.fecd")
    before = os.stat("vm")
    with open("vm", "r+b") as file:
        file.write(b"ROT")
    os.utime("vm", ns=(before.st_mtime_ns,) * 2)
    fecd.repair("vm.parity.fecd")
    assert Path("vm").read_bytes() == b"boot" + bytes(4_000_000)
    assert os.stat("vm").st_blocks == pytest.approx(before.st_blocks, abs=16)


@pytest.mark.parametrize("only", [None, "sub/twin"])
def test_hard_links_stay_links(tree, only):
    os.link("tree/a", "tree/sub/twin")
    fecd.parity("tree", output=PARITY, force=True)
    whole, edit, warnings = contents(), flip("tree/a"), []
    fecd.repair(PARITY, only=only, warn=warnings.append)
    assert (contents(), warnings) == (whole | {"tree/a.before-repair": edit}, [])
    assert os.path.samefile("tree/a", "tree/sub/twin")


def warnings_of_verify():
    fecd.verify(PARITY, warn=(warnings := []).append)
    return "\n".join(warnings)


def test_a_hard_link_from_outside_the_tree_is_mentioned(tree):
    os.link("tree/a", "outside")
    assert not warnings_of_verify()
    flip("tree/a")
    assert "'tree/a' has hard links" in warnings_of_verify()


def test_another_mode_is_mentioned(tree):
    os.chmod("tree/sub", 0o711)
    os.chmod("tree/sub/c", 0o700)
    assert "2 file(s) have another mode or owner" in warnings_of_verify()


def test_edits_that_use_up_the_margin_are_mentioned(tree):
    Path("tree/a").write_bytes(b"edit")
    assert not warnings_of_verify()
    Path("tree/big").write_bytes(tree["tree/big"][:-100_000])
    assert "make the parity again" in warnings_of_verify()


@pytest.mark.parametrize("there", [None, "empty", "other files"])
def test_parity_on_another_disk_builds_no_second_tree_unasked(tree, there):
    os.makedirs("disk/tree" if there else "disk")
    if there == "other files":
        Path("disk/tree/notes").write_text("unrelated")
    fecd.parity("tree", overhead=150, output=(parity := "disk/tree.parity.fecd"))
    before = contents("disk")
    for verb in "verify", "repair":
        run = command(verb, parity)
        assert (run.returncode, run.stdout, contents("disk")) == (3, b"", before)
        assert b"nothing that this parity file protects is at 'disk/tree'" in run.stderr
        assert b"--data" in run.stderr
    fecd.repair(parity, data="disk/tree")
    assert Path("disk/tree/big").read_bytes() == tree["tree/big"]


def test_a_single_file_that_is_elsewhere(tree):
    fecd.parity("tree/big", output="big.parity.fecd")
    assert (
        b"is at 'big'; if it is elsewhere, name its data with --data"
        in command("verify", "big.parity.fecd").stderr
    )


def test_a_folder_stands_for_its_parity_file(tree):
    os.remove("tree/a")
    assert conditions(fecd.verify("tree/")) == {"tree/a": "missing"}
    assert command("repair", ".", cwd="tree").returncode == 0
    assert contents() == tree
    run = command("verify", "tree/sub")
    assert (
        run.returncode,
        b"no 'tree/sub.parity.fecd'" in run.stderr,
        b"--data" in run.stderr,
    ) == (2, True, True)
    fecd.parity("tree/a", output="tree/a.parity.fecd")
    with pytest.raises(fecd.InvalidPayload, match=r"did you mean 'tree/a\.parity\.fecd'"):
        fecd.verify("tree/a")


@pytest.mark.parametrize(
    "kind", ["scattered", "long slips", "run of cut at None", "zeros at None and scattered"]
)
def test_the_promised_damage_to_many_similar_files(tmp_path, rng, kind):
    files = textures.similar_files(rng, 180, 6000)
    for number, content in enumerate(files):
        (tmp_path / f"{number:03}").write_bytes(content)
    parity = fecd.parity(tmp_path)
    if kind == "long slips":
        damaged = [damages.slips(rng, one, n % 18 == 0, 3000) for n, one in enumerate(files)]
    elif kind == "run of cut at None":
        damaged = [b"" if 50 <= n < 68 else one for n, one in enumerate(files)]
    else:
        stream = damages.PROMISED[kind](rng, b"".join(files))
        damaged = [stream[start : start + 6000] for start in range(0, len(stream), 6000)]
    for number, content in enumerate(damaged):
        rot(tmp_path / f"{number:03}", content)
    fecd.repair(parity, data=tmp_path)
    assert [(tmp_path / f"{number:03}").read_bytes() for number in range(180)] == files
