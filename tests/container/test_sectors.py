"""Containers on disks that lose sectors."""

import errno
from itertools import combinations

import numpy as np
import pytest

import damages
import fecd
import textures
from containers import MIB, protect, recover, sample, wrong_outside
from fecd.container.header import HEADER_SIZE, SHARED_SIZE, Plan
from fecd.container.planning import MAX_SECTOR, container_plan
from fecd.container.recovery import Recovery
from fecd.errors import UncorrectableError
from fecd.storage import MemoryBlob, Salvaged


@pytest.mark.parametrize(("sector", "filling"), [(512, 0), (4096, 0xFF), (512, 0xE5), (4096, 0)])
@pytest.mark.parametrize("size", [MIB, 8 * MIB, 40 * MIB])
def test_a_twentieth_of_the_sectors_may_be_blank(size, sector, filling, rng):
    data, container = sample(size)
    recovered, report = recover(damages.random_sectors(rng, container, sector, 0.05, filling))
    assert (recovered == data, report.status) == (True, "corrected")
    assert report.damaged_bytes == pytest.approx(0.05 * len(container), rel=0.05)
    assert 0 < report.margin_rows < report.parity_rows - 13


@pytest.mark.parametrize("byte", [0, 0xFF])
def test_blank_data_is_not_taken_for_blank_sectors(byte, rng):
    data = bytes([byte]) * 8 * MIB
    assert recover(damages.random_sectors(rng, protect(data), 4096, 0.05, byte))[0] == data


def test_blank_sectors_are_found_after_a_shift_and_among_errors(rng):
    data, container = sample(8 * MIB)
    damaged = damages.scattered(rng, damages.random_sectors(rng, container, 512, 0.03, 0), 0.001)
    assert recover(b"abc" + damaged)[0] == data


def test_a_twentieth_of_the_sectors_may_be_unreadable(rng):
    data, container = sample(8 * MIB)
    bad = rng.random(-(-len(container) // 4096)) < 0.05

    class Disk(MemoryBlob):
        def read(self, offset, count):
            if bad[offset // 4096 : -(-(offset + count) // 4096)].any():
                raise OSError(errno.EIO, "bad sector")
            return super().read(offset, count)

    out, _ = Recovery(Salvaged(Disk(container))).recover(MemoryBlob.empty, partial=False)
    assert out.data.tobytes() == data


@pytest.mark.parametrize("at_start", [False, True])
def test_a_sector_that_barely_enters_a_row_is_an_erasure_up_to_the_limit(at_start):
    """Every other row is suspect too, so the checksums alone cannot do it."""
    data, container = sample(MIB)
    plan = container_plan(MIB, 15)
    records = np.frombuffer(container, np.uint8).reshape(plan.rows, -1).copy()
    records[np.arange(plan.rows), 1000 + np.arange(plan.rows)] ^= 1

    def blanked(count):
        damaged = records.reshape(-1).copy()
        for row in range(1, 2 * count, 2):
            start = row * plan.record_size + (HEADER_SIZE + 2 - 20 if at_start else -2)
            damaged[start : start + 20] = 0
        return damaged.tobytes()

    recovered, report = recover(blanked(plan.parity_rows))
    assert (recovered == data, report.margin_rows) == (True, 0)
    with pytest.raises(UncorrectableError):
        recover(blanked(plan.parity_rows + 1))


@pytest.mark.parametrize(("share", "filling"), [(0.11, 0), (0.2, 0xFF), (0.06, None), (0.6, 0)])
@pytest.mark.parametrize(("size", "sector"), [(100_000, 512), (MIB, 512), (8 * MIB, 4096)])
def test_past_the_limit_every_wrong_byte_is_reported(size, sector, share, filling, rng):
    data, container = sample(size)
    damaged = damages.random_sectors(rng, container, sector, share, filling)
    saved, report = recover(damaged, partial=True)
    assert not wrong_outside(report.lost_ranges, saved, data)
    assert (report.status == "failed") == (saved != data)


@pytest.mark.parametrize("sector", [1, 100, 512, 520, 4096])
@pytest.mark.parametrize("size", [0, 1, 700, 10_000])
def test_any_two_sectors_may_be_lost(size, sector, rng):
    data = rng.bytes(size)
    container = protect(data, sector=sector)
    count = -(-len(container) // sector)
    pairs = combinations(range(count), 2)
    if count > 8:
        pairs = [(0, 1), (0, count - 1), *(rng.choice(count, 2, replace=False) for _ in range(20))]
    for pair in pairs:
        for filling in 0, None:
            damaged = damages.overwritten_sectors(rng, container, sector, list(pair), filling)
            assert recover(damaged)[0] == data


@pytest.mark.parametrize("texture", textures.DULL)
def test_any_two_sectors_of_dull_data_may_be_lost(texture, rng):
    container = protect(data := textures.DULL[texture](rng, 10_000), sector=4096)
    for pair in combinations(range(-(-len(container) // 4096)), 2):
        for filling in 0, 0xFF, None:
            damaged = damages.overwritten_sectors(rng, container, 4096, list(pair), filling)
            assert recover(damaged)[0] == data


def test_two_of_the_largest_sectors_may_be_lost(rng):
    data = rng.bytes(1000)
    container = protect(data, sector=MAX_SECTOR)
    assert recover(container[2 * MAX_SECTOR :])[0] == data


def test_no_sector_touches_more_than_half_the_parity(rng):
    """Counts the records of each stripe under each sector, for sizes too large to write."""
    for _ in range(60):
        size, overhead = int(2 ** rng.uniform(0, 30)), rng.choice([2, 15, 200])
        sector = int(2 ** rng.choice([rng.uniform(6, 24), rng.integers(6, 25)]))
        plan = container_plan(size, overhead, sector)
        assert Plan.parse(plan.header(0, 0)[:SHARED_SIZE]) == plan
        assert plan.parity_rows + 1 > plan.data_rows * overhead / 100
        plain = container_plan(size, overhead).encoded_size
        assert plan.encoded_size <= 1.3 * (plain + 2 * sector) + 4096
        owners = np.empty(plan.stripes * plan.records, int)
        for stripe in range(plan.stripes):
            owners[plan.slot(stripe, np.arange(plan.records))] = stripe
        for start in rng.integers(0, -(-plan.encoded_size // sector), 200) * sector:
            touched = owners[start // plan.record_size : -(-(start + sector) // plan.record_size)]
            assert 2 * plan.bundle * np.bincount(touched).max() <= plan.parity_rows


def test_sector_changes_nothing_where_the_parity_is_already_enough():
    data, container = sample(MIB)
    assert protect(data, sector=4096) == container


def test_sector_in_the_library_and_over_http(api, rng):
    data = rng.bytes(10_000)
    container = fecd.protect(data, sector=4096)
    assert api.post("/v1/protect?sector=4096", content=data).content == container
    assert fecd.repair(bytes(8192) + container[8192:]).data == container
    with pytest.raises(fecd.Uncorrectable):
        fecd.recover(bytes(4096) + fecd.protect(data)[4096:])


@pytest.mark.parametrize("sector", [0, -1, 1.5, "512", MAX_SECTOR + 1])
def test_a_bad_sector_size_is_refused(sector):
    with pytest.raises(fecd.InvalidRequest, match="sector"):
        fecd.protect(b"", sector=sector)
