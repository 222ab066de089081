"""Frames that are coded a piece at a time give what whole frames give, in bounded memory."""

import tempfile
import tracemalloc

import numpy as np
import pytest

from fecd import streams
from fecd.decoders import crc, viterbi
from fecd.framing import decoding, encoding, long_frames
from fecd.framing.payloads import Listed, Packed, SoftValues, all_symbols
from fecd.storage import FileBlob, MemoryBlob
from specimens import codec_of, conv, family, label, random_symbols

FRAME_CODES = [
    *("conv-7-5", "ccsds-conv", "dvb-conv-3-4", "lte-conv", "crc-32"),
    *("dvb-s", "dvb-s-7-8", "ccsds-concatenated", "cd-circ"),
    conv("6", "5"),  # catastrophic, so a window must know the state that it starts in
    conv("13", "15", feedback="13"),
    conv("13", "15", feedback="13", termination="tail_biting"),
    conv("171", "133", puncture=["101", "110"], termination="tail_biting"),
    conv("23", "33", termination="truncate"),
    conv("7", "5", "7", frame_bits=9001),
    family("convolutional", q=4, generator_matrix=[["1+D", "1+2D", "1+3D"]]),
    family(
        "convolutional",
        q=3,
        generator_matrix=[["1", "0", "1+D^2"], ["D", "1", "2+D"]],
        termination="tail_biting",
    ),
    family("concatenated", outer="crc-32", inner="ccsds-conv"),
    family("concatenated", outer="conv-7-5", inner="rs-15-11"),
    family("concatenated", outer="rs-31-25", inner="lte-conv"),
    family("concatenated", outer="nand-bch-16-3", inner="wifi-ldpc-648-486"),
    family("concatenated", outer="cd-circ", inner="dvb-s"),
]


@pytest.fixture
def shrink(monkeypatch):
    """After it is called, a frame of a few thousand symbols is a long one."""

    def apply(piece=777):
        monkeypatch.setattr(streams, "PIECE", piece)
        monkeypatch.setattr(long_frames, "LONG_FRAME", 1000)
        monkeypatch.setattr(viterbi, "WINDOW_SYMBOLS", 1)
        monkeypatch.setattr(crc, "_LAST_PIECE", 100)

    return apply


def as_payload(field, symbols):
    if field.q != 2:
        return Listed(field, symbols)
    return Packed(field, MemoryBlob(np.packbits(symbols)), len(symbols))


def decoded(codec, payload, size, **options):
    outcome = decoding.decode(codec, payload, decoding.Options(size, report=True, **options))
    return (
        all_symbols(outcome.message).tolist(),
        all_symbols(outcome.codeword).tolist(),
        outcome.summary,
    )


@pytest.mark.parametrize("specimen", FRAME_CODES, ids=label)
def test_pieces_give_what_the_whole_frame_gives(specimen, shrink, rng):
    codec = codec_of(specimen)
    field = codec.code.field
    message = as_payload(field, random_symbols(rng, field, 24_008))
    word = all_symbols(encoding.encode(codec, message))
    damaged = word.copy()
    damaged[150:-150:401] = field.add(damaged[150:-150:401], 1)
    trials = [
        (word, {}),
        (damaged, {}),
        (damaged, {"erasures": list(range(77, len(word), 997))}),
    ]
    expected = [decoded(codec, as_payload(field, w), message.size, **o) for w, o in trials]
    assert expected[0][0] == all_symbols(message).tolist()
    shrink()
    assert np.array_equal(all_symbols(encoding.encode(codec, message)), word)
    for (received, options), whole in zip(trials, expected, strict=True):
        assert decoded(codec, as_payload(field, received), message.size, **options) == whole


@pytest.mark.parametrize("specimen", ["ccsds-conv", "dvb-s", "cd-circ"])
def test_max_errors_fails_a_long_frame(specimen, shrink, rng):
    codec = codec_of(specimen)
    field = codec.code.field
    message = as_payload(field, random_symbols(rng, field, 9600))
    word = all_symbols(encoding.encode(codec, message))
    word[[4000, 9000]] ^= 1
    shrink()
    for most, status in [(2, "corrected"), (0, "failed")]:
        _, codeword, found = decoded(codec, as_payload(field, word), message.size, max_errors=most)
        assert found.status == status
        assert found.block_status.count(status) == min(2, found.blocks)
        assert (codeword == word.tolist()) == (status == "failed")


@pytest.mark.parametrize("specimen", ["ccsds-concatenated", "dvb-s-3-4", "cd-circ"])
def test_noise_and_dropouts_decode_alike_for_any_size_of_piece(specimen, shrink, rng):
    codec = codec_of(specimen)
    field, data = codec.code.field, rng.bytes(12_000)
    encoded = encoding.encode(codec, Packed.of_bytes(field, MemoryBlob(data), ""))
    llr = 1 - 2.0 * np.unpackbits(encoded.blob.data, count=encoded.size)
    llr += rng.normal(0, 0.3 if specimen == "cd-circ" else 0.5, len(llr))
    llr[40_000:60_000] = 0
    soft = SoftValues(field, MemoryBlob(llr.astype("<f4").tobytes()), "llr_f32")
    results = []
    for piece in (500, 4099, 1 << 19):
        shrink(piece)
        results.append(decoded(codec, soft, 8 * len(data)))
    assert results[0] == results[1] == results[2]
    assert 0 < results[0][2].failures < results[0][2].blocks


@pytest.mark.parametrize("specimen", ["dvb-conv-7-8", "dvb-s", "cd-circ", "crc-32"])
def test_memory_does_not_grow_with_the_frame(specimen, rng):
    codec, size = codec_of(specimen), (24 if specimen == "crc-32" else 8) << 20

    def on_disk(size):
        file = files.pop()
        file.truncate(size)
        return FileBlob(file, size)

    with tempfile.TemporaryFile() as first, tempfile.TemporaryFile() as second:
        files = [first, second]
        message = Packed.of_bytes(codec.code.field, MemoryBlob(rng.bytes(size)), "")
        tracemalloc.start()
        try:
            encoded = encoding.encode(codec, message, on_disk)
            outcome = decoding.decode(codec, encoded, decoding.Options(8 * size, [[9, 9]]), on_disk)
            peak = tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
        assert outcome.summary.status == "clean"
        assert np.array_equal(outcome.message.blob.read(0, size), message.blob.data)
    assert peak < 24 << 20
