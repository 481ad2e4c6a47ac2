import json
import math
import pickle
from concurrent.futures import Future

import dimod
import numpy as np
import pytest
from dwave.samplers import SimulatedAnnealingSampler, SteepestDescentSolver
from dwave.system import (
    DWaveSampler,
    EmbeddingComposite,
    LazyFixedEmbeddingComposite,
    ReverseAdvanceComposite,
)
from dwave.system.testing import MockDWaveSampler

from fasthare_ocean import FastHareComposite, encode
from fasthare_ocean._encoding import tuning
from tests.encoding import models
from tests.loopback import LoopbackQPU

METHODS = {
    "sample_cqm": models.random_cqm,
    "sample_dqm": models.random_dqm,
    "sample_poly": models.random_polynomial,
}


def hard_cqm(size=14):
    """The paper's rules leave this one unsolved."""
    cqm = dimod.CQM.from_bqm(dimod.generators.ran_r(9, size, seed=1))
    cqm.add_variable("INTEGER", size, lower_bound=-2, upper_bound=3)
    cqm.objective.add_linear(size, -1)
    cqm.add_constraint([(v, 1) for v in range(size + 1)], "<=", -3, label=("sum", 0))
    cqm.add_constraint([(0, 1), (1, 1)], "==", 0, label="pair")
    return cqm


def assert_rows_are_true(sampleset, model):
    assert set(sampleset.variables) == set(model.variables)
    if isinstance(model, dimod.CQM):
        labels = list(sampleset.variables)
        expected = dimod.SampleSet.from_samples_cqm((sampleset.record.sample, labels), model)
        assert sampleset.info["constraint_labels"] == expected.info["constraint_labels"]
        assert (sampleset.record.is_satisfied == expected.record.is_satisfied).all()
        assert (sampleset.record.is_feasible == expected.record.is_feasible).all()
        assert sampleset.record.energy == pytest.approx(expected.record.energy)
    else:
        assert sampleset.record.energy == pytest.approx(model.energies(sampleset))


def best_feasible(sampleset):
    return sampleset.filter(lambda row: getattr(row, "is_feasible", True)).record.energy.min(
        initial=math.inf
    )


@pytest.mark.parametrize("options", [{}, {"rules": "paper"}, {"strict": True, "polish": True}])
@pytest.mark.parametrize("method", METHODS)
def test_results_agree_with_dimods_exact_solvers(method, options):
    sampler = FastHareComposite(SimulatedAnnealingSampler(), **options)
    for seed in range(100, 115):
        model = METHODS[method](seed)
        sampleset = getattr(sampler, method)(model, num_reads=4, seed=0, num_sweeps=50)
        stats, optimum = sampleset.info["fasthare"], models.optimum(model)
        assert_rows_are_true(sampleset, model)
        assert (len(sampleset), sampleset.vartype) == (4, models.all_states(model).vartype)
        assert stats["lower_bound"] is None or stats["lower_bound"] <= optimum + 1e-9
        assert not stats["infeasible"] or optimum == math.inf
        assert stats["solved"] or stats["infeasible"] or options.get("rules")
        if stats["solved"]:
            assert best_feasible(sampleset) == pytest.approx(optimum) == stats["upper_bound"]


def test_an_infeasible_model_returns_its_least_violating_rows_without_a_job():
    x, y, z = dimod.Binaries("xyz")
    cqm = dimod.CQM.from_bqm(x + y + z)
    cqm.add_constraint(x + y + z >= 4)
    sampleset = FastHareComposite(dimod.NullSampler()).sample_cqm(cqm)
    stats = sampleset.info["fasthare"]
    assert (stats["infeasible"], stats["solved"], stats["child_called"]) == (True, False, False)
    assert (sampleset.first.sample, sampleset.first.is_feasible) == (dict.fromkeys("xyz", 1), False)


