import math
import pickle
import subprocess
import sys
import warnings

import dimod
import numpy as np
import pytest

from fasthare_ocean import reduce_bqm
from fasthare_ocean.encoding import encode
from tests.encoding import models

x, y, z = dimod.Binaries("xyz")


def cqm_of(objective, *constraints):
    cqm = dimod.CQM()
    cqm.set_objective(objective)
    for number, constraint in enumerate(constraints):
        cqm.add_constraint(constraint, label=f"c{number}")
    return cqm


def ground_states(bqm, decode):
    if not bqm.variables:
        return [decode({})], bqm.offset
    lowest = dimod.ExactSolver().sample(bqm).lowest(rtol=0, atol=1e-9)
    return [decode(sample) for sample in lowest.samples()], lowest.first.energy


def best(model, **keywords):
    bqm, decode = encode(model, **keywords)
    reduction = reduce_bqm(bqm)
    assert not reduction.bqm.variables
    return decode(reduction.incumbent.first.sample)


@pytest.mark.parametrize("make", [models.random_cqm, models.random_dqm, models.random_polynomial])
def test_every_ground_state_is_an_optimum_of_the_model(make):
    checked = 0
    for seed in range(90):
        model = make(seed)
        optimum = models.optimum(model)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            bqm, decode = encode(model)
        if caught and "infeasible" in str(caught[0].message):
            assert optimum == math.inf, seed
        if caught or optimum == math.inf or len(bqm.variables) > 13:
            continue
        states, energy = ground_states(bqm, decode)
        energies = [energy, *(models.energy(model, state) for state in states[:8])]
        assert energies == pytest.approx([optimum] * len(energies), abs=1e-7), seed
        checked += 1
    assert checked >= 55


@pytest.mark.parametrize(
    ("constraints", "count"),
    [
        ([x + y + z <= 1], 3),
        ([x - y <= 0], 3),
        ([x + y >= 1], 3),
        ([x + y - z >= 0, x + y - z <= 1], 3),
        ([x + y + z >= 1, -2 * x - 2 * y - 2 * z >= -5], 3),
        ([0.1 * x + 0.1 * y + 0.1 * z <= 0.15], 3),
        ([x / 3 + y / 3 + z / 3 <= 1 / 3], 3),
        ([x + y + z <= 3], 3),
        ([x + y + z <= 2], 4),
        ([x + y - 10**9 * z <= 0], 4),
        ([5 * x + y + z <= 2], 2),
    ],
)
def test_constraints_take_few_variables(constraints, count):
    assert len(encode(cqm_of(x + y + z, *constraints))[0].variables) == count


def test_integers_take_any_bounds():
    a = dimod.Integer("a", lower_bound=-7, upper_bound=5)
    b, c = dimod.Integer("b", upper_bound=1), dimod.Integer("c", lower_bound=4, upper_bound=4)
    bqm, decode = encode(cqm_of(a + b + c))
    states = [decode(sample) for sample in dimod.ExactSolver().sample(bqm).samples()]
    assert len(bqm.variables) == 5
    assert {tuple(state.values()) for state in states} == {
        (i, j, 4) for i in range(-7, 6) for j in (0, 1)
    }


def test_bounds_follow_from_constraints_and_from_costs():
    a, b, span = dimod.Integers(["a", "b", "span"])
    assert best(cqm_of(-a - 2 * b, b - a <= 1, 3 * a <= 10)) == {"a": 3, "b": 4}
    loads = 3 * x + 5 * y + 4 * z
    assert best(cqm_of(span, loads - span <= 0, 12 - loads - span <= 0))["span"] == 7
    least = dimod.Integer("least", lower_bound=1 - 2**53)
    assert best(cqm_of(-least, least - loads <= -20, least + loads <= -8))["least"] == -15


def test_a_penalty_is_what_the_least_violation_costs():
    cqm = cqm_of(0 * x, 2 * x + 2 * y <= 2, y + z == 1)
    for penalty, costs in (7, [7, 7]), ({"c0": 0.5, "c1": 3}, [0.5, 3]):
        bqm, _ = encode(cqm, penalty)
        assert list(bqm.energies(([[1, 1, 0], [0, 0, 0]], list("xyz")))) == costs


