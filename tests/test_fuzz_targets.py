"""A quick seeded run of the fuzz targets, and what the fuzzers have found."""

import pytest

from fuzz_targets import TARGETS, descriptions


@pytest.mark.parametrize("name", TARGETS)
def test_mutated_seeds(name, rng):
    """The target holds the assertions."""
    function, seeds = TARGETS[name]
    for seed in seeds():
        function(seed)
        for _ in range(4):
            mutant = bytearray(seed)
            mutant[rng.integers(len(seed))] = rng.integers(256)
            function(bytes(mutant))


@pytest.mark.parametrize(
    "found", [b'{"family": "bch", "n": 21, "parent_length": 20, "designed_distance": 4}']
)
def test_what_the_description_fuzzer_found(found):
    descriptions(found)
