"""Physical qubits on Pegasus with rules="quick" against rules="paper", on sparse models."""

import argparse
from typing import NamedTuple

import numpy as np
from common import KINDS, paper_model, print_table
from pegasus import Pegasus, add_embedding_options, add_grid_options, grid
from presolvers import Cache, reduced
from tqdm import tqdm


class Result(NamedTuple):
    kind: str
    size: int
    degree: int
    paper: list[float]
    quick: list[float]

    @property
    def saving(self) -> float:
        before = np.mean(self.paper)
        return float(1 - np.mean(self.quick) / before) if before else 0.0


def spread(counts: list[float]) -> str:
    return f"{np.mean(counts):.0f} ({min(counts):.0f}-{max(counts):.0f})" if any(counts) else "0"


def summary(name: str, results: list[Result]) -> list[object]:
    by_seed = 1 - np.mean([np.divide(r.quick, r.paper) for r in results], axis=0)
    saving = np.mean([r.saving for r in results])
    return [name, len(results), f"{saving:.1%}", f"{min(by_seed):.1%} to {max(by_seed):.1%}"]


def report(results: list[Result]) -> None:
    kept = [r for r in results if np.min([r.paper, r.quick]) > 0]
    vanished = [r for r in results if not any(r.quick) or not any(r.paper)]
    failed = [r for r in results if r not in kept and r not in vanished]
    groups = {"all that keep variables": kept}
    groups |= {kind: [r for r in kept if r.kind == kind] for kind in KINDS}
    for degree in sorted({r.degree for r in kept}):
        groups[f"degree {degree}"] = [r for r in kept if r.degree == degree]
    print_table(
        ["models", "count", "mean saving", "by embedding seed"],
        (summary(name, group) for name, group in groups.items() if group),
    )
    for name, group in ("keeps variables", kept), ("vanishes", vanished), ("no embedding", failed):
        if group:
            print_table(
                [name, "variables", "degree", "paper", "quick", "saving"],
                ([*r[:3], spread(r.paper), spread(r.quick), f"{r.saving:.1%}"] for r in group),
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_grid_options(parser)
    add_embedding_options(parser, seeds=3)
    args = parser.parse_args()
    pegasus = Pegasus(args.seeds, args.patience, Cache(args.cache))
    results = []
    for kind, size, degree in tqdm(grid(args), unit="model", disable=None):
        bqm = paper_model(kind, size, degree=degree)
        paper, quick = (pegasus.qubits(reduced(bqm, rules)) for rules in ("paper", "quick"))
        results.append(Result(kind, size, degree, paper, quick))
    report(results)


if __name__ == "__main__":
    main()
