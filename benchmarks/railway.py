"""Our proofs beside what a QPU's published reads came to, on a folder of small models.

Its index.tsv gives each model's `optimum`, `reads` and `optimal_reads`.
"""

import argparse
import math
import time
from pathlib import Path

from common import instances

from fasthare_ocean import reduce_bqm


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    solved, missed, times = 0, 0, []
    for _, _, bqm, facts in instances(parser.parse_args().folder):
        start = time.process_time()
        reduced = reduce_bqm(bqm).bqm
        times.append(time.process_time() - start)
        is_optimal = math.isclose(reduced.offset, float(facts["optimum"]), abs_tol=1e-5)
        solved += not reduced.num_variables and is_optimal
        missed += not int(facts["optimal_reads"])
    print(f"of {len(times)} models, no published read was optimal on {missed}")
    print(f"solved at the optimum: {solved}, the slowest in {1000 * max(times):.0f} ms")


if __name__ == "__main__":
    main()