@pytest.mark.parametrize("wrap", [lambda qpu: qpu, EmbeddingComposite, LazyFixedEmbeddingComposite])
def test_one_job_goes_to_a_qpu(wrap):
    cqm = hard_cqm()
    with LoopbackQPU("pegasus", 4) as server, DWaveSampler(**server.config) as qpu:
        sampler = FastHareComposite(wrap(qpu), rules="paper", polish=True)
        sampleset = sampler.sample_cqm(cqm, num_reads=5)
        assert sampleset.wait_id() == sampleset.info["problem_id"]
    assert len(server.jobs) == 1
    assert_rows_are_true(sampleset, cqm)
    assert best_feasible(sampleset) == sampleset.info["fasthare"]["upper_bound"]
    assert {"chain_break_fraction", "child_energy"} <= set(sampleset.record.dtype.names)


def test_a_model_is_fitted_and_keeps_its_bounds():
    cqm, child = hard_cqm(40), dimod.TrackingComposite(dimod.ExactSolver())
    sampleset = FastHareComposite(child, rules="paper", max_variables=6).sample_cqm(cqm)
    stats = sampleset.info["fasthare"]
    assert (len(child.input["bqm"].variables), stats["exact"], stats["solved"]) == (6, False, False)
    assert best_feasible(sampleset) == stats["upper_bound"]


def test_the_rows_stay_the_childs_unless_none_is_feasible():
    class Constant(dimod.NullSampler):
        def sample(self, bqm):
            rows = np.ones((2, len(bqm.variables)), np.int8), bqm.variables
            return dimod.SampleSet.from_samples_bqm(rows, bqm)

    sampleset = FastHareComposite(Constant(), rules="paper").sample_cqm(hard_cqm())
    assert list(sampleset.record.is_feasible) == [True, False]
    assert sampleset.info["fasthare"]["best_from"] == "reduction"
    poly = dimod.BinaryPolynomial(dimod.generators.ran_r(9, 14, seed=1).quadratic, "SPIN")
    sampleset = FastHareComposite(Constant(), rules="paper").sample_poly(poly)
    assert sampleset.first.energy > sampleset.info["fasthare"]["upper_bound"]


def test_it_neither_waits_for_the_child_nor_reads_the_model_later():
    class Late(dimod.NullSampler):
        def sample(self, bqm):
            self.answer = dimod.RandomSampler().sample(bqm, seed=0)
            return dimod.SampleSet.from_future(future)

    future, child, cqm = Future(), Late(), hard_cqm()
    sampleset = FastHareComposite(child, rules="paper").sample_cqm(cqm)
    assert not sampleset.done()
    cqm.clear()
    future.set_result(child.answer)
    assert_rows_are_true(sampleset, hard_cqm())


def test_results_serialise_and_their_penalties_encode():
    cqm = hard_cqm()
    sampleset = FastHareComposite(SteepestDescentSolver(), rules="paper").sample_cqm(cqm)
    text = json.dumps(sampleset.to_serializable())
    assert_rows_are_true(pickle.loads(pickle.dumps(sampleset)), cqm)
    again = dimod.SampleSet.from_serializable(json.loads(text))
    assert (again.record.sample == sampleset.record.sample).all()
    tuned, _ = encode(cqm, again.info["fasthare"]["penalties"])
    assert max(tuned.quadratic.values()) < max(encode(cqm)[0].quadratic.values()) / 4


def test_starting_states_are_in_the_models_variables():
    cqm = hard_cqm()
    start = FastHareComposite(dimod.NullSampler()).sample_cqm(cqm).first
    sampler = FastHareComposite(dimod.IdentitySampler(), rules="paper")
    assert sampler.sample_cqm(cqm, initial_states=start.sample).first.energy == start.energy
    qpu = MockDWaveSampler(topology_type="pegasus", topology_shape=[4], parameter_warnings=False)
    qpu.parameters["initial_state"] = qpu.parameters["reinitialize_state"] = []
    sampler = FastHareComposite(ReverseAdvanceComposite(EmbeddingComposite(qpu)), rules="paper")
    schedule = [[0, 1], [1, 0.5], [2, 1]]
    sampleset = sampler.sample_cqm(cqm, initial_state=start.sample, anneal_schedules=[schedule])
    starts = sampleset.record.initial_state, sampleset.variables
    assert cqm.objective.energies(starts)[0] == start.energy
    with pytest.raises(ValueError, match="missing variable 1"):
        sampler.sample_cqm(cqm, initial_state={0: 1})


