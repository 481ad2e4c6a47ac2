"""Beside dwave-samplers' annealer, over a folder of models: energies reached, and time in reads."""

import argparse
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
from common import Instance, geometric_mean, instances, print_table
from dwave.samplers import SimulatedAnnealingSampler

from fasthare_ocean import FastHareComposite

CLEARLY = 3  # standard errors of the difference between two means


class Result(NamedTuple):
    name: str
    bare: np.ndarray
    wrapped: np.ndarray
    read_seconds: float
    stats: dict

    @property
    def verdict(self) -> str:
        gain = self.bare.mean() - self.wrapped.mean()
        error = np.sqrt((self.bare.var(ddof=1) + self.wrapped.var(ddof=1)) / len(self.bare))
        if abs(gain) <= CLEARLY * error + 1e-9 * abs(self.bare.mean()):
            return "no clear difference"
        return "better" if gain > 0 else "worse"

    @property
    def reads(self) -> float:
        return self.stats["seconds"] / self.read_seconds


def measure(instance: Instance, reads: int) -> Result:
    annealer, bqm = SimulatedAnnealingSampler(), instance.bqm
    start = time.perf_counter()
    bare = annealer.sample(bqm, num_reads=reads, seed=0).record.energy
    read_seconds = (time.perf_counter() - start) / reads
    wrapped = FastHareComposite(annealer).sample(bqm, num_reads=reads, seed=0)
    energies = np.repeat(wrapped.record.energy, wrapped.record.num_occurrences)
    return Result(instance.name, bare, energies, read_seconds, wrapped.info["fasthare"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--reads", type=int, default=10)
    parser.add_argument("--show", nargs="*", default=[], help="models to list whatever they do")
    parser.add_argument("--only", nargs="*", default=[], help="run and list just these models")
    arguments = parser.parse_args()
    results = [measure(i, arguments.reads) for i in instances(arguments.folder, arguments.only)]

    shown = arguments.show + arguments.only
    print_table(
        ["model", "annealer", "with the composite", "", "variables left", "reads"],
        (
            [
                *(r.name, f"{r.bare.mean():,.1f}", f"{r.wrapped.mean():,.1f}", r.verdict),
                *(f"{r.stats['reduced_variables']:,}", f"{r.reads:.2g}"),
            ]
            for r in results
            if r.name in shown or r.verdict == "worse"
        ),
    )
    print("\nMean energies; and the time of the reduction in annealing reads.")
    for verdict in "better", "no clear difference", "worse":
        print(f"{verdict}: {sum(result.verdict == verdict for result in results)}")
    costs = [result.reads for result in results]
    print(f"reads: {geometric_mean(costs):.2g} (geometric mean), at most {max(costs):.0f}")


if __name__ == "__main__":
    main()
