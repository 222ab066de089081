"""What is left out of a parity file, and what was added since."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

import fecd
from fecd.sidecar.exclusions import excluding
from fecd.sidecar.tree import Tree
from trees import PARITY, command, conditions

FILES = [
    *[
        "a.txt",
        "b.log",
        ".h.log",
        "build/x.o",
        "build/keep",
        "build/sub/y.log",
        "src/build/z",
        "src/a.txt",
    ],
    *["src/deep/c.jpg", "src/deep/build", "lost+found/#1", "#x", "!x", "*", "A.LOG", "{a,b}"],
    *("x y ", "new\nline.log"),
]
PATTERNS = [
    *[
        "*.log",
        "build",
        "build/",
        "/build",
        "build/*",
        "build/**",
        "!build/keep",
        "!*.log",
        "*",
        "!*/",
        "!*.jpg",
        "**/deep",
    ],
    *[
        "src/**/c.jpg",
        "lost+found",
        "/a.txt",
        "!src",
        "src/*",
        "!src/deep",
        "[ab].*",
        "**/",
        "!build/",
        "*/",
        "?.txt",
    ],
    *[
        r"#x",
        r"\#x",
        r"\!x",
        r"\*",
        r"[^a].log",
        r"[[:upper:]]*",
        r"{a,b}",
        r"**",
        r"/**/z",
        r"src/*.txt",
    ],
    *("a.txt  ", "x y\\ ", ""),
]


@pytest.mark.skipif(not shutil.which("git"), reason="git is the reference")
def test_patterns_leave_out_what_git_ignores(tmp_path, rng):
    subprocess.run(["git", "init", "-q", "--bare", tmp_path / "git"], check=True)
    for name in FILES:
        (path := tmp_path / "tree" / name).parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    line = ["git", "--git-dir=../git", "--work-tree=.", "ls-files", "-oz", "-X", "../patterns"]
    for count in [1, 2, 3, 4] * 60:
        patterns = rng.choice(PATTERNS, count).tolist()
        (tmp_path / "patterns").write_text("\n".join(patterns) + "\n")
        theirs = subprocess.check_output(line, cwd=tmp_path / "tree").split(b"\0")[:-1]
        entries = Tree(str(tmp_path / "tree")).walk(excluding(patterns))
        assert {e.path for e in entries if not e.is_folder} == set(theirs), patterns


def test_what_is_excluded_is_neither_opened_nor_checked_nor_new(tree, monkeypatch):
    assert command("parity", "-f", "tree", "--exclude", "sub/", "--exclude", "[ab]").returncode == 0
    parity = Path(PARITY).read_bytes()
    os.remove("tree/a")
    Path("tree/sub/new").touch()
    report = fecd.verify(PARITY)
    assert (report.status, report.unprotected, report.size) == ("clean", 0, 903_000)
    os.truncate(PARITY, len(parity) - 100)
    fecd.repair(PARITY)
    assert Path(PARITY).read_bytes() == parity
    real = os.open
    monkeypatch.setattr(os, "open", lambda path, *a, **k: real(path != b"sub" and path, *a, **k))
    assert fecd.parity("tree", exclude="sub")


def test_files_that_were_added_are_counted(tree):
    fecd.parity("tree", output="tree/own")
    os.mkdir("tree/folder")
    for path in "tree/new", "tree/folder/new":
        Path(path).write_text("new")
    os.symlink("a", "tree/link")
    run = command("verify", "tree/own", "--data", "tree")
    assert (run.returncode, run.stdout.startswith(b"unprotected: 2 file(s)")) == (0, True)
    os.rename("tree/a", "tree/moved")
    report = fecd.verify("tree/own", data="tree")
    assert (report.unprotected, conditions(report)) == (2, {"tree/a": "renamed"})


@pytest.mark.parametrize(("source", "exclude"), [("tree/a", "x"), (b"", "x"), ("tree", [b"x"])])
def test_patterns_that_make_no_sense(tree, source, exclude):
    with pytest.raises(fecd.InvalidRequest, match="to exclude"):
        fecd.parity(source, exclude=exclude)
