"""``polish``, as its users see it."""

import math
import signal
import subprocess
import sys
import threading

import dimod
import networkx as nx
import numpy as np
import pytest

from fasthare_ocean import polish, polishing
from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._options import Options
from tests import penalties
from tests.models import BIASES, from_arrays, on_graph, planted_grid, small_model, torus
from tests.oracles import all_states, exact_energy, ground_states, rounding


def random_rows(bqm, count, seed=0):
    values = np.random.default_rng(seed).choice(sorted(bqm.vartype.value), (count, len(bqm.linear)))
    return dimod.SampleSet.from_samples_bqm((values, list(bqm.variables)), bqm)


def check_valid(bqm, before, after):
    assert set(np.unique(after.record.sample)) <= bqm.vartype.value
    assert after.record.energy == pytest.approx(bqm.energies(after), abs=rounding(bqm), rel=0)
    assert (after.record.energy <= bqm.energies(before) + rounding(bqm)).all()


@pytest.mark.parametrize("kind", BIASES)
def test_the_best_row_of_a_small_model_is_optimal(kind):
    for seed in range(20):
        bqm = small_model(kind, seed)
        rows = random_rows(bqm, 1 + seed % 4, seed)
        polished = polish(bqm, rows)
        check_valid(bqm, rows, polished)
        assert polished.first.energy <= bqm.energies(all_states(bqm)).min() + rounding(bqm)


@pytest.mark.parametrize("penalty", [1e9, 1e15, 1e18, 1e30, 1e300])
def test_no_row_gets_worse_beside_huge_penalties(penalty):
    """From 1e18 on, the search cannot see the costs."""
    rng = np.random.default_rng(0)
    bqm = from_arrays(rng.random(60) - 0.5, np.arange(40), np.arange(40) + 1, penalty, "BINARY")
    rows = random_rows(bqm, 20).record.sample
    rows[:10, :41:2] = 0  # these pay no penalty
    polished = polish(bqm, (rows, range(60)))
    for before, after in zip(rows, polished.record.sample, strict=True):
        assert exact_energy(bqm, after) <= exact_energy(bqm, before)
    assert polished.record.energy.max() < 60


def test_each_row_is_repaired_and_they_stay_apart():
    bqm, minimum = penalties.tour(9, seed=1, penalty=1000)
    polished = polish(bqm, random_rows(bqm, 50))
    assert polished.first.energy == minimum
    places = polished.record.sample[:, [polished.variables.index(v) for v in sorted(bqm.variables)]]
    assert (places.reshape(50, 9, 9).sum(axis=1) == 1).all()
    assert (places.reshape(50, 9, 9).sum(axis=2) == 1).all()
    assert len(polished.aggregate()) > 20


def test_slack_is_set_in_each_row():
    bqm, _ = penalties.knapsack(30, seed=0, penalty=1e6)
    assert polish(bqm, random_rows(bqm, 50)).record.energy.max() < 0


def test_only_the_best_row_takes_the_recombination():
    bqm = torus(5, 80, "gaussian", seed=0)
    energies = np.sort(polish(bqm, random_rows(bqm, 40)).record.energy)
    assert energies[0] == pytest.approx(ground_states(bqm).first.energy)
    assert (np.diff(energies) > 1e-9).all()


def test_every_row_is_a_parent():
    """Each row has one bound pair on its better side, and no effort is left for a search."""
    pairs = np.arange(400).reshape(200, 2)
    bqm = from_arrays(np.ones(400), pairs[:, 0], pairs[:, 1], -10)
    rows = (1 - 2 * np.eye(200, dtype=np.int8)).repeat(2, axis=1)
    polished = polish(bqm, (rows, range(400)), effort=0)
    assert polished.record.sample[0].tolist() == [-1] * 400
    assert (polished.record.sample[1:] == rows[1:]).all()


def test_all_else_stays():
    bqm = dimod.BQM({"a": 1, ("b", 0): -1, 3: 0.5}, {("a", 3): 2}, 7, "BINARY")
    samples = dimod.SampleSet.from_samples(
        ([[0, 1, 1, 0], [1, 0, 0, 1]], [3, "other", "a", ("b", 0)]),
        "BINARY",
        energy=[-99, 99],
        num_occurrences=[4, 2],
        chain_break_fraction=[0.5, 0.25],
        info={"timing": {"qpu": 1}},
    )
    untouched, model = samples.copy(), bqm.copy()
    polished = polish(bqm, samples)
    assert (samples, bqm) == (untouched, model)
    assert set(polished.variables) == set(bqm.variables)
    assert polished.record.energy.tolist() == [6, 6]
    assert polished.record.num_occurrences.tolist() == [4, 2]
    assert polished.record.chain_break_fraction.tolist() == [0.5, 0.25]
    assert polished.info == {"timing": {"qpu": 1}}


def test_an_array_is_not_changed():
    rows = np.ones((3, 2), np.int8)
    assert polish(from_arrays([1, 1], [0], [1], -1), rows).record.sample.tolist() == [[-1, -1]] * 3
    assert (rows == 1).all()


