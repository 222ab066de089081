"""What one file and its parity survive, and that nothing wrong is returned past that."""

import itertools

import numpy as np
import pytest

import damages
import fecd
import textures
from fecd.sidecar import writing
from fecd.sidecar.manifest import Entry
from fecd.storage import MemoryBlob

MIB = 1 << 20


def restored(parity, data):
    return fecd.repair(parity, data=data).data


def lose_sectors(data, size, indexes, filling):
    result = bytearray(data)
    for index in indexes:
        part = slice(index * size, (index + 1) * size)
        result[part] = filling(len(result[part]))
    return bytes(result)


@pytest.mark.parametrize("size", [MIB, 9 * MIB + 1])
@pytest.mark.parametrize("kind", damages.PROMISED)
def test_the_promised_damage_to_the_data(size, kind, rng):
    data = rng.bytes(size)
    assert restored(fecd.parity(data), damages.PROMISED[kind](rng, data)) == data


@pytest.mark.parametrize("kind", damages.PROMISED)
def test_the_same_damage_to_the_parity_too(kind, rng):
    data, damage = rng.bytes(2 * MIB), damages.PROMISED[kind]
    parity = damage(rng, fecd.parity(data))
    report = fecd.verify(parity, data=data)
    assert (report.status, report.parity_damaged, report.files) == ("corrected", True, [])
    assert restored(parity, damage(rng, data)) == data


@pytest.mark.parametrize("texture", textures.DULL)
def test_the_promised_damage_to_dull_data_and_its_parity(texture, rng):
    data = textures.DULL[texture](rng, MIB)
    parity = fecd.parity(data)
    for kind, damage in damages.PROMISED.items():
        assert restored(damage(rng, parity), damage(rng, data)) == data, kind


@pytest.mark.parametrize("texture", textures.DULL)
def test_blank_sectors_in_dull_data_and_its_parity(texture, rng):
    data = textures.DULL[texture](rng, 8 * MIB)
    whole = fecd.parity(data), data
    for sector, filling in (512, 0), (512, 0xFF), (4096, 0):
        damaged = [damages.random_sectors(rng, one, sector, 0.05, filling) for one in whole]
        assert restored(*damaged) == data, (sector, filling)


def test_whole_lines_that_come_and_go_in_a_table(rng):
    """The size is the same, and so are most anchors in their old places."""
    lines = textures.DULL["table"](rng, MIB).splitlines(keepends=True)
    data = b"".join(lines)
    for _ in range(5):
        lines.insert(rng.integers(len(lines)), lines.pop(rng.integers(len(lines) - 1)))
    assert restored(fecd.parity(data), b"".join(lines)) == data


def test_blank_chunks_need_no_parity(rng):
    data = rng.bytes(10_000) + bytes(MIB) + b"\xe5" * MIB
    assert restored(fecd.parity(data), data[:10_000]) == data


