"""The invariants, for whole sets of rules."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import dimod
import networkx as nx
import numpy as np
import pytest

from fasthare_ocean import reduce_bqm
from fasthare_ocean._engine.catalogue import RULES
from tests.models import BIASES, SHAPES, ising, medium_graph, on_graph, planted, small_model
from tests.oracles import (
    check_against_brute_force,
    check_keeps,
    check_medium_models,
    check_small_models,
)

# Pieces and windows solve small models outright, which would hide the other rules.
LOCAL = [name for name in RULES if name not in ("pieces", "windows")]
SETS = pytest.mark.parametrize("rules", ["paper", "default", "deep"])


@pytest.mark.parametrize("rules", ["paper", LOCAL, "deep"], ids=["paper", "local", "deep"])
def test_against_brute_force(rules, strict):
    assert check_small_models(rules, strict=strict, count=150)["fast"] > 1000


@pytest.mark.parametrize("alpha", [0, 0.5, 1, 7, float("inf")])
def test_any_alpha(alpha):
    removed = check_small_models("paper", strict=False, count=20, alpha=alpha)
    assert (removed["similarity"] + removed["triple"] > 0) == (alpha > 0)


@pytest.mark.parametrize("kind", ["signs", "integers", "tenths", "gaussian"])
@pytest.mark.parametrize(
    "rules",
    ["default", "deep", [name for name in RULES if name != "pieces"]],
    ids=["default", "deep", "no pieces"],
)
def test_against_tree_decomposition(rules, kind, strict):
    count = 5 if strict and kind == "signs" else 20  # searches spend their budgets on these ties
    if strict and kind == "signs" and rules == "deep":
        count = 2
    assert check_medium_models(rules, kind, strict=strict, count=count)["star"] > 0


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("rules", ["paper", LOCAL, ["pieces"], ["windows"]], ids=str)
def test_integers_just_below_the_limit_are_exact(rules, vartype, strict):
    for seed in range(40):
        rng = np.random.default_rng(seed)
        bqm = on_graph(nx.gnp_random_graph(7, 0.6, seed=seed), "signs", rng, 0.5, vartype)
        bqm.offset = 0
        terms = bqm.num_interactions + bqm.num_variables
        bqm.scale(2**50 // terms - 3)
        for pair in bqm.quadratic:  # near ties, which any tolerance would take for ties
            bqm.quadratic[pair] += int(rng.integers(-2, 3))
        check_against_brute_force(bqm, reduce_bqm(bqm, rules, strict=strict), strict=strict)


def test_strict_does_not_act_on_a_rounded_tie():
    assert 0.1 + 0.2 > 0.3
    core = dict.fromkeys(["ab", "ac", "ad", "bc", "bd", "cd"], 5)
    bqm = ising({**core, "va": 0.1 + 0.2, "vb": 0.15, "vc": 0.15})
    assert "v" in reduce_bqm(bqm, ["fast"], strict=True).bqm.variables
    assert "v" not in reduce_bqm(bqm, ["fast"]).bqm.variables


def test_a_running_sum_recovers_when_a_huge_edge_goes():
    # Once the leaf is merged, a running sum at v would have lost its three small edges.
    core = dict.fromkeys(["ab", "ac", "ad", "ae", "bc", "bd", "be", "cd", "ce", "de"], 5)
    bqm = ising({("leaf", "v"): 1e30, "va": 0.3, "vb": 0.4, "vc": 0.5, **core})
    assert len(reduce_bqm(bqm, ["fast"]).bqm.variables) == 5


def test_strict_allows_for_the_rounding_of_the_first_sum():
    # Once the heavy leaf has gone, the hub's field ties with its sixteen other edges.
    couplings = {("hub", "leaf"): -64} | {("hub", v): -0.1 for v in range(16)}
    couplings |= dict.fromkeys(nx.complete_graph(16).edges, -0.4)
    bqm = ising(couplings, {"hub": 1.6} | dict.fromkeys(range(16), -0.4))
    assert "hub" in reduce_bqm(bqm, strict=True).bqm.variables


@pytest.mark.parametrize(
    ("rules", "power"), [*product(["paper", "default"], [-900, -40, 1, 60, 900]), ("deep", -900)]
)
def test_scaling_by_a_power_of_two_changes_only_the_scale(rules, power, strict):
    for seed, kind in enumerate(BIASES):
        rng = np.random.default_rng(seed)
        graph = nx.gnm_random_graph(100, 230, seed=seed)
        bqm = on_graph(graph, kind, rng, 0.3 * (seed % 2), ["SPIN", "BINARY"][seed % 3 == 0])
        plain = reduce_bqm(bqm, rules, strict=strict)
        scaled = reduce_bqm(bqm * 2.0**power, rules, strict=strict)
        assert scaled.bqm == plain.bqm * 2.0**power
        assert scaled.stats["removed"] == plain.stats["removed"]


@SETS
def test_the_callers_model_is_not_changed_or_shared(rules):
    for seed in range(30):
        bqm = small_model("integers", seed)
        before = bqm.copy()
        reduce_bqm(bqm, rules, strict=True).bqm.add_linear("new", 1)
        assert bqm == before
        assert list(bqm.variables) == list(before.variables)


def test_threads_give_the_same_reduction():
    rng = np.random.default_rng(0)
    models = [on_graph(medium_graph(shape, rng), "tenths", rng) for shape in SHAPES] * 3

    def outcome(bqm):
        reduction = reduce_bqm(bqm, "deep", strict=True)
        return reduction.bqm, reduction._record.tolist()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(outcome, models)) == list(map(outcome, models))


def test_the_hash_seed_changes_nothing():
    script = """
