"""One row for each kind of code that the contract test runs over."""

import itertools
import json
from functools import cache

import numpy as np

from fecd.codes.base import BlockCode
from fecd.descriptions.families import resolve


def family(name, **members):
    return {"family": name, **members}


def rs(n, k, **members):
    return family("reed_solomon", n=n, k=k, **members)


def conv(*generators, **members):
    return family("convolutional", generators=list(generators), **members)


FIELD_SIZES = [2, 3, 4, 7, 8, 9, 25, 27, 256, 929, 1024, 59049, 65521, 65536]

WSPR = conv("0xf2d05351", "0xe4613c47", tap_order="lsb_first")
LONGEST_TAPS = ("0xd3a94c71b5e2086f", "0xb7e151628aed2a6b")

SPECIMENS = [
    *("hamming-7-4", "hamming-8-4", "hamming-12-8", "secded-72-64", "hamming-1023-1013"),
    family("hamming", n=12, k=7, layout="positional"),
    family("hamming", n=13, k=10, q=3),
    family("hamming", n=5, k=3, q=4, last_block="shorten"),
    family("hamming", n=40, k=38, q=4096),
    *("golay-23-12", "golay-24-12", "golay-11-6", "golay-12-6"),
    family("golay", n=24, order="ascending", last_block="shorten"),
    family("golay", n=23, systematic=False),
    *("bch-15-7", "bch-63-36", "bch-255-131", "pocsag", "nand-bch-16-3", "nand-bch-512-8"),
    family("bch", n=21, parent_length=21, designed_distance=5),
    family("bch", n=128, t=5, extended=True, order="ascending"),
    family("bch", n=100, designed_distance=8, first_root=0, last_block="shorten"),
    family("bch", n=26, q=3, designed_distance=5, first_root=2),
    family("bch", n=15, q=4, t=2, systematic=False),
    family("bch", n=41, q=9, t=3, extended=True),
    *("rs-7-3", "rs-15-11", "rs-255-223", "ccsds-rs-255-239", "ethernet-kp4", "pdf417-20-12"),
    rs(100, 33, first_root=0),
    rs(30, 21, order="ascending"),
    rs(40, 30, basis="ccsds_dual", systematic=False),
    rs(17, 9, field_polynomial="0x11b", root_step=15),
    rs(300, 280, q=65536, last_block="shorten"),
    rs(8, 4, q=9),
    family("linear", generator_matrix=["011100", "101010", "110001"]),
    family("linear", generator_matrix=["1101000", "0110100", "0011010", "0001101"]),
    family("linear", q=5, parity_check_matrix=["111110", "012341"]),
    family(
        "linear",
        q=256,
        generator_matrix=[[1] * 7, [1, 2, 3, 4, 5, 6, 7], [1, 4, 5, 16, 17, 20, 21]],
    ),
    family("cyclic", n=17, generator_polynomial="x^8+x^5+x^4+x^3+1"),
    family("cyclic", n=63, generator_polynomial="0x1539"),
    family("cyclic", n=6, q=3, generator_polynomial="x^3+x^2-x-1", systematic=False),
    family("polynomial", n=26, generator_polynomial="0x5b9"),
    family("polynomial", n=112, generator_polynomial="0x1fff409"),
    family("polynomial", n=18, generator_polynomial="0x1f25", order="ascending"),
    family("polynomial", n=12, generator_polynomial="x^6+x^3+x^2", last_block="shorten"),
    family("polynomial", n=9, q=3, generator_polynomial="2x^5+x^3+x+1", systematic=False),
    *("repetition-5", "repetition-100", "parity-9", "isbn-10"),
    family("repetition", n=4, q=7),
    family("parity", n=5, q=256),
    *(family("dual", base=base) for base in ("hamming-15-11", rs(60, 20, order="ascending"))),
    *(family("extended", base=base) for base in ("golay-11-6", "rs-63-51", "ccsds-rs-255-239")),
    family("punctured", base="rs-255-223", positions=[0, 100, 250, 254]),
    family("punctured", base="bch-63-36", positions=[62]),
    family("punctured", base="hamming-7-4", positions=[0, 1, 2, 3, 4]),
    family("shortened", base="rs-63-51", positions=[3, 60]),
    family("shortened", base="golay-24-12", positions=[0, 5]),
    family("lengthened", base="hamming-6-3", columns=["111"]),
    family("expurgated", base="bch-63-36", checks=["1" * 63]),
    family("augmented", base="repetition-8", rows=["11110000", "11001100"]),
    family("direct_sum", first="rs-40-30", second="rs-20-14"),
    family("u_u_plus_v", first="rs-30-26", second="rs-30-21"),
    family("product", first="rs-15-11", second=rs(12, 9, q=16, systematic=False)),
    family("product", first="hamming-7-4", second="parity-3"),
    family("interleaved", base="rs-20-14", depth=3),
    family("interleaved_blocks", base="rs-20-14", groups=[[2, 13], [1, 14]]),
    family("interleaved_blocks", base="bch-15-7", groups=[[1, 5], [1, 2]], first_check_block=1),
    family("interleaved_blocks", base="bch-15-11", groups=[[2, 11]]),
    family("interleaved", base="hamming-7-4", depth=2),
    *(
        "wifi-ldpc-648-486",
        "ccsds-ldpc-128-64",
        "ccsds-ar4ja-1024-4-5",
        "ccsds-c2",
        "dvb-s2-ldpc-16200-14400",
        "dvb-s2-short-8-9",
        "lte-turbo-40",
        "ccsds-concatenated",
        "dvb-s-3-4",
        "cd-circ",
    ),
    family("ldpc", n=96, column_weight=3, row_weight=6, seed=7, last_block="shorten"),
    family(
        "turbo",
        k=24,
        feedback="7",
        generators=["5", "3"],
        interleaver={"f1": 5, "f2": 6},
        puncture=["10", "11", "01", "11", "10"],
    ),
    family(
        "turbo",
        k=24,
        feedback="23",
        generators=["33"],
        interleaver="ccsds",
        tails="joint",
        puncture=["11", "10", "01"],
    ),
    *(family("polar", n=n, k=k) for n, k in [(4, 3), (32, 11), (256, 150)]),
    family("nr_polar", k=16, n=108, link="uplink"),
    family("nr_polar", k=361, n=1089, link="uplink"),
    family("nr_polar", k=40, n=108, link="downlink", rnti=0x4601),
    family("concatenated", outer="rs-15-11", inner="hamming-8-4"),
    family("concatenated", outer=rs(20, 14, order="ascending"), inner="rs-7-3"),
    family("concatenated", outer="crc-24-lte-a", inner="lte-turbo-40"),
    *(
        "crc-16-ccitt-false",
        family("crc", width=5, polynomial="0x05", initial=31, reflect_out=True),
    ),
    *(family("reed_muller", r=r, m=m) for r, m in [(0, 3), (1, 5), (2, 4), (3, 7), (3, 3)]),
    *(family("reed_muller", q=q, r=r, m=m) for q, r, m in [(3, 2, 3), (4, 6, 2), (9, 3, 2)]),
    family("algebraic_geometry", q=4, curve="x^3+y^3+z^3", degree=1),
    family("algebraic_geometry", q=16, curve="x^5+y^4z+yz^4", degree=6),
    family("double_circulant", q=3, row="01221", bordered=True),
    family("projective_plane", order=4),
    family("design", q=3, blocks=[[0, 1, 2], [2, 3, 4], [0, 4, 5], [0, 1, 2]]),
    family("simplex", k=6),
    family("simplex", n=13, q=3),
    family("grs", q=13, k=3, points=[5, 0, 1, 7, 12, 3, 4], multipliers=[1, 2, 3, 4, 5, 6, 7]),
    family("grs", q=64, k=40),
    family("grs", q=8, k=3, n=9),
    family("grs", q=9, k=2, points=[3, "infinity", 0, 1, 8, 5]),
    family("goppa", m=6, goppa_polynomial="x^5+x^2+1"),
    family("goppa", m=4, goppa_polynomial="x^2"),
    family("goppa", q=4, m=2, goppa_polynomial="x^3+x+7", n=12),
    family("subfield_subcode", base=rs(63, 53)),
    family("subfield_subcode", base=family("hermitian", q=16, k=52), q=4),
    family("quadratic_residue", n=17, order="ascending"),
    family("quadratic_residue", n=47),
    family("quadratic_residue", n=13, q=3, even_like=True),
    family("duadic", n=31, multiplier=-1),
    family("duadic", n=9, q=4),
    family("pless_symmetry", n=24),
    family("lexicode", n=18, d=6),
    "dodecacode",
    family("additive", generator_matrix=["21001", "12100", "01210", "00121", "10012"]),
    family("dual", base=family("additive", generator_matrix=["111111", "222222", "012301"])),
    *("hexacode", "tetracode", "nordstrom-robinson"),
    *(family("hermitian", q=q, k=k) for q, k in [(4, 1), (4, 4), (9, 3), (9, 22), (16, 40)]),
    family("kerdock", m=6),
    family("preparata", m=6, last_block="shorten"),
    family("z4_linear", generator_matrix=["21113", "02020", "00222", "23133"], extended=True),
    family("z4_linear", cyclic_length=15, generator_polynomial="0x1d1", even_polynomial="x^4+x+1"),
    family("z4_quadratic_residue", n=7),
    family("z4_quadratic_residue", n=17, extended=True),
    family("punctured", base="nordstrom-robinson", positions=[15]),
    family("extended", base=family("z4_linear", generator_matrix=["1032", "0121"])),
    family("extended", base=family("product", first="bch-15-7", second="hamming-7-4")),
    family("punctured", base=family("interleaved", base="rs-20-14", depth=3), positions=[0]),
    family(
        "expurgated", base=family("interleaved", base="repetition-3", depth=2), checks=["010111"]
    ),
    family("nr_ldpc", k=40, n=150, modulation_order=2, redundancy_version=[0, 2]),
    family("lte_turbo", k=21, n=96),
    family("pipeline", stages=["rs-12-9", {"stage": "xor", "hex": "969696"}]),
    family(
        "pipeline",
        stages=[
            "rs-20-14",
            {"stage": "marker", "hex": "1acffc1d"},
            {"stage": "differential"},
            "gsm-conv",
        ],
    ),
    *("conv-7-5", "ccsds-conv", "dvb-conv-7-8", "lte-conv", "conv-561-753"),
    conv("13", "15", feedback="13", frame_bits=20),
    conv("23", "33", termination="truncate"),
    conv("7", "5", "7", "3", "6"),
    WSPR,
    conv(*LONGEST_TAPS, feedback=LONGEST_TAPS[0], puncture=["11", "10"], frame_bits=100),
    family("convolutional", q=4, generator_matrix=[["1+D", "1+2D", "1+3D"]]),
    family("convolutional", q=3, generator_matrix=[["1", "0", "1+D^2"], ["D", "1", "2+D"]]),
]


