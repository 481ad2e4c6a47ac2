"""Objects pickled by releases 0.1.0 (3722535), 0.2.0 (641684f) and 0.3.0 (67890fd).

Never regenerate the files.
"""

import pickle
from pathlib import Path

import dimod
import networkx as nx
import pytest
from dimod.exceptions import BinaryQuadraticModelStructureError
from dwave.embedding import is_valid_embedding
from dwave.graphs import chimera_graph

from fasthare_ocean import EmbeddingComparison, FastHareComposite, ModelFile, Reduction, SKGraph
from tests.oracles import check_against_brute_force

DATA = Path(__file__).parent / "data"


def load(name, release="0.2.0"):
    return pickle.loads((DATA / f"{name}-{release}.pickle").read_bytes())


@pytest.fixture(params=["0.2.0", "0.3.0"])
def release(request):
    return request.param


@pytest.fixture
def bqm():
    """The model that the objects of 0.2.0 and 0.3.0 were made from."""
    return load("reductions")["bqm"]


def minimum(bqm):
    return dimod.ExactSolver().sample(bqm).first.energy


def test_a_reduction_expands_and_saves(tmp_path):
    saved = load("reduction", "0.1.0")
    bqm, reduction = saved["bqm"], saved["reduction"]
    assert type(reduction) is Reduction
    assert 0 < reduction.bqm.num_variables < bqm.num_variables
    check_against_brute_force(bqm, reduction)
    reduction.to_file(tmp_path / "again.fhr")
    check_against_brute_force(bqm, Reduction.from_file(tmp_path / "again.fhr"))


def test_a_composite_samples_with_its_options():
    bqm, sampler = load("reduction", "0.1.0")["bqm"], load("composite", "0.1.0")
    fresh = FastHareComposite(dimod.ExactSolver(), rules=["fast", "twins"], alpha=3, strict=True)
    samples = sampler.sample(bqm)
    assert samples.first.energy == minimum(bqm)
    assert len(samples) < 2**bqm.num_variables
    assert samples.record.sample.tolist() == fresh.sample(bqm).record.sample.tolist()
    assert sampler.properties == fresh.properties


@pytest.mark.parametrize(("name", "left"), [("solved", 0), ("unsolved", 9)])
def test_solved_and_unsolved_reductions_work(release, bqm, name, left, tmp_path):
    reduction = load("reductions", release)[name]
    assert type(reduction) is Reduction
    assert repr(reduction).startswith(f"<Reduction of 12 variables to {left}")
    assert reduction.stats["lower_bound"] == (None if left else minimum(bqm))
    reduction.to_file(tmp_path / "again.fhr")
    saved, repickled = Reduction.from_file(tmp_path / "again.fhr"), pickle.dumps(reduction)
    for each in reduction, saved, pickle.loads(repickled):
        check_against_brute_force(bqm, each)
        assert each.stats["reduced_variables"] == left


def test_a_reduction_keeps_its_bound_and_projects():
    saved = load("reductions")
    bqm, reduction = saved["large_bqm"], saved["large"]
    assert reduction.stats["lower_bound"] == -860
    assert reduction.stats["out_of_budget"]["branching"]
    projected = reduction.project(dimod.RandomSampler().sample(bqm, num_reads=3, seed=1))
    assert len(projected.variables) == 299
    expanded = reduction.expand(projected)
    assert list(bqm.energies(expanded)) == list(reduction.bqm.energies(projected))


@pytest.mark.parametrize(
    ("release", "name", "key"),
    [
        ("0.1.0", "reduction", "reduction"),
        ("0.2.0", "reductions", "solved"),
        ("0.2.0", "reductions", "unsolved"),
        ("0.2.0", "composites", "options"),
        ("0.2.0", "sk-graph", "graph"),
        ("0.2.0", "comparisons", "embedded"),
        ("0.3.0", "reductions", "large"),
        ("0.3.0", "composites", "polishing"),
    ],
)
def test_every_public_attribute_of_the_class_can_be_read(release, name, key):
    loaded = load(name, release)[key]
    public = [name for name in dir(type(loaded)) if not name.startswith("_")]
    assert [name for name in public if not hasattr(loaded, name)] == []


