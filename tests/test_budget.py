"""Costly work is charged as it goes, and what can be foreseen is refused before it starts."""

import itertools
import math
from contextlib import nullcontext

import numpy as np
import pytest

from fecd import scheduling, work
from fecd.analysis import equivalence, properties
from fecd.analysis.numbers import log_sum
from fecd.cancellation import Abandoned, Cancellation
from fecd.codes import weights
from fecd.decoders.base import Received
from fecd.descriptions.families import resolve
from fecd.errors import TooExpensiveError
from fecd.framing import batches
from specimens import BLOCK_SPECIMENS, book_of, code_of, codec_of, damage, family, label, rs

REED_MULLER = family("reed_muller", r=2, m=5)
RESIDUE = family("extended", base=family("quadratic_residue", n=31))


def test_very_symmetric_codes_are_told_apart_on_a_small_budget():
    """They are two of the five inequivalent doubly even self-dual [32, 16, 8] codes."""
    for pair in itertools.permutations([code_of(REED_MULLER), code_of(RESIDUE)]):
        with work.Budget(5e8):
            assert equivalence.find_permutation(*pair) is None


def direct_sum(first, second):
    return family("direct_sum", first=first, second=second)


def permuted(specimen, rng):
    code = code_of(specimen)
    generator = code.generator_matrix[:, rng.permutation(code.n)]
    return family("linear", q=code.field.q, generator_matrix=generator.tolist())


@pytest.mark.parametrize(
    "specimen",
    [
        REED_MULLER,
        RESIDUE,
        "golay-12-6",
        "hamming-255-247",
        direct_sum("repetition-99", "parity-5"),
    ],
    ids=label,
)
def test_a_permuted_code_is_recognised(specimen):
    first, second = code_of(specimen), code_of(permuted(specimen, np.random.default_rng(1)))
    with work.Budget(2e9):
        order = equivalence.find_permutation(first, second)
    assert sorted(order) == list(range(first.n))
    assert not second.syndromes(first.generator_matrix[:, order]).any()


@pytest.mark.parametrize("q", [2, 3])
def test_equivalence_agrees_with_trying_every_permutation(q):
    rng, orders = np.random.default_rng(q), np.array(list(itertools.permutations(range(5))))
    generators = (np.hstack([np.eye(2, dtype=int), rng.integers(0, q, (2, 3))]) for _ in range(14))
    specimens = [family("linear", q=q, generator_matrix=g.tolist()) for g in generators]
    for first, second in itertools.combinations(specimens, 2):
        images = np.sort(book_of(first)[:, orders] @ q ** np.arange(5), axis=0).T
        exists = (images == np.sort(book_of(second) @ q ** np.arange(5))).all(axis=1).any()
        found = equivalence.find_permutation(code_of(first), code_of(second))
        assert (found is not None) == exists


