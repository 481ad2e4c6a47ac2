"""The composite's contract with its caller and with an unstructured child."""

import copy
import json
import pickle
import subprocess
import sys
import unittest
from concurrent.futures import Future, ThreadPoolExecutor

import dimod
import numpy as np
import pytest
from dwave.preprocessing import ConnectedComponentsComposite, ScaleComposite
from dwave.samplers import SimulatedAnnealingSampler
from dwave.system import EmbeddingComposite

from fasthare_ocean import FastHareComposite, reduce_bqm
from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._options import Options
from tests.pipelines import (
    annealer,
    assert_samples_of,
    assert_shrunk,
    cored_model,
    minimum,
    mock_qpu,
    paper,
)


class Scripted(dimod.Sampler):
    """A child that answers with a function of the model."""

    parameters = None
    properties = None

    def __init__(self, answer):
        self.parameters, self.properties = {}, {"colour": "blue"}
        self.answer = answer
        self.closed = False

    def sample(self, bqm, **keywords):
        self.bqm, self.keywords = bqm, keywords
        return self.answer(bqm)

    def close(self):
        self.closed = True


def unreachable():
    child = Scripted(lambda bqm: pytest.fail("the child was called"))
    child.parameters = {"num_reads": [], "answer_mode": [], "initial_states": [], "fast_anneal": []}
    return child


@dimod.testing.load_sampler_bqm_tests(FastHareComposite(dimod.ExactSolver()))
@dimod.testing.load_sampler_bqm_tests(lambda: paper(dimod.ExactSolver(), strict=True))
class TestDimodSamplerSuite(unittest.TestCase):
    def test_api(self):
        for child in (dimod.ExactSolver(), mock_qpu()):
            dimod.testing.assert_sampler_api(FastHareComposite(child))
            dimod.testing.assert_composite_api(FastHareComposite(child))


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("dtype", [np.float32, np.float64, object])
@pytest.mark.parametrize(
    "label", [int, str, lambda v: (v, "x"), lambda v: [v, str(v), frozenset([v])][v % 3]]
)
def test_finds_the_optimum(vartype, dtype, label):
    model = cored_model(vartype=vartype, label=label)
    bqm, state = dimod.BQM(model, dtype=dtype), dict.fromkeys(model.variables, 1)
    sampleset = paper(dimod.ExactSolver()).sample(bqm)
    assert_shrunk(sampleset, bqm)
    assert list(sampleset.variables) == list(dimod.SampleSet.from_samples_bqm(state, bqm).variables)
    assert sampleset.first.energy == minimum(model)
    assert bqm == model


@pytest.mark.parametrize("rules", ["paper", "quick", ["star", "roof"]])
def test_child_gets_the_reduced_model(rules):
    bqm, child = cored_model(40, 40), annealer()
    assert_shrunk(FastHareComposite(child, rules=rules).sample(bqm, num_sweeps=10), bqm)
    assert child.input["bqm"] == reduce_bqm(bqm, rules).bqm


def test_views_ising_and_qubo():
    sampler, bqm = paper(dimod.ExactSolver()), cored_model()
    h, J, offset = bqm.to_ising()
    assert sampler.sample_ising(h, J).first.energy + offset == minimum(bqm)
    Q, offset = bqm.to_qubo()
    assert sampler.sample_qubo(Q).first.energy + offset == minimum(bqm)
    assert_shrunk(sampler.sample(bqm.binary), bqm.binary)
    assert sampler.sample_ising([1, 0, -2], {}).first.energy == -3


def test_strict_yields_every_ground_state():
    bqm = cored_model(6, 4)
    bqm.add_linear_from((v, -bias) for v, bias in list(bqm.iter_linear()))
    found = paper(dimod.ExactSolver(), strict=True).sample(bqm)
    assert_shrunk(found, bqm)
    assert len(found.lowest()) == len(dimod.ExactSolver().sample(bqm).lowest()) > 1


@pytest.mark.parametrize("dtype", [np.int8, np.int32, np.float64])
def test_keeps_all_but_the_energies_of_a_careless_child(dtype):
    def answer(bqm):
        labels = list(bqm.variables)[::-1]
        values = np.random.default_rng(0).choice([-1, 1], (4, len(labels))).astype(dtype)
        child.samples = dimod.SampleSet.from_samples(
            (values, labels),
            "SPIN",
            energy=-1e9,
            num_occurrences=[4, 1, 3, 2],
            info={"timing": {"total": 7}},
            sort_labels=False,
            extra=np.arange(8).reshape(4, 2),
        )
        return child.samples

    bqm, child = cored_model(), Scripted(answer)
    sampleset = paper(child).sample(bqm)
    assert_shrunk(sampleset, bqm)
    kept = dimod.keep_variables(sampleset, list(child.samples.variables))
    np.testing.assert_array_equal(kept.record.sample, child.samples.record.sample)
    assert sampleset.record.num_occurrences.tolist() == [4, 1, 3, 2]
    np.testing.assert_array_equal(sampleset.record.extra, child.samples.record.extra)
    assert sampleset.info["timing"] == {"total": 7}
    assert "fasthare" not in child.samples.info
    again = dimod.SampleSet.from_serializable(json.loads(json.dumps(sampleset.to_serializable())))
    assert again == sampleset


