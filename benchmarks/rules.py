"""What each rule of "default" adds and costs over a folder of models, by leaving it out."""

import argparse
from functools import partial
from pathlib import Path

import numpy as np
from common import geometric_mean, instances, print_table, race

from fasthare_ocean import reduce_bqm
from fasthare_ocean._engine.catalogue import RULE_SETS

DEFAULT = [name for name in RULE_SETS["default"] if name != "pin"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    variants = [DEFAULT, *([name for name in DEFAULT if name != out] for out in DEFAULT)]
    shares_left, seconds, credited = [], [], dict.fromkeys(DEFAULT, 0)
    for _, _, bqm, _ in instances(parser.parse_args().folder):
        calls = [partial(reduce_bqm, bqm, rules) for rules in variants]
        stats = [call().stats for call in calls]
        shares_left.append([each["reduced_variables"] / len(bqm) for each in stats])
        seconds.append(race(*calls, patience=0.1))
        for name in DEFAULT:
            credited[name] += stats[0]["removed"][name]

    left, time = np.array(shares_left), np.array(seconds)
    print_table(
        ["rule", "variables it removes", "mean removed", "solved", "models helped", "time"],
        (
            [
                f"`{name}`",
                f"{credited[name]:,}",
                f"{100 * (left[:, i] - left[:, 0]).mean():+.2f} points",
                f"{np.sum(left[:, 0] == 0) - np.sum(left[:, i] == 0):+d}",
                np.sum(left[:, 0] < left[:, i]),
                f"{geometric_mean(time[:, 0] / time[:, i]) - 1:+.0%}",
            ]
            for i, name in enumerate(DEFAULT, 1)
        ),
    )


if __name__ == "__main__":
    main()
