"""Children from outside Ocean. The stand-ins have the habits of OpenJij's classes."""

import sys
from concurrent.futures import Future
from types import SimpleNamespace

import dimod
import pytest
from dwave.system import FixedEmbeddingComposite

from tests.pipelines import assert_samples_of, assert_shrunk, cored_model, mock_qpu, paper

BQM = cored_model()
STATE = {v: (-1) ** i for i, v in enumerate(BQM.variables)}


class Response(dimod.SampleSet):
    @property
    def states(self):
        return self.record.sample


class BaseSampler(dimod.Sampler):
    """Declares no keyword, and returns its start, which must have the model's size."""

    __module__ = "openjij.sampler.sampler"
    parameters = properties = None

    def __init__(self):
        self.parameters, self.properties = {}, {}

    def sample(self, bqm, num_reads=1, initial_state=None):
        state = dict.fromkeys(bqm.variables, 1) if initial_state is None else initial_state
        assert len(state) == len(bqm)
        if isinstance(state, list):
            state = dict(zip(sorted(bqm.variables), state, strict=True))
        return Response.from_samples_bqm([state] * num_reads, bqm)


class OwnMethods(BaseSampler):
    def sample_ising(self, h, J, *, beta):
        return self.sample(dimod.BQM.from_ising(h, J), num_reads=beta)

    def sample_qubo(self, Q, *, beta):
        return self.sample(dimod.BQM.from_qubo(Q), num_reads=beta)


@pytest.mark.parametrize("state", [STATE, [STATE[v] for v in sorted(STATE)]], ids=["dict", "list"])
@pytest.mark.parametrize("wrap", [lambda child: child, dimod.TrackingComposite])
def test_initial_state_has_the_size_of_the_reduced_model(wrap, state):
    sampleset = paper(wrap(BaseSampler())).sample(BQM, initial_state=state)
    assert_shrunk(sampleset, BQM)
    assert all(sampleset.first.sample[f"v{i}"] == STATE[f"v{i}"] for i in range(8))


def test_initial_state_below_chains():
    qpu = mock_qpu()
    chip = dimod.StructureComposite(BaseSampler(), qpu.nodelist, qpu.edgelist)
    chains = paper(qpu, strict=True, time_limit=0).sample(BQM, return_embedding=True)
    fixed = FixedEmbeddingComposite(chip, chains.info["embedding_context"]["embedding"])
    for child, state in (chip, [STATE[v] for v in sorted(STATE)]), (fixed, STATE):
        sample = paper(child).sample(BQM, initial_state=state).first.sample
        assert all(sample[f"v{i}"] == STATE[f"v{i}"] for i in range(8))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("bqm", [BQM, cored_model(1, 15)], ids=["sampled", "solved"])
def test_result_has_the_childs_class(bqm, monkeypatch):
    monkeypatch.setitem(sys.modules, "openjij", SimpleNamespace(Response=Response))
    response = paper(BaseSampler()).sample(bqm, num_reads=2)
    assert_samples_of(response, bqm)
    assert response.states.shape == (2, 16)


def test_solved_model_has_openjijs_times(monkeypatch):
    monkeypatch.setitem(sys.modules, "openjij", SimpleNamespace(Response=Response))
    info = paper(BaseSampler()).sample(cored_model(1, 15), num_reads=2).info
    assert (info["sampling_time"], info["execution_time"]) == (0, 0)
    assert info["list_exec_times"].tolist() == [0, 0]


def test_result_class_with_its_own_constructor():
    class Scored(dimod.SampleSet):
        def __init__(self, sampleset, score):
            super().__init__(sampleset.record, sampleset.variables, {}, sampleset.vartype)
            self.score = score

    child = SimpleNamespace(sample=lambda bqm: Scored(dimod.ExactSolver().sample(bqm), 7))
    sampleset = paper(child).sample(BQM)
    assert_shrunk(sampleset, BQM)
    assert sampleset.score == 7


def test_result_class_of_a_child_that_is_still_working():
    future = Future()
    response = paper(SimpleNamespace(sample=lambda _: Response.from_future(future))).sample(BQM)
    assert not response.done()
    future.set_result(BaseSampler().sample(BQM))
    assert response.states.shape == (1, 16)


@pytest.mark.parametrize("wrap", [lambda child: child, dimod.TrackingComposite, paper])
def test_childs_own_ising_and_qubo_methods_are_called(wrap):
    sampler, (h, J, _), (Q, _) = paper(wrap(OwnMethods())), BQM.to_ising(), BQM.to_qubo()
    ising, qubo = sampler.sample_ising(h, J, beta=3), sampler.sample_qubo(Q, beta=2)
    assert_shrunk(ising, dimod.BQM.from_ising(h, J))
    assert_shrunk(qubo, dimod.BQM.from_qubo(Q))
    assert (len(ising), len(qubo)) == (3, 2)


def test_model_class_that_leaves_out_zero_fields():
    model = SimpleNamespace(
        variables=["a", "b", "c"],
        linear={"b": 1.0},
        quadratic={("a", "b"): 2.0},
        offset=0.5,
        vartype=dimod.SPIN,
    )
    sampleset = paper(dimod.ExactSolver()).sample(model)
    assert (list(sampleset.variables), sampleset.first.energy) == (["a", "b", "c"], -2.5)
