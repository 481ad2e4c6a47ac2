"""The paper's reducibility study: which graph metrics go with a model shrinking."""

import argparse
import csv
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from common import instances, print_table
from presolvers import METHODS, Cache, measure, reducible
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import LeaveOneOut, cross_val_score

# Thai, Thai, Vu and Dinh, 2022: the top five for FastHare, then for roof duality.
PUBLISHED_CORRELATIONS = (
    {"log_norm_ev2": 0.73, "log_norm_ev1": 0.66, "mis": 0.59, "log_ev_ratio": -0.47}
    | {"clust_stdev": 0.46},
    {"clust_const": 0.42, "clust_log_kurtosis": -0.35, "clust_max": -0.27, "weight_mean": 0.25}
    | {"mis": 0.25},
)
PUBLISHED_WEIGHTS = (
    {"chromatic": 0.33, "weight_log_kurtosis": 0.29, "mis": 0.27}
    | {"avg_neighbor_deg_mean": -0.24, "log_ev_ratio": -0.20},
    {"mis": 0.49, "weight_max": -0.39, "avg_neighbor_deg_mean": -0.26}
    | {"core_log_kurtosis": 0.25, "percent_pos": -0.23},
)

Scores = dict[str, float]


class Model(NamedTuple):
    name: str
    family: str
    variables: int
    removed: list[float]  # for each of METHODS


def read_metrics(path: Path) -> dict[str, Scores]:
    """MQLib's metrics by graph name, without those that time their own calculation."""
    with open(path, encoding="utf-8") as file:
        return {
            Path(row.pop("graphname")).stem: {
                name: float(value) for name, value in row.items() if not name.endswith("_time")
            }
            for row in csv.DictReader(file)
        }


def print_top_five(title: str, ours: list[Scores], published: tuple[Scores, Scores]) -> None:
    def top(scores: Scores) -> list[str]:
        best = sorted(scores, key=lambda name: -abs(scores[name]))[:5]
        return [f"{name} {scores[name]:.2f}" for name in best] + ["-"] * (5 - len(best))

    columns = map(top, [published[0], ours[0], ours[1], published[1], ours[2]])
    print_table(
        [title, "published FastHare", *METHODS[:2], "published roof duality", METHODS[2]],
        zip(range(1, 6), *columns, strict=True),
    )


def metric_study(models: list[Model], metrics: dict[str, Scores]) -> None:
    # A file is named for its MQLib graph, with an optional _suffix.
    rows = [metrics.get(m.name) or metrics.get(m.name.partition("_")[0]) for m in models]
    matched = [(model, row) for model, row in zip(models, rows, strict=True) if row]
    if len(matched) < 3:
        raise SystemExit("fewer than three file names match a graphname in the metrics")
    names = [name for name in matched[0][1] if np.ptp([row[name] for _, row in matched]) > 0]
    table = np.array([[row[name] for name in names] for _, row in matched])
    table /= np.abs(table).max(axis=0)
    families = [model.family for model, _ in matched]
    counts = ", ".join(f"{families.count(name)} {name}" for name in sorted(set(families)))
    print(f"\n{len(matched)} models ({counts}) and {len(names)} metrics that vary")

    correlations: list[Scores] = [{} for _ in METHODS]
    weights: list[Scores] = [{} for _ in METHODS]
    fits = []
    for i, method in enumerate(METHODS):
        removed = np.array([model.removed[i] for model, _ in matched])
        if np.ptp(removed):
            correlations[i] = dict(zip(names, np.corrcoef(removed, table.T)[0, 1:], strict=True))
        shrinks = np.array([reducible(m.removed[i], m.variables) for m, _ in matched])
        rarer = min(shrinks.sum(), (~shrinks).sum())
        accuracy = "-"
        if rarer >= 2:  # leaving one out must leave both classes
            regression = LogisticRegression(max_iter=1000)
            vector = regression.fit(table, shrinks).coef_[0]
            weights[i] = dict(zip(names, vector / np.linalg.norm(vector), strict=True))
            accuracy = f"{cross_val_score(regression, table, shrinks, cv=LeaveOneOut()).mean():.0%}"
        fits.append([method, shrinks.sum(), accuracy, f"{1 - rarer / len(matched):.0%}"])
    print_top_five("correlation", correlations, PUBLISHED_CORRELATIONS)
    print_top_five("weight", weights, PUBLISHED_WEIGHTS)
    print_table(["method", "reducible", "leave-one-out accuracy", "guessing the majority"], fits)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("metrics", type=Path, help="MQLib's data/metrics.csv")
    parser.add_argument("--cache", type=Path, help="a file that keeps measurements between runs")
    args = parser.parse_args()
    cache = Cache(args.cache)
    models = []
    for name, family, bqm, _ in instances(args.folder):
        removed = [cache.get(f"{family}/{name} {m}", partial(measure, bqm, m))[0] for m in METHODS]
        models.append(Model(name, family, bqm.num_variables, removed))
    metric_study(models, read_metrics(args.metrics))


if __name__ == "__main__":
    main()