@pytest.mark.parametrize(
    ("sector", "filling"), [(512, "zeros"), (512, "ones"), (4096, "zeros"), (4096, "noise")]
)
def test_a_twentieth_of_the_sectors(sector, filling, rng):
    data = rng.bytes(8 * MIB)
    fill = {"zeros": bytes, "ones": b"\xff".__mul__, "noise": rng.bytes}[filling]
    lost = rng.choice(len(data) // sector, len(data) // sector // 20, replace=False)
    assert restored(fecd.parity(data), lose_sectors(data, sector, lost, fill)) == data


def test_anchors_that_match_by_chance_move_nothing(rng):
    """In hundreds of megabytes, thousands of 32-bit anchors do. Here they are planted."""
    data = rng.bytes(2 * MIB)
    damaged = bytearray(damages.scattered(rng, data, 0.002))
    for start in range(0, len(data), 4 * 4096):
        damaged[start + 9] ^= 1
        place = rng.integers(len(data) - 32)
        damaged[place : place + 32] = data[start + 1 : start + 33]
    assert restored(fecd.parity(data), bytes(damaged)) == data


def test_blocks_in_another_order(rng):
    blocks = [rng.bytes(200_001) for _ in range(8)]
    assert restored(fecd.parity(b"".join(blocks)), b"".join(blocks[::-1])) == b"".join(blocks)


@pytest.mark.parametrize(
    ("size", "sector"), [(1, 512), (10_000, 4096), (3000, 520), (70_000, 4096), (150_000, 65536)]
)
def test_any_two_sectors_of_either_file(size, sector, rng):
    data = rng.bytes(size)
    whole = data, fecd.parity(data, sector=sector, overhead=2)
    places = [(which, i) for which in (0, 1) for i in range(-(-len(whole[which]) // sector))]
    for pair in rng.permutation(list(itertools.combinations(places, 2)))[:60]:
        files = list(whole)
        for which, index in pair:
            files[which] = lose_sectors(files[which], sector, [index], rng.bytes)
        assert restored(files[1], files[0]) == data


@pytest.mark.parametrize("size", [0, 1, 31, 300, 5000, 60_000])
def test_small_files_survive_three_bytes(size, rng):
    data = rng.bytes(size)
    parity = fecd.parity(data)
    assert fecd.verify(parity, data=data).status == "clean"
    for _ in range(10):
        assert restored(damages.scattered(rng, parity, 3.1 / len(parity)), data + b"x") == data
        if size > 3:
            assert restored(parity, damages.scattered(rng, data, 2.1 / size)) == data


def test_nothing_wrong_past_the_limit(rng):
    data = rng.bytes(300_000)
    parity, outcomes = fecd.parity(data), set()
    for share in np.linspace(0.1, 0.2, 12):
        for damaged in (
            damages.run(rng, data, share, "noise"),
            damages.scattered(rng, data, share / 3),
        ):
            report = fecd.verify(parity, data=damaged)
            outcomes.add(report.status)
            if report.status == "corrected":
                assert restored(parity, damaged) == data
                continue
            with pytest.raises(fecd.Uncorrectable) as error:
                restored(parity, damaged)
            assert error.value.lost_ranges == report.lost_ranges != []
    assert outcomes == {"corrected", "failed"}


def test_a_parity_file_of_which_too_little_is_left(rng):
    data = rng.bytes(300_000)
    parity = fecd.parity(data)
    for share in (0.05, 0.22):
        with pytest.raises(fecd.Uncorrectable, match="too damaged"):
            fecd.verify(parity[: int(share * len(parity))], data=data)
    with pytest.raises(fecd.InvalidPayload, match="no parity file"):
        fecd.verify(data, data=data)


def test_the_size_is_near_the_overhead(rng):
    data = rng.bytes(4 * MIB)
    for overhead in (2, 15, 200):
        assert len(fecd.parity(data, overhead=overhead)) < len(data) * (overhead + 1) / 100


def test_data_that_changes_between_the_two_readings(rng):
    data = MemoryBlob(bytearray(rng.bytes(100_000)))

    def allocate(size):
        data.data[5] ^= 1
        return MemoryBlob.empty(size)

    with pytest.raises(fecd.InvalidRequest, match="changed while"):
        writing.write([(Entry(size=data.size), data)], 15, None, allocate)


@pytest.mark.parametrize(
    "options", [{"overhead": 1}, {"overhead": "a"}, {"sector": 0}, {"sector": 1.5}]
)
def test_bad_options(options):
    with pytest.raises(fecd.InvalidRequest, match=next(iter(options))):
        fecd.parity(b"data", **options)


def test_over_http(api, rng):
    data = rng.bytes(5 * MIB)
    parity = api.post("/v1/parity?sector=4096", content=data).content
    assert parity == fecd.parity(data, sector=4096)
    for share, status in (0, "clean"), (0.1, "corrected"), (0.5, "failed"):
        form = {"parity": parity, "data": damages.run(rng, data, share, "cut")}
        assert api.post("/v1/verify", files=form).json()["status"] == status
        reply = api.post("/v1/repair", files=form)
        if status == "failed":
            assert (reply.status_code, reply.json()["lost_files"]) == (422, ["data"])
        else:
            assert (reply.headers["Fecd-Status"], reply.content) == (status, data)
    for mistake in {"content": parity}, {"files": {"data": parity, "parity": data}}:
        assert "-F data=@" in api.post("/v1/verify", **mistake).json()["detail"]


def test_a_container_may_be_sent_under_the_same_names(api):
    container = fecd.protect(b"data" * 100)
    for form in {"data": container}, {"data": container[:99], "parity": container[99:]}:
        assert api.post("/v1/verify", files=form).json()["status"] == "clean"
