"""Between Python's values and payloads: bytes, arrays of symbols, soft values and options."""

import io
import operator
import sys
from collections.abc import Iterable, Sequence
from numbers import Integral, Real
from typing import Any, Literal, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fecd import spelling
from fecd.algebra.field import Field
from fecd.errors import InvalidPayloadError, InvalidRequestError, listing, quote
from fecd.framing import forms
from fecd.framing.erasures import Erasure, ranges_of
from fecd.framing.payloads import Listed, SoftValues
from fecd.storage import Blob, MemoryBlob

Buffer: TypeAlias = bytes | bytearray | memoryview
Array: TypeAlias = NDArray[Any] | Sequence[int] | Sequence[Sequence[int]]
OnFailure: TypeAlias = Literal["error", "partial"]
Choice = TypeVar("Choice", bound=str)


class BytesResult:
    """Room for one result, which then becomes a bytes object without being copied."""

    def allocate(self, size: int) -> Blob:
        self._file = io.BytesIO(bytes(size))
        return MemoryBlob(self._file.getbuffer())

    def value(self) -> bytes:
        return self._file.getvalue()


def blob_of(data: Buffer) -> MemoryBlob:
    is_scattered = isinstance(data, memoryview) and not data.c_contiguous
    return MemoryBlob(bytes(data) if is_scattered else data)


def _array(name: str, value: ArrayLike, kinds: str, wanted: str) -> NDArray[Any]:
    if isinstance(value, np.ndarray) and np.any(getattr(value, "mask", False)):
        raise InvalidPayloadError(f"{name}: it is masked; give its data, and its mask as erasures")
    try:
        array = np.asarray(value)
    except ValueError:
        raise InvalidPayloadError(f"{name}: its rows differ in length") from None
    if array.ndim not in (1, 2) or (array.size and array.dtype.kind not in kinds):
        found = type(value).__name__ if not array.ndim else f"{array.dtype} of shape {array.shape}"
        raise InvalidPayloadError(f"{name}: it should be {wanted} in one or two axes, not {found}")
    return array


def symbols_of(field: Field, name: str, value: ArrayLike) -> tuple[Listed, tuple[int, ...]]:
    """The symbols of an array, row after row, and its shape."""
    array = _array(name, value, "biuf", "bytes, or an array of symbols")
    if array.size and (array.dtype.kind == "f" or array.min() < 0 or array.max() > field.order):
        is_foreign = ~((array >= 0) & (array <= field.order) & (array == np.floor(array)))
        for place in np.argwhere(is_foreign)[:1].tolist():
            advice = "; soft values go in llr" * (array.dtype.kind == "f")
            raise InvalidPayloadError(
                f"{name}{place}: {array[tuple(place)]} is outside {field}, "
                f"whose symbols are 0..{field.order}{advice}"
            )
    return Listed(field, np.ascontiguousarray(array, field.dtype).reshape(-1)), array.shape


def soft_values_of(
    field: Field, llr: ArrayLike, positive: int
) -> tuple[SoftValues, tuple[int, ...]]:
    """The values of an array, row after row, and its shape in symbols."""
    array = _array("llr", llr, "if", "an array of signed numbers")
    width = field.bits or 1
    if array.ndim == 2 and array.shape[1] % width:
        raise InvalidPayloadError(
            f"llr: rows of {array.shape[1]} values are not whole symbols; give a value for each bit"
        )
    flat, shape = (
        np.ascontiguousarray(array).reshape(-1),
        (*array.shape[:-1], array.shape[-1] // width),
    )
    if array.dtype == np.int8:
        return SoftValues(field, MemoryBlob(flat.view(np.uint8)), "llr_i8", positive, False), shape
    if array.dtype == np.float32:
        return SoftValues(field, MemoryBlob(flat.view(np.uint8)), "llr_f32", positive, False), shape
    finite = flat.astype(np.float64, copy=False).clip(-sys.float_info.max, sys.float_info.max)
    return forms.parse_llr(field, finite, positive), shape


def erasures_of(value: Iterable[Erasure] | NDArray[Any], shape: tuple[int, ...]) -> list[Erasure]:
    """From offsets and [start, stop) pairs, or from a boolean mask of the word's shape.

    NumPy's other ways to name places look like those, and would silently erase the wrong symbols.
    """
    entries = value if isinstance(value, np.ndarray) else list(value)
    try:
        array = np.asarray(entries)
    except ValueError:  # offsets mixed with pairs
        array = np.zeros(0)
    if array.dtype == np.bool_:
        if array.shape != shape:
            raise InvalidPayloadError(
                f"erasures: the mask has shape {array.shape}, but the word's symbols have shape {shape}"
            )
        return list(ranges_of(array.reshape(-1)))
    is_mask = array.shape == shape and array.size > 2 and np.isin(array, (0, 1)).all()
    from_nonzero = isinstance(value, tuple) and any(isinstance(e, np.ndarray) for e in value)
    has_pairs = array.ndim == 2 or len(array) != len(entries)
    if is_mask or from_nonzero or (len(shape) == 2 and has_pairs):
        raise InvalidPayloadError(
            "erasures: these could be read in two ways; give a mask of dtype bool, or offsets such as "
            "numpy.flatnonzero gives"
        )
    return [_erasure(index, entry) for index, entry in enumerate(entries)]


def _erasure(index: int, entry: Any) -> Erasure:
    try:
        if not isinstance(entry, list | tuple) and np.ndim(entry) == 0:
            return operator.index(entry)
        start, stop = map(operator.index, entry)
    except (TypeError, ValueError):
        raise InvalidPayloadError(
            f"erasures[{index}]: {quote(entry)} should be an offset or a [start, stop) pair"
        ) from None
    return [start, stop]


def whole(name: str, value: int | None, most: int = 2**53 - 1) -> int | None:
    if value is None:
        return None
    if not isinstance(value, int | np.integer) or not 0 <= value <= most:
        raise InvalidRequestError(
            f"{name}: {quote(value)} should be a whole number from 0 to {most}"
        )
    return int(value)


def integer(name: str, value: int) -> int:
    """Unlike `whole`, it leaves the range to a later check that can explain it."""
    if not isinstance(value, Integral):
        raise InvalidRequestError(f"{name}: {quote(value)} should be a whole number")
    return int(value)


def overhead_and_sector(overhead: float, sector: int | None) -> tuple[float, int | None]:
    if not isinstance(overhead, Real):
        raise InvalidRequestError(f"overhead: {quote(overhead)} should be a number")
    return float(overhead), None if sector is None else integer("sector", sector)


def choice(name: str, value: Choice, choices: Sequence[str]) -> Choice:
    if value in choices:
        return value
    if (found := spelling.canonical(str(value), choices)) not in choices:
        raise InvalidRequestError(
            f"{name}: {quote(value)} should be {listing(map(quote, choices))}"
        )
    return cast(Choice, found)


def on_failure(value: OnFailure) -> OnFailure:
    return choice("on_failure", value, ("error", "partial"))


def is_partial(value: OnFailure) -> bool:
    return on_failure(value) == "partial"
