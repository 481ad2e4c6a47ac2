"""What fitting gives, on a mock Pegasus P16. Times are by the wall clock.

auto FOLDER       max_variables="auto" on every model
optimum FOLDER    the best of 150 fitted variables, against the incumbent and dwave-hybrid's 150
kerberos FOLDER   "auto" with polish=True, against dwave-hybrid's Kerberos
"""

import argparse
import time
from collections import Counter
from collections.abc import Iterable
from itertools import islice
from pathlib import Path
from statistics import median

import dimod
import hybrid
from common import Instance, instances, print_table
from dwave.samplers import TabuSampler
from dwave.system.testing import MockDWaveSampler

from fasthare_ocean import FastHareComposite, polish, reduce_bqm

SIZE, READS = 150, 100
SEEDED = {"embedding_parameters": {"random_seed": 0}}
# Kerberos's tabu search keeps a dense matrix, and its iterations are not interrupted.
KERBEROS_VARIABLES, KERBEROS_SECONDS = 2000, 15


class CountingQPU(MockDWaveSampler):
    def __init__(self) -> None:
        super().__init__(topology_type="pegasus", topology_shape=[16], parameter_warnings=False)
        self.jobs = 0

    def sample(self, bqm: dimod.BQM, **keywords: object) -> dimod.SampleSet:
        sampleset = super().sample(bqm, **keywords)  # It refuses a model that is off its graph.
        self.jobs += 1
        return sampleset


def compare(energy: float, other: float) -> str:
    if abs(energy - other) <= 1e-7 + 1e-11 * abs(other):
        return "level"
    return "lower" if energy < other else "higher"


def excess(energy: float, best: float) -> str:
    return "0" if compare(energy, best) == "level" else f"{energy - best:.4g}"


def auto(models: Iterable[Instance]) -> None:
    qpu, rows, times, sources = CountingQPU(), [], [], Counter()
    for name, _, bqm, _ in models:
        qpu.jobs, start = 0, time.perf_counter()
        sampler = FastHareComposite(qpu, max_variables="auto")
        stats = sampler.sample(bqm, num_reads=READS, **SEEDED).info["fasthare"]
        times.append(time.perf_counter() - start)
        outcome = "solved" if stats["solved"] else "exact" if stats["exact"] else "fitted"
        sources[outcome, f"{qpu.jobs} jobs", f"best from {stats['best_from']}"] += 1
        sizes = [
            stats[key] for key in ("variables", "reduced_variables", "qubits", "longest_chain")
        ]
        rows.append([name, outcome, *sizes, f"{times[-1]:.1f}"])
    print_table(
        ["model", "outcome", "variables", "kept", "qubits", "longest chain", "seconds"], rows
    )
    print(f"\nSeconds: median {median(times):.1f}, most {max(times):.1f}")
    print_table(["outcome", "models"], ((", ".join(key), n) for key, n in sources.items()))


def lowest(bqm: dimod.BQM, start: dict) -> tuple[float, bool]:
    """The minimum of a small model, or the best that three searches find, and which it is."""
    reduction = reduce_bqm(bqm, effort=4, initial_states=start)
    if not reduction.bqm.num_variables:
        return float(reduction.bqm.offset), True
    reads = TabuSampler().sample(bqm, num_reads=10, timeout=50, seed=0)
    found = polish(bqm, [*reads.samples(), start], effort=10).first.energy
    return min(found, reduction.stats["upper_bound"]), False


def optimum(models: Iterable[Instance]) -> None:
    rows, tally = [], Counter()
    for name, _, bqm, facts in models:
        fitted = reduce_bqm(bqm, max_variables=SIZE)
        if fitted.stats["exact"]:
            continue
        incumbent = fitted.incumbent
        state, energy = incumbent.first.sample, incumbent.first.energy
        decomposer = hybrid.EnergyImpactDecomposer(size=SIZE, rolling=False)
        part = decomposer.run(hybrid.State.from_sample(state, bqm)).result().subproblem
        part.offset += energy - part.energy({v: state[v] for v in part.variables})
        (ours, is_proved), (theirs, is_proved_too) = (
            lowest(model, {v: state[v] for v in model.variables}) for model in (fitted.bqm, part)
        )
        best = min(float(facts.get("best_energy") or "inf"), ours, theirs)
        tally[f"the incumbent is {compare(energy, best)} against the best known"] += 1
        tally[f"fitted is {compare(ours, energy)} against the incumbent"] += 1
        tally[f"dwave-hybrid is {compare(theirs, energy)} against the incumbent"] += 1
        tally[f"fitted is {compare(ours, theirs)} against dwave-hybrid"] += 1
        tally.update({"fitted is proved": is_proved, "dwave-hybrid is proved": is_proved_too})
        rows.append([name, *(excess(x, best) for x in (energy, ours, theirs))])
    print_table(["above the best known", "incumbent", "fitted", "dwave-hybrid"], rows)
    print_table([f"of {len(rows)} models", "count"], sorted(tally.items()))


def kerberos(models: Iterable[Instance], every: int) -> None:
    qpu, rows, tally = CountingQPU(), [], Counter()
    large = (
        model
        for model in models
        if len(model.bqm) <= KERBEROS_VARIABLES and len(reduce_bqm(model.bqm).bqm) > 2 * SIZE
    )
    for name, _, bqm, facts in islice(large, 0, None, every):
        ours = FastHareComposite(qpu, max_variables="auto", polish=True)
        row, results = [name], []
        for sampler, keywords in (
            (ours, {"num_reads": READS, **SEEDED}),
            (hybrid.KerberosSampler(), {"qpu_sampler": qpu, "max_time": KERBEROS_SECONDS}),
        ):
            qpu.jobs, start = 0, time.perf_counter()
            results.append(sampler.sample(bqm, **keywords))
            above = excess(results[-1].first.energy, float(facts.get("best_energy") or 0))
            row += [above, f"{time.perf_counter() - start:.0f}", qpu.jobs]
        tally[f"ours is {compare(*(result.first.energy for result in results))}"] += 1
        rows.append([*row, results[0].info["fasthare"]["best_from"]])
    columns = [f"{who}: {x}" for who in ("ours", "Kerberos") for x in ("excess", "seconds", "jobs")]
    print_table(["model", *columns, "our best from"], rows)
    print(f"\n{dict(tally)}")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("part", choices=["auto", "optimum", "kerberos"])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--names", nargs="*", default=[], help="only these models")
    parser.add_argument("--every", type=int, default=2, help="for kerberos: every n-th model")
    arguments = parser.parse_args()
    models = instances(arguments.folder, arguments.names)
    if arguments.part == "kerberos":
        kerberos(models, arguments.every)
    else:
        (auto if arguments.part == "auto" else optimum)(models)


if __name__ == "__main__":
    main()
