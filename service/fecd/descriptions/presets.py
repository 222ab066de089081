"""Names for codes: shorthands, and the presets of standards. Each stands for a description."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

from fecd.algebra.integers import cyclotomic_coset
from fecd.errors import InvalidCodeError, listing, nearest_valid, neighbours

Raw: TypeAlias = dict[str, Any]


class Preset(NamedTuple):
    name: str
    """Each capitalised part stands for a number; `R` stands for two, and `G1-G2...` for any."""
    example: str
    summary: str
    describe: Callable[..., Raw]
    members: Sequence[str] = ()
    """All the names of the pattern, if they are few."""


def fixed(name: str, summary: str, description: Raw) -> Preset:
    return Preset(name, name, summary, lambda: description)


def require(name: str, value: int, valid: Iterable[int]) -> None:
    choices = list(valid)
    if value not in choices:
        raise InvalidCodeError(
            f"{name} cannot be {value} in this preset; {nearest_valid(neighbours(value, choices))}"
        )


def _sized(family: str, **members: Any) -> Callable[..., Raw]:
    return lambda *numbers: {"family": family, **dict(zip("nk", numbers, strict=False)), **members}


def byte_rs(polynomial: int, first_root: int, **members: Any) -> Callable[..., Raw]:
    return _sized(
        "reed_solomon", q=256, field_polynomial=polynomial, first_root=first_root, **members
    )


def _conv(*generators: int, **members: Any) -> Raw:
    return {"family": "convolutional", "generators": [str(g) for g in generators], **members}


def _punctured(generators: tuple[int, int], patterns: dict[str, str]) -> Callable[..., Raw]:
    def describe(k: int, n: int) -> Raw:
        if (rate := f"{k}-{n}") == "1-2":
            return _conv(*generators)
        if rate not in patterns:
            raise InvalidCodeError(f"the rate is {listing(['1-2', *patterns])} here, not {rate}")
        return _conv(*generators, puncture=patterns[rate].split())

    return describe


def _reedsolo(parity: int) -> Raw:
    require("P", parity, range(1, 255))
    return byte_rs(0x11D, 0)(255, 255 - parity)


_NAND_FIELDS = dict(
    enumerate([0x25, 0x43, 0x83, 0x11D, 0x211, 0x409, 0x805, 0x1053, 0x201B, 0x402B, 0x8003], 5)
)


def _nand_bch(size: int, t: int) -> Raw:
    require("BYTES", size, range(1, 4095))
    require("T", t, range(1, (2**15 - 8 * size - 1) // 15 + 1))
    m = next(m for m in _NAND_FIELDS if 8 * size + m * t < 2**m)
    checks = len({e for i in range(1, 2 * t, 2) for e in cyclotomic_coset(i, 2, 2**m - 1)})
    fill = m * t + -m * t % 8 - checks
    describe = _sized("bch", t=t, field_polynomial=_NAND_FIELDS[m], fill_bits=fill)
    return describe(8 * size + checks, 8 * size)


_DVB_S2_NORMAL = {
    **dict.fromkeys((16200, 21600, 25920, 32400, 38880, 48600, 51840), 12),
    43200: 10,
    54000: 10,
    57600: 8,
    58320: 8,
}
_DVB_S2_SHORT = (3240, 5400, 6480, 7200, 9720, 10800, 11880, 12600, 13320, 14400)


def _dvb_s2_bch(n: int, k: int) -> Raw:
    require("N", n, [*_DVB_S2_NORMAL, *_DVB_S2_SHORT])
    t, polynomial = (_DVB_S2_NORMAL[n], 0x1002D) if n in _DVB_S2_NORMAL else (12, 0x402B)
    require("K", k, [n - t * (polynomial.bit_length() - 1)])
    return _sized("bch", t=t, field_polynomial=polynomial)(n, k)


_DVB_PUNCTURE = {"2-3": "10 11", "3-4": "101 110", "5-6": "10101 11010", "7-8": "1000101 1111010"}
_WIFI_PUNCTURE = {"2-3": "11 10", "3-4": "110 101", "5-6": "11010 10101"}
DVB_RS = byte_rs(0x11D, 0)(204, 188)
dvb_conv = _punctured((171, 133), _DVB_PUNCTURE)

SHORTHANDS = [
    Preset(
        "hamming-N-K", "hamming-7-4", "Hamming: plain, shortened or extended", _sized("hamming")
    ),
    Preset("golay-N-K", "golay-24-12", "Golay: 23-12, 24-12, 11-6 or 12-6", _sized("golay")),
    Preset("bch-N-K", "bch-127-99", "Binary BCH", _sized("bch")),
    Preset("rs-N-K", "rs-255-223", "Reed-Solomon", _sized("reed_solomon")),
    Preset("repetition-N", "repetition-3", "Each bit N times", _sized("repetition")),
    Preset("parity-N", "parity-8", "Even parity", _sized("parity")),
    Preset("conv-G1-G2...", "conv-171-133", "Convolutional, from octal generators", _conv),
]

CLASSICAL = [
    *(
        fixed(
            f"ccsds-rs-255-{k}",
            "CCSDS telemetry Reed-Solomon, in the dual basis",
            byte_rs(0x187, first_root, root_step=11, basis="ccsds_dual")(255, k),
        )
        for k, first_root in ((223, 112), (239, 120))
    ),
    fixed("ccsds-conv", "CCSDS telemetry convolutional code", _conv(171, 133, invert=[1])),
    fixed("dvb-rs-204-188", "The outer code of DVB-S, -T and -C", DVB_RS),
    Preset(
        "dvb-conv-R",
        "dvb-conv-3-4",
        "DVB inner code: 1-2, 2-3, 3-4, 5-6 or 7-8",
        dvb_conv,
        [f"dvb-conv-{rate}" for rate in ("1-2", *_DVB_PUNCTURE)],
    ),
    Preset(
        "wifi-conv-R",
        "wifi-conv-3-4",
        "IEEE 802.11 convolutional code: 1-2, 2-3, 3-4 or 5-6",
        _punctured((133, 171), _WIFI_PUNCTURE),
        [f"wifi-conv-{rate}" for rate in ("1-2", *_WIFI_PUNCTURE)],
    ),
    fixed("lte-conv", "LTE control channels", _conv(133, 171, 165, termination="tail_biting")),
    fixed("gsm-conv", "GSM speech and control channels", _conv(23, 33)),
    fixed(
        "ethernet-kp4",
        "Ethernet's RS(544,514) on 10-bit symbols",
        _sized("reed_solomon", field_polynomial=0x409, first_root=0)(544, 514),
    ),
    fixed("pocsag", "Pager codewords", _sized("bch", field_polynomial=0x25, extended=True)(32, 21)),
    fixed("secded-72-64", "Extended Hamming, as for memory", _sized("hamming")(72, 64)),
    fixed(
        "isbn-10",
        "The ISBN check digit; 10 stands for X",
        {"family": "linear", "q": 11, "parity_check_matrix": [list(range(1, 11))]},
    ),
    fixed(
        "hexacode",
        "The [6,3,4] code over GF(4)",
        {"family": "linear", "q": 4, "generator_matrix": ["100122", "010212", "001221"]},
    ),
    fixed(
        "tetracode",
        "The [4,2,3] code over GF(3)",
        {"family": "linear", "q": 3, "generator_matrix": ["1011", "0112"]},
    ),
    fixed("nordstrom-robinson", "The nonlinear (16,256,6) code", {"family": "kerdock", "m": 4}),
    Preset("qr-N-K", "qr-26-16", "One block of a QR code", byte_rs(0x11D, 0)),
    Preset("datamatrix-N-K", "datamatrix-8-3", "One block of Data Matrix", byte_rs(0x12D, 1)),
    Preset(
        "pdf417-N-K",
        "pdf417-9-5",
        "PDF417, over GF(929)",
        _sized("reed_solomon", q=929, primitive_element=3),
    ),
    Preset("reedsolo-P", "reedsolo-10", "The reedsolo library, with P parity bytes", _reedsolo),
    Preset("nand-bch-BYTES-T", "nand-bch-512-8", "Linux's BCH library, for flash", _nand_bch),
    Preset("dvb-s2-bch-N-K", "dvb-s2-bch-32400-32208", "The outer code of DVB-S2", _dvb_s2_bch),
]
