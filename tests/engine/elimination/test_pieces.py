import networkx as nx
import numpy as np
import pytest

from fasthare_ocean import reduce_bqm
from tests.models import from_arrays, ising, on_graph, planted
from tests.oracles import (
    all_states,
    check_medium_models,
    check_small_models,
    ground_states,
    only_state,
)


def test_against_brute_force(strict):
    assert check_small_models(["pieces"], strict=strict, count=60)["pieces"] > 1000


@pytest.mark.parametrize("kind", ["signs", "gaussian"])
def test_against_tree_decomposition(kind, strict):
    assert check_medium_models(["pieces"], kind, strict=strict, count=10)["pieces"] > 0


def test_a_piece_behind_three_vertices_goes_and_the_core_stays():
    graph = nx.disjoint_union(nx.complete_graph(17), nx.complete_graph(7))
    graph.add_edges_from((core, piece) for core in range(3) for piece in range(17, 24))
    bqm = on_graph(graph, "gaussian", np.random.default_rng(0))
    reduction = reduce_bqm(bqm, ["pieces"], strict=True)
    assert reduction.bqm.num_variables == 17
    best = reduction.expand(ground_states(reduction.bqm))
    assert best.first.energy == pytest.approx(ground_states(bqm).first.energy, abs=1e-9)


def test_deep_solves_wider_pieces():
    bqm = on_graph(nx.complete_graph(20), "signs", np.random.default_rng(0), fields=1)
    assert reduce_bqm(bqm, ["pieces"]).bqm.num_variables == 20
    deep = reduce_bqm(bqm, "deep").bqm
    assert (deep.num_variables, deep.offset) == (0, ground_states(bqm).first.energy)


def test_strict_does_not_trust_what_a_large_piece_leaves_by_rounding():
    # The paths cancel exactly, so "a" is indifferent whatever rounding says of their sum.
    couplings = dict.fromkeys(nx.complete_graph(17).edges, -1) | {("c", 0): -1}
    couplings |= {("a", v): (-1) ** v / 1024 for v in range(1, 17)}
    for middle in range(17, 417):
        couplings |= {("c", middle): 0.1 if middle < 217 else -0.1, (middle, "a"): -1}
    reduction = reduce_bqm(ising(couplings), ["pieces", "windows"], strict=True)
    assert reduction.bqm.num_variables == 2


def test_a_hub_with_thousands_of_children():
    """Their tables together would be larger than one piece may store."""
    rng = np.random.default_rng(0)
    hidden, visible = 13, 8500
    weights = rng.integers(1, 100, (hidden, visible)) * rng.choice([-1, 1], (hidden, visible))
    fields = rng.integers(1, 100, hidden + visible)
    rows, columns = np.divmod(np.arange(weights.size), visible)
    reduced = reduce_bqm(from_arrays(fields, rows, hidden + columns, weights.ravel()), ["pieces"])

    states = all_states(ising({}, dict.fromkeys(range(hidden), 0)))[0].astype(np.float32)
    weights, fields = weights.astype(np.float32), fields.astype(np.float32)  # exact below 2^24
    optimum = min(
        (block @ fields[:hidden] - np.abs(block @ weights + fields[hidden:]).sum(axis=1)).min()
        for block in np.split(states, 64)
    )
    assert (reduced.bqm.num_variables, reduced.bqm.offset) == (0, optimum)


def test_a_large_narrow_graph_is_not_taken_for_a_random_one():
    rng = np.random.default_rng(0)
    size = 60_000
    first = np.arange(size - 5)
    cycles = np.r_[first[:, None] + [0, 1, 3], first[:, None] + [0, 1, 5]]
    bqm, state = planted(size, cycles, rng.uniform(1, 9, len(cycles)), rng)
    assert bqm.num_interactions > 150_000
    assert (only_state(reduce_bqm(bqm, ["pieces"])) == state).all()
