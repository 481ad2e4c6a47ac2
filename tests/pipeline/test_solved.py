"""A model that the reduction solves."""

import warnings
from functools import partial, wraps

import dimod
import minorminer
import numpy as np
import pytest
from dimod.exceptions import SamplerUnknownArgWarning
from dwave import samplers
from dwave.embedding.chain_breaks import discard, majority_vote
from dwave.embedding.chain_strength import scaled
from dwave.preprocessing import (
    ConnectedComponentsComposite,
    ScaleComposite,
    SpinReversalTransformComposite,
)
from dwave.samplers import PlanarGraphSolver, SteepestDescentSolver, TabuSampler
from dwave.system import (
    CutOffComposite,
    EmbeddingComposite,
    FixedEmbeddingComposite,
    LazyFixedEmbeddingComposite,
    ParallelEmbeddingComposite,
    ReverseAdvanceComposite,
    ReverseBatchStatesComposite,
)

from fasthare_ocean import FastHareComposite
from tests.pipelines import annealer, assert_samples_of, cored_model, minimum, mock_qpu, paper

pytestmark = pytest.mark.filterwarnings("error")

BQM = cored_model(1, 5)
STATE = dict.fromkeys(BQM.variables, 1)


def fixed(qpu):
    chains = EmbeddingComposite(mock_qpu()).sample(BQM, return_embedding=True)
    return FixedEmbeddingComposite(qpu, chains.info["embedding_context"]["embedding"])


def tiled(qpu):
    free, tiles = qpu.to_networkx_graph(), []
    for _ in range(3):
        tiles.append(minorminer.find_embedding(list(BQM.quadratic), free, random_seed=1))
        free.remove_nodes_from(set().union(*tiles[-1].values()))
    return ParallelEmbeddingComposite(qpu, embeddings=tiles)


def assert_optimal(sampleset, bqm):
    assert_samples_of(sampleset, bqm)
    assert set(sampleset.record.energy) == {minimum(bqm)}
    assert sampleset.info["fasthare"]["reduced_variables"] == 0


def test_a_descent_after_the_child_reports_its_own_steps_and_times():
    child = samplers.SteepestDescentComposite(EmbeddingComposite(mock_qpu()))
    bare, solved = (each.sample(BQM, num_reads=1) for each in (child, paper(child)))
    assert solved.data_vectors.keys() == bare.data_vectors.keys()
    assert solved.info["timing"] == dict.fromkeys(bare.info["timing"], 0)
    assert solved.first.num_steps == 0


def test_each_result_has_its_own_timing():
    sampler = paper(ScaleComposite(EmbeddingComposite(mock_qpu())))
    sampler.sample(BQM).info["timing"]["qpu_access_time"] = 5
    assert set(sampler.sample(BQM).info["timing"].values()) == {0}
    assert paper(dimod.ExactSolver()).sample(BQM).info.keys() == {"fasthare"}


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
    warnings.filterwarnings("ignore", "`row_stack`")  # NetworkX 3.2, in the planar solver
    bqm = dimod.BQM({}, {"ab": 1, "bc": 1, "cd": 1, "da": -1}, 0, "SPIN")
    child = dimod.TrackingComposite(PlanarGraphSolver())
    chip = dimod.StructureComposite(child, list(bqm.variables), list(bqm.quadratic))
    assert_optimal(paper(chip, always_sample=True).sample(bqm), bqm)
    assert child.input["bqm"] == bqm


def assert_like(found, bare, but=frozenset()):
    assert_optimal(found, BQM)
    assert found.record.num_occurrences.tolist() == [1] * bare.record.num_occurrences.sum()
    assert set(found.record.dtype.names) == set(bare.record.dtype.names) - but
    assert bare.info.keys() - {"problem_id"} <= found.info.keys()
    assert dimod.SampleSet.from_serializable(found.to_serializable()).first.energy == minimum(BQM)


@pytest.mark.parametrize("keywords", [{}, {"num_reads": 3}])
@pytest.mark.parametrize(
    "kind",
    [
        samplers.SimulatedAnnealingSampler,
        samplers.PathIntegralAnnealingSampler,
        samplers.RotorModelAnnealingSampler,
        samplers.SteepestDescentSolver,
        samplers.TabuSampler,
        samplers.RandomSampler,
        samplers.TreeDecompositionSolver,
        dimod.RandomSampler,
    ],
)
def test_result_has_the_parts_of_a_local_samplers(kind, keywords):
    class Unreachable(kind):
        @wraps(kind.sample)
        def sample(self, *_, **__):
            pytest.fail("the child was called")

    found, bare = paper(Unreachable()).sample(BQM, **keywords), kind().sample(BQM, **keywords)
    assert_like(found, bare)
    assert found.info.keys() == {*bare.info, "fasthare"}
    assert found.info.get("timing") == (
        bare.info.get("timing") and dict.fromkeys(bare.info["timing"], 0)
    )


def test_annealer_reports_the_schedule_that_it_was_given():
    info = paper(annealer()).sample(BQM, beta_range=(2, 3), beta_schedule_type="linear").info
    assert (info["beta_range"], info["beta_schedule_type"]) == ((2, 3), "linear")


SCHEDULES = [[[0, 1], [5, 0.5], [10, 1]]] * 2


