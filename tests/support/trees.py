"""Trees of files on a disk, for the tests of parity files."""

import os
import subprocess
import sys
from pathlib import Path

PARITY = "tree.parity.fecd"
ODD = os.fsdecode(b"-\xff\n\x1b[31m \\ \xc3\xa9" + b"x" * 240)


def contents(root="tree"):
    return {str(p): p.read_bytes() for p in Path(root).rglob("*") if p.is_file()}


def rot(path, content):
    """Changes a file as a disk does, without changing its time."""
    before = os.stat(path)
    Path(path).write_bytes(content)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def flip(path, place=5):
    content = bytearray(Path(path).read_bytes())
    content[place] ^= 1
    rot(path, content)
    return bytes(content)


def conditions(report):
    return {file.path: file.condition for file in report.files}


def command(*arguments, **options):
    line = [sys.executable, "-m", "fecd", *arguments]
    return subprocess.run(line, capture_output=True, check=False, **options)
