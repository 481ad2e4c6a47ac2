"""The composite's embedding against minorminer's on reduced models, or busclique's on cliques."""

import argparse
import os
import random
import signal
from collections.abc import Callable
from itertools import cycle, product
from pathlib import Path
from typing import Any, NamedTuple

import dimod
import minorminer
import networkx as nx
from common import geometric_mean, print_table
from dwave.graphs import pegasus_graph, zephyr_graph
from minorminer import busclique
from minorminer.utils import verify_embedding

from fasthare_ocean import read_model, reduce_bqm
from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._embedding.choose import Chip
from fasthare_ocean._embedding.graphs import EdgeList, source_graph

CHIPS = ("P16", "Z12-", "P16-", "Z12", "Z12--")
# The shares of qubits and couplers that are missing. Z12-- has the yield of Advantage2_system1.
FAULTS = {"P16-": (0.02, 0.002), "Z12-": (0.02, 0.002), "Z12--": (0.046, 0.005)}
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
    method: str | None


def build_chip(name: str) -> nx.Graph:
    chip = pegasus_graph(16) if name.startswith("P") else zephyr_graph(12)
    if name in FAULTS:
        rng, (qubits, couplers) = random.Random(2), FAULTS[name]
        chip.remove_nodes_from(rng.sample(list(chip), int(qubits * len(chip))))
        chip.remove_edges_from(rng.sample(list(chip.edges), int(couplers * chip.size())))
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


def compare(name: str, model: ModelArrays, chip_name: str, args: argparse.Namespace) -> Result:
    source, chip = source_graph(model), build_chip(chip_name)

    def figures(chains: dict, seconds: float, embedded: nx.Graph = source) -> Figures:
        if chains:
            verify_embedding(chains, embedded, chip)
        lengths = [len(chain) for chain in chains.values()]
        return Figures(sum(lengths), max(lengths, default=0), seconds)

    if args.cliques:
        find = busclique.find_clique_embedding
        plain = figures(*timed(find, list(source), chip, seed=0, use_cache=False))
    else:
        theirs = source
        if args.whole:
            bqm = read_model(next(args.folder.rglob(f"{name}.*"))).bqm
            theirs = source_graph(ModelArrays.from_bqm(bqm))
        plain = figures(*timed(plain_minorminer, theirs, chip, args.seed, args.cap), theirs)
    search = {"random_seed": args.seed, "timeout": args.timeout}
    found, seconds = timed(Chip(chip).embed, model, search)
    ours = figures(found.chains, seconds)
    return Result(name, len(source), nx.density(source), chip_name, plain, ours, found.method)


def summary(name: str, results: list[Result]) -> list[object]:
    ratios = [[r.ours[i] / r.plain[i] for r in results] for i in range(3)]
    means = [f"{geometric_mean(column):.2f}x" for column in ratios]
    return [name, len(results), means[0], f"{max(ratios[0]):.2f}x", *means[1:]]


def reduced_models(args: argparse.Namespace) -> list[tuple[str, ModelArrays]]:
    """Those that have couplers left and might fit, the dense ones first, each kind by size."""
    whole = Chip(build_chip("Z12"))
    models = []
    for path in sorted(args.folder.rglob("*")):
        if path.suffix not in (".mc", ".coo", ".npz") or (args.only and path.stem not in args.only):
            continue
        model = ModelArrays.from_bqm(reduce_bqm(read_model(path).bqm, args.rules).bqm)
        graph = EdgeList.from_model(model)
        if len(graph.edges) and len(graph) <= args.max_variables and not whole.refuses(graph):
            models.append(((graph.density < DENSE, len(graph.edges)), path.stem, model))
    if not models:
        raise SystemExit(f"no .mc, .coo or .npz file under {args.folder} leaves a model to embed")
    models.sort(key=lambda entry: entry[0])
    return [(name, model) for _, name, model in models[:: args.every]]


def cliques(sizes: list[int]) -> list[tuple[str, ModelArrays]]:
    return [(f"K{n}", ModelArrays.from_bqm(dimod.generators.ran_r(1, n, seed=0))) for n in sizes]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("folder", type=Path, nargs="?", help="of .mc, .coo and .npz files")
    source.add_argument("--cliques", type=int, nargs="+", metavar="SIZE", help="each above 8")
    parser.add_argument("--rules", default="quick", help="that reduce each model first")
    parser.add_argument("--whole", action="store_true", help="minorminer gets the unreduced model")
    parser.add_argument("--only", nargs="+", default=[], metavar="NAME")
    parser.add_argument("--max-variables", type=int, default=180, help="after reduction")
    parser.add_argument("--every", type=int, default=1, metavar="K", help="take every K-th model")
    parser.add_argument("--chips", nargs="+", choices=CHIPS, default=CHIPS, help="taken in turn")
    parser.add_argument("--all-pairs", action="store_true", help="each model on every chip")
    parser.add_argument("--cap", type=float, default=30, help="CPU seconds for minorminer")
    parser.add_argument("--timeout", type=float, default=180, help="seconds for the composite's")
    parser.add_argument("--seed", type=int, default=7)
    args = parser.parse_args()
    if args.cliques and min(args.cliques) <= 8:
        parser.error("busclique can run out of memory on a clique of 8 variables or fewer")

    models = cliques(args.cliques) if args.cliques else reduced_models(args)
    peer = "busclique" if args.cliques else "minorminer"
    pairs = product(models, args.chips) if args.all_pairs else zip(models, cycle(args.chips))
    results = []

    def row(model: tuple[str, ModelArrays], chip: str) -> list[object]:
        results.append(result := compare(*model, chip, args))
        return [*result[:2], f"{result.density:.2f}", *result[3:]]

    print("Cells are qubits / longest chain / CPU seconds")
    print_table(
        ["model", "variables", "density", "chip", peer, "ours", "method"],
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
