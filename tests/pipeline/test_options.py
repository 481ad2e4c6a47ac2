"""The composite's options as attributes, and as keywords that were meant to be options."""

import inspect
import pickle

import dimod
import pytest
from dimod.exceptions import SamplerUnknownArgWarning
from dwave.samplers import RandomSampler

from fasthare_ocean import FastHareComposite, reduce_bqm
from fasthare_ocean._pipeline import call
from fasthare_ocean._pipeline.finder import Finder
from fasthare_ocean._pipeline.settings import OPTION_NAMES, Settings
from tests.pipelines import assert_samples_of, cored_model, mock_qpu, native_model, paper
from tests.test_composite import Scripted

pytestmark = pytest.mark.filterwarnings("error")


def test_every_argument_is_an_attribute_with_its_default():
    sampler = FastHareComposite(dimod.ExactSolver())
    _, *arguments = inspect.signature(FastHareComposite).parameters.values()
    assert {each.name for each in arguments} == OPTION_NAMES <= set(dir(sampler))
    assert [getattr(sampler, each.name) for each in arguments] == [a.default for a in arguments]


def test_assigned_options_take_effect_and_pickle():
    inner = FastHareComposite(RandomSampler(), rules=[])
    sampler = FastHareComposite(inner)
    sampler.rules, sampler.polish = "paper", 0.5
    sampler = pickle.loads(pickle.dumps(sampler))
    sampleset = sampler.sample(cored_model())
    assert sampleset.info["fasthare"]["reduced_variables"] == 8
    assert "child_energy" in sampleset.data_vectors
    assert (sampler.rules, sampler.polish, sampler.child.polish) == ("paper", 0.5, False)


@pytest.mark.parametrize(
    ("name", "value"), [("rules", "best"), ("embed", "no"), ("polish", -1), ("polish", 1e999)]
)
def test_a_bad_value_is_refused_and_changes_nothing(name, value):
    sampler = FastHareComposite(dimod.ExactSolver())
    before = getattr(sampler, name)
    with pytest.raises((TypeError, ValueError), match=name):
        setattr(sampler, name, value)
    assert getattr(sampler, name) == before


def test_a_childs_attribute_of_the_same_name_stays_the_childs():
    child = Scripted(dimod.ExactSolver().sample)
    child.rules = "house rules"
    sampler = paper(child)
    with pytest.warns(UserWarning, match="child's own 'rules'"):
        sampler.rules = "none"
    assert sampler.rules == child.rules == "none"
    assert sampler.sample(cored_model()).info["fasthare"]["reduced_variables"] == 8


def test_a_subclass_sets_options_and_may_use_their_names_for_other_things():
    class Own(FastHareComposite):
        def __init__(self, child):
            self.effort = "high"
            super().__init__(child)
            self.progress, self.rules = [], "paper"

    sampler = Own(dimod.ExactSolver())
    assert (sampler.effort, sampler.progress) == ("high", [])
    assert sampler.sample(cored_model()).info["fasthare"]["reduced_variables"] == 8


@pytest.mark.parametrize("bqm", [cored_model(), cored_model(1, 3)], ids=["sampled", "solved"])
@pytest.mark.parametrize("name", sorted(OPTION_NAMES - {"alpha"}))
def test_an_option_in_the_call_warns_once_unless_the_child_declares_it(name, bqm):
    child = Scripted(dimod.ExactSolver().sample)
    with pytest.warns(SamplerUnknownArgWarning, match=f"assign sampler.{name}") as caught:
        paper(child).sample(bqm, **{name: 1})
    assert [warning.filename for warning in caught] == [__file__]
    child.parameters[name] = []
    paper(child).sample(bqm, **{name: 1})


def test_a_finished_reduction_is_used_unless_the_call_rules_it_out():
    def shrunk(child, **keywords):
        task = call.prepare(child, "sample", bqm, (), keywords, Settings().updated(rules="paper"))
        finder = Finder(task.settings, {})
        task, shrunk = call.shrink(task, finder, ready)
        assert_samples_of(call.submit(task, shrunk, finder), bqm)
        return shrunk.reduction

    bqm = native_model(qpu := mock_qpu())
    ready = reduce_bqm(bqm, "quick")
    assert shrunk(RandomSampler()) is ready
    assert shrunk(RandomSampler(), fixed_variables={qpu.nodelist[0]: 1}) is not ready
    assert shrunk(qpu) is not ready  # It has couplers that the chip lacks.
