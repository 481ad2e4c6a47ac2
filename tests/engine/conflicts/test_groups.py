import dimod
import networkx as nx
import numpy as np
import pytest

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._engine.conflicts.conflicts import find_groups
from tests.models import on_graph
from tests.oracles import all_states, rounding
from tests.penalties import chain_of_choices, disguised, small_penalty_model, tour


def cliques_and_parts(bqm, strict=False):
    return find_groups(*ModelArrays.from_bqm(bqm).ising(), strict)


def test_against_brute_force(strict):
    found = 0
    for seed in range(300):
        bqm, exact = small_penalty_model(seed)
        bqm.change_vartype("SPIN")
        fields = np.array([bqm.get_linear(v) for v in bqm.variables])
        if np.abs(fields).min() <= rounding(bqm):
            continue  # then either spin may stand for "on"
        states, labels = all_states(bqm)
        energies = bqm.energies((states, labels))
        on = states[energies <= energies.min() + (0 if exact else rounding(bqm))] * fields > 0
        cliques, parts = cliques_and_parts(bqm, strict)
        obeys = np.all([on[:, clique].sum(axis=1) <= 1 for clique in cliques + parts], axis=0)
        assert obeys.all() if strict else obeys.any(), seed
        assert sorted(v for part in parts for v in part) == list(range(len(labels)))
        found += len(cliques)
    assert found > 200


def test_a_tour_has_its_rows_and_columns_in_any_disguise():
    bqm = tour(9, 0)[0]
    cliques, parts = cliques_and_parts(disguised(bqm, 0))
    assert ([*map(len, cliques)], [*map(len, parts)]) == ([9] * 18, [9] * 9)
    times = [{bqm.variables[v][1] for v in part} for part in cliques_and_parts(bqm)[1]]
    assert [*map(len, times)] == [1] * 9


def test_many_groups_are_all_found():
    parts = cliques_and_parts(disguised(chain_of_choices(1000, 5, 0)[0], 0))[1]
    assert [*map(len, parts)] == [5] * 1000


@pytest.mark.parametrize(("penalty", "weak", "sharp"), [(0.9, 0, 0), (1, 1, 0), (1.1, 1, 1)])
def test_a_penalty_counts_only_if_it_holds(penalty, weak, sharp):
    pairs = dict.fromkeys(nx.complete_graph(5).edges, penalty)
    bqm = dimod.BQM(dict.fromkeys(range(5), -1), pairs, 0, "BINARY")
    assert [len(cliques_and_parts(bqm, strict)[0]) for strict in (False, True)] == [weak, sharp]


def test_a_spin_glass_has_none():
    bqm = on_graph(nx.complete_graph(40), "gaussian", np.random.default_rng(0), fields=1)
    assert cliques_and_parts(bqm)[0] == []


def test_a_tour_keeps_its_steps_once_the_first_city_is_placed():
    bqm = tour(9, 0)[0]
    bqm.fix_variables({(0, step): 0 for step in range(1, 9)} | {(1, 4): 0, (2, 6): 0})
    steps = [{bqm.variables[v][1] for v in part} for part in cliques_and_parts(bqm)[1]]
    assert [*map(len, steps)] == [1] * 9
