import networkx as nx
import numpy as np
import pytest

from fasthare_ocean import reduce_bqm
from tests.engine.checks import check_penalty_models, check_solves
from tests.models import from_arrays, lattice, on_graph, planted, planted_grid
from tests.oracles import (
    check_keeps,
    check_medium_models,
    check_small_models,
    ground_states,
    only_state,
    transfer_matrix,
)


def test_against_brute_force(strict, searched):
    assert check_small_models(["elimination"], strict=strict, count=20)["elimination"] > 500
    assert check_penalty_models("elimination", strict=strict, count=60) > 300


@pytest.mark.parametrize("kind", ["signs", "gaussian"])
def test_against_tree_decomposition(kind, strict, searched):
    removed = check_medium_models(["elimination"], kind, strict=strict, count=5)["elimination"]
    assert removed > (100 if strict and kind == "signs" else 200)


@pytest.mark.parametrize("largest", [1, 9, 15, 25, 40, 3000, 6000, 10_000, 10**12])
def test_entries_wrap_around_at_each_size(largest, searched):
    """The sums are many times what an entry holds, and a flip is near its limit."""
    rng = np.random.default_rng(largest)
    rows, columns = lattice(12, 13)
    fields, couplings = (rng.integers(-largest, largest + 1, size) for size in (156, len(rows)))
    bqm = from_arrays(fields, rows, columns, couplings)
    check_solves(["elimination"], bqm, transfer_matrix(bqm, 13))


@pytest.mark.parametrize("kind", ["signs", "gaussian"])
def test_tables_of_many_blocks_with_several_children(kind, searched):
    graph = nx.complete_graph(15)
    rng = np.random.default_rng(0)
    for extra in range(15, 26):
        graph.add_edges_from((extra, int(v)) for v in rng.choice(extra, 8, replace=False))
    bqm = on_graph(graph, kind, rng, fields=1)
    check_solves(["elimination"], bqm, ground_states(bqm).first.energy)


@pytest.mark.parametrize(("penalty", "left"), [(1e6, 0), (1e10, 0), (1e15, 100)])
def test_huge_penalties_lose_nothing(penalty, left, strict):
    """Beside the largest, the integers cannot tell thousands of states apart."""
    bqm, state = planted_grid(10, np.random.default_rng(1), penalty)
    reduction = reduce_bqm(bqm, ["elimination"], strict=strict)
    assert reduction.bqm.num_variables == left
    check_keeps(reduction, state)


def test_a_sweep_solves_a_lattice_on_which_greedy_orders_are_too_wide():
    """The lattice is bipartite, so the best state gives up just the one coupler that is turned."""
    graph = nx.grid_2d_graph(19, 40)
    bqm = on_graph(graph, "max-cut", np.random.default_rng(0))
    u, v = next(pair for pair in bqm.quadratic if min(map(bqm.degree, pair)) == 4)
    bqm.set_quadratic(u, v, -1)
    check_solves(["elimination"], bqm, bqm.offset + 2 - graph.size())


@pytest.fixture(scope="module")
def wide():
    """Too wide for the memory, and its minimum: that of each half's best answer to the other."""
    rng = np.random.default_rng(0)
    couplings, fields = rng.normal(size=(22, 22)), rng.normal(size=(2, 22))
    rows, columns = np.indices((22, 22)).reshape(2, -1)
    bqm = from_arrays(fields.ravel(), rows, columns + 22, couplings.ravel())
    low, high = (1.0 - 2 * (np.arange(2**k)[:, None] >> np.arange(k) & 1) for k in (13, 9))
    pulls, own = low @ couplings[:13] + fields[1], low @ fields[0, :13]
    return bqm, min(
        (own - np.abs(pulls + rest @ couplings[13:]).sum(axis=1)).min() + rest @ fields[0, 13:]
        for rest in high
    )


def test_it_conditions_where_the_tables_are_too_large(wide, searched):
    reduction = reduce_bqm(wide[0], ["elimination"], effort=8)
    assert len(reduction.bqm) == 0
    assert reduction.bqm.offset == pytest.approx(wide[1])


def test_the_least_energy_alone_proves_an_incumbent_or_sends_it_back_for_the_choices(searched):
    corners = np.arange(22 * 60).reshape(60, 22)[:-1, :-1].ravel()
    squares = corners[:, None] + [0, 1, 23, 22]
    bqm, state = planted(22 * 60, squares, np.ones(len(squares)), np.random.default_rng(0))
    reduction = reduce_bqm(bqm, ["elimination"], effort=30)
    assert list(only_state(reduction)) == list(state)


def test_tables_far_beyond_the_memory_are_not_started():
    bqm = on_graph(nx.complete_graph(40), "gaussian", np.random.default_rng(0), fields=1)
    assert reduce_bqm(bqm, ["elimination"]).bqm.num_variables == 40
