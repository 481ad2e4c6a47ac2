"""The models that a change loses, in file order and shuffled.

Run it with `--save FILE` before the change, and with `--against FILE` after. The exit status is 1
if a solved model is lost, or a bound is above an index's `best_energy`.
"""

import argparse
import json
import sys
import time
from pathlib import Path

from common import geometric_mean, instances, is_above_best, print_table, shuffled

from fasthare_ocean import reduce_bqm

ORDERS = ("file", "shuffled")


def measure(arguments: argparse.Namespace) -> dict[str, dict]:
    results = {}
    for folder in arguments.folders:
        for instance in instances(folder, arguments.only):
            for order in arguments.orders:
                model = instance.bqm if order == "file" else shuffled(instance.bqm, 0)
                start = time.process_time()
                reduction = reduce_bqm(model, arguments.rules)
                seconds, stats = time.process_time() - start, reduction.stats
                slack = max(1e-3, 1e-7 * abs(float(instance.facts.get("best_energy") or 0)))
                results[f"{folder.name}/{instance.name}, {order}"] = {
                    "left": stats["reduced_variables"],
                    "bounds": [stats["lower_bound"], stats["upper_bound"]],
                    "seconds": seconds,
                    "is_false": bool(is_above_best(reduction, instance._replace(bqm=model), slack)),
                }
    return results


def compare(before: dict[str, dict], after: dict[str, dict]) -> bool:
    """Print what has changed, and return whether a solved model is lost."""
    pairs = {name: (before[name], after[name]) for name in after if name in before}
    lost = [name for name, (old, new) in pairs.items() if new["left"] and not old["left"]]
    won = [name for name, (old, new) in pairs.items() if old["left"] and not new["left"]]
    rows = []
    for folder in dict.fromkeys(name.split("/")[0] for name in pairs):
        own = [pair for name, pair in pairs.items() if name.startswith(folder + "/")]
        solved = (sum(not pair[side]["left"] for pair in own) for side in (0, 1))
        ratio = geometric_mean([new["seconds"] / old["seconds"] for old, new in own])
        rows.append([folder, len(own), *solved, f"{ratio:.2f}x"])
    print_table(["folder", "runs", "solved before", "solved now", "CPU time"], rows)
    print("\nlost:", "; ".join(lost) or "none", "\nwon:", "; ".join(won) or "none")
    return bool(lost)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--save", type=Path)
    parser.add_argument("--against", type=Path)
    parser.add_argument("--rules", default="default")
    parser.add_argument("--orders", nargs="+", choices=ORDERS, default=ORDERS)
    parser.add_argument("--only", nargs="+", default=(), metavar="MODEL")
    arguments = parser.parse_args()
    before = arguments.against and json.loads(arguments.against.read_text())
    results = measure(arguments)
    if arguments.save:
        arguments.save.write_text(json.dumps(results, indent=1))
    has_lost = bool(before) and compare(before, results)
    false = [name for name, result in results.items() if result["is_false"]]
    print("above the best known energy:", "; ".join(false) or "none")
    return has_lost or bool(false)


if __name__ == "__main__":
    sys.exit(main())
