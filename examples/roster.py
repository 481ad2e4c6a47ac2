"""Write a week's roster as a CQM, and get a feasible schedule through a mock QPU."""

from itertools import combinations, pairwise

import dimod
import numpy as np
from dwave.system.testing import MockDWaveSampler

from fasthare_ocean import FastHareComposite

nurses = ["Ada", "Ben", "Cy", "Dee", "Eli", "Fay"]
days, shifts = ["Mon", "Tue", "Wed", "Thu", "Fri"], ["early", "late"]
works = {(n, d, s): dimod.Binary((n, d, s)) for n in nurses for d in days for s in shifts}

# Each nurse minds some shifts more than others, and some pairs would rather not share one.
rng = np.random.default_rng(0)
objective = sum(int(rng.integers(1, 10)) * shift for shift in works.values())
for a, b in combinations(nurses, 2):
    friction = int(rng.integers(0, 4))
    objective += sum(friction * works[a, d, s] * works[b, d, s] for d in days for s in shifts)

cqm = dimod.CQM()
cqm.set_objective(objective)
for d in days:
    for s in shifts:
        cqm.add_constraint(sum(works[n, d, s] for n in nurses) == 2, f"two on {d} {s}")
for n in nurses:
    week = sum(works[n, d, s] for d in days for s in shifts)
    cqm.add_constraint(week >= 3, f"{n} has enough")
    cqm.add_constraint(week <= 4, f"{n} has rest")
    for d in days:
        cqm.add_constraint(works[n, d, "early"] + works[n, d, "late"] <= 1, f"{n} once on {d}")
    for d, after in pairwise(days):
        cqm.add_constraint(works[n, d, "late"] + works[n, after, "early"] <= 1, f"{n} sleeps {d}")

# Put DWaveSampler() here. The default rules would prove the optimum and submit no job.
qpu = MockDWaveSampler(topology_type="pegasus", topology_shape=[6])
sampleset = FastHareComposite(qpu, rules="quick", polish=True).sample_cqm(cqm, num_reads=10)

best = sampleset.filter(lambda row: row.is_feasible).first
stats = sampleset.info["fasthare"]
print(f"{stats['variables']} variables on {stats['qubits']} qubits")
print(f"cost {best.energy:.0f}, feasible: {cqm.check_feasible(best.sample)}")
for d in days:
    teams = (" and ".join(n for n in nurses if best.sample[n, d, s]) for s in shifts)
    print(d, *(f"{s}: {team:12}" for s, team in zip(shifts, teams, strict=True)))