def test_a_constraint_that_the_mapping_leaves_out_still_holds():
    cqm = cqm_of(-5 * x - 5 * y - 50 * z, x + y <= 1, y + z <= 1, x + z <= 1)
    assert best(cqm, penalty={"c0": 0}) == {"x": 0, "y": 0, "z": 1}


def test_a_product_needs_only_the_penalty_of_its_own_terms():
    terms = {"abc": -2, "def": 1000, "a": 0.5}
    bqm, _ = encode(dimod.BinaryPolynomial(terms, "BINARY"))
    assert len(bqm.variables) == 8
    assert max(map(abs, bqm.adj["a"].values())) < 10


def test_a_product_of_spins_takes_one_variable():
    poly = dimod.BinaryPolynomial({tuple(range(8)): 1, **{(v,): 0.1 for v in range(8)}}, "SPIN")
    assert len(encode(poly)[0].variables) == 8 + 6
    assert poly.energy(best(poly)) == pytest.approx(-1.6)


def test_new_labels_keep_clear_of_the_models():
    clash, other = dimod.Binary(("auxiliary", 0)), dimod.Binary(("n", 0))
    n = dimod.Integer("n", upper_bound=3)
    cqm = cqm_of(-3 * clash - 2 * other - n, clash + other + n <= 4)
    assert best(cqm) == {("auxiliary", 0): 1, ("n", 0): 1, "n": 2}


@pytest.mark.parametrize(
    "model", [dimod.CQM(), dimod.DQM(), dimod.BinaryPolynomial({(): 0}, "SPIN")]
)
def test_a_model_may_be_empty(model):
    bqm, decode = encode(model)
    assert (len(bqm.variables), bqm.offset, decode({})) == (0, 0, {})


def test_the_decoder_pickles_and_outlives_changes_to_the_model():
    cqm = cqm_of(dimod.Spin("s") - x)
    decode = pickle.loads(pickle.dumps(encode(cqm)[1]))
    cqm.clear()
    assert decode({"x": 1, "s": 0, "other": 5}) == {"s": -1, "x": 1}
    with pytest.raises(ValueError, match="missing variable 'x'"):
        decode({"s": 0})


def test_it_warns_where_the_optimum_is_not_sure():
    with pytest.warns(UserWarning, match="rounded"):
        encode(cqm_of(-x - y - z, math.pi * x + math.e * y + z <= 4.5))
    with pytest.warns(UserWarning, match="rounded"):
        n = dimod.Integer("n", upper_bound=10**9)
        encode(cqm_of(n - dimod.Integer("m"), 3 * n - 7 * dimod.Integer("m") == 1))
    with pytest.warns(UserWarning, match="infeasible"):
        encode(cqm_of(x, x + y + z >= 2, x + y + z <= 1))


@pytest.mark.parametrize(
    ("model", "penalty", "error", "message"),
    [
        (cqm_of(dimod.Real("flow") + x), None, ValueError, "continuous.*'flow'"),
        (cqm_of(x, x + y <= 1, x * y == 0), None, ValueError, "quadratic.*'c1'$"),
        (cqm_of(x - dimod.Integer("n")), None, ValueError, "bounds.*'n'$"),
        (cqm_of(x, np.nan * x <= 1), None, ValueError, "finite.*'c0'"),
        (dimod.BinaryPolynomial({"abc": math.inf}, "SPIN"), None, ValueError, "finite"),
        (cqm_of(x, x + y <= 1), {"c7": 1}, ValueError, "'c7'"),
        (cqm_of(x, x + y <= 1), -1, ValueError, "penalty"),
        (cqm_of(x, x + y <= 1), math.inf, ValueError, "finite"),
        (cqm_of(x, x + y <= 1), "high", TypeError, "penalty"),
        (x, None, TypeError, "BinaryQuadraticModel"),
    ],
)
def test_errors_name_their_cause(model, penalty, error, message):
    with pytest.raises(error, match=message):
        encode(model, penalty)


def test_a_penalty_of_too_many_couplers_is_refused():
    cqm = dimod.CQM()
    cqm.add_variables("BINARY", range(20_000))
    cqm.add_constraint([(v, 1) for v in cqm.variables], "==", 9, label="count")
    with pytest.raises(ValueError, match=r"couplers.*'count'"):
        encode(cqm)


def test_importing_the_package_leaves_scipy_unloaded():
    code = "import sys, fasthare_ocean.encoding; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
