"""Undamaged words of every length come back whole, or their length is asked for."""

import numpy as np
import pytest

import fecd
from pipelines import pipeline, random_pipeline, stage
from specimens import conv, label, rs

CUT = stage("puncture", pattern="1111110")
SHORT_RS = rs(31, 21, last_block="shorten")
AWKWARD = [
    pipeline("crc-16-xmodem", "dvb-conv-3-4", CUT),
    pipeline("crc-32", "dvb-conv-3-4", CUT),
    pipeline("crc-16-xmodem", SHORT_RS),
    pipeline("ccsds-conv", stage("puncture", pattern="11110010")),
    pipeline("crc-12-umts", "rs-20-14"),
    pipeline("crc-16-xmodem", rs(12, 8, q=65536, last_block="shorten")),
    pipeline("crc-16-xmodem", "rs-20-14", "golay-24-12", last_block="shorten"),
    pipeline("lte-conv", CUT),
    SHORT_RS,
    rs(7, 3, last_block="shorten"),
    {"family": "bch", "n": 15, "k": 7, "last_block": "shorten"},
    conv("7", "5", termination="truncate"),
    "dvb-conv-7-8",
]


def unless_asked(decode):
    try:
        return decode()
    except fecd.InvalidPayload as error:
        if not error.detail.removeprefix("item 0: ").startswith("message_bits: it is needed"):
            raise
        return None


def check_every_length(description, rng, lengths):
    """Returns how often the length was asked for."""
    code, asked = fecd.code(description), 0
    for length in lengths:
        data = rng.bytes(length - 1) + bytes([rng.integers(256) | 1])
        word = code.encode(data)
        stated = code.decode(word, message_bits=8 * length)
        assert (stated.message, stated.status) == (data, "clean")
        if found := unless_asked(lambda word=word: code.decode(word)):
            assert (found.message.rstrip(b"\0"), found.status) == (data, "clean"), length
            assert code.decode_batch([word])[0].message == found.message
        asked += not found
        if code.q == 2:
            bits = np.unpackbits(np.frombuffer(data, np.uint8))
            if found := unless_asked(lambda bits=bits: code.decode(code.encode(bits))):
                assert (np.trim_zeros(found.message, "b").tolist(), found.status) == (
                    bits.tolist(),
                    "clean",
                )
            bits = bits[: 1 + rng.integers(len(bits))]
            assert np.array_equal(
                code.decode(code.encode(bits), message_bits=len(bits)).message, bits
            )
    return asked


@pytest.mark.parametrize("description", AWKWARD, ids=label)
def test_codes_whose_words_hide_their_lengths(description, rng):
    check_every_length(description, rng, range(1, 40))


@pytest.mark.parametrize("seed", range(25))
def test_random_pipelines(seed, rng):
    check_every_length(random_pipeline(rng), rng, range(1, 32))


@pytest.mark.parametrize(
    ("description", "length"), [(AWKWARD[0], 3), (AWKWARD[3], 2), (AWKWARD[4], 12), (SHORT_RS, 3)]
)
def test_bytes_need_no_length_where_a_trial_can_tell(description, length, rng):
    assert check_every_length(description, rng, [length] * 10) == 0


def test_symbols_that_are_not_whole_bytes_still_come_back_from_bytes():
    """Five symbols and fill would be as long, and are what three bytes give."""
    code, symbols = fecd.code(SHORT_RS), [1, 2, 3, 4, 5, 6]
    bits = np.unpackbits(code.encode(symbols)[:, None], axis=1)[:, 3:]
    found = code.decode(np.packbits(bits).tobytes())
    assert (found.message, found.status) == (bytes.fromhex("08864298"), "clean")


@pytest.mark.parametrize("description", [rs(7, 3, last_block="shorten"), SHORT_RS], ids=label)
def test_an_error_near_the_end_does_not_make_a_message_shorter(description, rng):
    code = fecd.code(description)
    for length in [*range(1, 36)] * 8:
        word = bytearray(code.encode(data := rng.bytes(length)))
        word[-1] ^= 1 << rng.integers(8)
        if found := unless_asked(lambda word=word: code.decode(word, on_failure="partial")):
            assert found.status == "failed" or found.message.rstrip(b"\0") == data.rstrip(b"\0")


def test_zeros_need_no_length():
    code = fecd.code(SHORT_RS)
    assert not any(any(code.decode(code.encode(bytes(n))).message) for n in range(1, 40))


def test_bytes_that_no_whole_bytes_encode_to_give_the_longest_message():
    assert fecd.code("conv-7-5").decode(bytes(4)).message == bytes(2)
