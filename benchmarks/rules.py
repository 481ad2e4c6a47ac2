"""What each rule adds and costs over a folder of models, by leaving it out of its set.

The set is "quick", or with `--rules default` the rules that "default" adds to it.
"""

import argparse
from functools import partial
from pathlib import Path

import numpy as np
from common import geometric_mean, instances, print_table, race

from fasthare_ocean import reduce_bqm
from fasthare_ocean._engine.catalogue import RULE_SETS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--rules", choices=["quick", "default"], default="quick")
    arguments = parser.parse_args()
    whole = RULE_SETS[arguments.rules]
    kept = RULE_SETS["quick"] if arguments.rules == "default" else ["pin"]
    studied = [name for name in whole if name not in kept]
    variants = [whole, *([name for name in whole if name != out] for out in studied)]
    shares_left, seconds, credited = [], [], dict.fromkeys(studied, 0)
    for _, _, bqm, _ in instances(arguments.folder):
        calls = [partial(reduce_bqm, bqm, rules) for rules in variants]
        stats = [call().stats for call in calls]
        shares_left.append([each["reduced_variables"] / len(bqm) for each in stats])
        once = [each["seconds"] for each in stats]
        seconds.append(once if min(once) > 0.01 else race(*calls, patience=0.02))
        for name in studied:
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
            for i, name in enumerate(studied, 1)
        ),
    )


if __name__ == "__main__":
    main()
