"""`max_variables`, `initial_states`, and what Ctrl-C leaves of a reduction."""

import logging
import math
import pickle
import struct

import dimod
import networkx as nx
import numpy as np
import pytest
from dwave.samplers import SimulatedAnnealingSampler

from fasthare_ocean import Reduction, reduce_bqm
from fasthare_ocean._fitting import _ranked_pairs, with_incumbent
from fasthare_ocean._options import Options
from tests.models import on_graph, planted_grid
from tests.oracles import all_states, check_keeps


def glass(size=300, degree=12, vartype="SPIN", fields=1):
    graph = nx.random_regular_graph(degree, size, seed=0)
    bqm = on_graph(graph, "integers", np.random.default_rng(0), fields)
    return bqm.change_vartype(vartype, inplace=False)


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize(("rules", "fields"), [("paper", 0), ("quick", 1), ("default", 1)])
@pytest.mark.parametrize("size", [0, 1, 12])
def test_a_fitted_model_has_true_energies_and_holds_the_incumbent(size, rules, fields, vartype):
    bqm = glass(vartype=vartype, fields=fields)
    exact, fitted = (reduce_bqm(bqm, rules, effort=0.1, max_variables=k) for k in (None, size))
    stats = fitted.stats
    assert (exact.stats["exact"], stats["exact"]) == (True, False)
    assert len(fitted.bqm) == stats["reduced_variables"] == size
    assert fitted.bqm.num_interactions == stats["reduced_couplers"]
    assert sum(stats["removed"].values()) == len(bqm) - size
    states = all_states(fitted.bqm)
    assert list(bqm.energies(fitted.expand(states))) == list(fitted.bqm.energies(states))
    assert fitted.expand(fitted.project(fitted.incumbent)) == fitted.incumbent
    assert fitted.incumbent.first.energy == stats["upper_bound"]
    assert stats["upper_bound"] <= (exact.stats["upper_bound"] or math.inf)
    assert stats["lower_bound"] == exact.stats["lower_bound"]
    assert "inexact" in repr(fitted) and "solved" not in repr(fitted)


def test_a_model_that_is_small_enough_stays_exact():
    plain = reduce_bqm(glass(), "quick")
    fitted = reduce_bqm(glass(), "quick", max_variables=len(plain.bqm))
    assert fitted.stats["exact"] and fitted.bqm == plain.bqm


def test_what_the_next_best_states_part_is_merged_last():
    path = np.zeros(5), np.arange(4), np.arange(1, 5), -np.ones(4)
    states = np.array([[1, 1, 1, 1, 1], [1, 1, 1, -1, -1], [-1, 1, 1, 1, 1]], np.int8)
    pairs = [set(pair) for pair in zip(*_ranked_pairs(path, states), strict=True)]
    assert sorted(map(sorted, pairs[-3:])) == [[2, 3], [3, 5], [4, 5]]
    assert sorted(map(sorted, pairs[-5:-3])) == [[0, 1], [0, 5]]


def test_fitting_needs_no_time():
    fitted = reduce_bqm(glass(), time_limit=0, max_variables=20)
    assert len(fitted.bqm) == 20
    assert fitted.incumbent.first.energy == fitted.stats["upper_bound"] < 0


@pytest.mark.parametrize("value", [-1, 2.5, "auto", True])
def test_max_variables_is_a_count(value):
    with pytest.raises((TypeError, ValueError), match="max_variables must be an integer >= 0"):
        reduce_bqm(glass(20), max_variables=value)


def test_strict_refuses_to_fit():
    with pytest.raises(ValueError, match="strict"):
        reduce_bqm(glass(20), strict=True, max_variables=100)


@pytest.mark.parametrize(("size", "version"), [(None, 1), (10, 2), (0, 2)])
def test_only_an_inexact_reduction_is_saved_as_version_2(size, version, tmp_path):
    reduction = reduce_bqm(glass(), "quick", max_variables=size)
    reduction.to_file(tmp_path / "saved")
    assert struct.unpack("<I", (tmp_path / "saved").read_bytes()[8:12]) == (version,)
    for again in Reduction.from_file(tmp_path / "saved"), pickle.loads(pickle.dumps(reduction)):
        assert (again.stats, again.bqm) == (reduction.stats, reduction.bqm)


def test_an_incumbent_is_found_on_demand():
    bqm = glass()
    reduction = with_incumbent(reduce_bqm(bqm, "paper"), Options())
    annealed = SimulatedAnnealingSampler().sample(bqm, num_reads=2, seed=0).first.energy
    assert reduction.incumbent.first.energy == reduction.stats["upper_bound"] <= annealed


@pytest.mark.parametrize("fields", [0, 1])
@pytest.mark.parametrize("rules", ["paper", "default"])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_incumbent_is_no_worse_than_an_initial_state(rules, fields, sign):
    bqm = glass(1000, fields=fields)
    given = reduce_bqm(bqm, "paper", effort=10, max_variables=0).incumbent
    states = np.r_[-given.record.sample, given.record.sample][::sign], given.variables
    reduction = reduce_bqm(bqm, rules, effort=0.01, initial_states=states)
    assert reduce_bqm(bqm, effort=0.01).stats["upper_bound"] > given.first.energy
    assert reduction.incumbent.first.energy == reduction.stats["upper_bound"] <= given.first.energy


def test_initial_states_must_have_every_variable():
    with pytest.raises(ValueError, match="missing variable"):
        reduce_bqm(glass(20), initial_states=[{0: 1}])


@pytest.mark.parametrize(
    "place",
    [
        "_arrays.ModelArrays.check_biases",
        "_exact.Bounds",
        "_engine.run.Scheduler",
        "_exact.reduced_bqm",
        "_fitting.good_states",
    ],
)
def test_ctrl_c_anywhere_leaves_an_exact_reduction(place, monkeypatch):
    def interrupt(*_, **__):
        monkeypatch.undo()
        raise KeyboardInterrupt

    bqm, state = planted_grid(20, np.random.default_rng(0))
    monkeypatch.setattr(f"fasthare_ocean.{place}", interrupt)
    with pytest.raises(KeyboardInterrupt) as caught:
        reduce_bqm(bqm, "paper", max_variables=5)
    reduction = caught.value.reduction
    check_keeps(reduction, state)
    assert reduction.stats["exact"]
    assert (len(reduction.bqm) < len(bqm)) == place.endswith(("reduced_bqm", "good_states"))


def test_steps_are_logged(caplog):
    with caplog.at_level(logging.INFO, "fasthare_ocean"):
        reduce_bqm(glass(), "paper", max_variables=7)
    assert [message.split()[0] for message in caplog.messages] == ["reduced", "fitted"]


def test_the_repr_shows_the_bounds():
    assert repr(reduce_bqm(dimod.BQM({0: 2}, {}, 7, "SPIN"))).endswith("0, solved with energy 5>")
    reduction = reduce_bqm(glass(), effort=0.1)
    shown = "lower bound {lower_bound:g}, upper bound {upper_bound:g}>"
    assert repr(reduction).endswith(shown.format(**reduction.stats))
