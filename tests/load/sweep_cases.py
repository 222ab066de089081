"""The cases of `make sweep`. Each is a function of `send`, which measures a request.

An estimate that is too low shows just under the limit, so codes come in several sizes. Payloads
are sized for the default budget, and shrink with FECD_MAX_MEMORY.
"""

import json
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from fecd.analysis import properties
from fecd.api.settings import Settings
from fecd.descriptions.families import FAMILIES
from fecd.work import DEFAULT_MEMORY
from specimens import LONGEST_TAPS, WSPR, conv, family, rs

SCALE = Settings().max_memory / DEFAULT_MEMORY


class Case(NamedTuple):
    routes: list[str]
    run: Callable


CASES = {}


def add(name, routes, run, *arguments, **members):
    CASES[name] = Case(routes.split(), lambda send: run(send, *arguments, **members))


def noise(megabytes):
    return np.random.default_rng(0).bytes(int(megabytes * 1e6 * SCALE))


def matrix(height, width, q=2):
    return np.random.default_rng(height).integers(0, q, (height, width)).tolist()


def turbo(k, feedback, generator):
    permutation = {"f1": 31, "f2": 64}
    return family("turbo", k=k, feedback=feedback, generators=[generator], interleaver=permutation)


def pairs(name, *parts):
    return [family(name, first=first, second=second) for first, second in parts]


def on(name, *bases, **members):
    return [family(name, base=base, **members) for base in bases]


def sized(name, fields, *sizes):
    rows = (size if isinstance(size, tuple) else (size,) for size in sizes)
    return [family(name, **dict(zip(fields.split(), row, strict=True))) for row in rows]