def test_does_not_wait_and_ignores_later_changes_to_the_model():
    future, bqm = Future(), cored_model()
    child = Scripted(lambda _: dimod.SampleSet.from_future(future))
    sampleset = paper(child).sample(bqm)
    assert not sampleset.done()
    original = bqm.copy()
    bqm.scale(-5)
    bqm.remove_variable("v0")
    future.set_result(dimod.ExactSolver().sample(child.bqm))
    assert sampleset.done()
    assert_shrunk(sampleset, original)


def test_the_childs_error_comes_through():
    future = Future()
    sampleset = paper(Scripted(lambda _: dimod.SampleSet.from_future(future))).sample(cored_model())
    future.set_exception(ConnectionError("lost"))
    with pytest.raises(ConnectionError, match="lost"):
        sampleset.resolve()


@pytest.mark.parametrize(
    ("spoil", "message"),
    [(lambda sample: dict(list(sample.items())[1:]), "missing"), (lambda s: s | {"v0": 3}, "3")],
)
def test_rejects_samples_that_are_not_the_models(spoil, message):
    child = Scripted(
        lambda bqm: dimod.SampleSet.from_samples(spoil(dict.fromkeys(bqm.variables, 1)), "SPIN", 0)
    )
    with pytest.raises(ValueError, match=message):
        paper(child).sample(cored_model()).resolve()


@pytest.mark.parametrize(
    ("keywords", "occurrences"),
    [
        ({}, [1]),
        ({"num_reads": None}, [1]),
        ({"num_reads": 3}, [1, 1, 1]),
        ({"num_reads": 3, "answer_mode": "histogram"}, [3]),
        ({"initial_states": [{"a": 1, "b": 1}, {"a": 1, "b": -1}]}, [1, 1]),
    ],
)
def test_answers_a_solved_model_itself(keywords, occurrences):
    bqm = dimod.BQM({"a": 1}, {"ab": 2}, 5, "SPIN")
    sampleset = FastHareComposite(unreachable()).sample(bqm, **keywords)
    assert sampleset.done()
    assert_samples_of(sampleset, bqm)
    assert sampleset.record.num_occurrences.tolist() == occurrences
    assert set(sampleset.record.energy) == {2}


@pytest.mark.parametrize("keywords", [{}, {"fast_anneal": True}, {"fixed_variables": {}}])
def test_answers_an_empty_model_itself(keywords):
    bqm = dimod.BQM({}, {}, 1.5, "BINARY")
    sampleset = FastHareComposite(unreachable()).sample(bqm, num_reads=2, **keywords)
    assert sampleset.record.energy.tolist() == [1.5, 1.5]
    assert sampleset.vartype is dimod.BINARY


@pytest.mark.parametrize(("reads", "error"), [(0, ValueError), (1.5, TypeError)])
def test_checks_num_reads_when_it_answers(reads, error):
    with pytest.raises(error, match="num_reads"):
        FastHareComposite(unreachable()).sample_ising({"a": 1}, {}, num_reads=reads)


@pytest.mark.filterwarnings("ignore:.*goes to the child")
def test_consumes_only_alpha_and_verbose(capsys):
    child = Scripted(dimod.ExactSolver().sample)
    undeclared = {"strict": True, "time_limit": 5, "rules": 1, "beta_range": (1, 2)}
    paper(child).sample(cored_model(), alpha=1, verbose=False, **undeclared)
    assert child.keywords == undeclared
    assert capsys.readouterr().out == ""
    paper(child).sample(cored_model(), verbose=True)
    assert f"16 -> {child.bqm.num_variables} variables" in capsys.readouterr().out


def test_alpha_of_a_call_replaces_the_composites():
    def left(sampleset):
        return sampleset.info["fasthare"]["reduced_variables"]

    bqm = cored_model(fringe=0)
    bqm.add_linear("twin", bqm.get_linear("v0"))
    bqm.add_quadratic_from(("twin", v, bias) for v, bias in list(bqm.iter_neighborhood("v0")))
    bqm.add_quadratic("twin", "v0", -2)
    sampler = paper(dimod.ExactSolver(), alpha=0)
    assert left(sampler.sample(bqm, alpha=100)) < left(sampler.sample(bqm))


