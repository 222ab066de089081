"""Containers: what they survive, and that they never return wrong bytes."""

import hashlib
import zlib

import pytest

import damages
import textures
from containers import MIB, protect, recover, sample, wrong_outside
from fecd.container import planning
from fecd.container.header import Kind, Plan
from fecd.errors import InvalidPayloadError, UncorrectableError
from paths import FROZEN
from servers import problem


@pytest.mark.parametrize("damage", damages.PROMISED)
@pytest.mark.parametrize(("size", "repeats"), [(903_000, 4), (3_333_333, 1), (16 * MIB, 1)])
def test_the_promised_damage(size, repeats, damage, rng):
    data, container = sample(size)
    for _ in range(repeats):
        recovered, report = recover(damages.PROMISED[damage](rng, container))
        assert (recovered == data, report.status) == (True, "corrected")


@pytest.mark.parametrize("texture", textures.DULL)
def test_the_promised_damage_to_dull_data(texture, rng):
    container = protect(data := textures.DULL[texture](rng, MIB))
    for kind, damage in damages.PROMISED.items():
        assert recover(damage(rng, container))[0] == data, kind
    for sector, filling in (512, 0), (512, 0xFF), (4096, 0), (4096, 0xFF):
        assert recover(damages.random_sectors(rng, container, sector, 0.05, filling))[0] == data


def test_each_stripe_survives_its_own_damage(rng):
    data, container = sample(55_000_001)
    third = len(container) // 3
    kinds = ["scattered", "cut at None and scattered", "run of cut at 1"]
    parts = [
        damages.PROMISED[kind](rng, container[i * third :][:third]) for i, kind in enumerate(kinds)
    ]
    recovered, report = recover(b"".join(parts))
    assert (recovered == data, report.stripes) == (True, 3)


def test_more_overhead_survives_damage_to_every_header(rng, kernels):
    data, container = sample(400_000, 200)
    assert recover(damages.scattered(rng, container, 0.17))[0] == data


@pytest.mark.parametrize("size", [0, 1, 100, 700])
def test_a_small_container_survives_any_one_byte(size):
    data, container = sample(size)
    assert recover(container)[1].status == "clean"
    for place in range(len(container)):
        flipped = container[:place] + bytes([container[place] ^ 0x55]) + container[place + 1 :]
        recovered, report = recover(flipped)
        assert (recovered, report.status) == (data, "corrected")


@pytest.mark.parametrize("overhead", [2, 2.7, 5, 15, 50, 99.9, 200])
def test_the_size_is_bounded(overhead, rng):
    for size in [*range(0, 3000, 7), *(2 ** rng.uniform(10, 42, 100)).astype(int).tolist()]:
        plan = planning.container_plan(size, overhead)
        assert plan.encoded_size <= size * (1.01 + overhead / 100) + 1024
        assert plan.parity_rows + 1 > plan.data_rows * overhead / 100


def test_a_thrifty_container_bundles_its_rows(rng):
    data, container = sample(46_000, 2)
    assert planning.container_plan(len(data), 2).bundle > 1
    for place in [*range(50), *rng.integers(0, len(container), 200)]:
        assert (
            recover(container[:place] + bytes([container[place] ^ 1]) + container[place + 1 :])[0]
            == data
        )
    assert (
        recover((FROZEN / "v1-bundled.fecd").read_bytes())[0]
        == (FROZEN / "v1.txt").read_bytes() * 5
    )


def test_a_container_in_a_container_is_only_data(rng):
    _, inner = sample(903_000)
    outer = protect(inner)
    assert recover(damages.run(rng, outer, 0.1, "cut", 0))[0] == inner
    with pytest.raises(UncorrectableError):
        recover(damages.run(rng, outer, 0.14, "cut", 1))


def test_scraps_of_another_container_are_damage_but_a_second_one_is_refused():
    (data, container), (_, other) = sample(903_000), sample(903_001)
    assert recover(other[:90_000] + container[90_000:])[0] == data
    small = sample(1000)[1]
    assert recover(small + container[len(small) :])[0] == data
    for both in (container + other, small + container, container + small):
        with pytest.raises(InvalidPayloadError, match="2 different"):
            recover(both)