LONG_RS, LONG_BCH = rs(65535, 64511), family("bch", n=4095, t=40)
FIRE = "x^59+x^42+x^39+x^20+x^3+1"
CODES = [
    *sized("hamming", "n k", (4095, 4083), (65535, 65519), (1048575, 1048555)),
    *sized("bch", "n t", (1023, 3), (4095, 40), (65535, 1000)),
    *sized("reed_solomon", "n k", (1023, 511), (8191, 4095), (65535, 64511), (65535, 1000)),
    *sized("reed_solomon", "n k q", (2186, 1800, 2187), (4095, 4, 4096)),
    *sized("grs", "q k", (1024, 500), (16384, 20), (65536, 3000)),
    *sized("goppa", "m goppa_polynomial", (11, "x^41+x^3+1"), (16, "x^127+x+1")),
    *sized("hermitian", "q k", (64, 256), (81, 400), (256, 200), (256, 3000), (4096, 3)),
    *sized("algebraic_geometry", "q curve degree", (64, "x^9+y^9+z^9", 30), (4096, "x^2+yz", 9)),
    *sized(
        "algebraic_geometry", "q curve degree", (256, "x^17+y^17+z^17", 20), (2, "x^99+y^99", 1)
    ),
    *sized("reed_muller", "q r m", (3, 4, 7), (16, 20, 4), (256, 400, 2), (1024, 3, 2)),
    *(family("double_circulant", row=matrix(1, size)[0]) for size in (40, 4000)),
    *sized("projective_plane", "order", 16, 27, 64, 1021),
    family("design", q=3, blocks=[[i, i + 1, i + 3] for i in range(900)]),
    *sized("golay", "n", 24),
    *sized("cyclic", "n generator_polynomial", (65535, "0x1100b"), (8000, "x^4000+1")),
    *sized("polynomial", "n generator_polynomial", (2800, "0x104c11db7"), (1 << 20, FIRE)),
    *sized("quadratic_residue", "n", 127, 8191),
    *sized("duadic", "n multiplier", (127, -1), (8191, -1)),
    *sized("pless_symmetry", "n", 60, 1008),
    *sized("lexicode", "n d", (40, 8), (4000, 4), (200, 30)),
    *sized("additive", "generator_matrix", *(matrix(n, n, 4) for n in (20, 30, 400))),
    *sized("repetition", "n", 4001, 1_000_000),
    *sized("parity", "n", 4000, 1_000_000),
    *sized("reed_muller", "r m", (2, 7), (5, 12), (1, 20), (8, 16), (10, 20)),
    *sized("simplex", "k", 12, 20),
    *sized("kerdock", "m", 8, 12),
    *sized("preparata", "m", 8, 12),
    *sized("z4_linear", "generator_matrix", *(matrix(k, 2 * k, 4) for k in (12, 200))),
    *sized("z4_quadratic_residue", "n extended", (23, True), (31, True), (8191, False)),
    *sized("linear", "generator_matrix", matrix(26, 52), matrix(300, 700)),
    *sized("linear", "q generator_matrix", (9, matrix(8, 20, 9)), (251, matrix(200, 500, 251))),
    *sized("ldpc", "n column_weight row_weight seed", (4800, 3, 6, 1), (600_000, 3, 6, 1)),
    *sized("ldpc", "standard", "dvb-s2-64800-32400", "ccsds-ar4ja-16384-1-2", "ccsds-c2"),
    *sized("ldpc", "base_matrix lifting", ([[1, 2, [0, 1, 5]]], 1 << 18), ([[1, 0, [0, 1]]], 9999)),
    *(turbo(8192, "13", "15"), turbo(1 << 18, "435", "657")),
    *sized("polar", "n k", (1024, 512), (2, 1)),
    *on("dual", LONG_BCH, LONG_RS),
    *on("extended", LONG_BCH, LONG_RS),
    *on("punctured", LONG_BCH, LONG_RS, positions=[0, 7]),
    *on("shortened", LONG_BCH, LONG_RS, positions=[0, 7]),
    *on("lengthened", "hamming-4000-3988", columns=["1" * 12]),
    *on("expurgated", LONG_BCH, checks=["1" * 4095]),
    *on("augmented", LONG_BCH, rows=["1" + "0" * 4094]),
    *on("subfield_subcode", rs(1023, 1001), LONG_RS),
    *on("interleaved", "rs-255-223", "golay-24-12", depth=4000),
    *on("interleaved_blocks", "rs-255-223", "golay-24-12", groups=[[2000, 11], [2000, 12]]),
    *pairs("direct_sum", (LONG_RS, LONG_RS)),
    *pairs("u_u_plus_v", (LONG_BCH, LONG_BCH)),
    *pairs("product", ("bch-63-36", "bch-63-36"), (rs(1023, 901), rs(1023, 901))),
]
FRAME_CODES = [
    *(conv("46321", "51271"), conv("1234567", "1765431")),
    *(WSPR, conv(*LONGEST_TAPS)),
    conv("46321", "51271", termination="tail_biting"),
    conv("46321", "51271", puncture=["1" * 32, "10" * 16]),
    family("crc", width=64, polynomial="0x42f0e1eba9ea3693"),
    family("concatenated", outer=LONG_RS, inner="ccsds-conv"),
    {"family": "preset", "name": "dvb-s-7-8"},
    family("nr_ldpc", k=1_277_992, n=2_000_000, modulation_order=8, redundancy_version=[0, 2]),
    family("lte_turbo", k=1 << 21, n=1 << 22),
    *sized("nr_polar", "k n link", (12, 8192, "uplink"), (1706, 16385, "uplink")),
    *sized("nr_polar", "k n link", (140, 164, "downlink")),
    family("pipeline", stages=[LONG_RS, *[{"stage": "reverse", "bits_per_group": 5}] * 31]),
    family(
        "pipeline",
        stages=["conv-7-5", *[{"stage": "interleave", "branches": 1024, "cells": 1}] * 31],
    ),
]
FILES = {
    "dvb-conv-7-8": 19,
    "cd-circ": 100,
    "ccsds-conv": 100,
    "dvb-s": 100,
    "ccsds-tm-5": 100,
    "crc-32": 200,
    "rs-255-223": 200,
    "golay-24-12": 50,
    "wifi-ldpc-648-324": 20,
    "dvb-s2-normal-1-2": 20,
    "lte-turbo-6144": 20,
}
"""The megabytes to send through each."""
PROPERTIES = [
    *("minimum_distance", "weight_distribution", "covering_radius", "designs", "systematic_form"),
    *("generalized_hamming_weights", "syndrome_table", "is_quasi_perfect", "is_self_orthogonal"),
    *("idempotent", "zeros", "parity_check_matrix"),
    *("is_extremal", "gleason_coefficients", "shadow_weight_distribution"),
    *("automorphism_group_order", "is_affine_invariant"),
]
"""One for each way of computing; the others share their work with one of these."""
USUALLY_BINARY = ("hamming", "bch", "cyclic", "quadratic_residue", "double_circulant", "linear")
"""Families that are binary unless they state a `q`, and so have a lattice."""
NOT_LINEAR = ("kerdock", "preparata", "z4_linear", "z4_quadratic_residue")


