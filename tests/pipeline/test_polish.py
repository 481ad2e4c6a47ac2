"""``polish=True``, the two bounds and the incumbent, through every kind of pipeline."""

import json
import pickle
from concurrent.futures import Future

import dimod
import numpy as np
import pytest
from dwave.preprocessing import FixVariablesComposite, SpinReversalTransformComposite
from dwave.samplers import RandomSampler, SimulatedAnnealingSampler
from dwave.system import EmbeddingComposite, ReverseAdvanceComposite

from fasthare_ocean import FastHareComposite
from fasthare_ocean._pipeline.stages import polish as stage
from tests.pipeline.test_other_packages import BaseSampler, Response
from tests.pipelines import assert_samples_of, assert_shrunk, cored_model, minimum, mock_qpu, paper
from tests.test_composite import Scripted

READS = {"num_reads": 5, "seed": 1}
SEARCH = {"embedding_parameters": {"random_seed": 1}}


def hard_model(vartype="SPIN", fields=True, seed=0):
    """A dense spin glass with a tail. Its biases round, and its labels are out of order."""
    rng = np.random.default_rng(seed)
    bqm = dimod.BQM(rng.normal(size=130) * fields, np.triu(rng.normal(size=(130, 130)), 1), "SPIN")
    bqm.add_quadratic_from({(0, 130): 0.3, (130, 131): -1e6 / 3})
    return bqm.relabel_variables({v: f"v{v}" for v in range(132)}).change_vartype(vartype)


def brief(child, **options):
    """Enough effort to find both bounds."""
    return FastHareComposite(child, effort=0.1, **options)


def assert_polished(polished, raw, bqm):
    assert_samples_of(polished, bqm)
    assert list(polished.variables) == list(raw.variables)
    assert (polished.record.child_energy == raw.record.energy).all()
    assert (polished.record.energy <= raw.record.energy).all()
    assert polished.data_vectors.keys() == {*raw.data_vectors, "child_energy"}
    for name in raw.data_vectors.keys() - {"energy"}:
        assert (polished.record[name] == raw.record[name]).all()


@pytest.mark.parametrize("fixed", [None, {"v3": 1, "v131": 1}])
@pytest.mark.parametrize(("vartype", "fields"), [("SPIN", False), ("BINARY", True)])
def test_rows_improve_and_the_best_is_within_the_bounds(vartype, fields, fixed):
    bqm, keywords = hard_model(vartype, fields), {"fixed_variables": fixed} if fixed else {}
    raw = brief(RandomSampler()).sample(bqm, **READS, **keywords)
    polished = brief(RandomSampler(), polish=True).sample(bqm, **READS, **keywords)
    assert_polished(polished, raw, bqm)
    stats = polished.info["fasthare"]
    assert ("unpinned" in stats) == (not fields and not fixed)
    assert stats["lower_bound"] <= polished.first.energy <= stats["upper_bound"] < raw.first.energy
    assert (polished.record.energy < raw.record.energy).all()
    assert len(polished.aggregate()) > 1
    assert all(row[v] == x for row in polished.samples() for v, x in (fixed or {}).items())

    saved = dimod.SampleSet.from_serializable(json.loads(json.dumps(polished.to_serializable())))
    assert (saved.record.child_energy == raw.record.energy).all()


@pytest.mark.parametrize(("vartype", "fields"), [("SPIN", False), ("BINARY", True)])
def test_the_incumbent_counts_even_if_the_reduced_model_rounds_it_away(
    vartype, fields, monkeypatch
):
    monkeypatch.setattr(stage, "polish_values", lambda _, values, *__, **___: values)
    bqm = hard_model(vartype, fields)
    polished = brief(RandomSampler(), polish=True).sample(bqm, **READS)
    assert_samples_of(polished, bqm)
    assert polished.first.energy == polished.info["fasthare"]["upper_bound"]
    assert np.count_nonzero(polished.record.energy < polished.record.child_energy) == 1


def test_nothing_is_polished_before_it_is_read(monkeypatch):
    future, bqm = Future(), cored_model()
    child = Scripted(lambda _: dimod.SampleSet.from_future(future))
    sampleset = paper(child, polish=True).sample(bqm)
    assert not sampleset.done()
    future.set_result(RandomSampler().sample(child.bqm, **READS))
    child.bqm.scale(-1)
    bqm.scale(-1)
    assert sampleset.first.energy == minimum(cored_model()) < sampleset.record.child_energy.min()

    monkeypatch.setattr(stage, "polish_values", lambda *_, **__: pytest.fail("too early"))
    assert paper(RandomSampler(), polish=True).sample(bqm).done()


@pytest.mark.parametrize("always_sample", [False, True])
@pytest.mark.parametrize("mode", ["raw", "histogram"])
def test_a_solved_model_has_the_vector_too(always_sample, mode):
    bqm = cored_model(vartype="BINARY")
    bqm.scale(0.1)
    sampler = FastHareComposite(mock_qpu(), polish=True, always_sample=always_sample)
    sampleset = sampler.sample(bqm, num_reads=4, answer_mode=mode)
    stats, record = sampleset.info["fasthare"], sampleset.record
    assert record.num_occurrences.sum() == 4
    assert {*record.energy, *record.child_energy, stats["lower_bound"]} == {stats["upper_bound"]}


