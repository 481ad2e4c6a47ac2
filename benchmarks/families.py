"""The paper's table by family, over a folder of .mc and .coo files. A subfolder is a family."""

import argparse
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from common import Instance, instances, print_table
from pegasus import Pegasus, add_embedding_options
from presolvers import METHODS, Cache, measure, reduced, reducible

# Thai, Thai, Vu and Dinh, 2022, on MQLib. Cells are FastHare / roof duality.
PUBLISHED = [
    ["Gset", 17, "0.0 / 0.1", "5 / 3", "6% / 0%", "-"],
    ["Beasley", 60, "0.0 / 0.1", "20 / 3", "8% / 0%", "10% / 1%"],
    ["Culberson", 108, "0.1 / 0.1", "57 / 0", "8% / 0%", "28% / 0%"],
    ["Imgseg", 100, "0.1 / 0.2", "100 / 0", "79% / 0%", "92% / 0%"],
    ["Others", 3111, "0.3 / 0.5", "1302 / 296", "21% / 8%", "35% / 10%"],
    ["Overall", 3396, "0.3 / 0.5", "1484 / 302", "22% / 7%", "36% / 10%"],
]


class Result(NamedTuple):
    family: str
    variables: int
    logical: list[float]
    seconds: list[float]
    physical: list[float] | None


def study(instance: Instance, pegasus: Pegasus, cache: Cache, max_couplers: int) -> Result:
    name, family, bqm, _ = instance
    results = [cache.get(f"{family}/{name} {m}", partial(measure, bqm, m)) for m in METHODS]
    logical, seconds = map(list, zip(*results, strict=True))
    size = bqm.num_variables
    if bqm.num_interactions > max_couplers:
        return Result(family, size, logical, seconds, None)

    def physical(method: str, removed: float) -> float:
        if removed in (0, 1):
            return removed  # no search can change these
        after = np.mean(pegasus.qubits(reduced(bqm, method)))
        return float(1 - after / np.mean(pegasus.qubits(bqm)))

    ratios = list(map(physical, METHODS, logical))
    return Result(family, size, logical, seconds, None if np.isnan(ratios).any() else ratios)


def row(name: str, results: list[Result]) -> list[object]:
    def cell(values: np.ndarray, style: str) -> str:
        return " / ".join(format(value, style) for value in values)

    logical = np.array([result.logical for result in results])
    shrunk = [[reducible(share, r.variables) for share in r.logical] for r in results]
    physical = [result.physical for result in results if result.physical]
    return [
        name,
        len(results),
        cell(np.mean([result.seconds for result in results], axis=0) * 1e3, ".1f"),
        cell(np.sum(shrunk, axis=0), "d"),
        cell(logical.mean(axis=0), "z.0%"),
        len(physical),
        cell(np.mean(physical, axis=0), "z.0%") if physical else "-",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--max-couplers", type=int, default=500, help="embed no larger model")
    add_embedding_options(parser, seeds=1)
    args = parser.parse_args()
    cache = Cache(args.cache)
    pegasus = Pegasus(args.seeds, args.patience, cache)
    results = [study(each, pegasus, cache, args.max_couplers) for each in instances(args.folder)]

    print("Cells are", " / ".join(METHODS))
    families = sorted({result.family for result in results})
    rows = [row(family, [r for r in results if r.family == family]) for family in families]
    print_table(
        ["family", "models", "CPU ms", "reducible", "logical ratio", "small", "physical ratio"],
        [*rows, row("all", results)],
    )
    print("\nPublished cells are FastHare / roof duality")
    print_table(
        ["published", "models", "seconds", "reducible", "logical ratio", "physical ratio"],
        PUBLISHED,
    )


if __name__ == "__main__":
    main()
