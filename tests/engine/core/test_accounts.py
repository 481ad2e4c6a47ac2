"""What `stats` says of each rule's time and budget. No test here depends on how long one takes."""

import networkx as nx
import numpy as np
import pytest

from fasthare_ocean import reduce_bqm
from tests.models import from_arrays, lattice, on_graph, small_model, torus


def stopped(bqm, rules, **options):
    flags = reduce_bqm(bqm, rules, **options).stats["out_of_budget"]
    return {name for name, flag in flags.items() if flag}


@pytest.mark.parametrize("rules", ["paper", "quick", "deep"])
@pytest.mark.parametrize("time_limit", [None, 0.003])
def test_seconds_are_parts_of_the_whole(rules, time_limit):
    for bqm in torus(20, 20, "gaussian", 0), *(small_model("integers", s) for s in range(20)):
        stats = reduce_bqm(bqm, rules, time_limit=time_limit).stats
        seconds = stats["rule_seconds"]
        assert seconds.keys() == stats["out_of_budget"].keys() == stats["removed"].keys()
        assert min(seconds.values()) >= 0
        assert sum(seconds.values()) <= stats["seconds"]
        assert all(seconds[name] > 0 for name, count in stats["removed"].items() if count)


def test_no_budget_stops_a_model_that_is_solved_at_once():
    assert stopped(torus(6, 6, "signs", 0), "deep") == set()


def test_windows_run_out_on_a_random_graph():
    bqm = on_graph(nx.random_regular_graph(6, 2000, seed=0), "signs", np.random.default_rng(0))
    assert stopped(bqm, "quick") == {"windows"}


def test_probing_runs_out_on_a_large_graph_only():
    for size, expected in (40, set()), (1500, {"probing"}):
        graph = nx.random_regular_graph(8, size, seed=0)
        assert stopped(on_graph(graph, "signs", np.random.default_rng(0)), ["probing"]) == expected


def test_pieces_run_out_where_the_tables_would_be_too_large():
    # A band of width 13, and the anchor: 2^13 entries for each variable.
    for size, expected in (100, set()), (9000, {"pieces"}):
        rows = np.repeat(np.arange(size - 13), 13)
        columns = rows + np.tile(np.arange(1, 14), size - 13)
        assert stopped(from_arrays(np.ones(size), rows, columns, 1), ["pieces"]) == expected


def test_a_cascade_through_a_dense_model_needs_no_budget():
    # Each spin is decided only once the next is, so a scan in order would fix one at a time.
    size = 1000
    fields = size - 1.99 * np.arange(size)[::-1]
    bqm = from_arrays(fields, *np.tril_indices(size, -1), -1)
    reduction = reduce_bqm(bqm, "paper")
    assert not any(reduction.stats["out_of_budget"].values())
    assert reduction.bqm.num_variables == 0
    # The best state with k spins up has them on the k lowest fields.
    ups = np.arange(size + 1)
    in_fields = 2 * np.r_[0, np.cumsum(np.sort(fields))] - fields.sum()
    optimum = (in_fields - ((2 * ups - size) ** 2 - size) / 2).min()
    assert reduction.bqm.offset == pytest.approx(optimum, abs=1e-6)


def test_the_flow_has_no_budget():
    fields = np.repeat([1, -1], 4000)
    assert stopped(from_arrays(fields, *lattice(20, 20, 20), -1000), "quick") == set()
