"""Components, effort and the two bounds."""

import math
import pickle
from itertools import pairwise

import dimod
import networkx as nx
import numpy as np
import pytest
from dwave.samplers import SimulatedAnnealingSampler
from scipy.optimize import linear_sum_assignment

from fasthare_ocean import Reduction, reduce_bqm
from fasthare_ocean._engine.catalogue import RULE_SETS
from tests.engine.checks import check_solves
from tests.models import on_graph, torus
from tests.oracles import check_keeps
from tests.penalties import (
    assignment,
    disguised,
    independent_set,
    knapsack,
    planted_colouring,
    planted_squares,
    tour,
)

NEW_RULES = [name for name in RULE_SETS["default"] if name not in RULE_SETS["quick"]]


def spin_glass(size, kind="signs", vartype="SPIN"):
    return on_graph(nx.complete_graph(size), kind, np.random.default_rng(0), 1, vartype)


def side_by_side(*models):
    whole = dimod.BQM("SPIN")
    for number, bqm in enumerate(models):
        labels = {v: (number, v) for v in bqm.variables}
        whole.update(bqm.change_vartype("SPIN", inplace=False).relabel_variables(labels))
    return whole


def test_each_component_is_solved_by_the_rule_that_suits_it():
    models, minima = zip(knapsack(40, 0), independent_set(60, 0.3, 0), tour(8, 0), strict=True)
    check_solves("default", disguised(side_by_side(*models), 0), sum(minima))


def test_a_hopeless_component_leaves_budget_for_the_others():
    bqm = side_by_side(spin_glass(150), planted_squares(60, 80, 0))
    assert reduce_bqm(bqm).bqm.num_variables == 150


def test_of_too_many_components_some_are_finished():
    one, copies = spin_glass(14), 2000
    minimum = copies * dimod.ExactSolver().sample(one).first.energy
    reduction = reduce_bqm(side_by_side(*[one] * copies), ["ellipsoid"], effort=0.03)
    assert 0 < len(reduction.bqm) < 14 * (copies - 200)
    assert reduction.stats["out_of_budget"]["ellipsoid"]
    assert reduction.stats["lower_bound"] <= minimum <= reduction.stats["upper_bound"]
    check_solves(["ellipsoid"], reduction.bqm, minimum)


def test_the_rule_that_settles_many_components_leads_on_the_rest():
    graph = nx.disjoint_union_all([nx.complete_graph(24)] * 600)
    bqm = on_graph(graph, "signs", np.random.default_rng(0))
    assert len(reduce_bqm(bqm, effort=0.3).bqm) == 0


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("kind", ["signs", "gaussian"])
def test_the_lower_bound_is_close_below_the_best_sample(kind, vartype):
    bqm = spin_glass(120, kind).change_vartype(vartype, inplace=False) + 1000
    bqm.add_quadratic("leaf", 0, 5)
    stats = reduce_bqm(bqm).stats
    best = SimulatedAnnealingSampler().sample(bqm, num_reads=5, seed=0).first.energy
    assert 0 < stats["reduced_variables"] < stats["variables"]
    assert 1.3 * (best - 1000) < stats["lower_bound"] - 1000 < best - 1000


@pytest.mark.parametrize("rules", ["paper", "quick"])
def test_without_bounds_only_a_solved_model_has_one(rules):
    assert reduce_bqm(spin_glass(40), rules).stats["lower_bound"] is None
    assert reduce_bqm(dimod.BQM({0: 2}, {}, 7, "SPIN"), rules).stats["lower_bound"] == 5


def test_strict_knows_the_minimum_of_a_model_that_it_cannot_empty():
    bqm, minimum = tour(6, 0)
    stats = reduce_bqm(bqm, strict=True).stats
    assert stats["reduced_variables"] > 0
    assert stats["lower_bound"] == minimum


