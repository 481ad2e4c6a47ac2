"""Time `read_model` on a million-edge Max-Cut file, beside NumPy and dimod on the same edges.

python benchmarks/reading.py [--edges N] [--repeats N]

With --limits, time the refusal of packed files beyond each limit, beside unpacking them alone.
"""

import argparse
import gzip
import lzma
import multiprocessing
import resource
import tempfile
import time
import timeit
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import dimod
import numpy as np

from fasthare_ocean.formats import read_model

# What starts each file, what it repeats, and how often.
TOO_LARGE = {
    "columns.gz": (b"", b"0 ", 10**8),
    "matrix.gz": (b"", b"0," * 10_000 + b"0\n", 10_001),
    "variables.gz": (b"5000001 40000000\n", b"1 2 1\n", 40_000_000),
    "entries.gz": (b"# vartype=SPIN\n", b"0 1 1\n", 50_000_001),
    "entries.xz": (b"# vartype=SPIN\n", b"0 1 1\n", 50_000_001),
    "edges.gz": (b"", b'"17"\t"204"\t1\n3.0\t9.0\t1\n', 25_000_001),
    "json.gz": (b'{"quadratic_head": [', b"0, ", 50_000_001),
    "content.gz": (b"", b"\n", 2**30 + 1),
}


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
    return min(
        timeit.repeat(partial(read, path), timer=time.process_time, number=1, repeat=repeats)
    )


def refuse(path: Path) -> tuple[float, int]:
    """Seconds of processor time, and the process's peak memory in MB on Linux."""
    start = time.process_time()
    try:
        read_model(path)
    except ValueError as error:
        if "limit" in str(error):
            seconds = time.process_time() - start
            return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1000
    raise SystemExit(f"{path.name} was not refused for a limit")


def time_refusals(folder: Path) -> None:
    print("| beyond the limit | refused in | peak memory | unpacking alone |\n|---|---|---|---|")
    for name, (start, piece, count) in TOO_LARGE.items():
        packer, path = gzip if name.endswith("gz") else lzma, folder / name
        per_block = 2**22 // len(piece)
        blocks, rest = divmod(count, per_block)
        block = packer.compress(piece * per_block)
        path.write_bytes(packer.compress(start + piece * rest) + block * blocks)
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
            seconds, memory = fresh.submit(refuse, path).result()
        begun = time.process_time()
        with packer.open(path) as file:
            while file.read(2**20):
                pass
        print(f"| {name} | {seconds:.1f} s | {memory} MB | {time.process_time() - begun:.1f} s |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--edges", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--limits", action="store_true")
    options = parser.parse_args()
    if options.limits:
        with tempfile.TemporaryDirectory() as folder:
            return time_refusals(Path(folder))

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
