import math

import dimod
import numpy as np
import pytest
import scipy.optimize

from fasthare_ocean._encoding import tuning
from fasthare_ocean._encoding.models import read
from fasthare_ocean._options import Options
from tests.encoding import models

WITHOUT_HIGHS = Options().rule_names
KINDS = {
    "exact": models.random_cqm,
    "real": lambda seed: models.random_cqm(seed, ("real", "small"), ("real", "whole")),
    "large": lambda seed: models.random_cqm(seed, ("large", "small"), ("large", "small")),
    "dqm": models.random_dqm,
    "polynomial": models.random_polynomial,
}


def tuned(model, rules="default", **options):
    result = tuning.Tuning(read(model), Options(rules, **options))
    result.run()
    return result


@pytest.mark.parametrize("rules", ["default", WITHOUT_HIGHS, "paper"], ids=["on", "off", "paper"])
@pytest.mark.parametrize("kind", KINDS)
def test_the_bounds_hold_and_mostly_meet(kind, rules, monkeypatch):
    monkeypatch.setattr(tuning, "ENUMERATED", 0)
    settled = 0
    for seed in range(20):
        model = KINDS[kind](seed)
        optimum, result = models.optimum(model), tuned(model, rules)
        assert result.lower <= optimum + 1e-7, seed
        assert result.upper == pytest.approx(optimum, abs=1e-7), seed
        settled += result.is_settled
    assert settled >= (8 if rules == "paper" else 16)


def test_a_tiny_model_is_proved_whatever_its_numbers():
    for seed in range(15):
        model = models.random_cqm(seed, ("spread",), ("spread",))
        assert tuned(model).is_settled, seed


@pytest.mark.parametrize("make", [models.random_cqm, models.random_dqm, models.random_polynomial])
def test_a_feasible_state_has_its_own_energy_in_bits(make):
    for seed in range(25):
        model = make(seed)
        encoding = tuning.Tuning(read(model), Options()).encoding
        states = models.all_states(model)
        if isinstance(model, dimod.CQM):
            states = states.filter(lambda row: row.is_feasible)
        columns = [states.variables.index(v) for v in encoding.model.variables]
        values = states.record.sample[:, columns]
        bits, bqm = encoding.bits(values), encoding.arrays(encoding.sure_penalties()).to_bqm()
        assert (encoding.values(bits) == values).all(), seed
        energies = bqm.energies((bits, range(encoding.size)))
        assert energies == pytest.approx(states.record.energy, abs=1e-6), seed


def knapsack(weights, values, capacity):
    cqm = dimod.CQM()
    cqm.add_variables("BINARY", range(len(weights)))
    cqm.set_objective([(v, -value) for v, value in enumerate(values)])
    cqm.add_constraint(list(enumerate(weights)), "<=", capacity)
    return cqm


def test_a_state_that_only_rounding_admits_is_not_taken(monkeypatch):
    monkeypatch.setattr(tuning, "ENUMERATED", 0)
    weights = np.sqrt([2, 3, 5, 7, 11])
    cqm = knapsack(weights, [5, 5, 6, 1, 1], weights[:3].sum() - 1e-4)
    result = tuned(cqm, WITHOUT_HIGHS)
    assert result.lower == result.upper == models.optimum(cqm) == -11


@pytest.mark.parametrize(
    "claim",
    [
        {"status": 0, "message": "", "x": np.ones(3), "mip_dual_bound": -9.0},
        {"status": 2, "message": "The problem is infeasible.", "x": None, "mip_dual_bound": None},
        {"status": 4, "message": "", "x": None, "mip_dual_bound": None},
    ],
)
def test_what_highs_says_is_checked(claim, monkeypatch):
    result = scipy.optimize.OptimizeResult(claim)
    monkeypatch.setattr(scipy.optimize, "milp", lambda **_: result)
    result = tuned(knapsack([2, 3, 4], [2, 3, 4], 7))
    assert result.lower == result.upper == -7


def test_the_work_of_highs_follows_the_effort(monkeypatch):
    limits, milp = [], scipy.optimize.milp

    def spy(options, **problem):
        limits.append(options["node_limit"])
        return milp(options=options, **problem)

    monkeypatch.setattr(scipy.optimize, "milp", spy)
    cqm = knapsack([2, 3, 4], [2, 3, 4], 7)
    for rules, effort in ("default", 1), ("default", 3), ("deep", 1), ("quick", 1), ("paper", 1):
        tuned(cqm, rules, effort=effort)
    assert limits == [limits[0], 3 * limits[0], 16 * limits[0]]
    assert tuned(cqm, effort=math.inf).is_settled


def test_highs_is_not_trusted_with_large_coefficients():
    weights = [10**6 - k for k in (1, 2, 4, 7)]
    result = tuned(knapsack(weights, [4, 3, 2, 1], 2 * 10**6 - 6))
    assert (result.prover, result.lower, result.upper) == ("reduction", -5, -5)
