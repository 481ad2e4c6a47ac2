"""Compare `encode` and `sample_cqm` with `dimod.cqm_to_bqm`, on a folder of .cqm files."""

import argparse
import csv
import math
import time
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

import dimod
import minorminer
import numpy as np
from common import geometric_mean, print_table
from dwave.graphs import pegasus_graph
from dwave.samplers import SimulatedAnnealingSampler
from tqdm import tqdm

from fasthare_ocean import FastHareComposite, encode, find_embedding
from fasthare_ocean._options import Options

READS = {"num_reads": 10, "seed": 0}
Models = list[tuple[str, dimod.CQM, float]]
Answer = tuple[float, bool]  # the best feasible energy, and whether it is proved


def load(folder: Path, names: list[str]) -> Iterator[tuple[str, dimod.CQM, float]]:
    """Each model with the `best_energy` of index.tsv."""
    with open(folder / "index.tsv", newline="") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            if not names or row["name"] in names:
                cqm = dimod.CQM.from_file((folder / f"{row['name']}.cqm").read_bytes())
                yield row["name"], cqm, float(row["best_energy"])


def by_dimod(cqm: dimod.CQM) -> tuple[dimod.BQM, Callable] | None:
    try:
        return dimod.cqm_to_bqm(cqm)
    except ValueError:
        return None


def through_dimod(cqm: dimod.CQM) -> Answer:
    if (converted := by_dimod(cqm)) is None:
        return math.inf, False
    bqm, decode = converted
    samples = FastHareComposite(SimulatedAnnealingSampler(), polish=True).sample(bqm, **READS)
    states = filter(cqm.check_feasible, map(decode, samples.samples()))
    energy = min(map(cqm.objective.energy, states), default=math.inf)
    return energy, energy < math.inf and samples.info["fasthare"]["solved"]


def directly(cqm: dimod.CQM, **options: object) -> Answer:
    sampler = FastHareComposite(SimulatedAnnealingSampler(), polish=True, **options)
    samples = sampler.sample_cqm(cqm, **READS)
    states = filter(cqm.check_feasible, samples.samples())
    energy = min(map(cqm.objective.energy, states), default=math.inf)
    return energy, samples.info["fasthare"]["solved"]


def answers(models: Models, _: argparse.Namespace) -> None:
    routes = {
        "`cqm_to_bqm`": through_dimod,
        "`sample_cqm`": directly,
        "without HiGHS": lambda cqm: directly(cqm, rules=Options().rule_names),
    }
    directly(dimod.generators.random_knapsack(5))  # loads SciPy
    results: dict[str, list] = {route: [] for route in routes}
    for _, cqm, best in tqdm(models, disable=None):
        for route, solve in routes.items():
            start = time.process_time()
            energy, is_proved = solve(cqm)
            counts = energy < math.inf, energy <= best + 1e-12 * abs(best), is_proved
            results[route].append((*counts, time.process_time() - start, energy))
    cells = ([f"{r[4]:.15g}{'*' * r[2]} in {r[3]:.2f} s" for r in rs] for rs in results.values())
    print_table(["model", *routes], zip([model[0] for model in models], *cells, strict=True))
    table = np.array(list(results.values()))
    converts = np.array([by_dimod(cqm) is not None for _, cqm, _ in models])
    ratios = [geometric_mean(seconds / table[0, converts, 3]) for seconds in table[:, converts, 3]]
    print_table(
        ["route", "feasible", "best known", "proved", "time"],
        (
            [route, *table[k, :, :3].sum(axis=0).astype(int), f"{ratios[k]:.2f}x"]
            for k, route in enumerate(routes)
        ),
    )


def sizes(models: Models, _: argparse.Namespace) -> None:
    ratios = []
    for _, cqm, _ in models:
        if (converted := by_dimod(cqm)) and len(converted[0].variables) > len(cqm.variables):
            ratios.append(len(encode(cqm)[0].variables) / len(converted[0].variables))
    print(f"variables over cqm_to_bqm's: {geometric_mean(ratios):.3f} on {len(ratios)} models")

    rng, cqm = np.random.default_rng(0), dimod.CQM()
    cqm.add_variables("BINARY", range(50_000))
    cqm.set_objective(enumerate(-rng.integers(1, 10, 50_000)))
    for label in range(100_000):
        terms = [(int(v), 1) for v in rng.choice(50_000, 4, replace=False)]
        cqm.add_constraint(terms, "<=", 1 + label % 2, label=label)
    for convert in dimod.cqm_to_bqm, encode:
        start = time.process_time()
        convert(cqm)
        print(f"{convert.__name__}, 100,000 constraints: {time.process_time() - start:.1f} s")


def qubits(models: Models, arguments: argparse.Namespace) -> None:
    """Nothing is reduced, so that this counts the encodings alone."""
    chip, limits, rows = pegasus_graph(16), {"timeout": arguments.seconds, "random_seed": 0}, []

    def count(bqm: dimod.BQM, search: Callable[[dimod.BQM], dict]) -> int | None:
        if len(bqm.variables) > len(chip) or bqm.num_interactions > chip.number_of_edges():
            return None
        return sum(map(len, search(bqm).values())) or None

    def plain(bqm: dimod.BQM) -> dict:
        loops = zip(bqm.variables, bqm.variables, strict=True)
        return minorminer.find_embedding([*bqm.quadratic, *loops], chip.edges, **limits)

    for name, cqm, _ in tqdm(models, disable=None):
        theirs = (converted := by_dimod(cqm)) and count(converted[0], plain)
        ours = count(encode(cqm)[0], lambda bqm: find_embedding(bqm, chip, **limits))
        rows.append((name, theirs, ours))
    print_table(["model", "`cqm_to_bqm`, minorminer", "`encode`, `find_embedding`"], rows)
    both = [ours / theirs for _, theirs, ours in rows if ours and theirs]
    print(f"\nqubits over those of cqm_to_bqm: {geometric_mean(both):.2f} on {len(both)} models")
    print("now fit:", *(name for name, theirs, ours in rows if ours and not theirs))
    print("no longer fit:", *(name for name, theirs, ours in rows if theirs and not ours))


if __name__ == "__main__":
    parts = {"sizes": sizes, "answers": answers, "qubits": qubits}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("folder", type=Path, help="with an index.tsv of name and best_energy")
    parser.add_argument("names", nargs="*", help="by default, all")
    parser.add_argument("--seconds", type=int, default=10, help="for each search for an embedding")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", UserWarning)  # of rounding, and dimod's of idle constraints
    parts[arguments.part](list(load(arguments.folder, arguments.names)), arguments)