def test_a_thousand_over_damaged_containers_give_no_wrong_bytes(rng):
    failures = 0
    while failures < 1000:
        data, container = sample(int(rng.choice([1, 300, 5000, 40_000, 150_000])))
        for _ in range(rng.integers(1, 3)):
            container = [
                lambda c: damages.scattered(rng, c, rng.uniform(0.02, 0.12)),
                lambda c: damages.run(rng, c, rng.uniform(0.1, 0.7), rng.choice(damages.FILLINGS)),
                lambda c: damages.slips(rng, c, 40, 3),
            ][rng.integers(3)](container)
        try:
            saved, report = recover(container, partial=True)
        except InvalidPayloadError:
            continue
        assert not wrong_outside(report.lost_ranges, saved, data)
        assert (report.status == "failed") == bool(report.lost_ranges)
        failures += report.status == "failed"


def test_the_hash_of_nothing_does_not_vouch_for_absent_data():
    plan = Plan(Kind.CONTAINER, 1, 3, 1024, 1, hashlib.sha256().digest()[:16])
    assert recover(plan.header(0, 0), partial=True)[1].lost_ranges == [(0, 1024)]


def test_forged_checksums_do_not_pass_the_hash():
    data, container = sample(100)
    plan = Plan(Kind.CONTAINER, 2, 3, 100, 1, hashlib.sha256(data).digest()[:16])
    forged = plan.header(0, 0, zlib.crc32(bytes(50))) + bytes(50)
    with pytest.raises(UncorrectableError, match="100 of 100 bytes"):
        recover(forged + container[len(forged) :])


@pytest.mark.parametrize("query", [{}, {"on_failure": "partial"}])
def test_a_hostile_header_allocates_nothing(api, query):
    plan = Plan(Kind.CONTAINER, 222, 33, 2**48 - 1)
    body = b"".join(plan.header(stripe * 1000, 0) for stripe in range(2000))
    reply = api.post("/v1/recover", content=body, params=query)
    assert (problem(reply)[0], reply.json()["lost_ranges"]) == ("uncorrectable", [[0, 2**48 - 1]])


def test_over_http(api, rng):
    data = rng.bytes(5 * MIB)
    container = api.post("/v1/protect?overhead=20", content=data).content
    clean = api.post("/v1/verify", content=container).json()
    assert (clean["status"], clean["margin_rows"]) == ("clean", clean["parity_rows"])

    damaged = damages.run(rng, container, 0.1, "noise")
    reply = api.post("/v1/recover", content=damaged)
    assert (reply.content == data, reply.headers["fecd-status"]) == (True, "corrected")
    report = api.post("/v1/verify", content=damaged).json()
    assert report["margin_rows"] == clean["margin_rows"] - report["damaged_rows"]
    assert report["damaged_bytes"] == pytest.approx(len(container) / 10, rel=0.02)

    ruined = damages.run(rng, container, 0.3, "zeros", 0.5)
    refusal = api.post("/v1/recover", content=ruined)
    ((start, stop),) = refusal.json()["lost_ranges"]
    assert problem(refusal)[0] == "uncorrectable"
    assert api.post("/v1/verify", content=ruined).json()["status"] == "failed"
    partial = api.post("/v1/recover?on_failure=partial", content=ruined)
    assert partial.headers["fecd-lost-ranges"] == f"{start}-{stop - 1}"
    assert partial.content[:start] + partial.content[stop:] == data[:start] + data[stop:]
    assert stop - start < 0.32 * len(container)


@pytest.mark.parametrize(
    ("path", "body", "name", "mention"),
    [
        ("recover", b"", "invalid-payload", "no container"),
        ("verify", b"plain text" * 100, "invalid-payload", "no container"),
        ("recover", (b"\x89FEC\x03" + bytes(60)) * 4, "invalid-payload", "version 3"),
        ("recover", b"\x89FEC" * 100_000, "too-expensive", "markers"),
        ("shards/join", protect(b"x"), "invalid-payload", "use recover"),
        ("protect?overhead=1", b"x", "invalid-request", "2"),
        ("protect?sector=0", b"x", "invalid-request", "sector"),
        ("protect?overhead=nan", b"x", "invalid-request", "overhead"),
        ("shards/split?data=200&parity=56", b"x", "invalid-request", "255"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(api, path, body, name, mention):
    found, detail = problem(api.post(f"/v1/{path}", content=body))
    assert (found, mention in detail) == (name, True), detail
