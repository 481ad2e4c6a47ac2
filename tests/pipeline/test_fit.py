"""``max_variables`` on the composite: a number, or the child's chip."""

import dimod
import minorminer
import networkx as nx
import pytest
from dwave.preprocessing import ScaleComposite
from dwave.samplers import RandomSampler
from dwave.system import (
    AutoEmbeddingComposite,
    DWaveCliqueSampler,
    EmbeddingComposite,
    FixedEmbeddingComposite,
    LazyFixedEmbeddingComposite,
)

from fasthare_ocean import FastHareComposite, find_embedding, reduce_bqm
from fasthare_ocean._embedding.choose import Chip
from fasthare_ocean._pipeline.stages import fit
from tests.embedding.chips import model_on
from tests.embedding.conftest import short_annealing  # noqa: F401
from tests.pipeline.test_qpu import connect, private_clique_cache  # noqa: F401
from tests.pipelines import annealer, assert_samples_of, cored_model, mock_qpu, native_model, paper

DENSE = dimod.generators.ran_r(9, nx.relabel_nodes(nx.complete_graph(60), "x{}".format), seed=0)
SPARSE = dimod.generators.ran_r(9, nx.random_regular_graph(5, 600, seed=0), seed=0)
SEEDED = {"embedding_parameters": {"random_seed": 1}}


def fitted(sampler, bqm, **keywords):
    sampleset = sampler.sample(bqm, **keywords)
    assert_samples_of(sampleset, bqm)
    stats = sampleset.info["fasthare"]
    assert (stats["exact"], stats["solved"]) == (False, False)
    return stats


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("fixed", [None, {"x3": 1}])
def test_the_child_gets_at_most_so_many_variables_and_they_hold_the_incumbent(vartype, fixed):
    bqm, child = (
        DENSE.change_vartype(vartype, inplace=False),
        dimod.TrackingComposite(dimod.ExactSolver()),
    )
    stats = fitted(paper(child, max_variables=10), bqm, fixed_variables=fixed)
    assert len(child.input["bqm"]) == 10
    assert any(child.input["bqm"].spin.linear.values()) == bool(fixed)
    assert child.output.first.energy <= stats["upper_bound"]


def test_a_model_that_is_small_enough_stays_exact():
    for limit in 8, "auto":
        stats = paper(annealer(), max_variables=limit).sample(cored_model()).info["fasthare"]
        assert (stats["exact"], stats["reduced_variables"]) == (True, 8)


def test_fitting_to_nothing_gives_the_incumbent_and_proves_nothing():
    sampleset = paper(qpu := mock_qpu(), max_variables=0).sample(DENSE, num_reads=2)
    stats = sampleset.info["fasthare"]
    assert (stats["solved"], stats["child_called"], stats["best_from"]) == (
        False,
        False,
        "reduction",
    )
    assert sampleset.record.energy.tolist() == [stats["upper_bound"]] * 2
    assert qpu.calls == []


def test_a_model_on_the_childs_graph_stays_there():
    qpu = mock_qpu()
    fitted(paper(qpu, max_variables=30, embed=False), native_model(qpu))
    assert len(qpu.calls[0][0]) == 30
    bqm = dimod.generators.ran_r(9, nx.random_regular_graph(6, 24, seed=0), seed=0)
    child = FixedEmbeddingComposite(qpu, find_embedding(bqm, qpu, random_seed=0))
    assert "embedding_method" not in fitted(paper(child, max_variables=12), bqm)


def test_polishing_is_not_bound_by_the_merges():
    sampler = paper(RandomSampler(), max_variables=2, effort=1e-9, polish=True)
    sampleset = sampler.sample(SPARSE, seed=0)
    assert_samples_of(sampleset, SPARSE)
    fit = reduce_bqm(SPARSE, "paper", effort=1e-9, max_variables=2)
    assert sampleset.first.energy < dimod.ExactSolver().sample(fit.bqm).first.energy


