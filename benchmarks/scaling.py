"""CPU time and memory when a model has ten times the couplers. Memory needs Linux."""

import argparse
import ctypes
import re
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import dimod
import numpy as np
from common import print_table
from scaling_families import FAMILIES
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from fasthare_ocean import Reduction, reduce_bqm

HEADING = [
    "family",
    "couplers",
    "seconds",
    "growth for 10x",
    "removed",
    "out of budget",
    "MB, of allowed",
    "against `maximum_flow`",
]


def megabytes(field: str) -> float:
    status = Path("/proc/self/status").read_text()
    return int(re.findall(rf"{field}:\s+(\d+) kB", status)[0]) * 1024 / 1e6


def with_extra_memory(call: Callable[[], Reduction]) -> tuple[Reduction, float]:
    """The result, and the peak resident size during the call less the size before it."""
    ctypes.CDLL(None).malloc_trim(0)  # or the call would reuse freed pages unseen
    Path("/proc/self/clear_refs").write_text("5")  # resets this process's peak
    before = megabytes("VmRSS")
    return call(), megabytes("VmHWM") - before


def cpu_seconds(call: Callable[[], object]) -> float:
    start = time.process_time()
    call()
    return time.process_time() - start


def against_scipy(bqm: dimod.BQM, reduction: Reduction, seconds: float) -> str:
    """For a ferromagnet, our whole time over that of SciPy's bare call, whose optimum we check."""
    fields, (rows, columns, couplings), _ = bqm.to_numpy_vectors()
    if (couplings > 0).any():
        return ""
    source, sink, nodes = len(fields), len(fields) + 1, np.arange(len(fields))
    tails = np.concatenate([rows, columns, np.full_like(nodes, source), nodes])
    heads = np.concatenate([columns, rows, nodes, np.full_like(nodes, sink)])
    capacities = np.concatenate([-couplings, -couplings, -fields, fields]).clip(0)
    network = csr_array((capacities.astype(np.int32), (tails, heads)), (sink + 1, sink + 1))
    network.eliminate_zeros()
    start = time.process_time()
    cut = int(maximum_flow(network, source, sink).flow_value)
    theirs = time.process_time() - start
    optimum = 2 * cut + couplings.sum() - np.abs(fields).sum()
    if reduction.stats["lower_bound"] not in (None, optimum):
        raise SystemExit(f"the optimum is {optimum}, not {reduction.stats['lower_bound']}")
    return f"{seconds / theirs:.2g}x its {theirs:.2f} s"


def row(family: str, couplers: int, rules: str, rounds: int) -> list[str]:
    models = [
        FAMILIES[family](size, np.random.default_rng(0)) for size in (couplers // 10, couplers)
    ]
    calls = [partial(reduce_bqm, bqm, rules) for bqm in models]
    large, memory = with_extra_memory(calls[1])
    both = calls[0]().stats, large.stats
    times = np.min([[cpu_seconds(call) for call in calls] for _ in range(rounds)], axis=0)
    # The families cannot all be built to an exact size.
    growth = times[1] / times[0] * 10 * both[0]["couplers"] / both[1]["couplers"]
    return [
        family,
        " / ".join(f"{stats['couplers']:,}" for stats in both),
        " / ".join(f"{seconds:.3f}" for seconds in times),
        f"{growth:.1f}x",
        " / ".join(f"{1 - s['reduced_variables'] / s['variables']:.0%}" for s in both),
        " / ".join(", ".join(filter(s["out_of_budget"].get, s["removed"])) or "-" for s in both),
        f"{memory:.0f} of {100 + 600e-6 * both[1]['couplers']:.0f}",
        against_scipy(models[1], large, times[1]),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--couplers", type=int, default=300_000, help="of the larger model")
    parser.add_argument("--rules", default="default", help="a set of rules")
    parser.add_argument("--rounds", type=int, default=3, help="the best time of so many counts")
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=FAMILIES, metavar="NAME")
    args = parser.parse_args()
    print_table(HEADING, (row(f, args.couplers, args.rules, args.rounds) for f in args.families))


if __name__ == "__main__":
    main()
