import networkx as nx
import numpy as np
import pytest

from fasthare_ocean import reduce_bqm
from tests.engine.checks import check_penalty_models, check_solves
from tests.models import ising, on_graph, planted_grid, torus
from tests.oracles import (
    check_keeps,
    check_medium_models,
    check_small_models,
    exact_energy,
    ground_states,
    only_state,
)


def test_against_brute_force(strict, searched):
    assert check_small_models(["cycles"], strict=strict, count=15)["cycles"] > 100
    assert check_penalty_models("cycles", strict=strict, count=60) > 50


@pytest.mark.parametrize("kind", ["signs", "gaussian"])
def test_against_tree_decomposition(kind, strict, searched):
    assert check_medium_models(["cycles"], kind, strict=strict, count=5)["cycles"] > 0


@pytest.mark.parametrize("kind", ["signs", "tenths", "gaussian"])
def test_it_solves_a_planar_spin_glass(kind, searched):
    """Without a K5 minor, cycles describe the cuts completely (Barahona and Mahjoub)."""
    bqm = on_graph(nx.grid_2d_graph(9, 20), kind, np.random.default_rng(0))
    check_solves(["cycles"], bqm, ground_states(bqm).first.energy)


@pytest.mark.parametrize("kind", ["signs", "gaussian"])
@pytest.mark.parametrize("seed", range(6))
def test_it_branches_where_cycles_leave_a_gap(kind, seed, searched):
    """Cycles let each antiferromagnetic K5 cut 2/3 of its couplers, where 3/5 is the most."""
    rng = np.random.default_rng(seed)
    bqm = on_graph(nx.ring_of_cliques(3, 5), kind, rng, fields=0.2)
    for pair, bias in dict(bqm.quadratic).items():
        bqm.set_quadratic(*pair, 8 + bias)
    check_solves(["cycles"], bqm, ground_states(bqm).first.energy)


def test_it_finds_a_long_frustrated_cycle():
    check_solves(["cycles"], ising({(u, (u + 1) % 61): 1 for u in range(61)}), -59)


def test_it_solves_a_lattice_too_wide_for_tables():
    bqm, state = planted_grid(40, np.random.default_rng(0))
    assert (only_state(reduce_bqm(bqm, ["cycles"])) == state).all()


@pytest.mark.parametrize("penalty", [1e6, 1e15])
def test_huge_penalties_lose_nothing(penalty, strict):
    bqm, state = planted_grid(12, np.random.default_rng(1), penalty)
    reduction = reduce_bqm(bqm, ["cycles"], strict=strict)
    assert reduction.stats["lower_bound"] <= exact_energy(bqm, state)
    check_keeps(reduction, state)


@pytest.mark.parametrize("seed", range(4))
def test_a_bound_that_proves_nothing_is_still_close(seed):
    bqm = torus(6, 12, "signs", seed)
    bqm.add_linear_from((v, 1) for v in bqm.variables)
    minimum = ground_states(bqm).first.energy
    assert 1.05 * minimum < reduce_bqm(bqm, ["cycles"]).stats["lower_bound"] <= minimum


def test_a_dense_model_is_left_alone():
    bqm = on_graph(nx.complete_graph(40), "signs", np.random.default_rng(0))
    stats = reduce_bqm(bqm, ["cycles"]).stats
    assert stats["removed"]["cycles"] == 0
    assert not stats["out_of_budget"]["cycles"]
