"""Builds the C extension; everything else is in pyproject.toml."""

from pathlib import Path

from setuptools import Extension, setup

SOURCES = Path("service/fecd/kernels/c")

setup(
    ext_modules=[
        Extension(
            "fecd.kernels._native",
            sources=sorted(str(path) for path in SOURCES.glob("*.c")),
            depends=sorted(str(path) for path in SOURCES.glob("*.h")),
            define_macros=[("Py_LIMITED_API", "0x030B0000")],
            # Without contraction, floating-point kernels round alike on every processor.
            extra_compile_args=[
                *("-std=c11", "-O3", "-fvisibility=hidden"),
                *("-ffp-contract=off", "-fno-math-errno", "-fno-trapping-math"),
            ],
            libraries=["m"],
            py_limited_api=True,
        )
    ],
    options={"bdist_wheel": {"py_limited_api": "cp311"}},
)