def test_time_limit_reaches_the_reduction():
    bqm = cored_model(24, 2000)
    sampleset = FastHareComposite(annealer(), time_limit=0).sample(bqm, num_sweeps=1)
    assert sampleset.info["fasthare"]["timed_out"]
    assert_samples_of(sampleset, bqm)


def test_parameters_properties_and_close():
    assert FastHareComposite(annealer()).parameters.keys() == {
        *annealer().parameters,
        "alpha",
        "verbose",
    }
    child = unreachable()
    with FastHareComposite(child) as sampler:
        assert sampler.properties == {"colour": "blue", "child_properties": {"colour": "blue"}}
        assert not hasattr(sampler, "nodelist")
    assert child.closed


@pytest.mark.parametrize("child", [None, dimod.ExactSolver])
def test_rejects_a_child_that_is_not_a_sampler(child):
    with pytest.raises(TypeError, match="instance of a dimod sampler"):
        FastHareComposite(child)


@pytest.mark.parametrize(
    "options", [{"alpha": -1}, {"rules": "best"}, {"time_limit": -1}, {"effort": 0}]
)
def test_rejects_bad_options_at_once(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        FastHareComposite(unreachable(), **options)


@pytest.mark.parametrize("name", ["embed", "always_sample", "polish"])
def test_rejects_a_switch_that_is_no_boolean(name):
    with pytest.raises(TypeError, match=name):
        FastHareComposite(unreachable(), **{name: "no"})


@pytest.mark.parametrize("keywords", [{}, {"fast_anneal": True}, {"fixed_variables": {"a": 1}}])
@pytest.mark.parametrize("structured", [False, True])
def test_rejects_bad_models_before_calling_the_child(keywords, structured):
    child = unreachable()
    sampler = FastHareComposite(dimod.StructureComposite(child, ["a"], []) if structured else child)
    with pytest.raises(TypeError, match="BinaryQuadraticModel"):
        sampler.sample({"a": 1}, **keywords)
    with pytest.raises(ValueError, match="NaN"):
        sampler.sample_ising({"a": np.nan}, {}, **keywords)
    with pytest.raises(ValueError, match="alpha"):
        sampler.sample_ising({"a": 1}, {}, alpha=-1, **keywords)


@pytest.mark.parametrize("clone", [lambda x: pickle.loads(pickle.dumps(x)), copy.deepcopy])
def test_pickles_with_its_options_and_results(clone):
    sampler, bqm = paper(dimod.ExactSolver(), strict=True), cored_model()
    sampleset = clone(clone(sampler).sample(bqm))
    assert_shrunk(sampleset, bqm)
    np.testing.assert_array_equal(sampleset.record, sampler.sample(bqm).record)


def test_loads_a_pickle_of_the_first_release():
    child = dimod.StructureComposite(dimod.ExactSolver(), [0, 1], [(0, 1)])
    old = object.__new__(FastHareComposite)
    vars(old).update(_children=[child], _options=Options("paper", strict=True))
    sampler = pickle.loads(pickle.dumps(old))
    assert "chain_strength" in sampler.parameters
    assert len(sampler.sample_ising({}, {"ab": 1}).lowest()) == 2  # embedded
    assert len(sampler.sample_ising({"a": 1}, {})) == 1  # not sampled


def test_the_childs_public_attributes_are_the_composites():
    child = unreachable()
    child.colour, child._secret = "red", 1
    sampler = FastHareComposite(FastHareComposite(child))
    assert (sampler.colour, sampler.answer) == ("red", child.answer)
    assert "colour" in dir(sampler)
    assert not hasattr(sampler, "_secret")
    sampler.colour, sampler.note = "green", "mine"
    assert (child.colour, sampler.colour, sampler.note) == ("green", "green", "mine")
    assert not hasattr(child, "note")


def test_a_subclass_keeps_its_attributes_and_sees_every_call():
    class Counting(FastHareComposite):
        def sample(self, bqm, **keywords):
            self.closed += 1
            return super().sample(bqm, **keywords)

    sampler = Counting(unreachable())
    sampler.sample_ising({"a": 1}, {})
    sampler.sample_qubo({"aa": 1})
    assert (sampler.closed, sampler.child.closed) == (2, False)


@pytest.mark.parametrize("keywords", [{}, {"fixed_variables": {3: 1}}, {"fast_anneal": True}])
@pytest.mark.filterwarnings("ignore:sampling the model unreduced")
def test_converts_the_model_once(keywords, monkeypatch):
    convert, seen = ModelArrays.from_bqm, []
    monkeypatch.setattr(ModelArrays, "from_bqm", lambda bqm: seen.append(bqm) or convert(bqm))
    bqm = cored_model(label=int)
    sampleset = paper(SimulatedAnnealingSampler()).sample(bqm, **keywords)
    assert list(sampleset.variables) == list(range(16))
    assert bqm.energy(dict(enumerate(sampleset.record.sample[0]))) == sampleset.record.energy[0]
    assert seen == [bqm]


def test_one_composite_serves_many_threads():
    sampler = paper(SimulatedAnnealingSampler())
    models = [cored_model(10, 200, seed) for seed in range(16)]

    def run(bqm):
        return sampler.sample(bqm, seed=1, num_reads=3, num_sweeps=20).record

    with ThreadPoolExecutor(4) as pool:
        for bqm, record in zip(models, pool.map(run, models), strict=True):
            np.testing.assert_array_equal(record, run(bqm))


def test_sampling_loads_no_cloud_client_and_warns_of_nothing():
    program = (
        "import sys, dimod, fasthare_ocean\n"
        "fasthare_ocean.FastHareComposite(dimod.ExactSolver()).sample_ising({0: 1}, {}).first\n"
        "assert not {'dwave.cloud', 'dwave.system', 'matplotlib'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-W", "error", "-c", program], check=True)


