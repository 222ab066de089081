"""What every family promises, run over every specimen."""

import base64
import itertools
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from fecd.algebra.integers import digits
from fecd.codes.base import BlockCode
from fecd.codes.convolutional import ConvolutionalCode
from fecd.decoders.base import Received
from fecd.descriptions.families import FAMILIES, resolve
from fecd.framing import decoding, encoding
from fecd.framing.payloads import Listed, Packed, SoftValues, all_symbols
from fecd.storage import MemoryBlob
from specimens import (
    BLOCK_SPECIMENS,
    SPECIMENS,
    all_vectors,
    code_of,
    codec_of,
    damage,
    label,
    random_symbols,
)

every_code = pytest.mark.parametrize("specimen", SPECIMENS, ids=label)
every_block_code = pytest.mark.parametrize("specimen", BLOCK_SPECIMENS, ids=label)
CAN_FAIL = [s for s in SPECIMENS if not isinstance(code_of(s), ConvolutionalCode)]


def bounded_decoders(specimen):
    return [decoder for decoder in codec_of(specimen).offered if decoder.distance]


def batch_for(decoder, most):
    """Fewer words for a decoder that searches."""
    while hasattr(decoder, "inner"):
        decoder = decoder.inner
    steps = 10**9 if "information_set" in decoder.name else getattr(decoder, "steps", 1)
    return max(3, min(most, 10_000_000 // steps))


def edge_lengths(code):
    k = code.k if isinstance(code, BlockCode) else code.frame or min(code.usual_frame, 24)
    return sorted({0, 1, 2, k - 1, k, k + 1, 2 * k - 1, 2 * k, 2 * k + 1, 9 * k + 3})


def test_every_family_has_a_specimen():
    assert {resolve(specimen).description["family"] for specimen in SPECIMENS} == set(FAMILIES)


@every_code
def test_the_resolved_description_resolves_to_itself(api, specimen):
    described = api.ok("codes/describe", code=specimen)
    assert api.ok("codes/describe", code=described["code"]) == described


@every_code
def test_round_trip_near_block_edges_in_every_form(api, specimen, rng):
    code = code_of(specimen)
    width, first = code.field.bits, rng.integers(3)
    for turn, length in enumerate(edge_lengths(code)):
        payloads = [{"symbols": random_symbols(rng, code.field, length).tolist()}]
        if width:
            data = rng.bytes(-(-length * width // 8))
            bits = "".join(rng.choice(["0", "1"], max(0, length * width - rng.integers(width))))
            spellings = [  # of bytes, which all take one path through a code
                {"hex": data.hex()},
                {"base64": base64.b64encode(data).decode()},
                {"text": "é" * (len(data) // 2) + "x" * (len(data) % 2)},
            ]
            payloads += [{"bits": bits}, spellings[(first + turn) % 3]]
        for payload in payloads:
            (form,) = payload
            encoded = api.ok("encode", payload, code=specimen)
            assert len(encoded.keys() - {"crc"}) == 3
            decoded = api.ok("decode", encoded, output=form)
            assert (decoded[form], decoded["status"]) == (payload[form], "clean")


@every_code
def test_encode_corrupt_decode_is_a_pipe(api, specimen, rng):
    code = code_of(specimen)
    errors = (code.distance - 1) // 2 if code.distance else 0
    message = random_symbols(rng, code.field, min(3 * code.k + 1, 9999)).tolist()
    encoded = api.ok("encode", code=specimen, symbols=message)
    damaged = api.ok("corrupt", encoded, channel={"type": "errors", "per_block": errors}, seed=1)
    decoded = api.ok("decode", damaged, report=True)
    assert decoded["symbols"] == message
    assert decoded["codeword"] == encoded["symbols"]
    changed = np.flatnonzero(np.not_equal(damaged["symbols"], encoded["symbols"])).tolist()
    assert decoded["error_positions"] == changed
    assert decoded["corrected_symbols"] == len(changed) == errors * decoded["blocks"]


@every_code
def test_clean_soft_input_of_any_scale(api, specimen, rng):
    if not (width := code_of(specimen).field.bits):
        assert api.refused("decode", code=specimen, llr=[1.0])[0] == "invalid-payload"
        return
    message = "".join(rng.choice(["0", "1"], 24 * width))
    encoded = api.ok("encode", code=specimen, bits=message)
    signs = 1 - 2 * np.array(list(encoded.pop("bits")), int)
    for scale in (1e-200, 1, -1e200):
        llr = (signs * scale * rng.uniform(0.5, 2, len(signs))).tolist()
        decoded = api.ok("decode", encoded, llr=llr, llr_positive=int(scale < 0))
        assert (decoded["bits"], decoded["status"]) == (message, "clean")


@every_block_code
def test_every_error_pattern_within_the_radius_of_a_small_code(specimen, kernels, rng):
    code = code_of(specimen)
    field, radius = code.field, ((code.distance or 1) - 1) // 2
    while math.comb(code.n, radius) * field.order**radius * code.n > 500_000:
        radius -= 1
    patterns = [field.zeros(code.n)]
    for weight in range(1, radius + 1):
        for places in itertools.combinations(range(code.n), weight):
            for values in itertools.product(range(1, field.q), repeat=weight):
                patterns.append(field.zeros(code.n))
                patterns[-1][list(places)] = values
    words = code.encode(random_symbols(rng, field, len(patterns), code.k))
    decoded = codec_of(specimen).decoder().decode(Received(field.add(words, patterns)))
    assert np.array_equal(decoded.words, words)
    assert np.array_equal(decoded.errors, np.count_nonzero(patterns, axis=1))


@every_block_code
def test_errors_with_erasures_at_the_limit(specimen, kernels, rng):
    code = code_of(specimen)
    for decoder in bounded_decoders(specimen):
        count = batch_for(decoder, 120)
        errors = rng.integers(0, (decoder.distance - 1) // 2 + 1, (count, 1))
        words = code.encode(random_symbols(rng, code.field, count, code.k))
        received = Received(
            *damage(rng, code.field, words, errors, decoder.distance - 1 - 2 * errors)
        )
        decoded = decoder.decode(received)
        assert np.array_equal(decoded.errors, errors.ravel()), decoder.name
        assert np.array_equal(decoded.words, words), decoder.name


@every_block_code
def test_the_default_decoder_reaches_the_designed_distance(specimen):
    decoder, distance = codec_of(specimen).decoder(), code_of(specimen).distance
    assert distance is None or decoder.assured == distance


INTERLEAVED = [s for s in BLOCK_SPECIMENS if label(s).startswith('["interleaved')]


@pytest.mark.parametrize("specimen", INTERLEAVED, ids=label)
def test_the_default_decoder_corrects_each_interleaved_block_on_its_own(specimen, rng):
    """The last symbols of a word are one from each block in turn."""
    code, base = code_of(specimen), codec_of(specimen["base"])
    blocks = specimen.get("depth") or sum(count for count, _ in specimen["groups"])
    sent = code.encode(random_symbols(rng, code.field, 20, code.k))
    words, tail = sent.copy(), np.s_[:, -blocks * base.decoder().radius :]
    words[tail] = code.field.add(sent[tail], rng.integers(1, code.field.q, sent[tail].shape))
    decoded = codec_of(specimen).decoder().decode(Received(words))
    assert not decoded.failed.any()
    assert np.array_equal(decoded.words, sent)


@every_block_code
def test_past_capacity_is_a_failure_or_a_codeword_within_the_radius(specimen, kernels, rng):
    code = code_of(specimen)
    for decoder in bounded_decoders(specimen):
        count = batch_for(decoder, 300)
        erasures = rng.integers(0, decoder.distance + 1, (count, 1)) * rng.integers(
            0, 2, (count, 1)
        )
        errors = (decoder.distance - erasures + 1) // 2 + rng.integers(0, 2, (count, 1))
        words = code.encode(random_symbols(rng, code.field, count, code.k))
        symbols, erased = damage(rng, code.field, words, errors, erasures)
        decoded = decoder.decode(Received(symbols, erased))
        good = ~decoded.failed
        if good.any():
            claimed = decoded.words[good]
            known = np.ones(claimed.shape, bool) if erased is None else ~erased[good]
            assert np.array_equal(code.encode(code.messages(claimed)), claimed), decoder.name
            changed = ((claimed != symbols[good]) & known).sum(axis=1)
            assert np.array_equal(changed, decoded.errors[good]), decoder.name
            assert np.all(2 * changed + (~known).sum(axis=1) < decoder.distance), decoder.name


def unheard(specimen, word, lost, rng):
    """The word without its lost symbols: erased over zeros, erased over the truth, and silent."""
    field = code_of(specimen).field
    yield Received(word * ~lost, lost.copy())
    yield Received(word.copy(), lost.copy())
    if field.bits:
        signs = 1 - 2 * digits(word, 2, field.bits).astype(int)
        llr = signs * ~lost[..., None] * rng.uniform(2, 6, signs.shape)
        yield Received.from_soft(field, llr.reshape(len(word), -1).astype(np.float32))


@every_block_code
def test_a_word_that_was_not_determined_fails(specimen, rng):
    """Erasing all the places where two codewords differ leaves no way to tell them apart."""
    code = code_of(specimen)
    messages = random_symbols(rng, code.field, 6, code.k)
    messages[::2] = 0
    others, changed = messages.copy(), (np.arange(6), rng.integers(0, code.k, 6))
    others[changed] = others[changed] == 0
    words = code.encode(messages)
    lost = words != code.encode(others)
    lost[:2] = True
    if code.is_linear:
        lost[2] = np.arange(code.n) >= code.k - 1
    for decoder in codec_of(specimen).offered:
        for received in unheard(specimen, words, lost, rng):
            assert decoder.decode(received).failed.all(), decoder.name


@pytest.mark.parametrize("specimen", CAN_FAIL, ids=label)
def test_silence_and_dropouts_in_a_payload_fail(specimen, rng):
    codec, code = codec_of(specimen), code_of(specimen)
    field, width = code.field, code.field.bits or 1
    length = 3 * (code.k if isinstance(code, BlockCode) else code.usual_frame) + 1
    message = random_symbols(rng, field, length)
    sent = all_symbols(encoding.encode(codec, Listed(field, message)))
    # Fewer symbols are left than the message has.
    left = (length - 1) // 2
    for start, end in [(0, len(sent)), (left, len(sent)), (0, len(sent) - left)]:
        heard = (np.arange(len(sent)) < start) | (np.arange(len(sent)) >= end)
        inputs = [(Listed(field, sent * heard), [(start, end)])]
        if field.bits:
            llr = (4 - 8 * digits(sent, 2, width).astype(int)) * heard[:, None]
            blob = MemoryBlob(llr.astype("<f4").ravel().view(np.uint8))
            inputs.append((SoftValues(field, blob, "llr_f32"), ()))
        for decoder, (payload, erasures) in itertools.product(codec.offered, inputs):
            if decoder.lists and heard.any():
                continue  # it would search the blocks that are partly heard, slowly
            options = decoding.Options(length * width, erasures, decoder.name)
            summary = decoding.decode(codec, payload, options).summary
            assert summary.failures, decoder.name
            assert heard.any() or summary.failures == summary.blocks, decoder.name


SMALL = [s for s in BLOCK_SPECIMENS if code_of(s).field.q ** min(code_of(s).k, 20) <= 4096]


@pytest.mark.parametrize("specimen", SMALL, ids=label)
def test_small_codes_against_their_whole_codebook(specimen, rng):
    code, codec = code_of(specimen), codec_of(specimen)
    book = code.encode(all_vectors(code.field, code.k))
    assert len(np.unique(book, axis=0)) == len(book)
    assert (code.distance or 1) <= (book[1:] != book[0]).sum(axis=1).min()

    symbols = random_symbols(rng, code.field, 100, code.n)
    erased = rng.random(symbols.shape) < rng.choice([0, 0.1, 0.3], (100, 1))
    nearest = ((symbols[:, None] != book) & ~erased[:, None]).sum(axis=2).min(axis=1)
    for decoder in codec.offered:
        if decoder.distance:
            expected = np.where(2 * nearest + erased.sum(axis=1) < decoder.distance, nearest, -1)
        elif decoder.name == "complete":
            words = decoder.decode(Received(symbols, erased)).words
            rivals = ((words[:, None] == book) | erased[:, None]).all(axis=2).sum(axis=1) > 1
            hidden = ((book[0] == book) | erased[:, None]).all(axis=2).sum(axis=1) > 1
            expected = np.where(hidden if code.is_linear else rivals, -1, nearest)
        else:
            continue
        decoded = decoder.decode(Received(symbols, erased))
        assert np.array_equal(decoded.errors, expected), decoder.name
        assert {w.tobytes() for w in decoded.words[expected >= 0]} <= {w.tobytes() for w in book}


@pytest.mark.parametrize(
    "specimen", [s for s in BLOCK_SPECIMENS if code_of(s).field.q == 2], ids=label
)
def test_packed_bits_and_listed_symbols_agree(specimen, kernels, rng):
    """Packed binary payloads take faster paths, which must change nothing."""
    codec, code = codec_of(specimen), code_of(specimen)
    data = rng.integers(0, 256, 5 * code.k + 1, np.uint8)
    packed = encoding.encode(codec, Packed.of_bytes(code.field, MemoryBlob(data), "data"))
    sent = all_symbols(encoding.encode(codec, Listed(code.field, np.unpackbits(data))))
    assert np.array_equal(all_symbols(packed), sent)

    radius = ((code.distance or 1) - 1) // 2
    for errors in (0, radius, radius + 1):
        noisy, stride = sent.copy(), code.n + codec.fill
        whole = noisy[: len(noisy) // stride * stride].reshape(-1, stride)
        whole[:] = damage(rng, code.field, whole, errors)[0]
        payloads = (
            Packed(code.field, MemoryBlob(np.packbits(noisy)), len(noisy)),
            Listed(code.field, noisy),
        )
        fast, plain = (decoding.decode(codec, p, decoding.Options(8 * len(data))) for p in payloads)
        assert fast.summary == plain.summary
        assert np.array_equal(all_symbols(fast.message), all_symbols(plain.message))
        assert errors > radius or np.array_equal(all_symbols(fast.message), np.unpackbits(data))


def test_different_fields_side_by_side_in_threads():
    def round_trips(index):
        rng, polynomial = np.random.default_rng(index), [0x11D, 0x187, 0x12D, 0x409][index % 4]
        description = {"family": "reed_solomon", "n": 200, "k": 180, "field_polynomial": polynomial}
        codec = codec_of(description)
        words = codec.code.encode(random_symbols(rng, codec.code.field, 200, 180))
        decoded = codec.decoder().decode(Received(*damage(rng, codec.code.field, words, 10)))
        return np.array_equal(decoded.words, words)

    with ThreadPoolExecutor(8) as pool:
        assert all(pool.map(round_trips, range(64)))
