"""The vector kernels give what the plain ones give, so that no result depends on the processor."""

import ctypes
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

import fasthare_ocean

HEADERS = Path(fasthare_ocean.__file__).parent / "_engine"
SOURCE = """
#include "windows/minimisers.h"
#include "semidefinite/tiles.h"
extern "C" void tile(int fast, double *out, double *a, double *b, int depth) {
    (fast ? fastest_tile() : plain_tile)(out, a, b, 8, depth);
}
extern "C" int least(int fast, int16_t *table, int rows, int lanes, int16_t *first,
                     int16_t *second, int slack, int *states) {
    auto kernel = fast ? fastest_minimisers() : scalar_minimisers;
    return kernel(table, rows, lanes, first, second, slack, states);
}
"""


@pytest.fixture(scope="module")
def kernels(tmp_path_factory):
    if not (shutil.which("c++") and (HEADERS / "semidefinite" / "tiles.h").exists()):
        pytest.skip("needs the sources and a compiler")
    library = tmp_path_factory.mktemp("kernels") / "kernels.so"
    flags = ["-O3", "-std=c++17", "-ffp-contract=off", "-shared", "-fPIC", f"-I{HEADERS}"]
    subprocess.run(["c++", *flags, "-xc++", "-", "-o", library], input=SOURCE.encode(), check=True)
    return ctypes.CDLL(str(library))


@pytest.mark.parametrize("depth", [0, 1, 7, 130])
def test_tiles(kernels, depth):
    rng = np.random.default_rng(depth)
    left, right, start = (
        rng.normal(size=(depth, 8)),
        rng.normal(size=(depth, 8)),
        rng.random((8, 8)),
    )
    results = [start.copy(), start.copy()]
    for fast, out in enumerate(results):
        kernels.tile(fast, out.ctypes, left.ctypes, right.ctypes, depth)
    assert np.allclose(results[0], start - left.T @ right)
    assert (results[0] == results[1]).all()


@pytest.mark.parametrize(("rows", "lanes"), [(1, 4), (1, 32), (16, 32), (2048, 32)])
@pytest.mark.parametrize(("largest", "slack"), [(2, 0), (5000, 0), (5000, 900)])
def test_minimisers(kernels, rows, lanes, largest, slack):
    rng = np.random.default_rng(rows)
    table = np.tile(rng.integers(-largest, largest, (rows, lanes), np.int16), 32 // lanes)
    pulls = rng.integers(-largest, largest, (2, 32 + max(rows, 16)), np.int16)
    pulls[:, :32] = np.tile(pulls[:, :lanes], 32 // lanes)
    energies = (table + pulls.sum(axis=0)[:32] + pulls.sum(axis=0)[32 : 32 + rows, None])[:, :lanes]
    for fast in 0, 1:
        states = np.zeros(32 * rows, np.intc)
        arguments = table.ctypes, rows, lanes, pulls[0].ctypes, pulls[1].ctypes, slack
        count = kernels.least(fast, *arguments, states.ctypes)
        assert list(states[:count]) == list(np.flatnonzero(energies <= energies.min() + slack))
