"""Compile every .pyx file of the package. FASTHARE_BOUNDS_CHECKS=1 builds with bounds checks."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

PACKAGE = Path("fasthare_ocean")
CHECKED = os.environ.get("FASTHARE_BOUNDS_CHECKS") == "1"

if sys.platform == "win32":
    FLAGS = ["/O2", "/std:c++17"]
else:
    # Fused multiply-adds round differently, and a reduction must not depend on the processor.
    FLAGS = ["-O3", "-g0", "-std=c++17", "-ffp-contract=off"]

extensions = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [str(source)],
        language="c++",
        include_dirs=[str(source.parent)],
        depends=[str(header) for header in source.parent.glob("*.h")],
        extra_compile_args=FLAGS,
        # The engine keeps its data in C++ vectors, which Cython's own checks do not cover.
        define_macros=[("_GLIBCXX_ASSERTIONS", "1")] if CHECKED else [],
    )
    for source in sorted(PACKAGE.rglob("*.pyx"))
]

setup(
    ext_modules=cythonize(
        extensions,
        build_dir="build/checked" if CHECKED else "build/fast",
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
        },
    ),
    options={"build_ext": {"parallel": os.cpu_count() or 1}},
)
