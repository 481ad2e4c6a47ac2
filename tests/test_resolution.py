"""BINARY models whose huge couplers would round the other biases away in spins."""

import itertools

import dimod
import numpy as np
import pytest

from fasthare_ocean import _resolution, reduce_bqm
from fasthare_ocean._arrays import ModelArrays
from tests.models import small_model
from tests.oracles import all_states, exact_energy


def loosely_bounded(largest, seed, sign=1, cost=1, sense="=="):
    """A subset sum with a spare amount that is not needed, and a state that does without it."""
    rng = np.random.default_rng(seed)
    weights, chosen = rng.integers(1, 50, 12), rng.integers(0, 2, 12)
    spare, cqm = dimod.Integer("spare", upper_bound=largest), dimod.CQM()
    cqm.set_objective(cost * spare)
    packed = sum(int(weight) * dimod.Binary(v) for v, weight in enumerate(weights))
    cqm.add_constraint(packed + sign * spare, sense, int(weights @ chosen))
    bqm = dimod.cqm_to_bqm(cqm)[0]
    state = np.array([chosen[v] if isinstance(v, int) else 0 for v in bqm.variables])
    return bqm.relabel_variables_as_integers()[0], state


def energy_of(bqm, sampleset):
    return exact_energy(bqm, np.array([sampleset.first.sample[v] for v in range(len(bqm))], int))


@pytest.mark.parametrize("largest", [10**7, 10**8, 10**9, 2**40])
@pytest.mark.parametrize(("sign", "sense"), [(1, "=="), (-1, "=="), (1, "<=")])
def test_a_loose_bound_on_an_integer_is_solved_rightly(largest, sign, sense):
    bqm, state = loosely_bounded(largest, 1, sign, sense=sense)
    reduction = reduce_bqm(bqm)
    assert len(reduction.bqm) == 0
    assert reduction.stats["lower_bound"] <= energy_of(bqm, reduction.incumbent)
    assert energy_of(bqm, reduction.incumbent) <= exact_energy(bqm, state)


@pytest.mark.parametrize("rules", ["default", "quick", ["roof"], ["convex"], ["squares"]], ids=str)
@pytest.mark.parametrize(("sign", "sense"), [(1, "=="), (1, ">="), (-1, "<=")])
@pytest.mark.parametrize("largest", [10**8, 2**40])
def test_what_cannot_be_resolved_is_not_claimed(largest, sign, sense, rules, strict):
    bqm, state = loosely_bounded(largest, 2, sign, sense=sense)
    reduction = reduce_bqm(bqm, rules, strict=strict, effort=0.02)
    known, lower = exact_energy(bqm, state), reduction.stats["lower_bound"]
    assert lower is None or lower <= known
    kept = reduction.project(dict(enumerate(state)))
    assert energy_of(bqm, reduction.expand(kept)) <= known
    assert reduction.bqm.energies(kept)[0] == pytest.approx(kept.first.energy)
    assert sum(reduction.stats["removed"].values()) == len(bqm) - len(reduction.bqm)


@pytest.mark.parametrize("kind", ["integers", "huge", "huge-tenths"])
def test_persistencies_against_brute_force(kind, strict):
    decided = 0
    for seed in range(60):
        bqm = small_model(kind, seed)
        bqm = dimod.BQM(bqm.linear, bqm.quadratic, 0, "BINARY").relabel_variables_as_integers()[0]
        values = _resolution.persistencies(ModelArrays.from_bqm(bqm), strict)
        states = all_states(bqm)[0]
        states = states[np.argsort(bqm.energies((states, bqm.variables)))[:200]]
        energies = np.array([exact_energy(bqm, state) for state in states])
        agree = ((states == values) | (values < 0)).all(axis=1)[energies == energies.min()]
        assert agree.all() if strict else agree.any(), seed
        decided += (values >= 0).sum()
    assert decided > 30


@pytest.mark.parametrize("penalty", [1e15, 1e14 / 3, 7.7e13])
def test_a_lower_penalty_ranks_all_states_alike(penalty):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        linear = rng.integers(-9, 10, 7) * penalty + rng.integers(-9, 10, 7)
        couplers = np.triu(rng.choice([-4, 0, 2, 8], (7, 7)), 1) * penalty
        bqm = dimod.BQM(linear, couplers, 0, "BINARY")
        lowered = _resolution.with_lower_penalty(ModelArrays.from_bqm(bqm)).to_bqm()
        assert max(map(abs, lowered.quadratic.values())) < 1e4
        states = all_states(bqm)[0].astype(int)
        ranks = [
            np.unique([exact_energy(model, state) for state in states], return_inverse=True)[1]
            for model in (bqm, lowered)
        ]
        assert list(ranks[0]) == list(ranks[1])


@pytest.mark.parametrize("penalty", [1e11, 1e12, 1e13])
def test_the_bound_of_a_solved_model_allows_for_costs_that_tie(penalty):
    costs = np.random.default_rng(0).random(60) * penalty * 2.0**-47
    couplers = dict.fromkeys(itertools.combinations(range(60), 2), 2 * penalty)
    bqm = dimod.BQM(dict(enumerate(costs - penalty)), couplers, penalty, "BINARY")
    reduction = reduce_bqm(bqm)
    assert len(reduction.bqm) == 0
    assert reduction.stats["lower_bound"] <= min(bqm.linear.values()) + penalty


def test_what_decimals_leave_of_a_zero_is_no_cost():
    rng = np.random.default_rng(0)
    couplers = {pair: rng.integers(-3, 4) / 10 for pair in itertools.combinations(range(25), 2)}
    bqm = dimod.BQM({v: rng.integers(-3, 4) / 10 for v in range(25)}, couplers, 0, "BINARY")
    bqm.set_linear(0, 0.1 + 0.2 - 0.3)
    assert not _resolution.blurs_a_cost(ModelArrays.from_bqm(bqm).without_zero_couplers())
