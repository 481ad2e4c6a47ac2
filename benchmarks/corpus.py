"""Variables removed, models solved and time, by family, over a folder of model files.

If the folder has an index.tsv, results are checked against its `best_energy` and compared with its
`left_...` columns. The exit status is 1 if a lower bound, and so a solved model, is above that.
"""

import argparse
import math
import sys
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from common import (
    ALPHA,
    Instance,
    authors_call,
    geometric_mean,
    instances,
    is_above_best,
    print_table,
    race,
)

from fasthare_ocean import reduce_bqm

RULE_SETS = ("paper", "quick", "default", "deep")
DEGREE_BOUNDS = (0, 4, 6, 10, 20, math.inf)


class Result(NamedTuple):
    name: str
    family: str
    variables: int
    degree: float
    left: int
    speedup: float
    lost_optimum: bool
    others_left: dict[str, int]

    @property
    def removed(self) -> float:
        return 1 - self.left / self.variables


def measure(instance: Instance, rule_sets: list[str]) -> list[Result]:
    name, family, bqm, facts = instance
    reductions = {}

    def timed(rules: str) -> None:
        reductions[rules] = reduce_bqm(bqm, rules, ALPHA)

    calls = [partial(timed, rules) for rules in rule_sets]
    theirs, *ours = race(authors_call(bqm), *calls, patience=0.3)
    size, degree = len(bqm), 2 * bqm.num_interactions / len(bqm)
    others = {key[5:]: int(left) for key, left in facts.items() if key[:5] == "left_" and left}
    results = []
    for reduction, seconds in zip(reductions.values(), ours, strict=True):
        left, lost = reduction.bqm.num_variables, is_above_best(reduction, instance, 1e-3)
        results.append(Result(name, family, size, degree, left, theirs / seconds, lost, others))
    return results


def summary(results: list[Result]) -> str:
    removed = mean(result.removed for result in results)
    solved = sum(result.left == 0 for result in results)
    return f"{removed:.1%}, {solved}, {geometric_mean([r.speedup for r in results]):.2g}x"


def print_by_degree(results: Sequence[Result]) -> None:
    rows = []
    for low, high in pairwise(DEGREE_BOUNDS):
        if removed := [result.removed for result in results if low <= result.degree < high]:
            band = f"{low} to under {high}" if high < math.inf else f"{low} or more"
            rows.append([band, len(removed), f"{mean(removed):.0%}", removed.count(1)])
    print_table(["mean degree", "models", "mean removed", "solved"], rows)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--rules", nargs="+", choices=RULE_SETS, default=list(RULE_SETS))
    arguments = parser.parse_args()
    by_model = [measure(instance, arguments.rules) for instance in instances(arguments.folder)]

    groups = {}
    for results in by_model:
        groups.setdefault(results[0].family, []).append(results)
    print("Each cell: mean removed, solved, speed against `fasthare_reduction` (geometric mean).")
    print_table(
        ["family", "models", *(f'"{rules}"' for rules in arguments.rules)],
        (
            [family, len(group), *(summary(list(column)) for column in zip(*group, strict=True))]
            for family, group in [*groups.items(), ("all", by_model)]
        ),
    )
    for rules, results in zip(arguments.rules, zip(*by_model, strict=True), strict=True):
        lost = [result.name for result in results if result.lost_optimum]
        behind = [r for r in results if r.others_left and r.left > min(r.others_left.values())]
        if rules == "default":
            print_by_degree(results)
        print(f'\n"{rules}": above the best known energy: {", ".join(lost) or "none"}')
        print(f"  leaves more than another tool on {len(behind)}")
        for result in behind if len(behind) <= 10 else []:
            print(f"    {result.name}: {result.left} against {result.others_left}")
    return any(result.lost_optimum for results in by_model for result in results)


if __name__ == "__main__":
    sys.exit(main())
