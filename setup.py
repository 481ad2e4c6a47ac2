"""Compile every .pyx file. FASTHARE_BOUNDS_CHECKS=1 adds bounds checks and assertions.

pip builds in a new folder each time, so each module is kept under build/, named by a hash of all
that went into it. A second install then compiles only what has changed.
"""

import gc
import hashlib
import os
import runpy
import shutil
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import Cython
from Cython.Build import cythonize
from Cython.Build.Dependencies import create_dependency_tree
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError

PACKAGE = Path("fasthare_ocean")
CHECKED = os.environ.get("FASTHARE_BOUNDS_CHECKS") == "1"
WINDOWS = sys.platform == "win32"
BUILD = Path("build", "checked" if CHECKED else "fast")
SETTINGS = ("CC", "CXX", "FLAGS", "DEPLOYMENT_TARGET")  # endings of the compiler's variables
# A pool of processes on Windows has at most 61.
CORES = min(
    runpy.run_path(str(Path(__file__).parent / PACKAGE / "_cores.py"))["usable_cores"](), 61
)
# Cython's memoryview code, compiled once instead of in each module that uses it.
UTILITIES = "fasthare_ocean._engine.core.cython_utilities"

# Fused multiply-adds round differently, and a reduction must not depend on the processor.
FLAGS = ["/O2", "/std:c++17"] if WINDOWS else ["-g0", "-std=c++17", "-ffp-contract=off"]
FLAGS += [] if WINDOWS else ["-Wno-unused-variable"]  # those of assertions that are compiled out
LOOPS = ["-ftree-vectorize", "-fpeel-loops", "-finline-small-functions", "-fstrict-aliasing"]
# With those flags, GCC's -O1 compiles a third sooner than -O2, and only these modules run slower.
FULLY_OPTIMISED = (".core", ".roof", ".windows", ".elimination", ".cycles")
# The engine keeps its data in C++ vectors, which Cython's own checks do not cover.
MACROS = [("_GLIBCXX_ASSERTIONS" if CHECKED else "CYTHON_WITHOUT_ASSERTIONS", "1")]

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
FEWEST_FOR_PRELUDE = 3  # modules to compile, or precompiling costs more than it saves


class BuildExtensions(build_ext):
    def finalize_options(self) -> None:
        super().finalize_options()
        # Given as an option of `setup`, this would be forgotten by an editable install.
        self.parallel = self.parallel or CORES

    def build_extensions(self) -> None:
        self.kept = {module.name: kept_copy(module) for module in self.extensions}
        stale = [m for m in self.extensions if self.force or not self.kept[m.name].exists()]
        translate(stale)
        # Largest first, so that no core is left alone with a long job at the end.
        stale.sort(key=lambda module: -os.path.getsize(module.sources[0]))
        worthwhile = len(stale) >= FEWEST_FOR_PRELUDE and self.compiler.compiler_type == "unix"
        self.force = True
        with ThreadPoolExecutor(1) as single, ThreadPoolExecutor(self.parallel) as pool:
            self.prelude_flags = single.submit(self.precompile_prelude if worthwhile else list)
            # The utility module is in C, so it need not wait for the prelude.
            list(pool.map(self.compile_and_keep, sorted(stale, key=lambda m: m.name != UTILITIES)))
        for module in self.extensions:
            target = Path(self.get_ext_fullpath(module.name))
            target.parent.mkdir(parents=True, exist_ok=True)
            target.unlink(missing_ok=True)  # a running program may have it open
            shutil.copy(self.kept[module.name], target)

    def compile_and_keep(self, module: Extension) -> None:
        if module.language == "c++":
            # A precompiled header would bring its own level of optimisation with it.
            level = optimisation(module.name)
            prelude = self.prelude_flags.result() if level == optimisation("prelude") else []
            module.extra_compile_args = FLAGS + level + prelude
        self.build_extension(module)
        kept = self.kept[module.name]
        shutil.rmtree(kept.parent, ignore_errors=True)
        kept.parent.mkdir(parents=True)
        os.replace(shutil.copy(self.get_ext_fullpath(module.name), f"{kept}.part"), kept)

    def precompile_prelude(self) -> list[str]:
        """The flags that use the precompiled header, or none if the compiler cannot."""
        folder = Path(self.build_temp)
        folder.mkdir(parents=True, exist_ok=True)
        prelude, trial = folder / "prelude.cpp", folder / "trial.cpp"
        prelude.write_text(PRELUDE)
        trial.write_text("std::vector<PyObject *> objects;\n")
        common, flags = FLAGS + optimisation("prelude"), ["-include", str(prelude)]
        options = {"output_dir": str(folder), "macros": MACROS, "debug": self.debug}
        try:
            (compiled,) = self.compiler.compile(
                [str(prelude)], extra_preargs=["-x", "c++-header"], extra_postargs=common, **options
            )
            os.replace(compiled, f"{prelude}.gch")
            self.compiler.compile([str(trial)], extra_postargs=common + flags, **options)
        except (CompileError, OSError):
            self.warn("this compiler cannot precompile headers, so the build will be slower")
            return []
        return flags


def optimisation(name: str) -> list[str]:
    if sys.platform != "linux":
        return [] if WINDOWS else ["-O3"]
    return ["-O2" if name.endswith(FULLY_OPTIMISED) else "-O1", *LOOPS]


def kept_copy(module: Extension) -> Path:
    """Cython knows what a module includes and cimports, but not the C++ headers that it names."""
    sources = [source for source in module.sources if source.endswith(".pyx")]
    read = {name for s in sources for name in create_dependency_tree().all_dependencies(s)}
    files = {Path(name).resolve() for name in read}
    text = b"".join(sorted(f.read_bytes() for f in files if PACKAGE.resolve() in f.parents))
    headers = [h.read_bytes() for h in sorted(PACKAGE.rglob("*.h")) if h.name.encode() in text]
    settings = sorted((k, v) for k, v in os.environ.items() if k.endswith(SETTINGS))
    tools = Cython.__version__, sys.version, sysconfig.get_platform(), settings
    inputs = b"".join([text, *headers, Path("setup.py").read_bytes(), repr(tools).encode()])
    return BUILD / "kept" / module.name / hashlib.sha256(inputs).hexdigest()[:32]


def translate(modules: list[Extension]) -> None:
    """Turn their sources into C++."""
    gc.set_threshold(200_000)  # collecting among Cython's syntax trees is a quarter of its time
    translated = cythonize(
        modules,
        force=True,
        build_dir=str(BUILD),
        shared_utility_qualified_name=UTILITIES,
        nthreads=CORES if len(modules) > 1 else 0,
        compiler_directives={
            "binding": False,
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
            "emit_code_comments": False,
        },
    )
    sources = {module.name: module.sources for module in translated}
    for module in modules:
        module.sources = sources[module.name]


def extensions() -> list[Extension]:
    modules = [
        Extension(
            ".".join(source.with_suffix("").parts),
            [source.as_posix()],
            language="c++",
            include_dirs=["."],
            define_macros=MACROS,
            extra_link_args=[] if WINDOWS else ["-pthread"],
        )
        for source in sorted(PACKAGE.rglob("*.pyx"))
    ]
    utilities = Extension(
        UTILITIES,
        [UTILITIES.replace(".", "/") + ".c"],
        extra_compile_args=[] if WINDOWS else ["-Og", "-g0"],
    )
    return [*modules, utilities]


if __name__ == "__main__":  # not in Cython's workers, which import this file where they cannot fork
    setup(ext_modules=extensions(), cmdclass={"build_ext": BuildExtensions})