import dimod, networkx, fasthare_ocean
graph = networkx.gnm_random_graph(300, 700, seed=0)
bqm = dimod.BQM({}, {(f"x{u}", f"x{v}"): 1 for u, v in graph.edges}, 0, "SPIN")
print(fasthare_ocean.reduce_bqm(bqm, {"star", "fast", "twins", "windows", "triangle"}).bqm)
"""
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", script], env={**os.environ, "PYTHONHASHSEED": seed}, text=True
        )
        for seed in "12"
    }
    assert len(outputs) == 1
    assert "'x" in outputs.pop()


@pytest.mark.parametrize("rules", ["paper", "quick"])
@pytest.mark.parametrize("penalty", [50, 1e13])
def test_hubs_keep_the_optimum(rules, penalty, strict):
    rng = np.random.default_rng(0)
    first = rng.integers(4, 2997, 2500)
    cycles = np.column_stack([rng.integers(4, size=2500), first, first + rng.integers(1, 4, 2500)])
    weights = np.where(rng.random(2500) < 0.1, penalty, rng.integers(1, 20, 2500))
    bqm, state = planted(3000, cycles, weights, rng)
    reduction = reduce_bqm(bqm, rules, strict=strict)
    assert reduction.bqm.num_variables < 3000
    check_keeps(reduction, state)


@pytest.mark.parametrize("rules", ["paper", "quick"])
@pytest.mark.parametrize("kind", ["integers", "gaussian"])
def test_hubs_keep_energies_equal(rules, kind):
    """Large enough that hubs get hash indexes, which grow and lose entries."""
    rng = np.random.default_rng(0)
    graph = nx.barabasi_albert_graph(3000, 2, seed=0)
    graph.add_edges_from((hub, int(v)) for hub in range(4) for v in rng.integers(4, 3000, 400))
    bqm = on_graph(graph, kind, rng, fields=0.5)
    reduction = reduce_bqm(bqm, rules)
    assert 0 < reduction.bqm.num_variables < 2500
    samples = dimod.RandomSampler().sample(reduction.bqm, num_reads=70, seed=0)
    expanded = reduction.expand(samples)
    assert bqm.energies(expanded) == pytest.approx(samples.record.energy, abs=1e-8)
    assert bqm.energies(expanded) == pytest.approx(expanded.record.energy, abs=1e-8)