def test_a_long_hamming_code_holds_a_steiner_triple_system():
    with work.Budget(1e9):
        designs = properties.analyze(codec_of("hamming-4095-4083"), ["designs"])["designs"]
    blocks = str(math.comb(4095, 2) // 3)
    assert designs[0] == {"t": 2, "v": 4095, "k": 3, "lambda": "1", "blocks": blocks}


@pytest.mark.parametrize(
    "task",
    [
        lambda: resolve(family("hermitian", q=256, k=3000)),
        lambda: resolve(family("grs", q=4096, k=3000)),
        lambda: weights.all_of_macwilliams(2, [math.comb(4095, 2000)] * 4096),
    ],
    ids=["hermitian", "grs", "macwilliams"],
)
def test_what_can_be_foreseen_is_refused_unpaid(task):
    with (
        work.Budget(work.DEFAULT_STEPS) as budget,
        pytest.raises(TooExpensiveError, match="steps of work"),
    ):
        task()
    assert budget.spent < 1e7


def test_describe_leaves_out_what_would_be_refused(api):
    listed = api.ok("codes/describe", code="rs-65535-64511")["decoders"]
    assert (listed[0], "peterson" in listed) == ("berlekamp_massey", False)
    assert "peterson" in api.ok("codes/describe", code="rs-255-223")["decoders"]
    assert api.ok("codes/describe", code=family("reed_muller", r=16, m=20))["decoders"] == []


@pytest.mark.parametrize(
    "specimen",
    [
        *BLOCK_SPECIMENS[::5],
        rs(2047, 1847),
        family("hermitian", q=25, k=60),
        family("algebraic_geometry", q=64, curve="x^9+y^9+z^9", degree=30),
        family("reed_muller", q=9, r=10, m=4),
    ],
    ids=label,
)
def test_a_decoder_keeps_within_the_cost_that_it_states(specimen):
    codec = resolve(specimen).codec
    field, rng = codec.code.field, np.random.default_rng(0)
    for decoder in codec.offered:
        word, _ = damage(rng, field, field.zeros(1, codec.code.n), decoder.radius or 0)
        with work.Budget(decoder.cost.steps / 0.75 + 5e7, decoder.cost.memory + (16 << 20)):
            decoded = decoder.decode(Received(word))
        assert decoder.lists or not decoded.words.any(), decoder.name


def test_a_long_sum_is_refused_before_its_end():
    with work.Budget(1e7), pytest.raises(TooExpensiveError):
        log_sum(itertools.repeat(0.0))


def test_a_nested_budget_is_charged_to_the_outer_one_and_leaves_it_in_force():
    with work.Budget(100) as outer:
        with work.Budget(40) as inner:
            work.spend(30, "a part")
            with pytest.raises(TooExpensiveError, match=r"limit of 40$"):
                work.spend(11, "a part")
        assert (inner.spent, outer.spent, work.steps_left()) == (30, 30, 70)
        with pytest.raises(TooExpensiveError, match=r"limit of 100$"):
            work.spend(71, "the rest")
    assert work.steps_left() == math.inf


@pytest.mark.parametrize("inner", [(), (1e9, 1 << 40, 1e9)])
@pytest.mark.parametrize("ask", [work.spend, work.reserve, work.reserve_result, work.check_reply])
def test_a_nested_budget_cannot_loosen_a_limit(inner, ask):
    with work.Budget(100, 100, 100), work.Budget(*inner):
        assert not work.could_afford(work.Cost(101))
        ask(100, "this")
        with pytest.raises(TooExpensiveError, match="limit of 100"):
            ask(101, "this")


def test_the_library_limits_only_a_working_set():
    work.spend(10**400, "a long task")
    work.check_reply(1 << 60, "no advice")
    assert batches.in_memory(work.DEFAULT_MEMORY + 1).size > work.DEFAULT_MEMORY
    with pytest.raises(TooExpensiveError, match="memory"):
        work.reserve(work.DEFAULT_MEMORY + 1, "a table")


def test_an_inline_job_that_runs_out_asks_for_a_thread():
    with scheduling.inline(), work.Budget(10), work.Budget(), pytest.raises(scheduling.WouldBlock):
        work.spend(11, "this")
    scheduling.may_block()


@pytest.mark.parametrize("budget", [work.Budget, nullcontext])
def test_a_cancelled_job_stops_at_its_next_charge(budget):
    cancellation = Cancellation()
    with cancellation.watched(), budget():
        work.spend(1, "this")
        cancellation.cancel()
        with pytest.raises(Abandoned):
            work.spend(1, "this")
    work.spend(1, "another job")


@pytest.mark.parametrize(
    ("name", "length"), [("wifi-ldpc-648-324", 648), ("lte-turbo-40", 132), ("ccsds-conv", 2012)]
)
def test_the_stated_cost_covers_the_retries_under_fading(name, length):
    codec = codec_of(name)
    soft = np.random.default_rng(0).normal(0, 1, (1, length)) * np.geomspace(1, 1e5, length)
    received = Received.from_soft(codec.code.field, soft.astype(np.float32))
    for decoder in (decoder for decoder in codec.offered if decoder.name != "bit_flipping"):
        decoder.decode(received)  # This builds the tables.
        with work.Budget() as budget:
            decoder.decode(received)
        assert decoder.cost.steps < budget.spent < decoder.cost.most_steps / 0.75, decoder.name
