"""The same damaged words decode alike, whatever form and scale they come in."""

import numpy as np
import pytest

import fecd
from fecd.codes.base import BlockCode
from pipelines import pipeline, random_pipeline, stage
from specimens import SPECIMENS, code_of, codec_of, family, label

WITH_KNOWN_BITS = [
    family("shortened", base="wifi-ldpc-648-486", positions=list(range(324))),
    family("shortened", base=family("polar", n=128, k=80), positions=[127]),
    pipeline(
        stage("pad", hex="00" * 35, at="start"),
        "wifi-ldpc-648-324",
        stage("shorten", positions=list(range(280))),
        frame_bits=44,
    ),
    family("nr_ldpc", k=24, n=96),
    family("nr_polar", link="uplink", k=200, n=270),
    family("lte_turbo", k=33, n=150),
]
OF_BITS = [s for s in SPECIMENS if code_of(s).field.bits and code_of(s).n <= 5000]


def sent_bits(code, rng, count):
    """Random messages, one a row, and the bits of their words."""
    inner = code_of(code.description)
    length = inner.k if isinstance(inner, BlockCode) else inner.frame or 48
    messages = rng.integers(0, code.q, (count, length))
    words, width = code.encode(messages), code.q.bit_length() - 1
    bits = words[..., None] >> np.arange(width)[::-1] & 1
    return messages, bits.reshape(count, -1).astype(np.uint8)


def decoded(code, messages, **given):
    size = messages.shape[1] * (code.q.bit_length() - 1)
    return code.decode(**given, message_bits=size, on_failure="partial")


def lost(result, messages):
    return int((result.message != messages).any(axis=1).sum())


def are_equal_within_chance(counts):
    return max(counts) - min(counts) <= 2 + 2 * np.sqrt(min(counts))


def check_forms_agree(description, rng, count, sigmas):
    code = fecd.code(description)
    messages, bits = sent_bits(code, rng, count)
    values = 1 - 2.0 * bits + rng.normal(size=bits.shape) * rng.choice(sigmas, (count, 1))
    levels = np.rint(64 * values).clip(-127, 127)
    levels[levels == 0] = 1
    forms = [levels.astype(kind) for kind in ("i1", "f4", "f8")]
    forms += [levels.astype("f4") * scale for scale in (2.0**110, 2.0**-120)] + [levels * 2.0**900]
    results = [decoded(code, messages, llr=form) for form in forms]
    assert np.array_equal(results[1].message, results[2].message)
    assert are_equal_within_chance([lost(result, messages) for result in results])

    width = code.q.bit_length() - 1
    words = (levels < 0).reshape(count, -1, width) @ (1 << np.arange(width)[::-1])
    hard = decoded(code, messages, word=words)
    signs = np.sign(levels)
    soft = [decoded(code, messages, llr=signs.astype(kind)) for kind in ("i1", "f4")]
    assert are_equal_within_chance([lost(result, messages) for result in soft])
    return lost(hard, messages), lost(soft[1], messages)


def uses_one_decoder_for_both(description):
    codec = codec_of(description)
    stages = getattr(codec.code, "codes", None)
    codecs = [stage.codec for stage in stages] if stages else [codec]
    return all(one.decoder(soft=True) is one.decoder(soft=False) for one in codecs)


@pytest.mark.parametrize("specimen", OF_BITS, ids=label)
def test_every_specimen(specimen, rng):
    losses = check_forms_agree(specimen, rng, 12, [0.3, 0.4, 0.55])
    assert are_equal_within_chance(losses) or not uses_one_decoder_for_both(specimen)


@pytest.mark.parametrize("seed", range(30))
def test_random_pipelines(seed, rng):
    description = random_pipeline(rng)
    losses = check_forms_agree(description, rng, 20, [0.3, 0.4, 0.55])
    assert are_equal_within_chance(losses) or not uses_one_decoder_for_both(description)


@pytest.mark.parametrize("description", WITH_KNOWN_BITS, ids=label)
def test_known_bits_are_certain_in_every_form(description, rng):
    losses = check_forms_agree(description, rng, 200, [0.5, 0.6, 0.75, 0.9])
    assert are_equal_within_chance(losses)


@pytest.mark.parametrize("mark", [1e30, 3e38, np.inf])
@pytest.mark.parametrize("share", [0.1, 0.6])
@pytest.mark.parametrize("name", ["ccsds-conv", "wifi-ldpc-648-324", "lte-turbo-40", "golay-24-12"])
def test_bits_that_the_user_marks_as_known(name, share, mark, rng):
    code = fecd.code(name)
    messages, bits = sent_bits(code, rng, 40)
    signs = 1 - 2.0 * bits
    llr = np.where(
        rng.random(bits.shape) < share, mark * signs, signs + rng.normal(0, 0.7, bits.shape)
    )
    single, double = (decoded(code, messages, llr=llr.astype(kind)) for kind in ("f4", "f8"))
    assert np.array_equal(single.message, double.message)
    assert lost(single, messages) <= 2


@pytest.mark.parametrize("snr_db", [15, 40])
def test_log_map_decodes_faded_blocks_of_a_high_rate(snr_db, rng):
    code = fecd.code(family="lte_turbo", k=1000, n=1140)
    messages, bits = sent_bits(code, rng, 20)
    snr = 10 ** (snr_db / 10) * rng.exponential(1, bits.shape)
    llr = 4 * snr * (1 - 2.0 * bits) + rng.normal(size=bits.shape) * np.sqrt(8 * snr)
    assert lost(decoded(code, messages, llr=llr, decoder="log_map"), messages) <= 1


@pytest.mark.parametrize("name", ["hamming-7-4", "golay-24-12", "wifi-ldpc-648-324"])
@pytest.mark.parametrize(("sigma", "gain"), [(0, 1), (0, 0.01), (0.1, 8), (0.5, 1), (1.5, 1)])
@pytest.mark.parametrize("kind", ["f4", "f8"])
def test_signs_that_wrapped_around_are_refused(name, sigma, gain, kind, rng):
    code = fecd.code(name)
    word = code.encode(np.arange(code.k) % 3 == 0)
    llr = gain * (1 - 2 * word + rng.normal(0, sigma, word.shape))
    with pytest.raises(fecd.InvalidPayload, match="wraps around in uint8"):
        code.decode(llr=llr.astype(kind))


@pytest.mark.parametrize(
    "mistake",
    [
        lambda word, noise: 4 * (1 - 2 * word) + noise,
        lambda word, noise: -(2 * word - 1 + noise),
        lambda word, noise: (1 - 2 * word + noise) * (np.arange(len(word)) % 6 > 0),
    ],
)
def test_other_ways_to_wrap_around_are_refused(mistake, rng):
    code = fecd.code("ccsds-conv")
    word = code.encode(rng.integers(0, 2, 500))
    with pytest.raises(fecd.InvalidPayload, match="wraps around in uint8"):
        code.decode(llr=mistake(word, rng.normal(0, 0.3, word.shape)))


@pytest.mark.parametrize("mark", [50, 127, 255, 1000])
def test_known_zeros_are_not_taken_for_wrapped_signs(mark, rng):
    code = fecd.code("wifi-ldpc-648-324")
    for message in np.zeros(324, int), np.r_[np.zeros(100, int), rng.integers(0, 2, 224)]:
        llr = 1 - 2.0 * code.encode(message) + rng.normal(0, 0.5, 648)
        llr[:100] = mark
        assert np.array_equal(code.decode(llr=llr).message, message)
    assert not fecd.code("hamming-7-4").decode(llr=[mark, 1, 1, -1, 1, 1, 1]).message.any()