@pytest.mark.parametrize(("size", "is_searched"), [(3000, True), (20_100, False)])
def test_a_large_component_gets_only_a_search_and_a_larger_one_nothing(size, is_searched):
    graph = nx.random_regular_graph(8, size, seed=0)
    bqm = side_by_side(on_graph(graph, "signs", np.random.default_rng(0)), knapsack(40, 0)[0])
    stats = reduce_bqm(bqm).stats
    assert stats["reduced_variables"] == size - 1
    assert [stats[key] is not None for key in ("lower_bound", "upper_bound")] == [is_searched] * 2
    assert stats["out_of_budget"]["convex"]


def test_a_colouring_may_be_larger():
    check_solves("default", disguised(planted_colouring(1500, 5, 7, 0), 0), 0)


@pytest.mark.parametrize("penalty", [1000, 1e10])
def test_an_assignment_may_be_larger(penalty):
    costs = np.random.default_rng(0).integers(1, 900, (55, 55))
    bqm = disguised(assignment(costs, penalty), 0)
    check_solves("default", bqm, costs[linear_sum_assignment(costs)].sum())


def test_strict_keeps_the_tied_optima_of_a_larger_assignment():
    rng = np.random.default_rng(0)
    costs = rng.integers(1, 30, (46, 46))
    reduction = reduce_bqm(assignment(costs, 100), strict=True)
    assert reduction.bqm.num_variables < 1000
    # Noise that adds up to less than 1 only chooses among the optima.
    noisy = (costs + rng.random(costs.shape) / 46 for _ in range(20))
    optima = {tuple(linear_sum_assignment(matrix)[1]) for matrix in noisy}
    assert len(optima) > 1
    for columns in optima:
        check_keeps(reduction, np.eye(46, dtype=int)[list(columns)].ravel())


def test_conflicts_without_groups_do_not_let_a_component_be_larger():
    graph = nx.random_regular_graph(8, 3000, seed=0)
    stats = reduce_bqm(dimod.generators.maximum_independent_set(graph.edges)).stats
    assert stats["rule_seconds"]["branching"] == 0
    assert stats["out_of_budget"]["branching"]


@pytest.mark.parametrize("effort", [0.001, 0.002, 0.005])
def test_stopping_early_keeps_the_optimum_and_true_bounds(effort):
    (large, low), (small, high) = knapsack(120, 1, 60), tour(14, 0)
    reduction = reduce_bqm(side_by_side(large, small), NEW_RULES, effort=effort)
    assert len(reduction.bqm) and any(reduction.stats["out_of_budget"].values())
    assert reduction.stats["lower_bound"] <= low + high <= reduction.stats["upper_bound"]
    check_solves("default", reduction.bqm, low + high)


@pytest.mark.parametrize(
    "bqm",
    [tour(11, 0)[0], knapsack(80, 0)[0], spin_glass(55), independent_set(90, 0.1, 0)[0]],
    ids=["tour", "knapsack", "spin glass", "independent set"],
)
def test_more_effort_continues_what_less_began(bqm):
    runs = [reduce_bqm(bqm, effort=effort) for effort in (0.001, 0.01, 0.03, 1, 3)]
    runs.append(reduce_bqm(bqm, "deep"))
    assert len(runs[0].bqm) > len(runs[3].bqm) == 0
    for less, more in pairwise(runs):
        assert more._record[: len(less._record)].tolist() == less._record.tolist()
        assert more.stats["lower_bound"] >= (less.stats["lower_bound"] or -np.inf)


def test_more_effort_never_leaves_more_of_several_components():
    parts = [nx.complete_graph(size) for size in (26, 33, 41)] + [nx.grid_graph([5] * 3, True)] * 2
    bqm = on_graph(nx.disjoint_union_all(parts), "integers", np.random.default_rng(0))
    records = [reduce_bqm(bqm, effort=0.002 * 1.25**k)._record.tolist() for k in range(22)]
    assert len(set(map(len, records))) > 3
    assert all(more[: len(less)] == less for less, more in pairwise(records))