@pytest.mark.parametrize(
    ("wrap", "keywords"),
    [
        (lambda q: SpinReversalTransformComposite(fixed(q)), {"num_spin_reversal_transforms": 4}),
        (lambda q: SpinReversalTransformComposite(fixed(q)), {"srts": np.ones((2, 6), bool)}),
        (lambda q: fixed(SpinReversalTransformComposite(q)), {"num_spin_reversal_transforms": 4}),
        (tiled, {"chain_strength": 2}),
        (lambda q: SpinReversalTransformComposite(tiled(q)), {"num_spin_reversal_transforms": 2}),
        (lambda q: dimod.TruncateComposite(annealer(), 2), {}),
        (lambda q: ConnectedComponentsComposite(annealer()), {}),
        (lambda q: ScaleComposite(fixed(q)), {"scalar": 0.5}),
        (lambda q: ReverseBatchStatesComposite(EmbeddingComposite(q)), {}),
        (lambda q: ReverseAdvanceComposite(EmbeddingComposite(q)), {"anneal_schedules": SCHEDULES}),
        (
            lambda q: fixed(ReverseAdvanceComposite(q)),
            {"anneal_schedules": SCHEDULES, "initial_state": STATE},
        ),
    ],
)
def test_result_has_the_reads_and_parts_that_composites_give(wrap, keywords):
    qpu = mock_qpu()
    tracker = dimod.TrackingComposite(wrap(qpu))
    found = paper(tracker).sample(BQM, num_reads=5, **keywords)
    assert not qpu.calls + tracker.inputs
    # The mock passes on a vector of the solver behind it, which no QPU has.
    assert_like(found, tracker.sample(BQM, num_reads=5, **keywords), but={"num_steps"})


def test_histogram_counts_the_reads_of_every_job_in_one_row():
    sampler = paper(SpinReversalTransformComposite(tiled(mock_qpu())))
    keywords = {"num_reads": 5, "num_spin_reversal_transforms": 2, "answer_mode": "histogram"}
    assert sampler.sample(BQM, **keywords).record.num_occurrences.tolist() == [30]


@pytest.mark.parametrize(
    "keywords",
    [
        {},
        {"chain_strength": 2.5, "chain_break_method": discard},
        {"chain_strength": dict.fromkeys(cored_model().variables, 3.0)},
        {"chain_strength": partial(scaled, prefactor=2)},
    ],
)
@pytest.mark.parametrize("wrap", [lambda qpu: qpu, EmbeddingComposite])
def test_embedding_context_has_the_settings_of_a_job(wrap, keywords):
    bqm, keywords = cored_model(6, 1), {"return_embedding": True, **keywords}
    found = FastHareComposite(wrap(mock_qpu())).sample(bqm, **keywords).info["embedding_context"]
    bare = EmbeddingComposite(mock_qpu()).sample(bqm, **keywords).info["embedding_context"]
    assert found.keys() == bare.keys()
    assert found["embedding"] == {}
    assert found["chain_break_method"] == bare["chain_break_method"]
    assert found["chain_strength"] == pytest.approx(bare["chain_strength"])


def test_each_way_to_mend_chains_has_its_rows():
    sampler = paper(EmbeddingComposite(mock_qpu()))
    record = sampler.sample(BQM, num_reads=2, chain_break_method=[majority_vote, discard]).record
    assert record.chain_break_method.tolist() == [0, 0, 1, 1]


@pytest.mark.parametrize(
    "kind",
    [
        SteepestDescentSolver,
        TabuSampler,
        samplers.SimulatedAnnealingSampler,
        samplers.TreeDecompositionSolver,
        lambda: samplers.SteepestDescentComposite(samplers.RandomSampler()),
    ],
)
def test_solved_and_sampled_results_can_be_joined(kind):
    hard = cored_model()
    easy = dimod.BQM(dict.fromkeys(hard.variables, 1), {}, 0, "SPIN")
    solved, sampled = (paper(kind()).sample(bqm, num_reads=2) for bqm in (easy, hard))
    assert solved.record.dtype == sampled.record.dtype
    assert len(dimod.concatenate([solved, sampled])) == 4


@pytest.mark.parametrize(
    "keywords",
    [
        {"schedule_sample_interval": 7},
        {"schedule_sample_interval": 2, "num_sweeps": 15, "num_sweeps_per_beta": 3},
        {"schedule_sample_interval": 2, "Hp_field": [1] * 5, "beta_schedule_type": "custom"},
        {"schedule_sample_interval": 50, "project_states": (True, False)},
    ],
)
@pytest.mark.parametrize(
    "kind", [samplers.PathIntegralAnnealingSampler, samplers.RotorModelAnnealingSampler]
)
def test_snapshots_are_of_no_variables_and_as_many_as_were_asked_for(kind, keywords):
    found, bare = (s.sample(BQM, num_reads=3, **keywords).info for s in (paper(kind()), kind()))
    assert found.keys() == {*bare, "fasthare"}
    assert found["statistics"].shape == (*bare["statistics"].shape[:2], 0)


def test_a_random_sampler_with_a_time_limit_fills_its_rows():
    sampler = paper(samplers.RandomSampler())
    assert len(sampler.sample(BQM, time_limit=1, max_num_samples=6)) == 6
    assert len(sampler.sample(BQM, time_limit=1, max_num_samples=6, num_reads=2)) == 2
    assert len(sampler.sample(BQM, max_num_samples=6)) == 1
