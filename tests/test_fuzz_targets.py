"""A quick seeded run of the fuzz targets, and what the fuzzers have found."""

import pytest

from fuzz_targets import TARGETS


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