def test_a_composite_with_default_options_solves(release, bqm):
    samples = load("composites", release)["default"].sample(bqm)
    assert samples.first.energy == minimum(bqm)
    assert samples.info["fasthare"]["reduced_variables"] == 0


def test_a_composite_keeps_every_option(release, bqm, capsys):
    sampler = load("composites", release)["options"]
    fresh = FastHareComposite(dimod.ExactSolver(), rules=["fast", "twins"], alpha=3, strict=True)
    assert sampler.sample(bqm).record.sample.tolist() == fresh.sample(bqm).record.sample.tolist()
    assert capsys.readouterr().err  # progress
    assert sampler.sample_ising({"a": 1}, {}).first.energy == -1
    assert len(sampler.child.inputs) == 2  # always_sample


def test_a_composite_still_refuses_to_embed(release, bqm):
    with pytest.raises(BinaryQuadraticModelStructureError):
        load("composites", release)["structured"].sample(bqm)


def test_a_result_keeps_its_statistics(release, bqm):
    samples = load("sampleset", release)
    assert list(samples.record.energy) == list(bqm.energies(samples))
    assert samples.info["fasthare"]["reduced_variables"] == 9


def test_an_sk_graph_keeps_its_model_and_anchor(release, bqm):
    saved, fresh = load("sk-graph", release), SKGraph(bqm)
    graph = saved["graph"]
    assert saved["anchor"] is SKGraph.ANCHOR
    assert graph.to_bqm() == SKGraph.from_networkx(saved["networkx"]).to_bqm() == bqm
    assert nx.utils.graphs_equal(graph.to_networkx(), fresh.to_networkx())
    assert graph.cut_capacity(["a", 7]) == fresh.cut_capacity(["a", 7])
    assert graph.non_separability_bound(["a", 7]) == fresh.non_separability_bound(["a", 7])


def test_a_model_file_is_whole(release):
    model = load("model-file", release)
    assert type(model) is ModelFile
    assert model.bqm == dimod.BQM({}, {(1, 2): 0.5, (1, 3): -0.5, (2, 3): 1}, -1, "SPIN")
    assert model.format == "maxcut"
    assert "Max-Cut edge list" in model.description


def test_comparisons_keep_their_embeddings_and_figures(release, bqm):
    saved = load("comparisons", release)
    embedded, refused = saved["embedded"], saved["refused"]
    assert type(embedded) is EmbeddingComparison
    assert nx.utils.edges_equal(embedded.target.edges, chimera_graph(3).edges)
    assert is_valid_embedding(embedded.original.embedding, list(bqm.quadratic), embedded.target)
    figures = embedded.to_dict()
    assert (figures["original"]["qubits"], figures["reduced"]["qubits"]) == (30, 27)
    assert figures["methods"] == {"original": "minorminer", "reduced": "minorminer"}
    assert "10.0%" in str(embedded)
    assert (refused.original.qubits, refused.reduced.qubits) == (None, 0)
    assert "no embedding" in str(refused)


def test_a_reduction_keeps_its_incumbent():
    saved = load("reductions", "0.3.0")
    bqm, reduction = saved["large_bqm"], saved["large"]
    assert (reduction.stats["lower_bound"], reduction.stats["upper_bound"]) == (-3381, -2951)
    assert bqm.energy(reduction.incumbent.first.sample) == -2951


def test_a_composite_still_polishes(bqm):
    samples = load("composites", "0.3.0")["polishing"].sample(bqm)
    assert samples.record.energy.mean() < samples.record.child_energy.mean()
    assert "child_energy" in load("sampleset", "0.3.0").record.dtype.names