def test_the_strict_incumbent_is_the_lowest_of_the_near_ties():
    bqm = torus(7, 7, "signs", 1)
    bqm.add_linear_from(enumerate(np.random.default_rng(0).normal(0, 1e-12, 49)))
    strict = reduce_bqm(bqm, ["elimination"], strict=True)
    assert len(strict.bqm) > 0
    assert strict.stats["upper_bound"] == reduce_bqm(bqm).stats["upper_bound"]


def test_endless_effort_uses_the_time_that_it_is_given():
    stats = reduce_bqm(spin_glass(150), effort=math.inf, time_limit=0.3).stats
    assert stats["timed_out"]
    assert len(reduce_bqm(spin_glass(150), "quick", effort=math.inf).bqm) == 150
    assert len(reduce_bqm(tour(7, 0)[0], effort=math.inf).bqm) == 0


@pytest.mark.parametrize("effort", [0, -1, math.nan, "2", None, True])
def test_effort_is_a_positive_number(effort):
    with pytest.raises((TypeError, ValueError), match="effort must be a number > 0"):
        reduce_bqm(spin_glass(3), effort=effort)


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_the_incumbent_is_a_state_of_the_original(vartype, tmp_path):
    bqm = side_by_side(spin_glass(150), tour(5, 0)[0]).change_vartype(vartype, inplace=False)
    reduction = reduce_bqm(bqm)
    incumbent, bound = reduction.incumbent, reduction.stats["upper_bound"]
    assert (len(incumbent), set(incumbent.variables)) == (1, set(bqm.variables))
    assert incumbent.first.energy == bound == bqm.energies(incumbent)[0]
    assert bound <= SimulatedAnnealingSampler().sample(bqm, num_reads=20, seed=0).first.energy
    assert pickle.loads(pickle.dumps(reduction)).incumbent == incumbent
    reduction.to_file(tmp_path / "saved")
    assert Reduction.from_file(tmp_path / "saved").incumbent is None


def test_without_a_search_only_a_solved_model_has_an_incumbent(tmp_path):
    unsolved = reduce_bqm(spin_glass(40), "quick")
    assert unsolved.incumbent is unsolved.stats["upper_bound"] is None
    solved = reduce_bqm(dimod.BQM({0: 2}, {}, 7, "SPIN"), "paper")
    solved.to_file(tmp_path / "saved")
    assert solved.stats["upper_bound"] == 5
    assert Reduction.from_file(tmp_path / "saved").incumbent.first[:2] == ({0: -1}, 5)


def test_the_bar_shows_both_bounds(capsys):
    stats = reduce_bqm(spin_glass(120), progress=True).stats
    shown = f"lower bound {stats['lower_bound']:.8g}, upper bound {stats['upper_bound']:.8g}"
    assert shown in capsys.readouterr().err


@pytest.mark.parametrize("power", [-900, 900])
def test_scaling_by_a_power_of_two_changes_only_the_scale(power):
    bqm = side_by_side(spin_glass(100, "gaussian"), tour(7, 0)[0] * 0.1, knapsack(30, 0)[0])
    plain, scaled = reduce_bqm(bqm), reduce_bqm(bqm * 2.0**power)
    assert scaled.bqm == plain.bqm * 2.0**power
    assert scaled.stats["lower_bound"] == plain.stats["lower_bound"] * 2.0**power


@pytest.mark.parametrize("offset", [0.1, 0.2, 0.3, 0.7])
def test_an_offset_does_not_round_the_bound_up(offset):
    pairs = dict.fromkeys(nx.complete_graph(30).edges, 1000)
    bqm = dimod.BQM(dict.fromkeys(range(30), 1000), pairs, offset, "SPIN")
    assert reduce_bqm(bqm, strict=True).stats["lower_bound"] == offset - 15_000
