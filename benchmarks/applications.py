"""Variables removed from dense and penalty models, and what that costs in reads of the annealer.

Without a folder it generates seeded models of the main families. If a folder has an index.tsv, each
lower bound, and so each solved model, is checked against its `best_energy`: the exit status is 1 if
one is above it.
"""

import argparse
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import dwave.graphs
import numpy as np
from application_models import application_models
from common import Instance, geometric_mean, instances, is_above_best, print_table, shuffled
from dwave.samplers import SimulatedAnnealingSampler

from fasthare_ocean import compare_embeddings, reduce_bqm

RULE_SETS = ("quick", "default", "deep")
READS = 10  # timed in one call, whose fixed costs would otherwise count as part of a read
LARGE = 100  # variables
EMBEDDING_SECONDS = 10


class Result(NamedTuple):
    name: str
    family: str
    variables: int
    left: int
    seconds: float
    reads: float
    above_best: bool

    @property
    def removed(self) -> float:
        return 1 - self.left / self.variables


def measure(instance: Instance, rule_sets: Sequence[str], precision: float) -> list[Result]:
    name, family, bqm, facts = instance
    start = time.process_time()
    SimulatedAnnealingSampler().sample(bqm, num_reads=READS, seed=0)
    read = (time.process_time() - start) / READS
    results, slack = [], max(1e-6, precision * abs(float(facts.get("best_energy") or 0)))
    for rules in rule_sets:
        start = time.process_time()
        reduction = reduce_bqm(bqm, rules)
        seconds = time.process_time() - start
        left, above = reduction.bqm.num_variables, is_above_best(reduction, instance, slack)
        results.append(Result(name, family, len(bqm), left, seconds, seconds / read, above))
    return results


def summary(rules: str, results: Sequence[Result]) -> list[object]:
    large = [result.removed for result in results if result.variables > LARGE]
    reads = [result.reads for result in results]
    return [
        f'`"{rules}"`',
        f"{mean(result.removed for result in results):.1%}",
        f"{mean(large):.1%}" if large else "",
        sum(result.left == 0 for result in results),
        f"{mean([result.removed for result in results if result.left] or [1]):.1%}",
        f"{geometric_mean(reads):.3g}",
        f"{max(reads):.0f} ({results[reads.index(max(reads))].seconds:.1f} s)",
    ]


def qubits(group: Sequence[Instance]) -> str:
    """Before and after "default", summed over the models that fit Pegasus both ways."""
    target = dwave.graphs.pegasus_graph(16)
    pairs = [
        compare_embeddings(bqm, target, time_limit=EMBEDDING_SECONDS) for _, _, bqm, _ in group
    ]
    counts = [(pair.original.qubits, pair.reduced.qubits) for pair in pairs]
    fitting = [count for count in counts if None not in count]
    cells = ["{:,} to {:,}".format(*np.sum(fitting, axis=0))] if fitting else []
    if gained := sum(before is None and after is not None for before, after in counts):
        cells.append(f"{gained} only reduced")
    if failed := sum(after is None for _, after in counts):
        cells.append(f"{failed} not embedded")
    return "; ".join(cells)


def span(values: Sequence[float], form: str) -> str:
    return " to ".join(dict.fromkeys(format(value, form) for value in (min(values), max(values))))


def draw(families: dict[str, list[Result]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 1 + 0.24 * len(families)), layout="constrained")
    axes = figure.subplots()
    for row, results in enumerate(families.values()):
        shares = [100 * result.removed for result in results]
        bar = axes.barh(row, mean(shares), color="#9ecae1")
        (dots,) = axes.plot(shares, [row] * len(shares), "o", color="#08306b", markersize=4)
    axes.set_yticks(range(len(families)), [name.replace("_", " ") for name in families])
    axes.set(xlabel="variables removed by the default rules (%)", xlim=(-2, 102))
    axes.set_ylim(len(families) - 0.4, -0.6)
    figure.legend([bar, dots], ["mean", "one model"], loc="outside upper right", ncols=2)
    figure.savefig(path, dpi=110)


def report_families(
    models: Sequence[Instance], results: Sequence[Result], arguments: argparse.Namespace
) -> None:
    families: dict[str, list[Result]] = {}
    for result in results:
        families.setdefault(result.family, []).append(result)
    families = dict(sorted(families.items(), key=lambda item: -mean(r.removed for r in item[1])))
    heading = ["family", "variables", "mean removed", "solved", "seconds", "qubits"]
    print_table(
        heading[: 5 + arguments.qubits],
        (
            [
                family.replace("_", " "),
                span([result.variables for result in group], "d"),
                f"{mean(result.removed for result in group):.0%}",
                f"{sum(result.left == 0 for result in group)} of {len(group)}",
                span([result.seconds for result in group], ".2f"),
                *([qubits([m for m in models if m.family == family])] if arguments.qubits else []),
            ]
            for family, group in families.items()
        ),
    )
    if arguments.picture:
        draw(families, arguments.picture)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--rules", nargs="+", choices=RULE_SETS, default=["quick", "default"])
    parser.add_argument("--shuffle", type=int, metavar="SEED", help="reorder the variables")
    parser.add_argument("--qubits", action="store_true", help="add them to the table by family")
    parser.add_argument("--picture", type=Path, help="draw that table")
    parser.add_argument("--precision", type=float, default=0, help="of best_energy, relative")
    arguments = parser.parse_args()
    models = list(instances(arguments.folder) if arguments.folder else application_models())
    if arguments.shuffle is not None:
        models = [model._replace(bqm=shuffled(model.bqm, arguments.shuffle)) for model in models]

    by_model = [measure(model, arguments.rules, arguments.precision) for model in models]
    by_rules = dict(zip(arguments.rules, zip(*by_model, strict=True), strict=True))
    print_table(
        ["rules", "mean removed", f"over {LARGE} variables", "solved", "others", "reads", "most"],
        (summary(rules, results) for rules, results in by_rules.items()),
    )
    for rules, results in by_rules.items():
        above = ", ".join(result.name for result in results if result.above_best)
        print(f'\n"{rules}": above the best known energy: {above or "none"}')
        if rules != "quick":
            print(
                "  left:", ", ".join(f"{r.name} {r.left}/{r.variables}" for r in results if r.left)
            )
    if {"default", "deep"} <= by_rules.keys():
        pairs = list(zip(by_rules["default"], by_rules["deep"], strict=True))
        ratios = [deep.seconds / plain.seconds for plain, deep in pairs if not plain.left]
        print(f'\n"deep" leaves more on {sum(deep.left > plain.left for plain, deep in pairs)}')
        print(f'  its time where "default" solves: {geometric_mean(ratios):.2f}x, geometric mean')
    if "default" in by_rules:
        report_families(models, by_rules["default"], arguments)
    return any(result.above_best for results in by_model for result in results)


if __name__ == "__main__":
    sys.exit(main())