def json_request(send, route, note="", **body):
    return send(route, note, json=body)


def decode_with_each(send, code):
    """Every decoder that `describe` lists must take a word with as many errors as it promises."""
    described = json_request(send, "/v1/codes/describe", code=code)
    if not described.is_success:
        return
    facts = described.json()
    is_frame = code in FRAME_CODES
    message = {"hex": "00" * 100} if is_frame else {"symbols": [0] * facts["k"]}
    form = "bits" if facts["q"] == 2 else "symbols"
    encoded = json_request(send, "/v1/encode", code=code, output=form, **message)
    if not encoded.is_success:
        return
    for name, details in facts["decoder_details"].items():
        word, errors = list(map(int, encoded.json()[form])), details["radius"] or 1
        for place in np.random.default_rng(0).choice(len(word), errors, replace=False):
            word[place] = (word[place] + 1) % facts["q"]
        received = "".join(map(str, word)) if form == "bits" else word
        body = encoded.json() | {"code": code, "decoder": name, form: received}
        reply = send("/v1/decode", name, json=body)
        if "too-expensive" in reply.text[:200]:
            send.breach(f"{name} is listed, but {reply.json()['detail']}")


def analyze(send, code, name):
    json_request(send, "/v1/codes/analyze", code=code, properties=[name], p=0.01)


def simulate(send, code):
    channel = {"type": "symmetric", "p": [0.001]}
    limits = {"min_frame_errors": 10**9, "max_frames": 10**12}
    json_request(send, "/v1/simulate", code=code, channel=channel, seed=1, **limits)


def file_through(send, name, megabytes):
    encoded = send(f"/v1/encode/raw?code={name}", content=noise(megabytes))
    if encoded.is_success:
        damaged = np.frombuffer(encoded.content, np.uint8).copy()
        damaged[::101] ^= 1
        bits = encoded.headers.get("fecd-message-bits", 8 * len(noise(megabytes)))
        route = f"/v1/decode/raw?code={name}&message_bits={bits}&on_failure=partial"
        send(route, content=damaged.tobytes())


def sequential_noise(send, frame_bits):
    """Every frame takes all the cycles that it may."""
    code, size = WSPR | {"frame_bits": frame_bits}, 2 * (frame_bits + 31) * 400 // 8
    body = {"code": code, "hex": np.random.default_rng(0).bytes(size).hex()}
    json_request(send, "/v1/decode", **body, max_iterations=1 << 20, on_failure="partial")


