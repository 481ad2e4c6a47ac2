import itertools

import dimod
import networkx as nx
import numpy as np
import pytest

from fasthare_ocean import reduce_bqm
from tests.circuits import circuit, factoring, max_3sat, random_clauses
from tests.engine.checks import check_penalty_models, check_solves
from tests.oracles import all_states, check_against_brute_force, check_small_models, rounding
from tests.penalties import PENALTIES, SCALES, disguised


def small_gate_model(seed):
    """A model, and whether its sums are exact."""
    rng = np.random.default_rng(seed)
    bqm = [
        lambda: max_3sat(random_clauses(4, 9, seed), rng.integers(1, 3, 9)),
        lambda: max_3sat(random_clauses(7, 6, seed)),
        lambda: circuit(3, 5, seed),
        lambda: dimod.generators.random_nae3sat(12, 14, seed=seed),
        lambda: dimod.generators.random_2in4sat(13, 7, seed=seed),
    ][seed % 5]()
    scale, share = SCALES[rng.integers(len(SCALES))], rng.choice([0, 0.3, 1])
    bqm.scale(min(rng.choice(PENALTIES), 1e10))
    for v in list(bqm.variables):
        if rng.random() < share:
            bqm.add_linear(v, rng.uniform(-3, 3) if scale is None else rng.integers(-3, 4))
    bqm.scale(scale or 1)
    return disguised(bqm, seed), scale == 1


def fewest_broken(clauses, variables):
    states = np.arange(2**variables)
    on = [(states >> v & 1).astype(bool) for v in range(variables)]
    broken = np.zeros(len(states), int)
    for clause in clauses:
        broken += np.logical_and.reduce([on[v] != value for v, value in clause])
    return broken.min()


@pytest.mark.parametrize("strict", [False, True])
def test_small_gate_models(strict, searched):
    removed = 0
    for seed in range(100):
        bqm, exact = small_gate_model(seed)
        reduction = reduce_bqm(bqm, ["gates"], strict=strict)
        check_against_brute_force(bqm, reduction, exact=exact, strict=strict)
        bound, minimum = reduction.stats["lower_bound"], bqm.energies(all_states(bqm)).min()
        assert bound is None or bound <= minimum + (0 if exact else rounding(bqm))
        removed += reduction.stats["removed"]["gates"]
    assert removed > (500 if strict else 1000)


@pytest.mark.parametrize("strict", [False, True])
def test_other_small_models(strict, searched):
    assert check_small_models(["gates"], strict=strict, count=20)["gates"] > 0
    check_penalty_models("gates", strict=strict, count=60)


@pytest.mark.parametrize("rules", [["gates"], "default"], ids=str)
@pytest.mark.parametrize("seed", range(3))
def test_satisfiable_clauses(rules, seed, searched):
    bqm = max_3sat(random_clauses(80, 340, seed, planted=True))
    check_solves(rules, disguised(bqm, seed), 0)


@pytest.mark.parametrize("seed", range(3))
def test_unsatisfiable_clauses(seed, searched):
    clauses = random_clauses(16, 120, seed)
    minimum = fewest_broken(clauses, 16)
    assert minimum > 0
    check_solves(["gates"], disguised(max_3sat(clauses), seed), minimum)


@pytest.mark.parametrize("scale", [1, 0.1, 1e10])
def test_factoring(scale, searched):
    check_solves(["gates"], disguised(factoring(101 * 113, 7) * scale, 0), 0)


def test_a_prime_breaks_a_gate():
    assert reduce_bqm(factoring(8191, 7), ["gates"]).stats["lower_bound"] == 1


def test_strict_keeps_both_orders_of_the_factors(searched):
    bqm = factoring(43 * 59, 6)
    reduction = reduce_bqm(bqm, ["gates"], strict=True)
    assert reduction.bqm.num_variables == 1
    samples = reduction.expand(all_states(reduction.bqm))
    factors = {sum(int(row[f"a{k}"]) << k for k in range(6)) for row in samples.samples()}
    assert factors == {43, 59}


@pytest.mark.parametrize(
    ("generator", "clauses", "least"),
    [(dimod.generators.random_nae3sat, 330, -1), (dimod.generators.random_2in4sat, 110, -2)],
)
def test_clauses_whose_couplers_cancel(generator, clauses, least):
    bqm = generator(200, clauses, plant_solution=True, seed=1)
    assert 0 in bqm.quadratic.values()
    check_solves(["gates"], disguised(bqm, 0), least * clauses)


@pytest.mark.parametrize(
    "graph",
    [nx.complete_graph(12), nx.grid_2d_graph(8, 8), nx.random_regular_graph(5, 80, seed=0)],
    ids=["dense", "lattice", "sparse"],
)
def test_spin_glasses_are_refused(graph):
    stats = reduce_bqm(dimod.generators.ran_r(1, graph, seed=0), ["gates"]).stats
    assert stats["removed"]["gates"] == 0
    assert not stats["out_of_budget"]["gates"]


def test_one_hot_models_are_refused():
    bqm = dimod.BQM("BINARY")
    for node in range(10):
        bqm.update(dimod.generators.combinations([(node, c) for c in range(4)], 1))
    for node, c in itertools.product(range(9), range(4)):
        bqm.add_quadratic((node, c), (node + 1, c), 1)
    assert reduce_bqm(bqm, ["gates"]).stats["removed"]["gates"] == 0


def test_the_search_for_clusters_gives_up_by_itself():
    """Two hubs put every coupler in a triangle, and make each pair look like part of a gate."""
    rng = np.random.default_rng(0)
    bqm = dimod.generators.ran_r(2, nx.random_regular_graph(5, 2000, seed=0), seed=0)
    for hub in "ab":
        bqm.add_quadratic_from((hub, v, b) for v, b in enumerate(rng.choice([-1, 1], 2000)))
    bqm.add_linear_from({"a": 1, "b": 1})
    stats = reduce_bqm(bqm, ["gates"], effort=0.1).stats
    assert (stats["removed"]["gates"], stats["out_of_budget"]["gates"]) == (0, False)
