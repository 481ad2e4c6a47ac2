"""A model that the reduction solves."""

import dimod
import pytest
from dimod.exceptions import SamplerUnknownArgWarning
from dwave.preprocessing import ScaleComposite, SpinReversalTransformComposite
from dwave.samplers import PlanarGraphSolver, SteepestDescentSolver, TabuSampler
from dwave.system import (
    CutOffComposite,
    EmbeddingComposite,
    FixedEmbeddingComposite,
    LazyFixedEmbeddingComposite,
    ReverseAdvanceComposite,
)

from tests.pipelines import annealer, assert_samples_of, cored_model, minimum, mock_qpu, paper

pytestmark = pytest.mark.filterwarnings("error")

BQM = cored_model(1, 5)
STATE = dict.fromkeys(BQM.variables, 1)


def fixed(qpu):
    chains = EmbeddingComposite(mock_qpu()).sample(BQM, return_embedding=True)
    return FixedEmbeddingComposite(qpu, chains.info["embedding_context"]["embedding"])


def assert_optimal(sampleset, bqm):
    assert_samples_of(sampleset, bqm)
    assert set(sampleset.record.energy) == {minimum(bqm)}
    assert sampleset.info["fasthare"]["reduced_variables"] == 0


def test_only_a_qpu_has_timing_and_each_result_its_own():
    sampler = paper(ScaleComposite(EmbeddingComposite(mock_qpu())))
    sampler.sample(BQM).info["timing"]["qpu_access_time"] = 5
    assert set(sampler.sample(BQM).info["timing"].values()) == {0}
    assert paper(annealer()).sample(BQM).info.keys() == {"fasthare"}


@pytest.mark.parametrize("wrap", [lambda qpu: qpu, EmbeddingComposite, fixed])
def test_follows_the_default_for_returning_embeddings(wrap, monkeypatch):
    sampler = paper(wrap(mock_qpu()))
    assert "embedding_context" not in sampler.sample(BQM).info
    monkeypatch.setattr(EmbeddingComposite, "return_embedding_default", True)
    assert "embedding_context" in sampler.sample(BQM).info
    assert "embedding_context" not in sampler.sample(BQM, return_embedding=False).info


def test_default_can_be_set_through_the_composite():
    sampler = paper(EmbeddingComposite(mock_qpu()))
    sampler.return_embedding_default = True
    assert "embedding_context" in sampler.sample(BQM).info


def test_warns_of_a_keyword_that_nothing_declares():
    with pytest.warns(SamplerUnknownArgWarning, match="num_raeds") as caught:
        paper(mock_qpu()).sample_ising({"a": 1}, {}, num_raeds=5, num_reads=2, chain_strength=1)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize(
    "wrap",
    [
        lambda qpu: qpu,
        EmbeddingComposite,
        LazyFixedEmbeddingComposite,
        fixed,
        lambda qpu: SpinReversalTransformComposite(fixed(qpu)),
        lambda qpu: CutOffComposite(EmbeddingComposite(qpu), 0.1),
    ],
)
def test_always_sample_sends_one_chain(wrap, vartype):
    qpu, bqm = mock_qpu(), BQM.change_vartype(vartype, inplace=False)
    sampleset = paper(wrap(qpu), always_sample=True).sample(bqm, num_reads=4)
    assert_optimal(sampleset, bqm)
    assert sampleset.record.num_occurrences.sum() == 4
    ((submitted, _),) = qpu.calls
    assert 1 <= len(submitted) <= 2


def test_token_problem_does_not_become_the_lazy_embedding():
    lazy = LazyFixedEmbeddingComposite(mock_qpu())
    paper(lazy, always_sample=True).sample(dimod.BQM("SPIN"))
    paper(lazy, always_sample=True).sample(BQM)
    assert lazy.embedding.keys() == set(BQM.variables)


def test_always_sample_translates_the_keywords():
    def sample(child, **keywords):
        sampleset = paper(child, always_sample=True).sample(BQM, **keywords)
        assert_optimal(sampleset, BQM)
        return sampleset.record

    assert sample(SteepestDescentSolver(), initial_states=[STATE] * 3).num_steps.shape == (3,)
    assert len(sample(TabuSampler(), tenure=4, timeout=1, num_reads=2)) == 2
    assert len(sample(dimod.TruncateComposite(annealer(), 2), num_reads=9)) == 2
    record = sample(ReverseAdvanceComposite(fixed(mock_qpu())), initial_state=STATE)
    assert record.initial_state.shape == record.sample.shape


@pytest.mark.parametrize("make_child", [annealer, mock_qpu])
def test_always_sample_without_a_free_variable(make_child):
    sampler = paper(make_child(), always_sample=True)
    sampleset = sampler.sample(BQM, fixed_variables=STATE)
    assert sampleset.first.sample == STATE
    assert sampleset.info.keys() & {"problem_id", "beta_range"}
    assert sampler.sample(dimod.BQM({}, {}, 2, "SPIN")).record.energy.tolist() == [2]


@pytest.mark.parametrize("fixed_variables", [None, dict.fromkeys("abcd", 1)])
def test_token_problem_without_fields_stays_on_the_childs_graph(fixed_variables):
    bqm = dimod.BQM(dict.fromkeys("abcd", 0), {}, 0, "SPIN")
    bqm.add_quadratic_from({"ac": -1, "bd": -2})
    child = annealer()
    chip = dimod.StructureComposite(child, list("abcd"), [("a", "c"), ("b", "d")])
    sampleset = paper(chip, always_sample=True).sample(bqm, fixed_variables=fixed_variables)
    assert_optimal(sampleset, bqm)
    assert child.input["bqm"] == dimod.BQM({}, {"ac": -1}, 0, "SPIN")


def test_model_is_its_own_token_if_no_smaller_one_serves():
    bqm = dimod.BQM({}, {"ab": 1, "bc": 1, "cd": 1, "da": -1}, 0, "SPIN")
    child = dimod.TrackingComposite(PlanarGraphSolver())
    chip = dimod.StructureComposite(child, list(bqm.variables), list(bqm.quadratic))
    assert_optimal(paper(chip, always_sample=True).sample(bqm), bqm)
    assert child.input["bqm"] == bqm
