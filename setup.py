"""Compile every .pyx file of the package. FASTHARE_BOUNDS_CHECKS=1 builds with bounds checks."""

import gc
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError
from setuptools.modified import newer_group

PACKAGE = Path("fasthare_ocean")
CHECKED = os.environ.get("FASTHARE_BOUNDS_CHECKS") == "1"
WINDOWS = sys.platform == "win32"
CORES = os.cpu_count() or 1
# Cython's memoryview code, compiled once instead of in each module that uses it.
UTILITIES = "fasthare_ocean._engine.compiled.cython_utilities"

# Fused multiply-adds round differently, and a reduction must not depend on the processor.
FLAGS = ["/O2", "/std:c++17"] if WINDOWS else ["-O3", "-g0", "-std=c++17", "-ffp-contract=off"]
# The engine keeps its data in C++ vectors, which Cython's own checks do not cover.
MACROS = [("_GLIBCXX_ASSERTIONS", "1")] if CHECKED else []

# Parsing these headers and optimising code that runs once are half of a small module's time.
PRELUDE = """
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <math.h>
#include <algorithm>
#include <atomic>
#include <chrono>
#include <ios>
#include <mutex>
#include <vector>
#if defined(__GNUC__) && !defined(__clang__)
#define CYTHON_SMALL_CODE __attribute__((cold, optimize("O0")))
#endif
"""
FEWEST_FOR_PRELUDE = 4  # modules to compile, or precompiling costs more than it saves


class BuildExtensions(build_ext):
    def finalize_options(self) -> None:
        super().finalize_options()
        # Given as an option of `setup`, this would be forgotten by an editable install.
        self.parallel = self.parallel or CORES

    def build_extensions(self) -> None:
        # Largest first, so that no core is left alone with a long job at the end.
        self.extensions.sort(key=lambda module: -os.path.getsize(module.sources[0]))
        stale = sum(self.force or self.is_stale(module) for module in self.extensions)
        worthwhile = stale >= FEWEST_FOR_PRELUDE and self.compiler.compiler_type == "unix"
        with ThreadPoolExecutor(1) as pool:  # beside the utility module, which is in C
            self.prelude_flags = pool.submit(self.precompile_prelude if worthwhile else list)
            super().build_extensions()

    def build_extension(self, module: Extension) -> None:
        if module.language == "c++":
            module.extra_compile_args = FLAGS + self.prelude_flags.result()
        super().build_extension(module)

    def is_stale(self, module: Extension) -> bool:
        inputs = module.sources + module.depends
        return newer_group(inputs, self.get_ext_fullpath(module.name), "newer")

    def precompile_prelude(self) -> list[str]:
        """The flags that use the precompiled header, or none if the compiler cannot."""
        folder = Path(self.build_temp)
        folder.mkdir(parents=True, exist_ok=True)
        prelude, trial = folder / "prelude.cpp", folder / "trial.cpp"
        prelude.write_text(PRELUDE)
        trial.write_text("std::vector<PyObject *> objects;\n")
        flags = ["-include", str(prelude)]
        options = {"output_dir": str(folder), "macros": MACROS, "debug": self.debug}
        try:
            (compiled,) = self.compiler.compile(
                [str(prelude)], extra_preargs=["-x", "c++-header"], extra_postargs=FLAGS, **options
            )
            os.replace(compiled, f"{prelude}.gch")
            self.compiler.compile([str(trial)], extra_postargs=FLAGS + flags, **options)
        except (CompileError, OSError):
            self.warn("this compiler cannot precompile headers, so the build will be slower")
            return []
        return flags


def headers() -> list[str]:
    """Cython follows what a module includes and cimports, but not the C++ headers that it names."""
    return [header.as_posix() for header in sorted(PACKAGE.rglob("*.h"))]


def extensions() -> list[Extension]:
    modules = [
        Extension(
            ".".join(source.with_suffix("").parts),
            [str(source)],
            language="c++",
            include_dirs=["."],
            depends=headers(),
            define_macros=MACROS,
        )
        for source in sorted(PACKAGE.rglob("*.pyx"))
    ]
    utilities = Extension(
        UTILITIES,
        [UTILITIES.replace(".", "/") + ".c"],
        extra_compile_args=[] if WINDOWS else ["-O1", "-g0"],
    )
    gc.set_threshold(200_000)  # collecting among Cython's syntax trees is a quarter of its time
    return cythonize(
        [*modules, utilities],
        build_dir="build/checked" if CHECKED else "build/fast",
        shared_utility_qualified_name=UTILITIES,
        nthreads=CORES,
        compiler_directives={
            "binding": False,
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
        },
    )


if __name__ == "__main__":  # not in Cython's workers, which import this file where they cannot fork
    setup(ext_modules=extensions(), cmdclass={"build_ext": BuildExtensions})