def capture(send, code, megabytes, pattern=None):
    """Noise makes the receiver try every phase, and a run of markers makes it decode the most."""
    data = noise(megabytes)
    data = pattern * (len(data) // len(pattern)) if pattern else data
    send(f"/v1/receive?code={code}", content=data)


def many_erasures(send, code):
    count = int(8e6 * SCALE) // 255 * 255
    body = {"code": code, "hex": "00" * 255 * 24, "erasures": [0] * count, "on_failure": "partial"}
    send("/v1/decode", content=json.dumps(body, separators=(",", ":")))


def batch(send, code, count, longest):
    """Messages of every length up to `longest` bytes, there and back."""
    items = [{"hex": "5a" * (index % (longest + 1))} for index in range(int(count * SCALE))]
    encoded = json_request(send, "/v1/encode/batch", code=code, items=items)
    if encoded.is_success:
        for report in (False, True):
            json_request(send, "/v1/decode/batch", f"{report=}", **encoded.json(), report=report)


def corrupt(send, channel):
    json_request(send, "/v1/corrupt", code="hamming-8-4", hex=noise(7).hex(), channel=channel)


def container(send, overhead, megabytes):
    protected = send(f"/v1/protect?overhead={overhead}", content=noise(megabytes))
    damaged = np.frombuffer(protected.content, np.uint8).copy()
    damaged[::200_003] ^= 1
    for route in ("/v1/verify", "/v1/repair", "/v1/recover?on_failure=partial"):
        send(route, "damaged", content=damaged.tobytes())
    send("/v1/recover", "cut", content=protected.content[len(damaged) // 20 :])


def parity_file(send, overhead, megabytes):
    data = noise(megabytes)
    made = send(f"/v1/parity?overhead={overhead}", content=data).content
    damaged = np.frombuffer(data, np.uint8)[1000:].copy()
    damaged[::2003] ^= 1
    for route in ("/v1/verify", "/v1/repair"):
        send(route, "damaged", files={"data": damaged.tobytes(), "parity": made})


def shards(send, data, parity):
    archive = send(f"/v1/shards/split?data={data}&parity={parity}", content=noise(200))
    send("/v1/shards/join", content=archive.content)
    damaged = np.frombuffer(archive.content, np.uint8).copy()
    damaged[1000::70_001] ^= 1  # in every record
    for route in ("/v1/shards/join?on_failure=partial", "/v1/shards/repair"):
        send(route, "damaged", content=damaged.tobytes())


def bare_shards(send, data, parity):
    pieces = np.frombuffer(noise(min(8, 30 * data / (data + parity))), np.uint8)
    given = [row.tobytes().hex() for row in np.resize(pieces, (data, len(pieces) // data))]
    for note, texts in ("parity", given + [None] * parity), ("data", [None] * parity + given):
        body = {"matrix": "zfec", "data": data, "parity": parity, "hex": texts}
        json_request(send, "/v1/shards/reconstruct", note, **body)


def identify(send, count, megabytes):
    messages = np.array_split(np.frombuffer(noise(megabytes), np.uint8), count)
    texts = [message.tobytes().hex() for message in messages]
    for note, tail in (("a check", lambda text: text[:8]), ("half rate", lambda text: text[::-1])):
        samples = [{"message": {"hex": t}, "codeword": {"hex": t + tail(t)}} for t in texts]
        json_request(send, "/v1/codes/identify", note, samples=samples)


def get(send, route, *queries):
    for query in queries or [""]:
        send(route.partition("{")[0] + query, query)


def _name(code):
    """The family, and a number that tells its codes apart."""
    kin = [other for other in CODES + FRAME_CODES if other["family"] == code["family"]]
    return f"{code['family']}-{kin.index(code) + 1}"


def _properties(code):
    if code["family"] == "additive":
        return properties.OF_ADDITIVE_CODES
    if code["family"] in NOT_LINEAR:
        return ["minimum_distance", "lattice", *properties.OF_Z4_CODES]
    if code["family"] == "convolutional":
        return properties.OF_CONVOLUTIONAL_CODES
    is_binary = code["family"] in USUALLY_BINARY and code.get("q", 2) == 2
    return PROPERTIES + ["lattice"] * is_binary


def _add_codes():
    for code in CODES + FRAME_CODES:
        name = _name(code)
        add(f"{name}/decode", "/v1/codes/describe /v1/encode /v1/decode", decode_with_each, code)
        add(f"{name}/simulate", "/v1/simulate", simulate, code)
        if code in CODES or code["family"] == "convolutional":
            for wanted in _properties(code):
                add(f"{name}/{wanted}", "/v1/codes/analyze", analyze, code, wanted)


def _add_payloads():
    for name, megabytes in FILES.items():
        add(f"file/{name}", "/v1/encode/raw /v1/decode/raw", file_through, name, megabytes)
    for name in ("ccsds-tm-5", "dvb-s-ts-7-8"):
        add(f"receive/{name}", "/v1/receive", capture, name, 8)
    uncoded = json.dumps(
        family("pipeline", stages=["rs-255-223", {"stage": "marker", "hex": "47"}])
    )
    add("receive/markers", "/v1/receive", capture, uncoded, 2, b"\x47")
    for name in ("rs-255-223", "hamming-8-4"):
        add(f"erasures/{name}", "/v1/decode", many_erasures, name)
    add("noise/fano", "/v1/decode", sequential_noise, 1000)
    batches = [("rs-255-223", 45_000, 223), ("hamming-8-4", 200_000, 2), ("crc-32", 60_000, 0)]
    batches += [("ccsds-conv", 4000, 1000), ("lte-turbo-6144", 3000, 9)]
    for name, count, longest in batches:
        add(f"batch/{name}", "/v1/encode/batch /v1/decode/batch", batch, name, count, longest)
    for channel in ({"type": "awgn", "ebn0_db": 1}, {"type": "erasure", "p": 0.5}):
        add(f"corrupt/{channel['type']}", "/v1/corrupt", corrupt, channel)
    for overhead in (2, 100):
        add(
            f"container/{overhead}",
            "/v1/protect /v1/verify /v1/repair /v1/recover",
            container,
            overhead,
            400,
        )
        add(f"parity/{overhead}", "/v1/parity /v1/verify /v1/repair", parity_file, overhead, 100)
    for data, parity in ((2, 1), (128, 127)):
        add(
            f"shards/{data}+{parity}",
            "/v1/shards/split /v1/shards/join /v1/shards/repair",
            shards,
            data,
            parity,
        )
    for data, parity in ((1, 255), (128, 128), (255, 1)):
        add(f"bare/{data}+{parity}", "/v1/shards/reconstruct", bare_shards, data, parity)
    for count, megabytes in ((2, 0.02), (64, 0.2), (1, 2)):
        add(f"identify/{count}", "/v1/codes/identify", identify, count, megabytes)


def _add_workbench():
    def add_json(name, route, **body):
        add(name, route, partial(json_request, route=route, **body))

    qr = family("extended", base=family("quadratic_residue", n=31))
    random = family("linear", generator_matrix=matrix(18, 36))
    compared = {
        "self-dual": (family("reed_muller", r=2, m=5), qr),
        "hamming": ("hamming-1023-1013", "bch-1023-1013"),
        "long": ("hamming-4095-4083", "bch-4095-4083"),
        "random": (random, family("dual", base=random)),
        "reed-solomon": (rs(63, 3), rs(63, 3, first_root=5)),
    }
    symmetric = {
        "reed-muller": family("reed_muller", r=2, m=6),
        "extended-bch": family("extended", base="bch-4095-4071"),
        "repetition": "repetition-65536",
    }
    for name, code in symmetric.items():
        for wanted in ("automorphism_group_order", "is_affine_invariant"):
            add_json(f"{wanted}/{name}", "/v1/codes/analyze", code=code, properties=[wanted])
    for name, (first, second) in compared.items():
        add_json(f"compare/{name}", "/v1/codes/compare", first=first, second=second)
    for bits in (10**5, 1 << 30):
        channels = [{"type": "bsc", "p": 0.3}, {"type": "symmetric", "p": 1e-4}]
        for channel in [*channels, {"type": "burst", "length": bits // 100}]:
            name = f"design/{bits}-{channel['type']}"
            add_json(name, "/v1/codes/design", message_bits=bits, channel=channel)
    sizes = ((2, 70, 10), (2, 128, 20), (256, 60, 20), (2, 10_000, 2000), (65536, 100_000, 100))
    queries = {
        "/v1/bounds": [f"?q={q}&n={n}&d={d}" for q, n, d in sizes],
        "/v1/bounds/asymptotic": ["?q=65536&points=1000"],
        "/v1/self-dual": [
            f"?type={name}&n={n}" for name in ("I", "II", "III", "IV") for n in (2400, 4800, 10_000)
        ],
        "/v1/fields/{q}": ["65536", "59049", "65521", "2?n=4095", "2?n=3001", "256?n=65535"],
        "/v1/galois-rings/{m}": ["12", "16"],
    }
    for route in (*queries, "/v1/codes", "/healthz", "/readyz", "/metrics"):
        add(f"get{route.partition('/{')[0]}", route, get, route, *queries.get(route, []))


def uncovered(served):
    """The routes and families that have no case."""
    routes = {route for case in CASES.values() for route in case.routes}
    families = {code["family"] for code in CODES + FRAME_CODES}
    return sorted((set(served) - routes) | (set(FAMILIES) - families))


_add_codes()
_add_payloads()
_add_workbench()
