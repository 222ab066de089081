"""Encoding a payload of any length."""

import numpy as np

from fecd.codes.base import BlockCode
from fecd.codes.shortened import ShortenedCode
from fecd.framing.batches import each_batch, in_memory, joined, new_payload, packed_run
from fecd.framing.codec import Codec
from fecd.framing.layout import Layout, Run
from fecd.framing.payloads import Hard, Packed, symbol_count
from fecd.kernels.arrays import Bytes, Symbols
from fecd.storage import Allocator


def encode_run(codec: Codec, messages: Symbols) -> Symbols:
    """The words, with their fill, of messages that have one length."""
    code = codec.code
    if isinstance(code, BlockCode) and messages.shape[1] < code.k:
        code = ShortenedCode.to_length(code, messages.shape[1])
    words = code.encode(messages)
    return np.pad(words, ((0, 0), (0, codec.fill))) if codec.fill else words


def _encode_packed(codec: Codec, message: Hard, batch: list[Run]) -> Bytes | None:
    code, run = codec.code, packed_run(message, batch)
    if not (run and isinstance(code, BlockCode) and isinstance(message, Packed)):
        return None
    size = run.blocks * code.k // 8
    data = message.blob.read(run.message_start // 8, size)
    if run.message_length < code.k or len(data) < size:
        return None
    return code.encode_packed(data, run.blocks, run.word_length)


def encode(codec: Codec, message: Hard, allocate: Allocator = in_memory) -> Hard:
    field = codec.code.field
    layout = Layout(codec, symbol_count(field, message.size))
    encoded = new_payload(field, layout.encoded_length * (field.bits or 1), allocate)

    def encode_batch(batch: list[Run]) -> None:
        packed = _encode_packed(codec, message, batch)
        if packed is not None and isinstance(encoded, Packed):
            encoded.write_bytes(batch[0].word_start // 8, packed)
            return
        words = []
        for run in batch:
            messages = message.read(run.message_start, run.blocks * run.message_length)
            words.append(encode_run(codec, messages.reshape(run.blocks, run.message_length)))
        encoded.write(batch[0].word_start, joined(words))

    for _ in each_batch(layout, message, encode_batch, "encoding this payload"):
        pass
    return encoded
