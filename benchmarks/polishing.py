"""What polishing gains and costs, against Ocean's classical samplers. Times are CPU times.

reads FOLDER...      on .npz models that also hold a QPU's `reads`, against steepest descent
samplers FOLDER...   the polishing composite, against annealing and tabu search
incumbent FOLDER...  upper_bound, against 100 annealing reads
scaling              many rows, and many variables
"""

import argparse
import itertools
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TypeVar

import dimod
import numpy as np
from common import instances, paper_model, print_table
from dwave.samplers import SimulatedAnnealingSampler, SteepestDescentSolver, TabuSampler

from fasthare_ocean import FastHareComposite, polish, reduce_bqm

Result = TypeVar("Result")
ANNEALER = SimulatedAnnealingSampler()


def timed(
    call: Callable[..., Result], *arguments: object, **options: object
) -> tuple[Result, float]:
    start = time.process_time()
    return call(*arguments, **options), time.process_time() - start


def read_seconds(bqm: dimod.BQM, reads: int = 10) -> float:
    """The time of one more read, without the sampler's setting up."""
    one, many = (timed(ANNEALER.sample, bqm, num_reads=n, seed=0)[1] for n in (1, 1 + reads))
    return (many - one) / reads


def random_rows(bqm: dimod.BQM, count: int) -> tuple[np.ndarray, list]:
    values = np.array(sorted(bqm.vartype.value), np.int8)
    return np.random.default_rng(0).choice(values, (count, len(bqm.linear))), list(bqm.variables)


def compare(energy: float, other: float) -> int:
    """1 if the energy is lower than the other, -1 if it is higher, and 0 if they are level."""
    return int(np.sign(other - energy)) * (abs(other - energy) > 1e-7 + 1e-11 * abs(other))


def models(folders: list[Path], names: list[str]) -> Iterator[tuple[str, dimod.BQM]]:
    for folder in folders:
        yield from ((instance.name, instance.bqm) for instance in instances(folder, names))


def qpu_reads(folders: list[Path], names: list[str], seeds: int) -> None:
    rows, shares, costs = [], [], []
    for folder in folders:
        for name, _, bqm, facts in instances(folder, names):
            reads = np.load(folder / f"{name}.npz")["reads"], list(bqm.variables)
            best, read = float(facts["best_energy"]), read_seconds(bqm)
            descent = SteepestDescentSolver().sample(bqm, initial_states=reads).first.energy - best
            runs = [
                [timed(polish, bqm, samples, seed=seed) for seed in range(seeds)]
                for samples in (reads, random_rows(bqm, len(reads[0])))
            ]
            excesses = [np.mean([run.first.energy - best for run, _ in side]) for side in runs]
            costs.append(np.mean([seconds for _, seconds in runs[0]]) / read)
            if descent > 1e-6:
                shares.append(np.maximum(excesses, 0) / descent)
            cells = (f"{round(excess, 5) + 0:.3g}" for excess in (descent, *excesses))
            rows.append([name, len(bqm.linear), *cells, f"{costs[-1]:.0f}"])
    heading = ["model", "variables", "descent", "polished", "from random rows", "time, in reads"]
    print_table(heading, rows)
    from_reads, from_random = np.mean(shares, axis=0)
    print(f"\nshare of descent's excess: {from_reads:.3f}, and {from_random:.3f} from random rows")
    print(f"time, in reads: mean {np.mean(costs):.0f}, most {max(costs):.0f}")


def samplers(folders: list[Path], names: list[str], seeds: int) -> None:
    def within(seconds: float, sample: Callable[[int], dimod.SampleSet]) -> float:
        """The lowest energy of batches drawn until the time is used."""
        end, energies = time.process_time() + seconds, []
        while time.process_time() < end:
            energies.append(sample(len(energies)).first.energy)
        return min(energies)

    def race(bqm: dimod.BQM, seed: int) -> tuple[float, float, float, float]:
        sampler = FastHareComposite(ANNEALER, polish=True)
        ours, seconds = timed(lambda: sampler.sample(bqm, num_reads=20, seed=seed).first.energy)
        first, timeout = 1000 * seed, int(750 * seconds) + 1
        annealed = within(3 * seconds, lambda i: ANNEALER.sample(bqm, num_reads=10, seed=first + i))
        tabu = within(
            3 * seconds, lambda i: TabuSampler().sample(bqm, timeout=timeout, seed=first + i)
        )
        return ours, annealed, tabu, seconds

    def rows() -> Iterator[list]:
        for (name, bqm), seed in itertools.product(models(folders, names), range(seeds)):
            *energies, seconds = race(bqm, seed)
            results.append(compare(energies[0], min(energies[1:])))
            yield [name, *(f"{energy:.12g}" for energy in energies), f"{seconds:.2f}", results[-1]]

    results: list[int] = []
    print_table(["model", "polished", "annealing", "tabu", "seconds", "ahead"], rows())
    print_shares(results)


def incumbent(folders: list[Path], names: list[str], seeds: int) -> None:
    rows, results = [], []
    for name, bqm in models(folders, names):
        if len(bqm.linear) <= 2500:
            bound = reduce_bqm(bqm).stats["upper_bound"]
            for seed in range(seeds):
                annealed = ANNEALER.sample(bqm, num_reads=100, seed=seed).first.energy
                results.append(-1 if bound is None else compare(bound, annealed))
                rows.append([name, bound, annealed, results[-1]])
    print_table(["model", "upper_bound", "100 annealing reads", "ahead"], rows)
    print_shares(results)


def print_shares(results: list[int]) -> None:
    level, ahead = (np.mean(np.array(results) >= least) for least in (0, 1))
    print(f"\nof {len(results)}: level or ahead on {level:.0%}, ahead on {ahead:.0%}")


def scaling(*_: object) -> None:
    rows = []
    sizes = [(1000, count) for count in (100, 1000, 10_000)]
    for size, count in sizes + [(size, 10) for size in (10_000, 100_000, 1_000_000)]:
        bqm = paper_model("Erdos-Renyi", size, fields=True)
        samples, start = random_rows(bqm, count), time.perf_counter()
        seconds = timed(polish, bqm, samples)[1]
        each = 1e9 * seconds / count / bqm.num_interactions
        times = f"{seconds:.2f}", f"{time.perf_counter() - start:.2f}", f"{each:.0f}"
        rows.append([f"{size:,}", f"{count:,}", *times])
    print_table(["variables", "rows", "CPU seconds", "seconds", "ns a row and coupler"], rows)


MEASURES = {"reads": qpu_reads, "samplers": samplers, "incumbent": incumbent, "scaling": scaling}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("measure", choices=MEASURES)
    parser.add_argument("folders", type=Path, nargs="*")
    parser.add_argument("--names", nargs="+", default=[], help="only these models")
    parser.add_argument("--seeds", type=int, default=1, help="runs of each model")
    arguments = parser.parse_args()
    if not arguments.folders and arguments.measure != "scaling":
        parser.error(f"{arguments.measure} needs a folder of models")
    MEASURES[arguments.measure](arguments.folders, arguments.names, arguments.seeds)
