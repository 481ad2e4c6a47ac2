"""The usual pipelines under the default rules, on a model that they solve and one they do not."""

from functools import cache

import dimod
import hybrid
import numpy as np
import pytest
from dwave.preprocessing import (
    FixVariablesComposite,
    ScaleComposite,
    SpinReversalTransformComposite,
)
from dwave.samplers import SimulatedAnnealingSampler, SteepestDescentSolver, TabuSampler
from dwave.system import (
    AutoEmbeddingComposite,
    CutOffComposite,
    EmbeddingComposite,
    FixedEmbeddingComposite,
    LazyFixedEmbeddingComposite,
    ParallelEmbeddingComposite,
    ReverseAdvanceComposite,
    ReverseBatchStatesComposite,
)
from minorminer import busclique

from fasthare_ocean import FastHareComposite
from tests.pipelines import assert_samples_of, assert_shrunk, cored_model, minimum, mock_qpu

pytestmark = pytest.mark.filterwarnings("error")

SOLVED = cored_model(8, 8)
# A dense spin glass far beyond any exact search, with two variables hanging from it.
UNSOLVED = dimod.generators.ran_r(1, 130, seed=1)
UNSOLVED.add_quadratic_from({(0, 130): 1, (130, 131): -1})
UNSOLVED.relabel_variables({v: f"v{v}" for v in range(132)})
STATE = {f"v{i}": (-1) ** i for i in range(132)}
FAST = {"num_reads": 2, "num_sweeps": 10}


@cache
def large_qpu():
    return mock_qpu(size=12)


@cache
def clique():
    return busclique.find_clique_embedding(
        list(STATE), large_qpu().to_networkx_graph(), seed=0, use_cache=False
    )


def search(source, _):
    return {v: clique()[v] for edge in source for v in edge}


def embedded(qpu, kind=EmbeddingComposite):
    return kind(qpu, find_embedding=search)


def fixed(qpu):
    return FixedEmbeddingComposite(qpu, clique())


def assert_answers(sampleset, bqm):
    if bqm is UNSOLVED:
        assert_shrunk(sampleset, bqm)
    else:
        assert_samples_of(sampleset, bqm)
        assert sampleset.info["fasthare"]["reduced_variables"] == 0
        assert set(sampleset.record.energy) == {minimum(bqm)}


@pytest.fixture(params=[SOLVED, UNSOLVED], ids=["solved", "unsolved"])
def bqm(request):
    return request.param


@pytest.mark.parametrize(
    ("make_child", "keywords"),
    [
        (SimulatedAnnealingSampler, FAST),
        (SteepestDescentSolver, {"initial_states": [STATE, STATE]}),
        (TabuSampler, {"num_reads": 2, "tenure": 131, "timeout": 1}),
        (lambda: ScaleComposite(SimulatedAnnealingSampler()), FAST),
        (lambda: FastHareComposite(SimulatedAnnealingSampler()), FAST),
        (
            lambda: SpinReversalTransformComposite(SteepestDescentSolver()),
            {"num_spin_reversal_transforms": 2},
        ),
    ],
)
def test_classical_child(bqm, make_child, keywords):
    sampleset = FastHareComposite(make_child()).sample(bqm, **keywords)
    assert_answers(sampleset, bqm)
    assert len(sampleset) == 2


def test_hybrid_workflow(bqm):
    child = hybrid.HybridSampler(hybrid.Identity())
    assert_answers(FastHareComposite(child).sample(bqm, initial_sample=STATE), bqm)


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_fixed_variables(bqm, vartype):
    bqm, values = bqm.change_vartype(vartype, inplace=False), {"v1": 1, "v9": 1}
    sampler = FastHareComposite(FixVariablesComposite(SimulatedAnnealingSampler()))
    sampleset = sampler.sample(bqm, fixed_variables=values, **FAST)
    assert_samples_of(sampleset, bqm)
    assert all(sample[v] == 1 for sample in sampleset for v in values)


@pytest.mark.parametrize(
    ("wrap", "keywords"),
    [
        (lambda qpu: qpu, {"embedding_parameters": {"timeout": 0}}),
        (embedded, {}),
        (lambda qpu: embedded(qpu, AutoEmbeddingComposite), {}),
        (lambda qpu: embedded(qpu, LazyFixedEmbeddingComposite), {}),
        (lambda qpu: CutOffComposite(fixed(qpu), 0.01), {}),
        (lambda qpu: ParallelEmbeddingComposite(qpu, embeddings=[clique()]), {}),
        (lambda qpu: ReverseAdvanceComposite(fixed(qpu)), {"initial_state": STATE}),
        (lambda qpu: ReverseBatchStatesComposite(embedded(qpu)), {"initial_states": STATE}),
    ],
)
def test_logical_model_on_a_qpu(bqm, wrap, keywords):
    qpu = large_qpu()
    qpu.calls.clear()
    sampleset = FastHareComposite(wrap(qpu)).sample(bqm, **keywords)
    assert_answers(sampleset, bqm)
    assert bool(qpu.calls) == (bqm is UNSOLVED)
    assert all(len(sent) < sum(map(len, clique().values())) for sent, _ in qpu.calls)


@pytest.mark.parametrize("qubits", [12, None], ids=["solved", "unsolved"])
def test_native_model_below_and_above_a_spin_reversal(qubits):
    qpu = mock_qpu(size=4)
    graph = qpu.to_networkx_graph().subgraph(qpu.nodelist[:qubits])
    bqm = dimod.generators.ran_r(1, graph, seed=1)
    for sampler in (
        FastHareComposite(SpinReversalTransformComposite(qpu)),
        SpinReversalTransformComposite(FastHareComposite(qpu)),
    ):
        sampleset = sampler.sample(bqm, num_reads=3)
        assert_samples_of(sampleset, bqm)
        assert np.sum(sampleset.record.num_occurrences) == 3
    assert [len(sent) < len(bqm) for sent, _ in qpu.calls] == ([] if qubits else [True, True])
