import pytest

from fasthare_ocean import reduce_bqm
from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._engine.clock import Clock
from fasthare_ocean._engine.enumeration import Enumeration
from fasthare_ocean._engine.graph import Graph
from fasthare_ocean._engine.window import Window
from tests.models import torus
from tests.oracles import check_medium_models, check_small_models, ground_states


def test_against_brute_force(strict):
    assert check_small_models(["windows"], strict=strict, count=100)["windows"] > 1000


@pytest.mark.parametrize("kind", ["signs", "integers", "tenths", "gaussian"])
def test_against_tree_decomposition(kind, strict):
    assert check_medium_models(["windows"], kind, strict=strict, count=15)["windows"] > 0


@pytest.mark.parametrize("seed", range(3))
def test_default_solves_a_torus_that_nothing_else_touches(seed):
    bqm = torus(24, 7, "signs", seed)
    local_rules = ["fast", "star", "similarity", "triple", "triangle", "twins", "roof"]
    assert reduce_bqm(bqm, local_rules).bqm.num_variables == 24 * 7 - 1
    reduction = reduce_bqm(bqm, [*local_rules, "windows"])
    assert reduction.bqm.num_variables == 0
    assert bqm.energies(reduction.expand([{}]))[0] == reduction.bqm.offset
    # Too wide for the tree decomposition's own order, so eliminate it ring by ring.
    assert reduction.bqm.offset == ground_states(bqm, order=list(bqm.variables)[::-1]).first.energy


@pytest.mark.parametrize("kind", ["signs", "tenths", "gaussian", "huge"])
@pytest.mark.parametrize("size", [8, 14, 22])
def test_both_kernels_prove_the_same(kind, size, strict):
    ising = ModelArrays.from_bqm(torus(12, 12, kind, 0)).ising()
    window = Window(Graph(*ising, strict, False, Clock(float("inf"), None)))
    scalar, vector = Enumeration(window, False), Enumeration(window, True)
    assert scalar.survey(size) == vector.survey(size)
    assert scalar.states_seen == vector.states_seen > 0
