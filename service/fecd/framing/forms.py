"""The forms in which JSON carries a payload."""

import base64
import binascii
import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, Literal, TypeAlias

import numpy as np

from fecd import wording, work
from fecd.algebra.field import Field
from fecd.errors import InvalidPayloadError, InvalidRequestError, quote
from fecd.framing import soft_input
from fecd.framing.payloads import Hard, Listed, Packed, SoftValues, all_symbols, require_bits
from fecd.kernels import bits
from fecd.kernels.arrays import Bytes, Soft
from fecd.storage import MemoryBlob

Form: TypeAlias = Literal["text", "hex", "base64", "bits", "symbols"]

_HEX_SEPARATORS = re.compile(r"[\s:,]+|0[xX]")
_BIT_VALUES, BIT_DIGITS = bytes.maketrans(b"01", b"\0\1"), bytes.maketrans(b"\0\1", b"01")
_BITS_PER_CHARACTER = {"text": 8, "hex": 4, "base64": 6, "bits": 1}
_PIECE = 3 << 17
_URL_SAFE = str.maketrans("-_", "+/")


def _refuse_strays(key: str, text: str, stray: str, expected: str) -> None:
    if found := re.search(stray, text):
        raise InvalidPayloadError(
            f"{key}: {quote(found.group())} at character {found.start()} is not {expected}"
        )


def _from_text(text: str) -> bytes:
    _refuse_strays("text", text, "[\ud800-\udfff]", "a whole character, but half a surrogate pair")
    return text.encode()


def _from_hex(text: str) -> bytes:
    try:
        return bytes.fromhex(text)
    except ValueError:
        _refuse_strays("hex", text, r"[^\s:,0-9a-fA-FxX]|(?<!0)[xX]", "a hexadecimal digit")
    groups = _HEX_SEPARATORS.split(text)
    if odd := next((group for group in groups if len(group) % 2), None):
        raise InvalidPayloadError(
            f"hex: the group {quote(odd)} has an odd number of digits ({len(odd)}); write each "
            'byte as two, or send "bits" for a length that is not whole bytes'
        )
    return bytes.fromhex("".join(groups))


def _in_pieces(convert: Callable[[Any], bytes], data: Any) -> bytes:
    """Base64 holds the GIL, so a large payload lets go of it now and then."""
    return b"".join(convert(data[i : i + _PIECE]) for i in range(0, len(data), _PIECE))


def _from_base64(text: str) -> bytes:
    with suppress(ValueError):
        if "=" not in text[:-2]:
            return _in_pieces(partial(binascii.a2b_base64, strict_mode=True), text)
    letters = "".join(text.split()).rstrip("=")
    try:
        return base64.b64decode(
            letters.translate(_URL_SAFE) + "=" * (-len(letters) % 4), validate=True
        )
    except ValueError:
        _refuse_strays("base64", text.rstrip("= \t\r\n"), r"[^\sA-Za-z0-9+/_-]", "a base64 digit")
    raise InvalidPayloadError(
        f"base64: {len(letters)} digits cannot be whole bytes; one is missing or left over"
    )


def _from_bits(field: Field, text: str) -> Packed:
    require_bits(field, "bits")
    if text.strip("01"):
        _refuse_strays("bits", text, r"[^01\s_]", "0 or 1")
        text = "".join(text.split()).replace("_", "")
    values = np.frombuffer(text.encode().translate(_BIT_VALUES), np.uint8)
    return Packed(field, MemoryBlob(np.packbits(values)), len(values))


def _from_symbols(field: Field, symbols: list[int]) -> Listed:
    if symbols and not (min(symbols) >= 0 and max(symbols) < field.q):
        index = next(i for i, symbol in enumerate(symbols) if not 0 <= symbol < field.q)
        raise InvalidPayloadError(
            f"symbols[{index}]: {quote(symbols[index])} is outside {field}, "
            f"whose symbols are 0..{field.order}"
        )
    return Listed(field, field.array(symbols))


TO_BYTES = {"text": _from_text, "hex": _from_hex, "base64": _from_base64}


def parse(field: Field, form: Form, value: str | list[int]) -> Hard:
    if not isinstance(value, str):
        return _from_symbols(field, value)
    if form == "bits":
        return _from_bits(field, value)
    return Packed.of_bytes(field, MemoryBlob(TO_BYTES[form](value)), form)


def parse_llr(field: Field, llr: list[float] | Soft, positive: int) -> SoftValues:
    values = np.asarray(llr, np.float64)
    if not np.isfinite(values).all():
        index = np.isfinite(values).argmin()
        raise InvalidPayloadError(f"llr[{index}]: {values[index]} is not a finite number")
    single = soft_input.in_range(values)
    return SoftValues(field, MemoryBlob(single.view(np.uint8)), "llr_f32", positive, False)


def _bytes_of(payload: Hard) -> Bytes:
    if isinstance(payload, Packed):
        return payload.blob.read(0, payload.blob.size)
    return bits.pack(payload.symbols, payload.field.bits)


def rendered_size(field: Field, form: Form, size: int) -> int:
    """About how many characters a payload of this size takes in this form, which must suit it."""
    if form == "symbols":
        return int(size * ((len(str(field.order)) + 1) / (field.bits or 1)))
    if not field.bits:
        raise InvalidRequestError(
            f'output: symbols of {field} are not made of bits, so the reply cannot be "{form}"; '
            'use "symbols"'
        )
    return size // _BITS_PER_CHARACTER[form]


def check_output(field: Field, form: Form, size: int) -> None:
    """Before any work: a payload of this size must be fit to send in this form."""
    work.check_reply(rendered_size(field, form, size), wording.current().large_reply)


def render(payload: Hard, form: Form) -> str | list[int]:
    if form == "symbols":
        per_unit = (12 if payload.field.q <= 256 else 48) // (payload.field.bits or 1) + 1
    else:
        per_unit = 4 if form == "bits" else 1
    work.reserve_result(
        payload.size * per_unit, f"a reply in {form}", wording.current().large_result
    )
    if form == "symbols":
        symbols: list[int] = all_symbols(payload).tolist()
        return symbols
    data = _bytes_of(payload)
    if form == "bits":
        return np.unpackbits(data, count=payload.size).tobytes().translate(BIT_DIGITS).decode()
    if form == "hex":
        return data.tobytes().hex()
    if form == "base64":
        return _in_pieces(base64.b64encode, data.data).decode()
    try:
        return data.tobytes().decode()
    except UnicodeDecodeError as error:
        raise InvalidRequestError(
            f'output: "text" needs UTF-8, but byte {error.start} of the result '
            f'({data[error.start]:#04x}) is not; ask for "hex" or "base64"'
        ) from None
