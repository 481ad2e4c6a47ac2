"""Count a model's qubits on Pegasus P16 with plain minorminer, as the paper does."""

import argparse
import hashlib
from itertools import product
from pathlib import Path

import dimod
import minorminer
from common import KINDS
from dwave.graphs import pegasus_graph
from presolvers import Cache

TIME_LIMIT = 120


def add_embedding_options(parser: argparse.ArgumentParser, seeds: int) -> None:
    parser.add_argument("--seeds", type=int, default=seeds, help="embeddings of each model")
    parser.add_argument(
        "--patience", type=int, default=1, help="minorminer's chainlength_patience (its own is 10)"
    )
    parser.add_argument("--cache", type=Path, help="a file that keeps measurements between runs")


def add_grid_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--sizes", type=int, nargs="+", default=[100, 200, 400])
    parser.add_argument("--degrees", type=int, nargs="+", default=[2, 4, 6])
    parser.add_argument("--max-couplers", type=int, default=800, help="skip larger models")


def grid(args: argparse.Namespace) -> list[tuple[str, int, int]]:
    """The kind, size and degree of each synthetic model to embed."""
    cells = product(KINDS, args.sizes, args.degrees)
    return [cell for cell in cells if cell[1] * cell[2] <= 2 * args.max_couplers]


class Pegasus:
    """Every model gets the same seeds and the same effort, and equal graphs get equal counts."""

    def __init__(self, seeds: int, patience: int, cache: Cache) -> None:
        self.seeds, self.patience, self.cache = seeds, patience, cache
        self.target = list(pegasus_graph(16).edges)

    def qubits(self, bqm: dimod.BQM) -> list[float]:
        """A count for each seed, which is NaN where no embedding was found."""
        index = bqm.variables.index
        pairs = ((index(u), index(v)) for u, v, bias in bqm.iter_quadratic() if bias)
        edges = sorted((min(pair), max(pair)) for pair in pairs)
        isolated = bqm.num_variables - len({v for edge in edges for v in edge})
        return [isolated + self._chained(edges, seed) for seed in range(self.seeds)]

    def _chained(self, edges: list[tuple[int, int]], seed: int) -> float:
        def search() -> float:
            chains = minorminer.find_embedding(
                edges,
                self.target,
                random_seed=seed,
                chainlength_patience=self.patience,
                timeout=TIME_LIMIT,
            )
            return sum(map(len, chains.values())) or float("nan")

        graph = hashlib.sha256(repr(edges).encode()).hexdigest()
        return self.cache.get(f"qubits {graph} {seed} {self.patience}", search) if edges else 0
