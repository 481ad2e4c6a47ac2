"""Compile every .pyx file of the package. FASTHARE_BOUNDS_CHECKS=1 builds with bounds checks."""

import multiprocessing
import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

PACKAGE = Path("fasthare_ocean")
CHECKED = os.environ.get("FASTHARE_BOUNDS_CHECKS") == "1"
WINDOWS = sys.platform == "win32"
CORES = os.cpu_count() or 1
# Cython's memoryview code, compiled once instead of in each module that uses it.
UTILITIES = "fasthare_ocean._engine.core.cython_utilities"

# Fused multiply-adds round differently, and a reduction must not depend on the processor.
FLAGS = ["/O2", "/std:c++17"] if WINDOWS else ["-O3", "-g0", "-std=c++17", "-ffp-contract=off"]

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
extensions.append(Extension(UTILITIES, [], extra_compile_args=[] if WINDOWS else ["-O1", "-g0"]))

setup(
    ext_modules=cythonize(
        extensions,
        build_dir="build/checked" if CHECKED else "build/fast",
        shared_utility_qualified_name=UTILITIES,
        # Workers that are not forked would run this file again.
        nthreads=CORES if multiprocessing.get_start_method() == "fork" else 0,
        compiler_directives={
            "binding": False,
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
        },
    ),
    options={"build_ext": {"parallel": CORES}},
)
