"""Each block of a stream has its own status and its own count of errors."""

import numpy as np
import pytest

import fecd
from fecd.framing import long_frames
from pipelines import pipeline, stage
from specimens import label

MARKER = stage("marker", hex="1acffc1d")
STREAMS = [
    "ccsds-tm-1",
    "dvb-s-1-2",
    pipeline("rs-40-32", MARKER, "dvb-conv-3-4"),
    pipeline("rs-40-32", MARKER, "golay-24-12", stage("interleave", rows=8, columns=24)),
    pipeline(
        "rs-40-32", MARKER, stage("interleave", branches=4, cells=10, symbol_bits=8), "conv-7-5"
    ),
]
BLOCKS = 16


@pytest.fixture(params=["whole", "in pieces", "in a batch"])
def decode(request, monkeypatch):
    if request.param == "in pieces":
        monkeypatch.setattr(long_frames, "LONG_FRAME", 600)

    def decode(code, bits, size, **options):
        word, options = np.packbits(bits).tobytes(), {"on_failure": "partial", **options}
        if request.param == "in a batch":
            return code.decode_batch([word], message_bits=[8 * size], **options)[0]
        return code.decode(word, message_bits=8 * size, **options)

    return decode


def sample(description, rng):
    """A message's size, its word, and for each block the bits that its middle byte alone changes."""
    code = fecd.code(description)
    block = {"ccsds-tm-1": 223, "dvb-s-1-2": 188}.get(label(description), 32)
    message = np.frombuffer(rng.bytes(BLOCKS * block), np.uint8)

    def encoded(data):
        return np.unpackbits(np.frombuffer(code.encode(data.tobytes()), np.uint8))

    word = encoded(message)
    others = (
        message ^ np.uint8(8) * (np.arange(len(message)) == n * block + 9) for n in range(BLOCKS)
    )
    return code, len(message), word, [np.flatnonzero(encoded(other) != word) for other in others]


@pytest.mark.parametrize("description", STREAMS, ids=label)
def test_an_error_counts_for_its_own_block(description, decode, rng):
    code, size, word, places = sample(description, rng)
    word[places[5][0]] ^= 1
    statuses = decode(code, word, size, report=True).block_status
    assert statuses == ["corrected" if n == 5 else "clean" for n in range(BLOCKS)]
    assert decode(code, word, size, max_errors=0).failed_blocks == [5]
    word[[bits[0] for n, bits in enumerate(places) if n != 5]] ^= 1
    found = decode(code, word, size, max_errors=1)
    assert (found.status, found.corrected_symbols) == ("corrected", BLOCKS)


@pytest.mark.parametrize("description", [STREAMS[0], *STREAMS[2:4]], ids=label)
def test_a_lost_block_neither_hides_nor_adds_errors_in_others(description, decode, rng):
    code, size, word, places = sample(description, rng)
    word[(error := places[2][0])] ^= 1
    start, length = len(word) * 7 // BLOCKS, len(word) // BLOCKS
    word[start + length // 4 :][: length // 2] = rng.integers(0, 2, length // 2)
    found = decode(code, word, size, report=True)
    assert (found.failed_blocks, found.error_positions) == ([7], [error])
    assert [n for n, status in enumerate(found.block_status) if status == "corrected"] == [2]
    assert decode(code, word, size).corrected_symbols == found.corrected_symbols == 1


def test_lost_frames_of_a_compact_disc_add_no_errors_to_the_others(decode, rng):
    code = fecd.code("cd-circ")
    word = np.frombuffer(code.encode(rng.bytes(24 * 900)), np.uint8).copy()
    word[9000:10_000] = rng.integers(0, 256, 1000)
    word[25_000] ^= 1
    found = decode(code, np.unpackbits(word), 24 * 900, report=True)
    assert found.failed_block_count > 0
    assert [place for place in found.error_positions if not 9000 <= place < 10_000] == [25_000]
