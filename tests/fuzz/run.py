"""run.py TARGET [libFuzzer options]. `make fuzz` builds what it needs."""

import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["fecd"]):
    from fuzz_targets import TARGETS

function, seeds = TARGETS[sys.argv[1]]
corpus = Path(f"build/corpus-{sys.argv[1]}")
corpus.mkdir(exist_ok=True)
for number, seed in enumerate(seeds()):
    (corpus / f"seed-{number}").write_bytes(seed)
atheris.Setup([sys.argv[0], *sys.argv[2:], str(corpus)], function)
atheris.Fuzz()
