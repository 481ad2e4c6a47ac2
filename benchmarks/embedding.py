"""The composite's embedding against minorminer.find_embedding, on the same reduced models."""

import argparse
import os
import random
import signal
from collections.abc import Callable
from itertools import cycle, product
from pathlib import Path
from typing import Any, NamedTuple

import minorminer
import networkx as nx
from common import geometric_mean, print_table
from dwave.graphs import pegasus_graph, zephyr_graph
from minorminer.utils import verify_embedding

from fasthare_ocean import read_model, reduce_bqm
from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._embedding.choose import Chip, find_chains
from fasthare_ocean._embedding.graph import Graph
from fasthare_ocean._embedding.hardware import source_graph

CHIPS = ("P16", "Z12-", "P16-", "Z12")
MISSING_QUBITS, MISSING_COUPLERS = 0.02, 0.002
DENSE = 0.6


class Figures(NamedTuple):
    qubits: int
    longest: int
    seconds: float

    def __str__(self) -> str:
        sizes = f"{self.qubits} / {self.longest}" if self.qubits else "none"
        return f"{sizes} / {self.seconds:.1f}"


class Result(NamedTuple):
    name: str
    variables: int
    density: float
    chip: str
    plain: Figures
    ours: Figures
    method: str


def build_chip(name: str) -> nx.Graph:
    """A name that ends in a minus is of a chip that lacks random qubits and couplers."""
    chip = pegasus_graph(16) if name.startswith("P") else zephyr_graph(12)
    if name.endswith("-"):
        rng = random.Random(2)
        chip.remove_nodes_from(rng.sample(list(chip), int(MISSING_QUBITS * len(chip))))
        chip.remove_edges_from(rng.sample(list(chip.edges), int(MISSING_COUPLERS * chip.size())))
    return chip


def plain_minorminer(source: nx.Graph, chip: nx.Graph, seed: int, seconds: float) -> dict:
    """Its own timeout is wall time, which a busy machine cuts short. So send it a Ctrl-C."""
    signal.signal(signal.SIGPROF, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_PROF, seconds, 3)  # One Ctrl-C ends only one of its tries.
    try:
        return minorminer.find_embedding(source, chip, random_seed=seed, interactive=True)
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def timed(call: Callable[..., Any], *arguments: Any, **keywords: Any) -> tuple[Any, float]:
    """The result, and the CPU time of this process and its children."""
    start = sum(os.times()[:4])
    return call(*arguments, **keywords), sum(os.times()[:4]) - start


def compare(name: str, source: nx.Graph, chip_name: str, args: argparse.Namespace) -> Result:
    chip = build_chip(chip_name)

    def figures(chains: dict, seconds: float) -> Figures:
        if chains:
            verify_embedding(chains, source, chip)
        lengths = [len(chain) for chain in chains.values()]
        return Figures(sum(lengths), max(lengths, default=0), seconds)

    plain = figures(*timed(plain_minorminer, source, chip, args.seed, args.cap))
    found, seconds = timed(find_chains, source, chip, random_seed=args.seed, timeout=args.timeout)
    ours = figures(found.chains, seconds)
    return Result(name, len(source), nx.density(source), chip_name, plain, ours, found.method)


def summary(name: str, results: list[Result]) -> list[object]:
    ratios = [[r.ours[i] / r.plain[i] for r in results] for i in range(3)]
    means = [f"{geometric_mean(column):.2f}x" for column in ratios]
    return [name, len(results), means[0], f"{max(ratios[0]):.2f}x", *means[1:]]


def reduced_models(args: argparse.Namespace) -> list[tuple[str, nx.Graph]]:
    """Those that have couplers left and might fit, the dense ones first, each kind by size."""
    whole = Chip(build_chip("Z12"))
    models = []
    for path in sorted(args.folder.rglob("*")):
        if path.suffix not in (".mc", ".coo") or (args.only and path.stem not in args.only):
            continue
        model = ModelArrays.from_bqm(reduce_bqm(read_model(path).bqm, args.rules).bqm)
        if len(model.quadratic) and len(model.linear) <= args.max_variables:
            source = source_graph(model)
            if not whole.refuses(Graph.from_networkx(source)):
                models.append((path.stem, source))
    if not models:
        raise SystemExit(f"no .mc or .coo file under {args.folder} leaves a model to embed")
    models.sort(key=lambda model: (nx.density(model[1]) < DENSE, model[1].size()))
    return models[:: args.every]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="of .mc and .coo files")
    parser.add_argument("--rules", default="quick", help="that reduce each model first")
    parser.add_argument("--only", nargs="+", default=[], metavar="NAME")
    parser.add_argument("--max-variables", type=int, default=180, help="after reduction")
    parser.add_argument("--every", type=int, default=1, metavar="K", help="take every K-th model")
    parser.add_argument("--chips", nargs="+", choices=CHIPS, default=CHIPS, help="taken in turn")
    parser.add_argument("--all-pairs", action="store_true", help="each model on every chip")
    parser.add_argument("--cap", type=float, default=30, help="CPU seconds for minorminer")
    parser.add_argument("--timeout", type=float, default=180, help="seconds for the composite's")
    parser.add_argument("--seed", type=int, default=7)
    args = parser.parse_args()

    models = reduced_models(args)
    pairs = product(models, args.chips) if args.all_pairs else zip(models, cycle(args.chips))
    results = []

    def row(model: tuple[str, nx.Graph], chip: str) -> list[object]:
        results.append(result := compare(*model, chip, args))
        return [*result[:2], f"{result.density:.2f}", *result[3:]]

    print("Cells are qubits / longest chain / CPU seconds")
    print_table(
        ["model", "variables", "density", "chip", "minorminer", "ours", "method"],
        (row(*pair) for pair in pairs),
    )
    both = [r for r in results if r.plain.qubits and r.ours.qubits]
    groups = {
        f"{DENSE} and above": [r for r in both if r.density >= DENSE],
        "below": [r for r in both if r.density < DENSE],
    }
    print_table(
        ["density", "models", "qubits", "worst qubits", "longest chain", "time"],
        (summary(name, group) for name, group in groups.items() if group),
    )


if __name__ == "__main__":
    main()