def own_finder(qpu):
    return EmbeddingComposite(
        qpu, lambda *edges, **search: minorminer.find_embedding(*edges, tries=1, **search)
    )


@pytest.mark.filterwarnings("ignore:LazyFixed")
@pytest.mark.parametrize(
    "wrap",
    [
        lambda qpu: qpu,
        EmbeddingComposite,
        AutoEmbeddingComposite,
        LazyFixedEmbeddingComposite,
        lambda qpu: ScaleComposite(LazyFixedEmbeddingComposite(qpu)),
        own_finder,
    ],
)
def test_auto_submits_one_job_that_fits(wrap):
    qpu = mock_qpu()
    stats = fitted(paper(wrap(qpu), max_variables="auto"), DENSE, **SEEDED)
    jobs = [bqm for bqm, _ in qpu.calls if set(bqm.variables) <= set(qpu.nodelist)]
    assert [len(job) for job in jobs] == [stats["qubits"]]
    assert stats["reduced_variables"] == 24 or wrap is own_finder

    stats = paper(wrap(qpu), max_variables="auto").sample(cored_model(), **SEEDED).info["fasthare"]
    assert (stats["exact"], stats["reduced_variables"]) == (True, 8)


@pytest.mark.parametrize(
    ("topology", "size", "clique"), [("pegasus", 4, 36), ("zephyr", 2, 24), ("chimera", 4, 16)]
)
def test_auto_keeps_far_more_of_a_sparse_model_than_a_clique(topology, size, clique):
    stats = fitted(paper(mock_qpu(topology, size), max_variables="auto"), SPARSE, **SEEDED)
    assert stats["reduced_variables"] > 1.5 * clique


def test_auto_goes_on_to_smaller_models_until_one_embeds(monkeypatch):
    def finder(source, target):
        sizes.append(len({v for edge in source for v in edge}))
        return minorminer.find_embedding(source, target, random_seed=0) if sizes[-1] <= most else {}

    sizes, most = [], 10
    sampler = paper(EmbeddingComposite(mock_qpu(), finder), max_variables="auto")
    assert fitted(sampler, SPARSE)["reduced_variables"] == sizes[-1] == 8
    assert 24 in sizes
    most = 0
    with pytest.raises(ValueError, match="no embedding found") as caught:
        sampler.sample(DENSE)
    assert_samples_of(caught.value.incumbent, DENSE)


def test_auto_over_a_clique_sampler():
    with connect(DWaveCliqueSampler) as (server, qpu):
        stats = fitted(paper(qpu, max_variables="auto"), DENSE)
        assert stats["reduced_variables"] == qpu.largest_clique_size
        assert [len(job.bqm) for job in server.jobs] == [stats["qubits"]]
        with pytest.raises(ValueError, match="Cannot embed") as caught:
            paper(qpu).sample(DENSE)
    assert "max_variables" in str(caught.value)


def test_the_load_tells_what_embeds():
    chip = Chip(mock_qpu(size=6).to_networkx_graph())
    easy = nx.grid_2d_graph(12, 12), nx.star_graph(150), nx.complete_graph(20), nx.empty_graph(9)
    assert max(chip.load(model_on(graph)) for graph in easy) < fit._LOAD
    hard = nx.random_regular_graph(8, 150, seed=0), nx.complete_graph(70), nx.path_graph(700)
    assert min(chip.load(model_on(graph)) for graph in hard) > 1


@pytest.mark.parametrize(
    "options",
    [
        {"max_variables": "all"},
        {"max_variables": -1},
        {"max_variables": 2.5},
        {"max_variables": True},
        {"max_variables": "auto", "strict": True},
        {"max_variables": 5, "strict": True},
    ],
)
def test_bad_values_are_refused_at_once(options):
    with pytest.raises((TypeError, ValueError), match="max_variables"):
        FastHareComposite(annealer(), **options)
