"""Builds the C extension; everything else is in pyproject.toml."""

import sysconfig
from pathlib import Path

from setuptools import Extension, setup

SOURCES = Path("service/fecd/kernels/c")
# One build serves every Python from 3.11 on, except the free-threaded ones, which have no stable ABI.
IS_STABLE_ABI = not sysconfig.get_config_var("Py_GIL_DISABLED")

setup(
    ext_modules=[
        Extension(
            "fecd.kernels._native",
            sources=sorted(str(path) for path in SOURCES.glob("*.c")),
            depends=sorted(str(path) for path in SOURCES.glob("*.h")),
            define_macros=[("Py_LIMITED_API", "0x030B0000")] if IS_STABLE_ABI else [],
            # Without contraction, floating-point kernels round alike on every processor.
            extra_compile_args=[
                *("-std=c11", "-O3", "-fvisibility=hidden"),
                *("-ffp-contract=off", "-fno-math-errno", "-fno-trapping-math"),
            ],
            libraries=["m"],
            py_limited_api=IS_STABLE_ABI,
        )
    ],
    options={"bdist_wheel": {"py_limited_api": "cp311"}} if IS_STABLE_ABI else {},
)
