"""Models, peers and tables that the benchmarks share."""

import csv
import gc
import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import dimod
import networkx as nx
import numpy as np
from tqdm import tqdm

from fasthare_ocean import Reduction, read_model

ALPHA = 2
LARGEST_WEIGHT = 1024
KINDS = ("Erdos-Renyi", "scale-free")


def paper_model(
    kind: str, size: int, *, degree: int = 6, fields: bool = False, seed: int = 0
) -> dimod.BQM:
    """The paper's synthetic models, and stars, paths and cliques with the same weights."""
    rng = np.random.default_rng(seed)
    if kind == "Erdos-Renyi":
        pairs = rng.integers(size, size=(size * degree // 2, 2))
    elif kind == "scale-free":
        pairs = np.array(nx.barabasi_albert_graph(size, degree // 2, seed=seed).edges)
    elif kind == "star":
        pairs = np.column_stack([np.zeros(size - 1, int), np.arange(1, size)])
    elif kind == "path":
        pairs = np.column_stack([np.arange(size - 1), np.arange(1, size)])
    elif kind == "dense":
        pairs = np.column_stack(np.tril_indices(size, -1))
    else:
        raise ValueError(f"unknown kind of model {kind!r}")
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    rows, columns = np.divmod(np.unique(pairs.max(axis=1) * size + pairs.min(axis=1)), size)

    def weights(count: int) -> np.ndarray:
        return rng.integers(1, LARGEST_WEIGHT + 1, count) * rng.choice([-1.0, 1.0], count)

    couplings = weights(len(rows))
    linear = weights(size) if fields else np.zeros(size)
    return dimod.BQM.from_numpy_vectors(linear, (rows, columns, couplings), 0, "SPIN")


class Instance(NamedTuple):
    name: str
    family: str
    bqm: dimod.BQM
    facts: dict[str, str]  # its row of index.tsv, if the folder has one


def instances(folder: Path, names: Iterable[str] = ()) -> Iterator[Instance]:
    """The files under a folder that `read_model` reads, with progress. Others get a note.

    An index.tsv gives facts by `file`, the path within the folder, or by `name`. Without a
    `family` there, a model's folder is its family.
    """
    index, facts = folder / "index.tsv", {}
    if index.exists():
        with open(index, encoding="utf-8-sig", newline="") as file:
            rows = csv.DictReader(file, delimiter="\t")
            facts = {row.get("file") or row.get("name"): row for row in rows}
    wanted = set(names)
    paths = sorted(path for path in folder.rglob("*") if path.is_file() and path != index)
    named = [(path, Path(re.sub(r"(?i)\.(gz|xz)$", "", path.name)).stem) for path in paths]
    named = [(path, name) for path, name in named if not wanted or name in wanted]
    is_empty = True
    for path, name in tqdm(named, unit="model", disable=None):
        try:
            bqm = read_model(path).bqm
        except ValueError as error:
            tqdm.write(f"skipped {error}", file=sys.stderr)
            continue
        is_empty = False
        row = facts.get(path.relative_to(folder).as_posix()) or facts.get(name, {})
        yield Instance(name, row.get("family") or path.absolute().parent.name, bqm, row)
    if is_empty:
        raise SystemExit(f"no matching model files under {folder}")


def shuffled(bqm: dimod.BQM, seed: int) -> dimod.BQM:
    linear, (rows, columns, quadratic), offset = bqm.to_numpy_vectors(sort_labels=False)
    places = np.random.default_rng(seed).permutation(len(linear))
    couplers = places[rows], places[columns], quadratic
    return dimod.BQM.from_numpy_vectors(linear[places.argsort()], couplers, offset, bqm.vartype)


def is_above_best(reduction: Reduction, instance: Instance, precision: float) -> bool:
    """Whether the lower bound, or the energy of a solved model, passes the index's best energy."""
    best, bound = float(instance.facts.get("best_energy") or "inf"), reduction.stats["lower_bound"]
    if not reduction.bqm.num_variables:
        bound = instance.bqm.energies(reduction.expand([{}]))[0]
    return bound is not None and bound > best + max(precision, 1e-12 * abs(best))


def authors_call(bqm: dimod.BQM) -> Callable[[], object]:
    """The authors' bare engine on a model, with its input prepared beforehand."""
    from fasthare import fasthare_reduction

    spins = bqm.change_vartype("SPIN", inplace=False)
    fields, (rows, columns, couplings), _ = spins.to_numpy_vectors(sort_labels=False)
    edges = list(zip(rows.tolist(), columns.tolist(), (-couplings).tolist(), strict=True))
    edges += [(v, len(fields), -field) for v, field in enumerate(fields.tolist())]
    edges = [edge for edge in edges if edge[2]]
    return lambda: fasthare_reduction(sk_ising=edges, alpha=float(ALPHA))


def race(*calls: Callable[[], object], rounds: int = 5, patience: float = 2.0) -> list[float]:
    """Each call's best time over alternating rounds. One that has used its patience sits out."""
    times: list[list[float]] = [[] for _ in calls]
    gc.collect()
    for _ in range(rounds):
        for call, taken in zip(calls, times, strict=True):
            if sum(taken) < patience:
                start = time.perf_counter()
                call()
                taken.append(time.perf_counter() - start)
    return [min(taken) for taken in times]


def geometric_mean(values: Sequence[float]) -> float:
    return float(np.exp(np.mean(np.log(values))))


def print_table(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """In Markdown, ready for the docs."""
    print("\n| " + " | ".join(heading) + " |\n|" + "---|" * len(heading))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