def test_empty_inputs():
    bqm = dimod.BQM({"a": 1, "b": -1}, {}, 2, "SPIN")
    assert len(polish(bqm, [])) == 0
    assert list(polish(bqm, dimod.SampleSet.from_samples([], "SPIN", [])).variables) == ["a", "b"]
    assert polish(bqm, {"a": 1, "b": 1}).first[:2] == ({"a": -1, "b": 1}, 0)
    assert polish(dimod.BQM({}, {}, 5, "BINARY"), [{}, {}]).record.energy.tolist() == [5, 5]
    flat = dimod.BQM({"a": 0}, {"ab": 0}, 0, "SPIN")
    assert polish(flat, {"a": -1, "b": 1}).first.sample == {"a": -1, "b": 1}


@pytest.mark.parametrize(
    ("samples", "options", "error", "message"),
    [
        ({"a": 1}, {}, ValueError, "missing variable 'b'"),
        ({"a": 1, "b": 0}, {}, ValueError, "gives variable 'b' the value 0"),
        ([], {"effort": -1}, ValueError, "effort must be a number >= 0"),
        ([], {"effort": "deep"}, TypeError, "effort must be a number >= 0"),
        ([], {"effort": math.inf}, ValueError, "needs a time_limit"),
        ([], {"seed": 0.5}, TypeError, "seed must be an integer"),
        ([], {"time_limit": math.nan}, ValueError, "time_limit must be"),
        ([], {"progress": "yes"}, TypeError, "progress must be"),
    ],
)
def test_bad_input_is_named(samples, options, error, message):
    with pytest.raises(error, match=message):
        polish(dimod.BQM({}, {"ab": 1}, 0, "SPIN"), samples, **options)


@pytest.fixture(scope="module")
def glass():
    graph = nx.random_regular_graph(6, 1000, seed=0)
    bqm = on_graph(graph, "gaussian", np.random.default_rng(0), fields=0.5)
    return bqm, random_rows(bqm, 70)


def test_the_seed_decides_and_the_threads_do_not(glass):
    def rows(threads, seed):
        return polish(*glass, seed=seed, threads=threads).record.sample.tolist()

    assert rows(1, -5) == rows(7, -5) != rows(1, 2**70)


def test_an_offset_hides_no_gain(glass):
    bqm, rows = glass
    polished = polish(bqm + 1e20, rows, effort=0.1)
    assert (polished.record.sample == polish(bqm, rows, effort=0.1).record.sample).all()


@pytest.mark.parametrize("place", ["read_columns", "energies_of", "ArraySearch", "with_samples"])
def test_ctrl_c_at_any_stage_carries_the_rows(glass, place, monkeypatch):
    def interrupt(*_):
        monkeypatch.undo()
        raise KeyboardInterrupt

    monkeypatch.setattr(polishing, place, interrupt)
    with pytest.raises(KeyboardInterrupt) as caught:
        polish(*glass, effort=0)
    check_valid(*glass, caught.value.sampleset)


@pytest.mark.parametrize("seconds", [0, 0.005, 0.2])
def test_a_time_limit_leaves_valid_rows(glass, seconds):
    check_valid(*glass, polish(*glass, effort=math.inf, time_limit=seconds))


@pytest.mark.parametrize("count", [2, 3000], ids=["in the search", "among the rows"])
def test_ctrl_c_leaves_valid_rows(glass, count, monkeypatch):
    bqm, rows = glass[0], random_rows(glass[0], count)
    interrupter, spins = (
        threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]),
        polishing.as_spins,
    )
    once = iter([interrupter.start])
    monkeypatch.setattr(polishing, "as_spins", lambda values: (next(once, int)(), spins(values))[1])
    threads = threading.active_count()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            polish(bqm, rows, effort=1e9)
    finally:
        interrupter.join()
        signal.signal(signal.SIGINT, previous)
    assert threading.active_count() == threads
    check_valid(bqm, rows, caught.value.sampleset)
    assert caught.value.sampleset.first.energy < rows.first.energy


def test_progress_goes_to_standard_error(glass, capsys):
    polish(*glass, effort=0)
    assert capsys.readouterr() == ("", "")
    polish(*glass, effort=0, progress=True)
    printed = capsys.readouterr()
    assert not printed.out and "70 of 70 rows" in printed.err


@pytest.mark.parametrize("seconds", [0, math.inf])
def test_an_extra_parent_bounds_the_best_row(seconds):
    bqm, state = planted_grid(30, np.random.default_rng(0))
    rows = random_rows(bqm, 3).record.sample
    model, options = ModelArrays.from_bqm(bqm), Options(time_limit=seconds)
    values = polishing.polish_values(model, rows, state[None], options, effort=0)
    assert len(values) == 3
    assert state.tolist() in values.tolist()


SHORT_OF_MEMORY = """
import resource, numpy as np, dimod
from fasthare_ocean import polish
size = 200_000
ends = np.arange(size - 1)
bqm = dimod.BQM.from_numpy_vectors(np.ones(size), (ends, ends + 1, np.ones(size - 1)), 0, "SPIN")
rows = dimod.SampleSet.from_samples_bqm((np.ones((4, size), np.int8), range(size)), bqm)
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
for megabytes in range(20, 1000, 12):
    resource.setrlimit(resource.RLIMIT_AS, (used + megabytes * 2**20, resource.RLIM_INFINITY))
    try:
        polish(bqm, rows, effort=0.01)
        print("done")
        break
    except MemoryError:
        print("short")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
def test_lack_of_memory_is_a_memory_error():
    run = subprocess.run([sys.executable, "-c", SHORT_OF_MEMORY], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert run.stdout.startswith("short") and run.stdout.endswith("done\n")
