"""CPU time to prove the optimum, beside toulbar2 with virtual arc consistency.

If the folder's index.tsv has `toulbar2_seconds`, only the models with a time there are run, unless
`--all` is given. Building toulbar2's network is not timed; converting our model is.
"""

import argparse
import json
import subprocess
import sys
import time
from pathlib import Path

import dimod
from common import geometric_mean, instances, print_table, shuffled

from fasthare_ocean import reduce_bqm

PEER = Path(__file__).with_name("toulbar_peer.py")


def toulbar2_seconds(bqm: dimod.BQM, limit: int) -> float | None:
    qubo = bqm.change_vartype("BINARY", inplace=False)
    linear, couplers, _ = qubo.to_numpy_vectors(sort_labels=False)
    task = linear.tolist(), list(zip(*(part.tolist() for part in couplers), strict=True)), limit
    output = subprocess.check_output([sys.executable, PEER], input=json.dumps(task), text=True)
    return json.loads(output.splitlines()[-1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--all", action="store_true")
    parser.add_argument("--limit", type=int, default=10, help="seconds for toulbar2")
    arguments = parser.parse_args()
    rows, ratios = [], []
    for name, _, bqm, facts in instances(arguments.folder):
        if facts.get("toulbar2_seconds") == "" and not arguments.all:
            continue
        bqm = shuffled(bqm, 0)
        theirs = toulbar2_seconds(bqm, arguments.limit)
        start = time.process_time()
        solved = not reduce_bqm(bqm).bqm.num_variables
        ours = time.process_time() - start if solved else None
        rows.append([name, *(f"{t:.3f}" if t else "not proved" for t in (theirs, ours))])
        ratios += [theirs / ours] if theirs and ours else []
    print_table(["model", "toulbar2, s", '"default", s'], rows)
    faster, mean = sum(ratio > 1 for ratio in ratios), geometric_mean(ratios)
    print(f"\nboth prove {len(ratios)}: we are faster on {faster}, by {mean:.3g}x (geometric mean)")


if __name__ == "__main__":
    main()
