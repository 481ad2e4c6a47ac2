"""The paper's synthetic study: reduction ratios and time over size and degree."""

import argparse
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
from common import KINDS, paper_model, print_table
from pegasus import Pegasus, add_embedding_options, add_grid_options, grid
from presolvers import METHODS, Cache, measure, reduced
from tqdm import tqdm

Cell = tuple[str, int, int]  # kind, size, degree
Figures = dict[Cell, list[float]]  # one figure for each of METHODS

PUBLISHED = {"Erdos-Renyi": "29%", "scale-free": "67%"}  # Thai, Thai, Vu and Dinh, 2022
PAPER_SIZE, PAPER_DEGREE = 10_000, 6
BY_SIZE = [(size, PAPER_DEGREE) for size in (1_000, PAPER_SIZE, 100_000)]
BY_DEGREE = [(PAPER_SIZE, degree) for degree in (2, 4, PAPER_DEGREE, 8, 12)]


def logical_study(cache: Cache) -> tuple[Figures, Figures]:
    ratios, times = {}, {}
    cells = [(kind, *shape) for kind in KINDS for shape in sorted({*BY_SIZE, *BY_DEGREE})]
    for cell in tqdm(cells, unit="model", disable=None):
        bqm = paper_model(cell[0], cell[1], degree=cell[2])
        results = [cache.get(f"{cell} {m}", partial(measure, bqm, m)) for m in METHODS]
        ratios[cell], times[cell] = map(list, zip(*results, strict=True))
    return ratios, times


def physical_study(cells: list[Cell], pegasus: Pegasus) -> tuple[Figures, Figures]:
    logical, physical = {}, {}
    for cell in tqdm(cells, unit="model", disable=None):
        bqm = paper_model(cell[0], cell[1], degree=cell[2])
        models = [reduced(bqm, method) for method in METHODS]
        before = np.mean(pegasus.qubits(bqm))
        logical[cell] = [1 - model.num_variables / bqm.num_variables for model in models]
        physical[cell] = [float(1 - np.mean(pegasus.qubits(model)) / before) for model in models]
    return logical, physical


def percents(ratios: list[float]) -> str:
    return " / ".join(f"{ratio:z.0%}" for ratio in ratios)


def plot(ratios: Figures, times: Figures, physical: Figures, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 6), dpi=80, layout="constrained")
    axes = figure.subplots(2, 3)
    shapes = sorted({cell[1:] for cell in physical})
    size = max(size for size, degree in shapes if degree == max(d for _, d in shapes))
    degree = max(degree for n, degree in shapes if n == shapes[-1][0])
    panels = [
        ("logical ratio", ratios, BY_SIZE, 0),
        ("physical ratio", physical, [s for s in shapes if s[1] == degree], 0),
        ("CPU seconds", times, BY_SIZE, 0),
        ("logical ratio", ratios, BY_DEGREE, 1),
        ("physical ratio", physical, [s for s in shapes if s[0] == size], 1),
        ("CPU seconds", times, BY_DEGREE, 1),
    ]
    for ax, (name, figures, points, varied) in zip(axes.flat, panels, strict=True):
        x = [point[varied] for point in points]
        for (kind, style), (i, method) in product(
            zip(KINDS, ("o-", "s--"), strict=True), enumerate(METHODS)
        ):
            y = [figures[kind, *point][i] for point in points]
            ax.plot(x, y, style, color=f"C{i}", markersize=4, label=f"{method}, {kind}")
        fixed = f"{points[0][0]:,} variables" if varied else f"degree {points[0][1]}"
        ax.set(title=f"{name}, {fixed}", xlabel="mean degree" if varied else "variables")
        ax.set_xscale("linear" if varied else "log")
        ax.set_xticks(x, [f"{value:,}" for value in x])
        ax.minorticks_off()
        ax.set(**({"yscale": "log"} if figures is times else {"ylim": (-0.1, 1.05)}))
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    figure.savefig(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_grid_options(parser)
    add_embedding_options(parser, seeds=3)
    parser.add_argument("--plot", type=Path, help="where to save the picture")
    args = parser.parse_args()
    cache = Cache(args.cache)
    ratios, times = logical_study(cache)
    logical, physical = physical_study(grid(args), Pegasus(args.seeds, args.patience, cache))

    print("Cells are", " / ".join(METHODS))
    model = ["model", "variables", "degree"]
    print_table(
        [*model, "logical ratio", "CPU ms"],
        (
            [*cell, percents(ratios[cell]), " / ".join(f"{t * 1e3:.1f}" for t in times[cell])]
            for cell in ratios
        ),
    )
    print_table(
        [*model, "logical ratio", "physical ratio"],
        ([*cell, percents(logical[cell]), percents(physical[cell])] for cell in physical),
    )
    rows = []
    for kind in KINDS:
        every = [physical[cell] for cell in physical if cell[0] == kind]
        same = [physical[cell] for cell in physical if cell[::2] == (kind, PAPER_DEGREE)]
        means = [percents(np.mean(group, axis=0)) if group else "-" for group in (every, same)]
        rows.append([kind, PUBLISHED[kind], *means])
    print_table(["mean physical ratio", "published", "every degree", "degree 6"], rows)
    if args.plot:
        plot(ratios, times, physical, args.plot)


if __name__ == "__main__":
    main()
