"""python -m benchmarks [GROUP...]"""

import os
import sys

from benchmarks import binary, harness, iterative, reed_solomon, storage, viterbi, web
from fecd.kernels.dispatch import kernel_set

_MODULES = reed_solomon, viterbi, binary, iterative, storage, web
GROUPS = {module.__name__.rpartition(".")[2]: module for module in _MODULES}

os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
print(f"Kernels: {kernel_set()}. Medians, on one core.\n\n{harness.HEADING}")
for name in sys.argv[1:] or GROUPS:
    for row in GROUPS[name].rows():
        print(row, flush=True)
