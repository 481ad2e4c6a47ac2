"""Unit biases beside huge ones, in models large enough for rounding to add up."""

import dimod
import networkx as nx
import numpy as np
import pytest

from fasthare_ocean import reduce_bqm
from tests.models import from_arrays, lattice, planted_grid
from tests.oracles import check_keeps, exact_energy, only_state, transfer_matrix

WITHOUT_PIECES = ["fast", "star", "similarity", "triple", "triangle", "roof", "windows", "probing"]


def strip(length, width, penalty, seed, share=1.0):
    rng = np.random.default_rng(seed)
    rows, columns = lattice(length, width)
    sizes = np.where(rng.random(len(rows)) < share, penalty, rng.integers(1, 4, len(rows)))
    fields = rng.integers(-3, 4, length * width)
    return from_arrays(fields, rows, columns, sizes * rng.choice([-1, 1], len(rows)))


@pytest.mark.parametrize("rules", ["quick", ["pieces"]], ids=str)
@pytest.mark.parametrize(
    ("length", "width", "penalty", "share"),
    [(50, 4, 1e15, 1), (400, 5, 1e15, 0.5), (1000, 3, 1e14, 1), (5000, 4, 1e13, 1)],
)
def test_a_strip_against_its_transfer_matrix(length, width, penalty, share, rules):
    bqm = strip(length, width, penalty, length, share)
    reduction = reduce_bqm(bqm, rules)
    optimum = transfer_matrix(bqm, width)
    assert exact_energy(bqm, only_state(reduction)) == optimum
    assert reduction.bqm.offset == float(optimum)


@pytest.mark.parametrize("penalty", [1e13, 1e14, 1e15])
@pytest.mark.parametrize("rules", ["paper", ["windows"], WITHOUT_PIECES], ids=str)
def test_what_other_rules_leave_of_a_strip_holds_its_optimum(rules, penalty):
    for seed in range(3):
        bqm = strip(60, 4, penalty, seed, share=0.8)
        reduction = reduce_bqm(bqm, rules)
        assert reduction.bqm.num_variables < bqm.num_variables
        best = reduction.expand(reduce_bqm(reduction.bqm, ["pieces"]).expand([{}])).first.sample
        state = np.array([best[v] for v in range(len(best))], int)
        assert exact_energy(bqm, state) == transfer_matrix(bqm, 4)


@pytest.mark.parametrize("penalty", [None, 1e10, 1e15])
@pytest.mark.parametrize(("rules", "side"), [("paper", 140), ("quick", 60), ("deep", 15)])
def test_a_planted_state_survives(rules, side, penalty, strict):
    bqm, state = planted_grid(side, np.random.default_rng(side), penalty)
    reduction = reduce_bqm(bqm, rules, strict=strict)
    assert reduction.bqm.num_variables < bqm.num_variables
    check_keeps(reduction, state)


def test_a_hubs_sum_does_not_swallow_its_small_edges():
    # The two huge edges cancel, so the hub follows the 2,000 small ones against the heavier.
    others = np.arange(1, 2003)
    fields = np.r_[0, -3e15, -3e15, np.full(2000, -1)]
    bqm = from_arrays(fields, others, 0 * others, np.r_[1e15 + 1, -1e15, np.full(2000, -0.05)])
    assert (only_state(reduce_bqm(bqm, ["fast"])) == 1).all()


def test_a_huge_field_does_not_swallow_what_is_added_to_it():
    # The leaves are fixed in order, and the last one takes the hub's huge field away again.
    size = 2002
    hub, leaves = size - 1, np.arange(size - 1)
    fields = np.r_[np.full(size - 2, -1.0), -3e15, 1e15 + 1]
    couplings = np.r_[np.full(size - 2, -0.05), -1e15]
    bqm = from_arrays(fields, leaves, np.full(size - 1, hub), couplings)
    assert (only_state(reduce_bqm(bqm, ["fast"])) == 1).all()


def test_converting_to_spins_does_not_swallow_small_couplers():
    # x0 is worth having only for its 4,000 small couplers, which come between two huge ones.
    others = np.arange(1, 4003)
    linear = np.r_[10, -3e15, np.full(4000, -1), -3e15]
    quadratic = np.r_[1e15, np.full(4000, -0.01), -1e15]
    bqm = from_arrays(linear, others, 0 * others, quadratic, "BINARY")
    assert only_state(reduce_bqm(bqm, "quick")).all()


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("reads", [1, 3])
def test_energies_are_right_to_the_last_place(vartype, reads):
    rng = np.random.default_rng(0)
    rows, columns = lattice(40, 40)
    couplings = np.where(rng.random(len(rows)) < 0.5, 1e15, 0.3)
    bqm = from_arrays(rng.normal(size=1600), rows, columns, couplings, vartype)
    states = rng.choice(sorted(dimod.as_vartype(vartype).value), (reads, 1600))
    bqm.offset = -float(exact_energy(bqm, states[0]))  # as a constraint's constant does
    expanded = reduce_bqm(bqm, [], strict=True).expand((states, range(1600)))
    for state, energy in zip(states, expanded.record.energy, strict=True):
        assert energy == pytest.approx(exact_energy(bqm, state), rel=2**-51, abs=1e-6)


def test_the_reduced_offset_keeps_small_biases():
    # A clique of penalties stays, and 5,000 separate pairs go into the offset.
    rows, columns = np.triu_indices(40, 1)
    pairs = np.arange(40, 10_040, 2)
    couplings = np.r_[np.full(len(rows), 1e15), np.ones(5000)]
    bqm = from_arrays(np.zeros(10_040), np.r_[rows, pairs], np.r_[columns, pairs + 1], couplings)
    reduced = reduce_bqm(bqm, ["fast"]).bqm
    assert reduced.num_variables == 39
    assert reduced.offset == pytest.approx(-5000, abs=128)  # the last place of the clique's sum


@pytest.mark.parametrize("penalty", [1e12, 1e13, 1e14, 1e15, 1e16, 1e18])
@pytest.mark.parametrize("unit", [1, 0.1])
def test_a_binary_model_keeps_its_linear_biases_beside_huge_penalties(unit, penalty):
    graph = nx.gnp_random_graph(60, 0.3, seed=0)
    weights = dict(enumerate(np.random.default_rng(0).integers(1, 4, 60).tolist()))
    complement = nx.complement(graph)
    nx.set_node_attributes(complement, weights, "weight")
    chosen, weight = nx.max_weight_clique(complement)
    linear = {v: -unit * weights[v] for v in graph}
    reduction = reduce_bqm(dimod.BQM(linear, dict.fromkeys(graph.edges, penalty), 0, "BINARY"))
    best = reduction.project({v: int(v in chosen) for v in graph})
    assert best.first.energy == pytest.approx(-unit * weight)
    assert reduction.stats["lower_bound"] <= -unit * weight + 1e-9
