import itertools

import dimod
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from fasthare_ocean import reduce_bqm
from tests.engine.checks import check_penalty_models, check_solves
from tests.oracles import check_small_models, ground_states
from tests.penalties import add_equation, disguised, knapsack
from tests.programs import (
    as_bqm,
    one_machine,
    optimum,
    random_program,
    rings,
    small_program,
    transport,
)


def test_against_brute_force(strict, searched):
    assert check_penalty_models("squares", strict=strict) > 500
    assert check_penalty_models("squares", strict=strict, models=small_program) > 700
    check_small_models(["squares"], strict=strict, count=8)


@pytest.mark.parametrize("seed", [0, 1, 3])
def test_weak_penalties_against_tree_decomposition(seed, searched):
    program = random_program(14, 4, seed, length=5)
    bqm = disguised(as_bqm(*program, 0.25), seed)
    minimum = ground_states(bqm).first.energy
    assert minimum < optimum(*program)
    check_solves(["fast", "squares"], bqm, minimum)  # `fast` takes what is in no constraint


@pytest.mark.parametrize(("whole_costs", "penalty"), [(True, 1e3), (True, 1e8), (False, 987.654)])
@pytest.mark.parametrize("top", [1, 6])
def test_it_solves_integer_programs(top, whole_costs, penalty, searched):
    program = random_program(24, 8, top, top=top, whole_costs=whole_costs)
    check_solves(["squares"], disguised(as_bqm(*program, penalty), 0), optimum(*program))


def test_it_schedules_a_machine(searched):
    program = one_machine(5, 0)
    check_solves(["squares"], disguised(as_bqm(*program, 500), 0), optimum(*program))


@pytest.mark.parametrize("seed", range(2))
def test_the_simplex_method_settles_a_transport_at_once(seed, searched):
    program = transport(8, 10, seed)
    reduction = reduce_bqm(disguised(as_bqm(*program, 300), 0), ["squares"], effort=0.05)
    assert reduction.bqm.num_variables == 0
    assert reduction.bqm.offset == optimum(*program)


def test_it_finds_slack_in_unary(searched):
    rng = np.random.default_rng(0)
    costs, matrix = -rng.integers(1, 20, 20), rng.integers(1, 6, (3, 20))
    bqm = dimod.BQM(dict(enumerate(costs)), {}, 0, "BINARY")
    for k, row in enumerate(matrix):
        add_equation(bqm, [*enumerate(row), *(((k, bit), 1) for bit in range(25))], 25, 100)
    check_solves(["squares"], disguised(bqm, 0), optimum(costs, 1, matrix, ["<="] * 3, [25] * 3))


def test_it_solves_a_knapsack(searched):
    bqm, minimum = knapsack(150, 0)
    check_solves(["squares"], disguised(bqm, 0), minimum)


def test_it_chooses_a_few_where_no_two_couplers_are_equal(searched):
    rng = np.random.default_rng(0)
    costs = np.triu(rng.uniform(-1, 1, (50, 50)))
    bqm = dimod.BQM(costs, "BINARY")
    add_equation(bqm, ((v, 1) for v in range(50)), 3, 80)
    chosen = np.array(list(itertools.combinations(range(50), 3)))
    minimum = costs[chosen[:, :, None], chosen[:, None]].sum(axis=(1, 2)).min()
    check_solves(["squares"], disguised(bqm, 0), minimum)


def test_it_weighs_counts_that_cross_and_cannot_all_be_met(searched):
    """A day wants one of 6 workers, who each want 5 of 18 days, but no two in a row."""
    bqm = dimod.BQM("BINARY")
    for day in range(18):
        add_equation(bqm, (((worker, day), 1) for worker in range(6)), 1, 13)
    for worker in range(6):
        add_equation(bqm, (((worker, day), 1) for day in range(18)), 5, 3)
        bqm.add_quadratic_from(((worker, day), (worker, day + 1), 35) for day in range(17))
    # With 3 shifts each, all days are met. A fourth would cost 13 and save 3 * (2^2 - 1^2).
    check_solves(["squares"], disguised(bqm, 0), 6 * 3 * 2**2)


def test_it_separates_a_count_from_products():
    check_solves(["squares"], disguised(rings(8), 0), 0)


def test_it_unwinds_a_recurrence_whose_squares_have_no_slack(searched):
    """Each pair of numbers is the sum and difference of the last, halved every second step."""
    bqm = dimod.BQM("BINARY")

    def number(step, place, factor):
        return [((step, place, bit), factor * 2**bit) for bit in range(3)]

    for place, start in enumerate([2, 1]):
        add_equation(bqm, number(0, place, 1), start, 1)
    for step, place in itertools.product(range(60), range(2)):
        last = number(step, 0, 1) + number(step, 1, 1 - 2 * place)
        add_equation(bqm, last + number(step + 1, place, -1 - step % 2), 0, 1)
    check_solves(["squares"], disguised(bqm, 0), 0)


def test_strict_keeps_each_way_to_spell_a_slack():
    bqm = dimod.BQM({"a": -1, "b": -1, "c": 1}, {}, 0, "BINARY")
    add_equation(bqm, [("a", 5), ("b", 7), ("c", 9), (1, 1), (2, 2), (3, 3), (6, 6)], 15, 10)
    reduction = reduce_bqm(bqm, ["squares"], strict=True)
    states = reduction.expand(dimod.ExactSolver().sample(reduction.bqm))
    assert {frozenset(v for v in state if state[v]) for state in states.samples()} == {
        frozenset({"a", "b", 3}),
        frozenset({"a", "b", 1, 2}),
    }


def test_scaling_by_a_power_of_two_changes_nothing():
    bqm = as_bqm(*random_program(60, 30, 0, top=3, whole_costs=False), 987.654)
    plain, scaled = (reduce_bqm(bqm * factor, ["squares"], effort=0.01) for factor in (1, 2.0**-70))
    assert plain.bqm.num_variables == scaled.bqm.num_variables > 0
    assert plain.stats["lower_bound"] * 2.0**-70 == scaled.stats["lower_bound"]


def test_it_does_not_linger_on_a_spin_glass():
    stats = reduce_bqm(dimod.generators.ran_r(1, 100, seed=0), ["squares"]).stats
    assert stats["removed"]["squares"] == 0
    assert not stats["out_of_budget"]["squares"]


def test_it_solves_an_assignment_with_counts():
    """Each of 12 workers gets a task, and each task three workers."""
    costs = np.random.default_rng(0).integers(0, 50, (12, 4))
    bqm = dimod.BQM(dict(np.ndenumerate(costs)), {}, 0, "BINARY")
    for worker in range(12):
        add_equation(bqm, (((worker, task), 1) for task in range(4)), 1, 100)
    for task in range(4):
        add_equation(bqm, (((worker, task), 1) for worker in range(12)), 3, 100)
    places = costs.repeat(3, axis=1)
    check_solves(["squares"], disguised(bqm, 0), places[linear_sum_assignment(places)].sum())
