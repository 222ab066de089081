"""fecd as a contestant: whole payloads through the framing layer, as the raw routes run them."""

from typing import Any

import numpy as np

from benchmarks.harness import into, random
from fecd.descriptions.families import resolve
from fecd.framing import decoding, encoding
from fecd.framing.payloads import Packed, SoftValues
from fecd.kernels.arrays import Bytes, Symbols
from fecd.storage import MemoryBlob


class Ours:
    def __init__(self, description: object) -> None:
        self.codec = resolve(description).codec
        self.code, self.field = self.codec.code, self.codec.code.field

    def _packed(self, data: Bytes) -> Packed:
        return Packed.of_bytes(self.field, MemoryBlob(data.reshape(-1)), "data")

    def encoded(self, data: Bytes) -> Bytes:
        result = encoding.encode(self.codec, self._packed(data))
        assert isinstance(result, Packed)
        return result.blob.read(0, result.blob.size)

    def encode(self, data: Bytes, out: Bytes) -> None:
        encoding.encode(self.codec, self._packed(data), into(out))

    def decode(self, data: Bytes, out: Bytes, **options: Any) -> None:
        decoding.decode(self.codec, self._packed(data), decoding.Options(**options), into(out))

    def decode_soft(self, values: Any, out: Bytes) -> None:
        blob = MemoryBlob(values.reshape(-1).view(np.uint8))
        payload = SoftValues(self.field, blob, "soft_u8" if values.itemsize == 1 else "llr_f32")
        decoding.decode(self.codec, payload, decoding.Options(), into(out))


def random_bytes(*shape: int) -> Bytes:
    return random.integers(0, 256, shape, np.uint8)


def with_errors(words: Symbols, errors: int, q: int, skip: int = 0) -> Symbols:
    """Exactly that many errors in each row, after its first `skip` symbols."""
    damaged = words.copy()
    for word in damaged if errors else []:
        places = skip + random.choice(len(word) - skip, errors, replace=False)
        word[places] ^= random.integers(1, q, errors).astype(word.dtype)
    return damaged
