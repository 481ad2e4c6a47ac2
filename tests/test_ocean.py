"""One test for each thing that ``_ocean.py`` assumes of Ocean's internals.

If one fails after an upgrade, Ocean has changed, and the function that it names must follow.
"""

import warnings

import dimod
import numpy as np
import pytest
from dwave import preprocessing, samplers, system
from dwave.samplers import SimulatedAnnealingSampler

from fasthare_ocean import _ocean as ocean
from fasthare_ocean._pipeline.samplers import SAMPLERS
from tests.pipelines import mock_qpu

QPU = mock_qpu()
P, Q = QPU.edgelist[0]
CHAINS = {"a": (P,), "b": (Q,)}
BQM = dimod.BQM({"a": 1}, {"ab": 1}, 0, "SPIN")


def find(source, target, **parameters):
    return CHAINS


def embedding_of(sampler, bqm=BQM):
    return sampler.sample(bqm, return_embedding=True).info["embedding_context"]["embedding"]


def test_is_below_embedding_knows_the_parents_frame():
    class Asking(dimod.TrackingComposite):
        def sample(self, bqm):
            answers.append(ocean.is_below_embedding())
            return super().sample(bqm)

    answers = []
    system.FixedEmbeddingComposite(Asking(QPU), CHAINS).sample(BQM)
    Asking(dimod.ExactSolver()).sample(BQM)
    assert answers == [True, False]


def test_is_mixin_knows_dimods_mark():
    assert ocean.is_mixin(dimod.Sampler.sample)
    assert not ocean.is_mixin(dimod.ExactSolver.sample)


def test_without_zero_bias_warning_knows_the_annealers_words():
    with pytest.warns(UserWarning):
        SimulatedAnnealingSampler().sample_ising({"a": 0}, {})
    with warnings.catch_warnings(action="error"), ocean.without_zero_bias_warning():
        SimulatedAnnealingSampler().sample_ising({"a": 0}, {})


@pytest.mark.filterwarnings("ignore:No fixed_variables")
@pytest.mark.parametrize(
    "wrap",
    [
        dimod.TrackingComposite,
        lambda child: dimod.TruncateComposite(child, 1),
        lambda child: dimod.StructureComposite(child, [P, Q], [(P, Q)]),
        preprocessing.ClipComposite,
        preprocessing.ConnectedComponentsComposite,
        preprocessing.FixVariablesComposite,
        preprocessing.ScaleComposite,
        preprocessing.SpinReversalTransformComposite,
        lambda child: system.CutOffComposite(child, 0.1),
        lambda child: system.FixedEmbeddingComposite(child, {P: [P], Q: [Q]}),
        system.ReverseAdvanceComposite,
        system.ReverseBatchStatesComposite,
    ],
)
def test_with_child_finds_where_a_composite_keeps_its_child(wrap):
    old, new = mock_qpu(size=2), mock_qpu()
    old.nodelist, old.edgelist = new.nodelist, new.edgelist
    parent = wrap(old)
    assert parent.child is old
    ocean.with_child(parent, old, new).sample_ising({}, {(P, Q): 1}).resolve()
    assert (len(old.calls), len(new.calls), parent.child) == (0, 1, old)


@pytest.mark.parametrize(("aggregate", "rows"), [(False, 3), (True, 2)])
def test_truncating_like_reads_the_settings(aggregate, rows):
    like = dimod.TruncateComposite(dimod.NullSampler(), 3, "no such vector", aggregate)
    twin = ocean.truncating_like(like, dimod.RandomSampler())
    assert len(twin.sample_ising({"a": 1}, {}, num_reads=50, seed=1)) == rows


def test_refilled_replaces_all_of_a_sample_set():
    old, new = dimod.ExactSolver().sample(BQM), dimod.ExactSolver().sample_qubo({"xx": 1})
    assert ocean.refilled(old, new) == new
    assert old == dimod.ExactSolver().sample(BQM)


def test_searching_always_and_own_search_read_the_settings():
    def search(source, target, **parameters):
        assert (target, parameters) == (QPU.edgelist, {"tries": 3})
        return CHAINS

    lazy = system.LazyFixedEmbeddingComposite(QPU, search, {"tries": 3}, scale_aware=True)
    assert ocean.own_search(lazy) == {"tries": 3}
    plain = ocean.searching_always(lazy)
    assert embedding_of(plain) == CHAINS
    assert (plain.scale_aware, lazy.embedding) == (True, None)


def test_with_finder_and_has_own_finder_know_where_the_finder_is():
    plain = system.EmbeddingComposite(QPU)
    twin = ocean.with_finder(plain, find)
    assert embedding_of(twin) == CHAINS
    assert (ocean.has_own_finder(plain), ocean.has_own_finder(twin)) == (False, True)


def test_resolving_once_sees_every_read_and_leaves_nothing_behind():
    expected = dimod.ExactSolver().sample(BQM)
    result = ocean.resolving_once(dimod.SampleSet.from_future(expected, lambda samples: samples))
    assert result.record is expected.record
    assert vars(result).keys() - {"_future_wait_id_result"} == vars(expected).keys()


def test_with_defaults_sets_what_a_composite_reads():
    like = system.EmbeddingComposite(QPU)
    like.return_embedding_default, like.warnings_default = True, "save"
    twin = ocean.with_defaults(system.EmbeddingComposite(QPU, find), like)
    assert {"embedding_context", "warnings"} <= twin.sample(BQM).info.keys()


def test_keep_embedding_does_what_a_first_call_does():
    kept, called = (system.LazyFixedEmbeddingComposite(QPU, find) for _ in range(2))
    ocean.keep_embedding(kept, CHAINS)
    called.sample(BQM)
    assert vars(kept).keys() == vars(called).keys()
    assert kept.embedding == kept.properties["embedding"] == embedding_of(kept) == CHAINS
    assert kept.structure == called.structure


def test_with_chains_replaces_what_a_fixed_embedding_calls():
    fixed, part = system.FixedEmbeddingComposite(QPU, CHAINS), dimod.BQM({"a": 1}, {}, 0, "SPIN")
    assert embedding_of(ocean.with_chains(fixed, CHAINS), part) == {"a": (P,)}
    assert embedding_of(fixed) == CHAINS


def test_the_table_names_classes_that_ocean_has():
    known = {
        f"dwave.{name}" for module in (system, preprocessing, samplers) for name in dir(module)
    }
    known |= {f"dimod.{name}" for name in dir(dimod)}
    assert {name for name in SAMPLERS if name.startswith(("dwave", "dimod"))} <= known


def test_is_view():
    assert ocean.is_view(BQM.copy().binary), "dimod keeps its views elsewhere"
    assert not ocean.is_view(BQM)


def test_build_bqm():
    assert hasattr(BQM.data, "_from_numpy_vectors"), "build_bqm has lost its quick way"
    ends = np.array([[1], [0]], np.intc)
    built = ocean.build_bqm(np.array([1.0, 0]), *ends, np.ones(1), 0.0, dimod.SPIN, "ab")
    assert built == BQM
    assert built.energy({"a": -1, "b": 1}) == -2
