"""Time `read_model` on a million-edge Max-Cut file, beside NumPy and dimod on the same edges.

python benchmarks/reading.py [--edges N] [--repeats N]
"""

import argparse
import gzip
import tempfile
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path

import dimod
import numpy as np

from fasthare_ocean.formats import read_model


def write_files(folder: Path, edges: int) -> dict[str, Path]:
    """A random graph of mean degree 6 with its edges in no order, saved in three ways."""
    random = np.random.default_rng(0)
    size = edges // 3
    i = random.integers(size, size=edges)
    j = (i + random.integers(1, size, size=edges)) % size
    weights = {
        "integer weights": ("%d", random.integers(1, 1025, size=edges)),
        "17-digit weights": ("%.17g", random.normal(size=edges)),
    }
    files = {}
    for name, (style, values) in weights.items():
        files[name] = folder / f"{len(files)}.mc"
        rows = np.column_stack([i + 1, j + 1, values])
        np.savetxt(files[name], rows, f"%d %d {style}", header=f"{size} {edges}", comments="")
    packed = folder / "packed.mc.gz"
    packed.write_bytes(gzip.compress(files["integer weights"].read_bytes(), compresslevel=6))
    return files | {"integer weights, gzip": packed}


def load_numbers(path: Path) -> np.ndarray:
    return np.loadtxt(path, skiprows=1)


def load_model(path: Path) -> dimod.BinaryQuadraticModel:
    """What a user would write by hand, with no checks and the variables renumbered from 0."""
    rows = load_numbers(path)
    i, j = rows[:, :2].T.astype(np.int64) - 1
    linear = np.zeros(max(i.max(), j.max()) + 1)
    return dimod.BinaryQuadraticModel.from_numpy_vectors(
        linear, (i, j, rows[:, 2] / 2), -rows[:, 2].sum() / 2, "SPIN"
    )


def best_seconds(read: Callable[[Path], object], path: Path, repeats: int) -> float:
    return min(timeit.repeat(partial(read, path), number=1, repeat=repeats))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--edges", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()

    print(f"| {options.edges:,} edges | read_model | loadtxt alone | loadtxt and dimod | ratio |")
    print("|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name, path in write_files(Path(folder), options.edges).items():
            ours, numbers, peer = (
                best_seconds(read, path, options.repeats)
                for read in (read_model, load_numbers, load_model)
            )
            print(f"| {name} | {ours:.2f} s | {numbers:.2f} s | {peer:.2f} s | {ours / peer:.1f} |")


if __name__ == "__main__":
    main()
