"""Shards with more damaged records than there is parity."""

import io
import tarfile
import zlib

import numpy as np
import pytest

import damages
import fecd
import textures
from fecd.container import checksums
from fecd.container.columns import column_code
from fecd.container.header import HEADER_SIZE

SIZES = 1, 300, 40_000, 1_700_000


def flipped(shard, *bits):
    changed = bytearray(shard)
    for bit in bits:
        changed[bit // 8] ^= 1 << bit % 8
    return bytes(changed)


def overwritten(shard, start, new):
    return (shard[:start] + new + shard[start + len(new) :])[: len(shard)]


def without(rng, shards, count):
    return [shards[index] for index in rng.permutation(len(shards))[count:]]


def check_rebuilds(given, data, shards):
    assert fecd.join(given).data == data
    new = fecd.repair(given).shards
    assert new == {index: shard for index, shard in enumerate(shards) if shard not in given}


@pytest.mark.parametrize("size", [1, 5, 43, 3000])
def test_a_wrong_byte_is_found_from_the_checksum(size, rng):
    payload = rng.bytes(size)
    assert checksums.byte_errors(0, size) == []
    for place in {0, size - 1, *rng.integers(size, size=5).tolist()}:
        error = int(rng.integers(1, 256))
        wrong = overwritten(payload, place, bytes([payload[place] ^ error]))
        syndrome = zlib.crc32(wrong) ^ zlib.crc32(payload)
        assert checksums.byte_errors(syndrome, size) == [(place, error)]


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize(("k", "m", "lost"), [(4, 2, 1), (4, 2, 2), (2, 1, 1), (10, 4, 1)])
@pytest.mark.parametrize("at_one_place", [False, True])
def test_a_flipped_bit_in_every_shard(size, k, m, lost, at_one_place, rng):
    data = rng.bytes(size)
    shards = fecd.split(data, data=k, parity=m)
    for _ in range(4 if size < 100_000 else 1):
        bits = rng.integers(8 * len(shards[0]), size=k + m)
        given = [flipped(s, bits[0 if at_one_place else i]) for i, s in enumerate(shards)]
        given = without(rng, given, lost)
        check_rebuilds(given, data, shards)
        assert fecd.join(b"".join(given)).data == data


@pytest.mark.parametrize("size", [40_000, 300_000])
@pytest.mark.parametrize("texture", textures.DULL)
def test_the_promised_damage_to_dull_data(texture, size, rng):
    data = textures.DULL[texture](rng, size)
    shards = fecd.split(data, data=4, parity=2)
    check_rebuilds(without(rng, shards, 2), data, shards)
    for lost, flips in (2, 1), (1, 4):
        given = without(rng, shards, lost)
        check_rebuilds(
            [flipped(s, *rng.integers(8 * len(s), size=flips)) for s in given], data, shards
        )
    for new in bytes(512), b"\xff" * 512, rng.bytes(512):
        given = [overwritten(shard, 512 + 1536 * i, new) for i, shard in enumerate(shards)]
        check_rebuilds(without(rng, given, 1), data, shards)


def test_the_same_bit_of_every_header(rng):
    data = rng.bytes(100)
    shards = fecd.split(data, data=4, parity=2)
    for bit in range(0, 8 * HEADER_SIZE, 3):
        assert fecd.join(b"".join(flipped(shard, bit) for shard in shards[1:])).data == data


@pytest.mark.parametrize("size", SIZES[2:])
@pytest.mark.parametrize(("k", "m", "flips"), [(4, 2, 3), (4, 2, 12), (10, 4, 12)])
def test_many_flipped_bits_in_every_shard_with_one_missing(size, k, m, flips, rng):
    data = rng.bytes(size)
    shards = fecd.split(data, data=k, parity=m)
    given = [flipped(s, *rng.integers(8 * len(s), size=flips)) for s in without(rng, shards, 1)]
    check_rebuilds(given, data, shards)


@pytest.mark.parametrize("size", SIZES[2:])
@pytest.mark.parametrize(
    ("filling", "lost"), [("zeros", 1), ("ones", 1), ("noise", 0), ("noise", 1)]
)
def test_a_bad_sector_in_every_shard(size, filling, lost, rng):
    data = rng.bytes(size)
    shards = fecd.split(data, data=4, parity=2)
    new = {"zeros": bytes(512), "ones": b"\xff" * 512, "noise": rng.bytes(512)}[filling]
    given = [overwritten(shard, 512 + 1536 * i, new) for i, shard in enumerate(shards)]
    check_rebuilds(without(rng, given, lost), data, shards)


@pytest.mark.parametrize("size", SIZES[2:])
def test_blank_sectors_cost_one_parity_byte_each(size, rng):
    data = bytes(size)  # Its own zeros must not be taken for blank sectors.
    shards = fecd.split(data, data=4, parity=2)
    given = [overwritten(shard, 1024 * (i // 2), bytes(512)) for i, shard in enumerate(shards)]
    check_rebuilds(given, data, shards)


@pytest.mark.parametrize("size", SIZES[2:])
def test_rot_in_all_shards_and_noise_in_one(size, rng):
    data = rng.bytes(size)
    shards = fecd.split(data, data=10, parity=4)
    given = [damages.scattered(rng, shard, 0.0003) for shard in shards]
    given[3] = overwritten(given[3], HEADER_SIZE, rng.bytes(size))
    check_rebuilds(given, data, shards)


def test_shards_cut_short_at_either_end(rng):
    data = rng.bytes(SIZES[-1])
    shards = fecd.split(data, data=4, parity=2)
    given = [shards[0][:-900], shards[1][:-500], shards[2][700:], shards[3][300:], *shards[4:]]
    given[4] = flipped(given[4], 8 * 3000)
    check_rebuilds(given, data, shards)


@pytest.mark.parametrize("size", SIZES[1:])
@pytest.mark.parametrize("form", ["files", "archive", "in order"])
def test_a_destroyed_header_is_placed_by_its_neighbours_or_its_file(size, form, rng, tmp_path):
    data = rng.bytes(size)
    paths = fecd.split(data, data=4, parity=2, output=tmp_path)
    for path in paths[:2] + paths[3:]:
        path.write_bytes(overwritten(path.read_bytes(), 0, rng.bytes(HEADER_SIZE)))
    given = paths[:0:-1]
    if form == "archive":
        with tarfile.open(fileobj=(file := io.BytesIO()), mode="w") as tar:
            for path in given:
                tar.add(path, path.name)
        given = file.getvalue()
    elif form == "in order":
        given = b"".join(path.read_bytes() for path in paths)
    assert fecd.join(given).data == data


def wrong_outside_lost_ranges(result, data):
    wrong = np.frombuffer(result.data, np.uint8) != np.frombuffer(data, np.uint8)
    for start, stop in result.lost_ranges:
        wrong[start:stop] = False
    return int(wrong.sum())


@pytest.mark.parametrize("size", SIZES[2:])
def test_a_partial_result_loses_only_the_columns_that_fail(size, rng, api):
    data = rng.bytes(size)
    shards = fecd.split(data, data=4, parity=2)
    given = [overwritten(shard, 1024, bytes(512)) for shard in shards[1:3]] + shards[3:]
    result = fecd.join(given, on_failure="partial")
    assert (result.status, wrong_outside_lost_ranges(result, data)) == ("failed", 0)
    assert 3 * 500 < result.lost_bytes < 3 * 520
    reply = api.post("/v1/shards/join?on_failure=partial", content=b"".join(given))
    assert (reply.content, reply.headers["fecd-lost-bytes"]) == (
        result.data,
        str(result.lost_bytes),
    )


def test_too_few_shards_still_give_their_own_rows(rng):
    data = rng.bytes(4000)
    result = fecd.join(fecd.split(data, data=4, parity=2)[1:4], on_failure="partial")
    assert (result.data, result.lost_ranges) == (bytes(1000) + data[1000:], [(0, 1000)])


DAMAGES = [
    lambda rng, shard: damages.scattered(rng, shard, 10 ** rng.uniform(-4, -1)),
    lambda rng, shard: damages.run(rng, shard, rng.random() / 2, rng.choice(damages.FILLINGS)),
    lambda rng, shard: damages.slips(rng, shard, 1, 50),
    lambda rng, shard: flipped(shard, rng.integers(8 * len(shard))),
]


@pytest.mark.parametrize(("size", "trials"), [(300, 60), (40_000, 40), (700_000, 5)])
def test_no_wrong_success_past_the_limit(size, trials, rng):
    data, statuses = rng.bytes(size), set()
    for _ in range(trials):
        k, m = [(4, 2), (2, 1), (6, 3)][rng.integers(3)]
        first, *others = without(rng, fecd.split(data, data=k, parity=m), rng.integers(m + 1))
        given = [first, *(DAMAGES[rng.integers(len(DAMAGES))](rng, shard) for shard in others)]
        result = fecd.join(given, on_failure="partial")
        statuses.add(result.status)
        assert wrong_outside_lost_ranges(result, data) == 0
        assert (result.status == "failed") == bool(result.lost_ranges) == (result.data != data)
    assert "failed" in statuses


def test_a_shard_altered_with_its_checksums_fails_the_hash(rng):
    shards = fecd.split(rng.bytes(1000), data=2, parity=1)
    payload = flipped(shards[0][HEADER_SIZE:], 9)
    fields = shards[0][: HEADER_SIZE - 8] + zlib.crc32(payload).to_bytes(4, "little")
    forged = fields + zlib.crc32(fields).to_bytes(4, "little") + payload
    for function in fecd.join, fecd.repair:
        with pytest.raises(fecd.Uncorrectable, match="fails its hash"):
            function([forged, shards[1]])


def with_hidden_errors(shards):
    """Five of 4+2 shards, with errors in three columns that the one check left cannot see."""
    codewords = np.zeros((6, 3), np.uint8)
    codewords[1] = 1
    column_code(4, 2).add_parity(codewords)
    given = np.array([np.frombuffer(shard, np.uint8) for shard in shards[:5]])
    given[:, [120_000, 130_000, 140_000]] ^= codewords[:5]
    return given


@pytest.mark.parametrize("other_damage", ["scattered", "in another stripe"])
def test_errors_that_cancel_in_a_column_are_not_taken_for_saved(other_damage, rng):
    data = rng.bytes(8 * 81920)
    given = with_hidden_errors(fecd.split(data, data=4, parity=2))
    if other_damage == "scattered":
        given[np.arange(100) % 5, 90_000 + 7 * np.arange(100)] ^= 1
    else:
        given[:, 1024:1536] = 0
    result = fecd.join([shard.tobytes() for shard in given], on_failure="partial")
    assert (result.status, wrong_outside_lost_ranges(result, data)) == ("failed", 0)


def test_a_blank_sector_that_hid_only_zeros_costs_nothing(rng, monkeypatch):
    """The columns miscorrect these rows, which are right as they stand."""
    monkeypatch.setattr(checksums, "byte_errors", lambda *_: pytest.fail("errors were sought"))
    data = bytes(4000)
    first, second, third = fecd.split(data, data=2, parity=1)
    given = [
        overwritten(first, 512, bytes(512)),
        overwritten(second, 512, rng.bytes(1024)),
        overwritten(third, 1024, bytes(512)),
    ]
    assert fecd.join(given).data == data
