"""A tree's life, played at random against a model of what its user wrote."""

import os
from contextlib import suppress
from pathlib import Path

import pytest

import fecd
import textures
from trees import PARITY, contents, flip, rot

HOUR = 3600 * 10**9


class Life:
    def __init__(self, rng):
        self.rng, self.clock, self.names = rng, 10**18 + 123, iter(range(10**6))
        self.written = {}
        """What the user last put at each path."""
        self.rotten = set()
        """The paths that rotted, and that the user has not touched since."""
        self.protected = {}
        self.guarded = set()
        """The rotten paths whose damage the parity file can see."""
        for _ in range(14):
            self.add()
        self.remake_parity()

    def pick(self, paths):
        return sorted(paths)[self.rng.integers(len(paths))]

    def new_path(self):
        os.makedirs(folder := self.pick(["tree", "tree/x", "tree/x/y"]), exist_ok=True)
        return f"{folder}/{next(self.names)}"

    def stamp(self, path):
        self.clock += 1_000_003
        os.utime(path, ns=(self.clock, self.clock))

    def forget(self, path):
        self.rotten.discard(path)
        self.guarded.discard(path)
        return self.written.pop(path, None)

    def write(self, path, content):
        self.forget(path)
        Path(path).write_bytes(content)
        self.written[path] = content
        self.stamp(path)

    def add(self):
        body = textures.DULL[self.pick(["zeros", "table", "log"])](
            self.rng, self.rng.integers(6000)
        )
        self.write(self.new_path(), self.rng.bytes(16) + body)

    def edit(self):
        old = Path(path := self.pick(self.written)).read_bytes()
        new = self.rng.bytes(8)
        self.write(
            path, [new + old[8:], old + new, new + old[: len(old) // 2]][self.rng.integers(3)]
        )

    def edit_and_keep_the_time(self):
        path = self.pick(self.written)
        self.forget(path)
        self.written[path] = flip(path, self.rng.integers(8))

    def delete(self):
        os.remove(path := self.pick(self.written))
        self.forget(path)
        self.add()

    def rename(self):
        os.rename(old := self.pick(self.written), new := self.new_path())
        self.written[new] = self.written[old]
        if old in self.rotten:
            self.rotten.add(new)
        if old in self.guarded:
            self.guarded.add(new)
        self.forget(old)

    def copy_without_times(self):
        for path in sorted(contents()):
            self.stamp(path)

    def rot(self):
        content = bytearray(Path(path := self.pick(self.written)).read_bytes())
        if path not in self.rotten and self.protected.get(path) == (
            content,
            os.stat(path).st_mtime_ns,
        ):
            self.guarded.add(path)
        content[self.rng.integers(len(content))] ^= self.rng.integers(1, 256)
        rot(path, content)
        self.rotten.add(path)

    def remake_parity(self):
        before = contents()
        try:
            fecd.parity("tree", overhead=100, output=PARITY, force=True)
        except fecd.InvalidRequest:
            return
        assert not self.guarded, "new parity vouched for rot"
        assert contents() == before
        self.protected = {path: (before[path], os.stat(path).st_mtime_ns) for path in before}
        self.rotten.clear()
        self.written = {path: before[path] for path in self.written}

    def repair(self):
        before, report = contents(), fecd.verify(PARITY)
        assert contents() == before
        with suppress(fecd.Uncorrectable):
            fecd.repair(PARITY)
        after = contents()
        assert set(before.values()) <= set(after.values()), "a repair destroyed content"
        is_edited = any(file.condition == "edited" for file in report.files)
        for file in report.files:
            if file.on_request or (is_edited and file.path not in before):
                assert after.get(file.path) == before.get(file.path)
        for path in self.guarded & {file.path for file in report.files if file.restorable}:
            assert after[path] == self.written[path], "rot was not repaired"
        # A rotten file that was renamed stays, and its content is back under its old name.
        self.guarded -= {file.found_at for file in report.files if file.path in after}
        for path in after:
            if after[path] != before.get(path) and ".before-repair" not in path:
                assert after[path] == self.protected[path][0]
                self.forget(path)
                self.written[path] = after[path]


@pytest.mark.parametrize("seed", range(12))
def test_nothing_that_was_written_is_lost(seed, rng, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    life = Life(rng)
    events = [life.add, life.edit, life.edit_and_keep_the_time, life.delete, life.rename]
    events += [life.copy_without_times, *[life.rot, life.remake_parity, life.repair] * 2]
    for _ in range(60):
        life.clock += HOUR * int(rng.integers(2))
        events[rng.integers(len(events))]()