def test_no_rows_stay_none():
    sampleset = brief(dimod.NullSampler(), polish=True).sample(hard_model())
    assert (len(sampleset.record.child_energy), len(sampleset.variables)) == (0, 132)


@pytest.mark.filterwarnings("ignore:Ignoring unknown kwarg")
@pytest.mark.parametrize(
    ("wrap", "keywords"),
    [
        (lambda qpu: qpu, {"answer_mode": "histogram", "num_reads": 9}),
        (
            lambda qpu: ReverseAdvanceComposite(EmbeddingComposite(qpu)),
            {"initial_state": dict.fromkeys(cored_model().variables, 1)},
        ),
        (lambda qpu: SpinReversalTransformComposite(EmbeddingComposite(qpu), seed=0), {}),
    ],
)
def test_a_qpus_vectors_and_counts_stay(wrap, keywords):
    bqm = cored_model()

    def sample(**options):
        qpu = mock_qpu()
        qpu.substitute_sampler, qpu.substitute_kwargs = RandomSampler(), {"seed": 0}
        return paper(wrap(qpu), **options).sample(bqm, **SEARCH, **keywords)

    raw, polished = sample(), sample(polish=True)
    assert_polished(polished, raw, bqm)
    assert polished.first.energy == minimum(bqm) < raw.first.energy


@pytest.mark.parametrize("fixed", [None, {"v2": -1}])
def test_an_unreduced_call_is_polished_and_has_no_bounds(fixed):
    bqm = cored_model()
    child = Scripted(lambda model: RandomSampler().sample(model, **READS))
    with pytest.warns(UserWarning, match="unreduced"):
        raw, polished = (
            FastHareComposite(child, polish=on).sample(bqm, auto_scale=False, fixed_variables=fixed)
            for on in (False, True)
        )
    assert_polished(polished, raw, bqm)
    stats = polished.info["fasthare"]
    assert (stats["lower_bound"], stats["upper_bound"]) == (None, None)
    bqm.fix_variables(fixed or {})
    assert polished.first.energy == minimum(bqm) < raw.first.energy


def test_qubits_that_are_fixed_below_an_embedding_stay_fixed():
    qpu, bqm = mock_qpu(), dimod.BQM({"a": 1}, {}, 0, "SPIN")
    qubit = qpu.nodelist[0]
    child = EmbeddingComposite(FixVariablesComposite(qpu), lambda *_: {"a": [qubit]})
    with (
        pytest.warns(UserWarning, match="unreduced"),
        pytest.warns(UserWarning, match="unpolished"),
    ):
        sampleset = FastHareComposite(child, polish=True).sample(bqm, fixed_variables={qubit: 1})
    assert sampleset.first.energy == sampleset.first.child_energy == 1


def test_the_result_keeps_the_childs_class():
    bqm = cored_model()
    sampleset = paper(BaseSampler(), polish=True).sample(bqm)
    assert type(sampleset) is Response
    assert sampleset.first.energy == minimum(bqm) < sampleset.first.child_energy


def test_both_options_survive_a_pickle():
    sampler = pickle.loads(pickle.dumps(brief(SimulatedAnnealingSampler(), polish=True)))
    assert sampler._options.effort == 0.1
    assert "child_energy" in sampler.sample(cored_model()).data_vectors


def test_effort_decides_whether_the_child_is_needed():
    bqm = dimod.generators.ran_r(1, 40, seed=0)
    bqm.add_quadratic(0, 40, 1)
    assert_shrunk(FastHareComposite(RandomSampler(), effort=1e-6).sample(bqm), bqm)
    solved = FastHareComposite(RandomSampler(), effort=np.inf, time_limit=60).sample(bqm)
    assert solved.info["fasthare"]["reduced_variables"] == 0


@pytest.mark.parametrize("fixed", [None, {"v3": -1}])
@pytest.mark.parametrize("wrap", [lambda qpu: qpu, lambda qpu: EmbeddingComposite(qpu, no_chains)])
def test_a_model_that_is_too_large_still_gives_its_incumbent(wrap, fixed):
    bqm = hard_model()
    with pytest.raises(ValueError, match=r"(?s)no embedding found.*KerberosSampler") as caught:
        brief(wrap(mock_qpu(size=2))).sample(bqm, fixed_variables=fixed)
    incumbent = pickle.loads(pickle.dumps(caught.value)).incumbent
    assert_samples_of(incumbent, bqm)
    assert incumbent.first.sample.items() >= (fixed or {}).items()
    assert caught.match(f"has energy {incumbent.first.energy:.15g}: .*'incumbent'")


def no_chains(*_):
    return {}


def test_the_error_has_an_incumbent_even_if_the_rules_made_no_search():
    with pytest.raises(ValueError, match="max_variables='auto'") as caught:
        paper(mock_qpu(size=2)).sample(hard_model())
    assert_samples_of(caught.value.incumbent, hard_model())
