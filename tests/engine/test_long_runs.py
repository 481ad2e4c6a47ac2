"""Time limits, Ctrl-C and progress. No test here measures time."""

import signal
import threading
from contextlib import contextmanager

import dimod
import numpy as np
import pytest

from fasthare_ocean import reduce_bqm
from fasthare_ocean._engine.core.core import TimeIsUp
from tests.models import from_arrays, lattice, planted_grid, torus
from tests.oracles import check_keeps, integer_minimum_cut


@pytest.fixture(scope="module")
def planted_model():
    """Takes dozens of the engine's 50 ms visits to reduce."""
    return planted_grid(200, np.random.default_rng(0))


@pytest.fixture
def slow_model(planted_model):
    return planted_model[0]


@pytest.fixture
def at_first_visit(monkeypatch, slow_model):
    """Put a function in the place of the progress bar; return the counts that it was given."""

    def install(act):
        heard, variables = [], slow_model.num_variables

        def report(left, *_):
            if left < variables:  # on a busy machine, a visit can come before the first step
                heard.append(left)
                if len(heard) == 1:
                    act()

        @contextmanager
        def bar(*_):
            yield report

        monkeypatch.setattr("fasthare_ocean.reduce.variables_left_bar", bar)
        return heard

    return install


def check_is_valid(bqm, ground_state, reduction):
    check_keeps(reduction, ground_state)
    samples = dimod.RandomSampler().sample(reduction.bqm, num_reads=3, seed=0)
    assert bqm.energies(reduction.expand(samples)) == pytest.approx(samples.record.energy, abs=1e-6)
    removed = sum(reduction.stats["removed"].values())
    assert removed == bqm.num_variables - reduction.bqm.num_variables


@pytest.mark.parametrize("limit", [0, 0.02, 0.1])
def test_a_time_limit_returns_the_reduction_so_far(slow_model, planted_model, limit):
    reduction = reduce_bqm(slow_model, "deep", time_limit=limit)
    assert reduction.stats["timed_out"]
    assert reduction.bqm.num_variables > 0
    check_is_valid(*planted_model, reduction)


def test_a_flow_that_is_cut_short_claims_nothing():
    fields = np.random.default_rng(0).normal(0, 25, 20**3).round()
    bqm = from_arrays(fields, *lattice(20, 20, 20), -12)
    optimum, stopped = integer_minimum_cut(bqm), 0
    for limit in 0.001 * 1.5 ** np.arange(30):
        reduction = reduce_bqm(bqm, ["roof"], time_limit=limit)
        if reduction.bqm.num_variables < bqm.num_variables:
            assert integer_minimum_cut(reduction.bqm) == optimum
        if not reduction.stats["timed_out"]:
            break
        stopped += 1
    assert stopped
    assert (reduction.bqm.num_variables, reduction.bqm.offset) == (0, optimum)


def test_a_limit_that_is_not_reached_changes_nothing():
    bqm = torus(12, 12, "gaussian", 0)
    reduction = reduce_bqm(bqm, "paper", time_limit=1e6)
    assert not reduction.stats["timed_out"]
    assert reduction.bqm == reduce_bqm(bqm, "paper").bqm


def test_stopping_in_the_middle_leaves_a_valid_reduction(slow_model, planted_model, at_first_visit):
    def stop():
        raise TimeIsUp

    heard = at_first_visit(stop)
    reduction = reduce_bqm(slow_model, "deep")
    assert 0 < reduction.bqm.num_variables == heard[0] < slow_model.num_variables
    check_is_valid(*planted_model, reduction)


def test_ctrl_c_stops_the_engine_while_other_threads_run(slow_model, at_first_visit):
    interrupter = threading.Timer(0.01, signal.raise_signal, [signal.SIGINT])
    heard = at_first_visit(interrupter.start)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            reduce_bqm(slow_model, "deep")
    finally:
        signal.signal(signal.SIGINT, previous)
    assert heard[-1] > 0


def test_progress(capsys):
    bqm = torus(12, 12, "signs", 0)
    reduce_bqm(bqm)
    assert capsys.readouterr() == ("", "")
    reduce_bqm(bqm, progress=True)
    output, errors = capsys.readouterr()
    assert output == ""
    assert "variables left: 144 of 144" in errors
    assert "variables left: 0 of 144" in errors
