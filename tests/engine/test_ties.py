"""Costs in the last places of a penalty: ties must not add up, and bounds must stay true."""

import itertools

import dimod
import numpy as np
import pytest

from fasthare_ocean import reduce_bqm
from fasthare_ocean._engine.catalogue import RULES
from tests.models import from_arrays, lattice
from tests.oracles import exact_energy
from tests.penalties import add_equation, assignment


def choose(costs, count, penalty):
    """The model, and its best state."""
    bqm = dimod.BQM(dict(enumerate(costs.tolist())), {}, 0, "BINARY")
    add_equation(bqm, ((v, 1) for v in range(len(costs))), count, penalty)
    linear = [bqm.get_linear(v) for v in range(len(costs))]
    return bqm, np.isin(range(len(costs)), np.argsort(linear, kind="stable")[:count]).astype(int)


def loss(bqm, best, rules):
    """How much worse the best state gets if the reduction decides what it has removed."""
    reduction = reduce_bqm(bqm, rules, effort=0.05)
    kept = reduction.expand(reduction.project(dict(enumerate(best)))).first.sample
    energy = exact_energy(bqm, np.array([kept[v] for v in range(len(best))], int))
    if len(reduction.bqm) and reduction.incumbent is not None:
        assert (reduction.stats["lower_bound"] or -np.inf) <= exact_energy(bqm, best)
        energy = min(energy, reduction.stats["upper_bound"])
    return float(energy - exact_energy(bqm, best))


@pytest.mark.parametrize("rules", ["default", *([name] for name in RULES)], ids=str)
@pytest.mark.parametrize("falling", [False, True])
def test_a_chain_of_ties_loses_only_a_few(rules, falling):
    """Neighbouring levels tie, but the ends are a hundred ties apart."""
    size, penalty = 300, 1e10
    tie = 2**-50 * size * penalty
    costs = np.linspace(0, 100 * tie, size)[:: -1 if falling else 1]
    bqm, _ = choose(costs, 1, penalty)
    reduction = reduce_bqm(bqm, rules, effort=0.05)
    states = np.r_[np.eye(len(reduction.bqm), dtype=int), np.zeros((1, len(reduction.bqm)), int)]
    assert reduction.expand((states, list(reduction.bqm.variables))).first.energy <= 6 * tie


@pytest.mark.parametrize("penalty", [1.2e12, 1e12 / 3, 2.0**41])
def test_real_costs_are_not_taken_for_rounding(penalty):
    bqm, best = choose(np.random.default_rng(0).random(300), 5, penalty)
    assert loss(bqm, best, "default") < 0.3


@pytest.mark.parametrize(("size", "penalty"), [(64, 7.7e13), (64, 1e14 / 3), (200, 2e13)])
def test_costs_that_the_conversion_nearly_loses_leave_the_model_unsolved(size, penalty):
    bqm, best = choose(np.linspace(0, 6.3, size).round(1), 1, penalty)
    assert loss(bqm, best, "default") == 0


@pytest.mark.parametrize(("penalty", "highest"), [(2e14, 15), (2e14, 2), (3e13, 1)])
def test_integer_costs_are_not_taken_for_rounding(penalty, highest):
    rng = np.random.default_rng(0)
    best = np.eye(20, dtype=int)[rng.permutation(20)]
    bqm = assignment(rng.integers(1, highest + 1, (20, 20)) * (1 - best), penalty)
    assert loss(bqm, best.ravel(), "default") == 0


@pytest.mark.parametrize("weight", [1.0000001, 0.9999999, 1 / 3])
def test_the_bound_allows_for_rounding_in_the_conversion_to_spins(weight, strict):
    couplers = dict.fromkeys(itertools.combinations(range(40), 2), 1e9)
    bqm = dimod.BQM(dict.fromkeys(range(40), -weight), couplers, 0, "BINARY")
    assert -weight - 0.1 < reduce_bqm(bqm, strict=strict).stats["lower_bound"] <= -weight


def test_decimals_still_tie_throughout_a_large_model():
    rng = np.random.default_rng(0)
    rows, columns = lattice(100, 100)
    weights = rng.integers(-3, 4, 100**2), rows, columns, rng.integers(-3, 4, len(rows))
    integers = from_arrays(*weights)
    left, exactly = (len(reduce_bqm(bqm, "paper").bqm) for bqm in (integers * 0.1, integers))
    assert left <= 1.02 * exactly