def test_labels_that_compare_by_element_keep_their_order():
    bqm = dimod.BQM({np.int64(5): 1, (1, 2): -1}, {}, 0, "SPIN")
    sampleset = FastHareComposite(dimod.NullSampler()).sample(bqm)
    assert sampleset.record.sample.tolist() == [[-1, 1]]


def test_properties_are_found_with_or_without_a_step_for_the_composite():
    qpu = mock_qpu()
    for depth, child in enumerate(
        [qpu, EmbeddingComposite(qpu), ScaleComposite(EmbeddingComposite(qpu))]
    ):
        for steps in depth, depth + 1:
            properties = FastHareComposite(child).properties
            for _ in range(steps):
                properties = properties["child_properties"]
            assert properties["chip_id"] == qpu.properties["chip_id"]


class Forwarding(SimulatedAnnealingSampler):
    def sample(self, *arguments, **keywords):
        return super().sample(*arguments, **keywords)


@pytest.mark.parametrize("bqm", [cored_model(), cored_model(1, 5)], ids=["sampled", "solved"])
@pytest.mark.parametrize(
    "child", [SimulatedAnnealingSampler(), Forwarding(), paper(SimulatedAnnealingSampler())]
)
def test_childs_arguments_may_come_by_position(child, bqm):
    sampleset = paper(child).sample(bqm, (0.1, 3.0), 4, num_sweeps=10)
    assert (len(sampleset), sampleset.info["beta_range"]) == (4, (0.1, 3.0))
    with pytest.raises(TypeError, match=r"multiple values.*num_reads"):
        paper(child).sample(bqm, None, 4, num_reads=4)


def test_positional_arguments_are_translated_and_checked_like_keywords():
    class Starting(Scripted):
        def sample(self, bqm, initial_states, alpha):
            return super().sample(bqm, initial_states=initial_states, alpha=alpha)

        def sample_qubo(self, Q, count, /):
            return dimod.RandomSampler().sample_qubo(Q, num_reads=count)

    bqm, child = cored_model(), Starting(dimod.ExactSolver().sample)
    assert_shrunk(paper(child).sample(bqm, dict.fromkeys(bqm.variables, 1), -1), bqm)
    assert child.keywords["initial_states"][1] == list(child.bqm.variables)
    assert child.keywords["alpha"] == -1
    assert len(paper(child).sample_qubo(bqm.to_qubo()[0], 3)) == 3
    with pytest.raises(TypeError, match="too many positional"):
        paper(child).sample(cored_model(1, 2), None, 1, 2)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "wrap", [lambda child: child, ScaleComposite, ConnectedComponentsComposite]
)
def test_ties_that_strict_leaves_are_sampled_without_a_warning(wrap):
    sampler = FastHareComposite(wrap(SimulatedAnnealingSampler()), strict=True)
    sampleset = sampler.sample_ising({}, {"ab": -1, "bc": -1}, num_reads=20, seed=1)
    assert set(sampleset.record.energy) == {-2}
    assert len(sampleset.aggregate()) == min(len(sampleset), 2)