def label(specimen):
    return specimen if isinstance(specimen, str) else json.dumps(list(specimen.values()))[:70]


@cache
def resolved(text):
    return resolve(json.loads(text))


def codec_of(specimen):
    return resolved(json.dumps(specimen)).codec


def code_of(specimen):
    return codec_of(specimen).code


BLOCK_SPECIMENS = [s for s in SPECIMENS if isinstance(code_of(s), BlockCode)]


def random_symbols(rng, field, *shape):
    return field.array(rng.integers(0, field.q, shape))


def all_vectors(field, length):
    return field.array(list(itertools.product(range(field.q), repeat=length)))


def book_of(specimen):
    code = code_of(specimen)
    return code.encode(all_vectors(code.field, code.k))


def damage(rng, field, words, errors, erasures=0):
    """Words with exactly that many errors and erasures each; erased symbols hold anything."""
    ranks = rng.permuted(np.broadcast_to(np.arange(words.shape[1]), words.shape), axis=1)
    wrong, erased = ranks < errors, (ranks >= errors) & (ranks < errors + erasures)
    noise = wrong * rng.integers(1, field.q, words.shape) + erased * rng.integers(
        0, field.q, words.shape
    )
    return field.add(words, noise), erased if np.any(erasures) else None


def random_crc(rng, width):
    polynomial, initial, final_xor = (int.from_bytes(rng.bytes(8)) % (1 << width) for _ in range(3))
    reflections = {"reflect_in": bool(rng.integers(2)), "reflect_out": bool(rng.integers(2))}
    return {
        "width": width,
        "polynomial": polynomial | 1,
        "initial": initial,
        "final_xor": final_xor,
        **reflections,
    }
