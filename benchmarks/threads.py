"""Two threads against one, on the models whose reduction takes over a second on one."""

import argparse
import math
from pathlib import Path

from common import geometric_mean, instances, print_table, shuffled

from fasthare_ocean import reduce_bqm

SHORTEST = 1  # seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--effort", type=float, default=1)
    arguments = parser.parse_args()
    rows, ratios = [], []
    for name, _, bqm, _ in (each for folder in arguments.folders for each in instances(folder)):
        bqm = shuffled(bqm, 0)
        alone = reduce_bqm(bqm, effort=arguments.effort, threads=1)
        if alone.stats["seconds"] > SHORTEST:
            shared = reduce_bqm(bqm, effort=arguments.effort, threads=arguments.threads)
            assert (shared.bqm, shared.incumbent) == (alone.bqm, alone.incumbent), name
            assert shared.stats["lower_bound"] == alone.stats["lower_bound"], name
            one, more = alone.stats["seconds"], shared.stats["seconds"]
            rows.append([name, f"{one:.1f}", f"{more:.1f}", f"{one / more:.2f}x"])
            ratios.append(one / more)
    print_table(["model", "one thread, s", f"{arguments.threads} threads, s", "speed"], rows)
    mean = geometric_mean(ratios) if ratios else math.nan
    print(f"\n{len(ratios)} models, all with equal results: {mean:.2f}x, geometric mean")


if __name__ == "__main__":
    main()
