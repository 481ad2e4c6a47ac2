"""Every rule obeys a hardware graph, through the engine's one way to refuse a step."""

import networkx as nx
import numpy as np
import pytest

from fasthare_ocean._engine.catalogue import RULES
from fasthare_ocean._options import Options
from fasthare_ocean.reduce import reduce_with
from tests.models import ising, on_graph, small_model
from tests.oracles import check_against_brute_force, ground_states


def reduce_within(bqm, couplers, rules, strict=False):
    positions = np.array([[bqm.variables.index(v) for v in pair] for pair in couplers], int)
    reduction = reduce_with(bqm, Options(rules, strict=strict), positions)
    assert set(map(frozenset, reduction.bqm.quadratic)) <= set(map(frozenset, couplers))
    return reduction


@pytest.mark.parametrize("rules", [*RULES, "deep"])
def test_no_rule_leaves_the_graph(rules, strict):
    for seed in range(120):
        bqm = small_model(["signs", "integers", "max-cut"][seed % 3], seed)
        reduction = reduce_within(bqm, list(bqm.quadratic), rules, strict)
        check_against_brute_force(bqm, reduction, strict=strict)


@pytest.mark.parametrize("seed", range(10))
def test_a_lattice_shrinks_on_its_own_graph(seed):
    bqm = on_graph(nx.grid_2d_graph(8, 12), "gaussian", np.random.default_rng(seed), fields=0.7)
    rules = [name for name in RULES if name != "pieces"]
    reduction = reduce_within(bqm, list(bqm.quadratic), rules)
    assert reduction.bqm.num_variables < 96
    best = reduction.expand(ground_states(reduction.bqm)).first.energy
    assert best == pytest.approx(ground_states(bqm).first.energy, abs=1e-9)


def test_a_merge_is_turned_round_if_only_that_fits():
    core = dict.fromkeys(["ab", "ac", "ad", "ae", "bc", "bd", "be", "cd", "ce", "de"], 2)
    bqm = ising({**core, "uv": -50, "ua": 1, "ub": 1, "vc": 1}, dict.fromkeys("abcde", 0.5))
    own = list(bqm.quadratic)
    assert {"u", "v"} <= set(reduce_within(bqm, own, ["fast"]).bqm.variables)
    assert "v" not in reduce_within(bqm, [*own, "uc"], ["fast"]).bqm.variables
    assert "u" not in reduce_within(bqm, [*own, "va", "vb"], ["fast"]).bqm.variables
