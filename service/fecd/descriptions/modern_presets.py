"""The presets of iterative codes, chains and CRCs. `data` holds their standards' tables."""

import json
from collections.abc import Iterator
from functools import cache
from importlib import resources
from typing import Any

from fecd.descriptions.presets import Preset, Raw, fixed, require
from fecd.errors import InvalidCodeError, listing


@cache
def _table(name: str) -> dict[str, Any]:
    entries: dict[str, Any] = json.loads(
        resources.files(__package__).joinpath(f"data/{name}.json").read_text()
    )
    return entries


def _sizes(name: str) -> list[tuple[int, int]]:
    return [(int(n), int(k)) for n, k in (size.split("-") for size in _table(name))]


def _ldpc(name: str, example: str, summary: str) -> Preset:
    def describe(n: int, k: int) -> Raw:
        sizes = _sizes(name)
        require("N", n, (length for length, _ in sizes))
        require("K", k, (dimension for length, dimension in sizes if length == n))
        return {"family": "ldpc", **_table(name)[f"{n}-{k}"]}

    return Preset(f"{name}-N-K", f"{name}-{example}", summary, describe)


def _lte_turbo(k: int) -> Raw:
    require("K", k, map(int, _table("lte-turbo")))
    f1, f2 = _table("lte-turbo")[str(k)]
    return {"family": "turbo", "k": k, "interleaver": {"f1": f1, "f2": f2}}


def sized_names() -> Iterator[tuple[str, int, int]]:
    """Each LDPC and turbo preset, with its n and k."""
    yield from ((f"lte-turbo-{k}", 3 * int(k) + 12, int(k)) for k in _table("lte-turbo"))
    for name in ("wifi-ldpc", "ccsds-ldpc"):
        yield from ((f"{name}-{n}-{k}", n, k) for n, k in _sizes(name))


def _dvb_s(k: int, n: int) -> Raw:
    rates = ["1-2", "2-3", "3-4", "5-6", "7-8"]
    if (rate := f"{k}-{n}") not in rates:
        raise InvalidCodeError(f"the rate is {listing(rates)} here, not {rate}")
    return {"family": "preset", "name": "dvb-s" if rate == "1-2" else f"dvb-s-{rate}"}


def _crc(
    name: str, summary: str, width: int, polynomial: int, initial: int, *, reflected: bool
) -> Preset:
    members = {
        "initial": initial,
        "reflect_in": reflected,
        "reflect_out": reflected,
        "final_xor": initial * reflected,
    }
    return fixed(
        name, summary, {"family": "crc", "width": width, "polynomial": polynomial, **members}
    )


_CCSDS_OUTER = {"family": "interleaved", "base": "ccsds-rs-255-223", "depth": 5}

MODERN = [
    _crc("crc-32", "Ethernet, zip and PNG", 32, 0x04C11DB7, 0xFFFFFFFF, reflected=True),
    _crc("crc-32c", "Castagnoli's, as in iSCSI", 32, 0x1EDC6F41, 0xFFFFFFFF, reflected=True),
    _crc("crc-16-ccitt-false", "As in CCSDS frames", 16, 0x1021, 0xFFFF, reflected=False),
    _crc("crc-24-lte-a", "LTE transport blocks", 24, 0x864CFB, 0, reflected=False),
    Preset(
        "lte-turbo-K",
        "lte-turbo-1024",
        "LTE data channels, in 188 sizes from 40 to 6144",
        _lte_turbo,
    ),
    _ldpc(
        "wifi-ldpc",
        "648-324",
        "IEEE 802.11n: N is 648, 1296 or 1944, at rates 1/2, 2/3, 3/4 and 5/6",
    ),
    _ldpc("ccsds-ldpc", "128-64", "CCSDS telecommand: 128-64, 256-128 or 512-256"),
    fixed(
        "ccsds-concatenated",
        "CCSDS telemetry: Reed-Solomon at depth 5, then the convolutional code",
        {"family": "concatenated", "outer": _CCSDS_OUTER, "inner": "ccsds-conv"},
    ),
    fixed("dvb-s", "DVB-S: Reed-Solomon, interleaver, rate-1/2 convolutional code", _dvb_s(1, 2)),
    Preset("dvb-s-R", "dvb-s-3-4", "The same, punctured to 2-3, 3-4, 5-6 or 7-8", _dvb_s),
    fixed(
        "cd-circ",
        "The compact disc's cross-interleaved code",
        {"family": "preset", "name": "cd-circ"},
    ),
]