@pytest.mark.parametrize("method", METHODS)
def test_fixed_variables_are_the_models(method):
    sample = getattr(FastHareComposite(dimod.NullSampler()), method)
    for seed in range(6):
        states = models.all_states(model := METHODS[method](seed))
        v, value = states.variables[-1], states.record.sample[-1, -1]
        optimum = best_feasible(states.filter(lambda row: row.sample[v] == value))  # noqa: B023
        sampleset = sample(model, fixed_variables={v: value})
        assert sampleset.first.sample[v] == value
        assert best_feasible(sampleset) == pytest.approx(optimum)
    for fixed in {v: 77}, {v: 0.5}, {"unknown": 1}:
        with pytest.raises(ValueError, match="fixed_variables"):
            sample(model, fixed_variables=fixed)


def test_strict_keeps_every_optimum():
    cqm = dimod.CQM()
    cqm.add_discrete("abcd")
    sampleset = FastHareComposite(dimod.ExactSolver(), strict=True).sample_cqm(cqm)
    assert len(sampleset.filter(lambda row: row.is_feasible).aggregate()) == 4


def test_a_solved_model_reaches_the_child_only_on_request(capsys):
    cqm, child = dimod.generators.random_knapsack(9, seed=0), MockDWaveSampler()
    stats = FastHareComposite(child).sample_cqm(cqm, verbose=True).info["fasthare"]
    assert (stats["solved"], stats["child_called"], *stats["removed"]) == (True, False, "highs")
    assert f"{stats['variables']} -> 0 variables" in capsys.readouterr().out
    sampleset = FastHareComposite(child, always_sample=True).sample_cqm(cqm, num_reads=3)
    assert sampleset.info["fasthare"]["child_called"]
    assert set(sampleset.record.energy) == {stats["upper_bound"]}


def test_a_childs_own_method_gets_the_call():
    class Own(dimod.NullSampler):
        def sample_cqm(self, *arguments, **keywords):
            return arguments, keywords

    for child in Own(), FastHareComposite(Own()):
        assert FastHareComposite(child).sample_cqm("cqm", 5, alpha=1) == (("cqm", 5), {"alpha": 1})


def test_failures_carry_the_models_incumbent(monkeypatch):
    cqm, qpu = hard_cqm(40), MockDWaveSampler(topology_type="pegasus", topology_shape=[2])
    with pytest.raises(ValueError, match="no embedding") as error:
        FastHareComposite(qpu, rules="paper").sample_cqm(cqm)
    assert cqm.check_feasible(error.value.incumbent.first.sample)

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(tuning.Tuning, "_search", interrupt)
    with pytest.raises(KeyboardInterrupt) as error:
        FastHareComposite(qpu, rules="paper").sample_cqm(cqm)
    assert cqm.check_feasible(error.value.incumbent.first.sample)


def test_no_time_still_gives_true_rows():
    cqm = dimod.generators.random_multi_knapsack(30, 3, seed=0)
    sampleset = FastHareComposite(SteepestDescentSolver(), time_limit=0).sample_cqm(cqm)
    assert_rows_are_true(sampleset, cqm)
    assert sampleset.info["fasthare"]["timed_out"]


@pytest.mark.parametrize(
    ("method", "model"),
    [
        ("sample_cqm", dimod.CQM()),
        ("sample_dqm", dimod.DQM()),
        ("sample_poly", dimod.BinaryPolynomial({}, "SPIN")),
    ],
)
def test_an_empty_model_is_solved(method, model):
    sampleset = getattr(FastHareComposite(dimod.ExactSolver()), method)(model)
    assert (sampleset.first.energy, sampleset.info["fasthare"]["solved"]) == (0, True)
