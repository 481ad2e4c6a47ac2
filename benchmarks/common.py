"""Models, peers and tables that the benchmarks share."""

import csv
import gc
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import dimod
import networkx as nx
import numpy as np
from tqdm import tqdm

from fasthare_ocean import read_model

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
    """The .mc and .coo files under a folder, with progress. A subfolder is a family."""
    facts = {}
    if (folder / "index.tsv").exists():
        with open(folder / "index.tsv", encoding="utf-8") as index:
            facts = {row["file"]: row for row in csv.DictReader(index, delimiter="\t")}
    wanted = set(names)
    paths = sorted(path for path in folder.rglob("*") if path.suffix in (".mc", ".coo"))
    paths = [path for path in paths if not wanted or path.stem in wanted]
    if not paths:
        raise SystemExit(f"no matching .mc or .coo files under {folder}")
    for path in tqdm(paths, unit="model", disable=None):
        row = facts.get(path.relative_to(folder).as_posix(), {})
        yield Instance(path.stem, path.parent.name, read_model(path).bqm, row)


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
