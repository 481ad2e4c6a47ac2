"""What ``info["fasthare"]`` says of who did what, and results that threads share."""

import json
import pickle
import threading
import warnings
from concurrent.futures import Future, ThreadPoolExecutor

import dimod
import pytest
from dwave import samplers
from dwave.system import AutoEmbeddingComposite, EmbeddingComposite, LazyFixedEmbeddingComposite

from fasthare_ocean import FastHareComposite
from fasthare_ocean._pipeline.stages import polish as stage
from tests.pipeline.test_polish import READS, brief, hard_model
from tests.pipelines import cored_model, mock_qpu, native_model, paper
from tests.test_composite import Scripted


def stats_of(sampler, bqm, **keywords):
    return json.loads(json.dumps(sampler.sample(bqm, **keywords).info["fasthare"]))


@pytest.mark.parametrize("always_sample", [False, True])
def test_a_solved_model_is_the_reductions(always_sample):
    stats = stats_of(paper(mock_qpu(), always_sample=always_sample), cored_model(1, 5))
    assert (stats["solved"], stats["best_from"]) == (True, "reduction")
    assert stats["child_called"] == stats["qubits"] == stats["longest_chain"] == always_sample


def test_the_best_goes_to_the_first_that_reached_it():
    def best_from(sampler, bqm=None, **keywords):
        return stats_of(sampler, bqm or cored_model(), **keywords)["best_from"]

    assert best_from(paper(dimod.ExactSolver(), polish=True)) == "child"
    assert best_from(paper(samplers.RandomSampler(), polish=True), seed=0) == "polish"
    assert best_from(paper(dimod.NullSampler())) is None
    assert best_from(brief(samplers.RandomSampler()), hard_model()) == "reduction"
    start = {
        "initial_states": FastHareComposite(samplers.RandomSampler(), polish=True).sample(
            hard_model()
        )
    }
    assert (
        best_from(FastHareComposite(dimod.IdentitySampler(), polish=True), hard_model(), **start)
        == "reduction"
    )


def test_a_classical_child_has_no_qubits_and_polishing_has_its_time():
    plain, polished = (
        stats_of(paper(dimod.ExactSolver(), polish=on), cored_model()) for on in (0, 1)
    )
    assert (plain["solved"], plain["child_called"]) == (False, True)
    assert (plain["qubits"], plain["longest_chain"], plain["embedding_seconds"]) == (None, None, 0)
    assert plain["polishing_seconds"] == 0 < polished["polishing_seconds"]


@pytest.mark.parametrize(
    "wrap",
    [lambda qpu: qpu, EmbeddingComposite, AutoEmbeddingComposite, LazyFixedEmbeddingComposite],
)
def test_qubits_are_those_of_the_job(wrap):
    qpu = mock_qpu()
    info = paper(wrap(qpu)).sample(cored_model(), return_embedding=True).info
    stats, chains = info["fasthare"], info["embedding_context"]["embedding"]
    assert stats["qubits"] == len(qpu.calls[-1][0])
    used = [chain for chain in chains.values() if chain[0] in qpu.calls[-1][0].variables]
    assert stats["longest_chain"] == max(map(len, used)) > 1
    assert stats["embedding_seconds"] > 0


@pytest.mark.parametrize("wrap", [lambda qpu: qpu, AutoEmbeddingComposite])
def test_a_model_on_the_chip_has_chains_of_one(wrap):
    qpu = mock_qpu()
    stats = stats_of(paper(wrap(qpu)), native_model(qpu))
    assert (stats["qubits"], stats["longest_chain"]) == (len(qpu.calls[-1][0]), 1)


def test_a_number_for_polish_is_the_effort(monkeypatch):
    efforts, polish = [], stage.polish_values
    monkeypatch.setattr(
        stage, "polish_values", lambda *a, **k: efforts.append(a[-1]) or polish(*a, **k)
    )
    for value in True, 0.25, 3, 0:
        paper(samplers.RandomSampler(), polish=value).sample(cored_model(), **READS).resolve()
    assert efforts == [1, 0.25, 3]


@pytest.mark.parametrize("is_late", [False, True])
def test_two_threads_read_one_result_which_is_polished_once(is_late, monkeypatch):
    calls, polish, future, gate = [], stage.polish_values, Future(), threading.Barrier(2)
    monkeypatch.setattr(stage, "polish_values", lambda *a, **k: calls.append(1) or polish(*a, **k))
    random = samplers.RandomSampler().sample
    child = Scripted(lambda bqm: dimod.SampleSet.from_future(future) if is_late else random(bqm))
    sampleset = paper(child, polish=True).sample(hard_model())
    future.set_result(random(child.bqm))
    with ThreadPoolExecutor(2) as pool:
        one, other = pool.map(lambda _: (gate.wait(), sampleset.record)[1], range(2))
    assert one is other
    assert calls == [1]
    assert pickle.loads(pickle.dumps(sampleset)) == sampleset


def test_strict_calls_that_overlap_leave_the_warning_filters_as_they_were():
    entered, first_left = threading.Event(), threading.Event()
    bqm, before = dimod.BQM({}, {"ab": -1}, 0, "SPIN"), list(warnings.filters)

    def second(model):
        entered.set()
        first_left.wait(30)
        return dimod.ExactSolver().sample(model)

    def first(model):
        pool.submit(paper(Scripted(second), strict=True).sample, bqm)
        assert entered.wait(30)
        return dimod.ExactSolver().sample(model)

    with ThreadPoolExecutor(1) as pool:
        paper(Scripted(first), strict=True).sample(bqm)
        first_left.set()
    assert warnings.filters == before
