"""Children that have a graph: staying on it, and embedding into it."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import dimod
import minorminer
import networkx as nx
import numpy as np
import pytest
from dimod.exceptions import BinaryQuadraticModelStructureError
from dwave.preprocessing import ScaleComposite, SpinReversalTransformComposite
from dwave.samplers import SimulatedAnnealingSampler
from dwave.system import (
    AutoEmbeddingComposite,
    CutOffComposite,
    EmbeddingComposite,
    FixedEmbeddingComposite,
    LazyFixedEmbeddingComposite,
    LinearAncillaComposite,
    ParallelEmbeddingComposite,
)

from fasthare_ocean import FastHareComposite, reduce_bqm
from tests.embedding.chips import find_chains
from tests.pipelines import (
    annealer,
    assert_samples_of,
    assert_shrunk,
    cored_model,
    minimum,
    mock_qpu,
    native_model,
    paper,
)

SEEDED = {"embedding_parameters": {"random_seed": 1}}


def embed(bqm, qpu):
    return minorminer.find_embedding(list(bqm.quadratic), qpu.edgelist, random_seed=1)


def restricted_to(bqm, child):
    return dimod.StructureComposite(child, list(bqm.variables), list(bqm.quadratic))


@pytest.mark.parametrize("rules", ["paper", "quick", "default"])
@pytest.mark.parametrize(("topology", "size"), [("pegasus", 4), ("zephyr", 2)])
@pytest.mark.parametrize("wrap", [lambda qpu: qpu, ScaleComposite, AutoEmbeddingComposite])
def test_native_model_stays_on_its_qubits(wrap, topology, size, rules):
    qpu = mock_qpu(topology, size)
    bqm = native_model(qpu)
    assert not qpu.valid_bqm_graph(reduce_bqm(bqm, "quick").bqm)
    sampler = FastHareComposite(wrap(qpu), rules=rules, effort=0.02)  # more could solve it
    sampleset = sampler.sample(bqm)
    assert_shrunk(sampleset, bqm)
    ((submitted, _),) = qpu.calls
    assert submitted.num_variables == sampleset.info["fasthare"]["reduced_variables"]
    assert set(submitted.variables) < set(bqm.variables)
    assert "chain_break_fraction" not in sampleset.record.dtype.names


@pytest.mark.parametrize("seed", range(20))
def test_structure_composite_keeps_the_optimum(seed):
    bqm = cored_model(seed=seed)
    bqm.add_quadratic_from([("v0", "bridge", -9), ("bridge", "v15", 1), ("v15", "v3", 1)])
    sampleset = paper(restricted_to(bqm, dimod.ExactSolver())).sample(bqm)
    assert_shrunk(sampleset, bqm)
    assert sampleset.first.energy == minimum(bqm)


def test_uses_couplers_that_the_child_has_and_the_model_lacks():
    bqm = cored_model(fringe=0)
    bqm.remove_interaction("v0", "v1")
    bqm.add_quadratic_from([("v0", "bridge", -2), ("bridge", "v1", 1)])
    nodes, edges = list(bqm.variables), list(bqm.quadratic)
    for spare, left in [([], 9), ([("v0", "v1")], 8)]:
        child = dimod.StructureComposite(dimod.ExactSolver(), nodes, edges + spare)
        assert paper(child).sample(bqm).info["fasthare"]["reduced_variables"] == left


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("wrap", [lambda qpu: qpu, SpinReversalTransformComposite])
def test_logical_model_is_reduced_then_embedded(wrap, vartype):
    qpu, bqm = mock_qpu(), cored_model(vartype=vartype)
    sampleset = paper(wrap(qpu)).sample(bqm, num_reads=5, return_embedding=True, **SEEDED)
    assert_shrunk(sampleset, bqm)
    chains = sampleset.info["embedding_context"]["embedding"]
    assert chains.keys() == set(reduce_bqm(bqm, "paper").bqm.variables)
    assert sum(map(len, chains.values())) == qpu.calls[0][0].num_variables
    assert sampleset.record.chain_break_fraction.shape == (len(sampleset),)
    assert dimod.SampleSet.from_serializable(sampleset.to_serializable()).info["fasthare"]


def test_embedding_keywords_are_declared_only_where_they_work():
    names = {"chain_strength", "chain_break_method", "embedding_parameters", "return_embedding"}
    assert names <= FastHareComposite(mock_qpu()).parameters.keys()
    assert not names & FastHareComposite(annealer()).parameters.keys()


def test_embedding_keywords_on_a_model_that_happens_to_fit():
    qpu = mock_qpu()
    bqm = native_model(qpu)
    sampleset = paper(qpu).sample(bqm, chain_strength=2, return_embedding=True, **SEEDED)
    assert_shrunk(sampleset, bqm)
    chains = sampleset.info["embedding_context"]["embedding"]
    assert chains == {q: (q,) for q in qpu.calls[0][0].variables}
    assert not sampleset.record.chain_break_fraction.any()


@pytest.mark.parametrize("wrap", [lambda qpu: qpu, EmbeddingComposite])
def test_no_embedding_error_gives_both_sizes(wrap):
    ring = dimod.StructureComposite(annealer(), list(range(30)), list(nx.cycle_graph(30).edges))
    sizes = "16 variables and 36 couplers before reduction, 8 variables and 28 couplers after"
    with pytest.raises(ValueError, match=f"(?s)no embedding found.*{sizes}"):
        paper(wrap(ring)).sample(cored_model(), embedding_parameters={"tries": 1})


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize(
    "wrap",
    [
        lambda qpu, chains: paper(FixedEmbeddingComposite(qpu, chains)),
        lambda qpu, chains: paper(ScaleComposite(FixedEmbeddingComposite(qpu, chains))),
        lambda qpu, chains: paper(ParallelEmbeddingComposite(qpu, embeddings=[chains])),
        lambda qpu, chains: FixedEmbeddingComposite(paper(qpu), chains),
        lambda qpu, chains: EmbeddingComposite(paper(qpu), lambda *_: chains),
    ],
    ids=["fixed below", "fixed further below", "parallel below", "fixed above", "embedding above"],
)
def test_given_chains_are_used_with_fewer_qubits(wrap, vartype):
    qpu, bqm = mock_qpu(), cored_model(vartype=vartype)
    chains = embed(bqm, qpu)
    assert_samples_of(wrap(qpu, chains).sample(bqm, chain_strength=2), bqm)
    assert set() < set(qpu.calls[0][0].variables) < set().union(*chains.values())


def test_fixed_embedding_without_chains():
    qpu = mock_qpu()
    bqm = native_model(qpu)
    chains = {q + 1: [q] for q in bqm.variables}
    bqm.relabel_variables({q: q + 1 for q in bqm.variables})
    assert_shrunk(paper(FixedEmbeddingComposite(qpu, chains)).sample(bqm), bqm)


def test_model_that_misses_a_fixed_embedding():
    qpu, bqm = mock_qpu(), cored_model()
    sampler = paper(FixedEmbeddingComposite(qpu, embed(cored_model(fringe=0), qpu)))
    assert_shrunk(sampler.sample(bqm, chain_strength=2), bqm)  # It fits once reduced.
    bqm = cored_model(label=int)
    assert_shrunk(sampler.sample(bqm, **SEEDED), bqm)
    with pytest.raises(ValueError, match="'chain_strength' cannot be applied"):
        sampler.sample(bqm, chain_strength=2)


def models_on_one_graph(count):
    """Each has another heavy coupler, and so another reduced graph."""
    for i in range(count):
        bqm = cored_model()
        bqm.add_quadratic_from([("v0", "bridge", 1), ("bridge", "v15", 1), ("v15", "v3", 1)])
        bqm.set_quadratic(f"v{i % 7}", "v7", -40)
        bqm.add_linear(f"v{(i + 1) % 7}", 40 * (i % 2))
        yield bqm


@pytest.mark.parametrize("wrap", [lambda lazy: lazy, ScaleComposite])
def test_lazy_embedding_survives_other_biases(wrap):
    qpu = mock_qpu()
    lazy = LazyFixedEmbeddingComposite(qpu)
    sampler, embeddings = paper(wrap(lazy)), []
    for i, bqm in enumerate(models_on_one_graph(7)):
        assert_shrunk(sampler.sample(bqm, **({} if i else SEEDED)), bqm)
        embeddings.append(lazy.embedding)
    assert all(embedding is embeddings[0] for embedding in embeddings)
    qubits = [frozenset(submitted.variables) for submitted, _ in qpu.calls]
    assert len(set(qubits)) > 1
    assert all(used < set().union(*lazy.embedding.values()) for used in qubits)


def test_lazy_embedding_is_found_once_among_threads():
    searches = []

    def search(source, target):
        searches.append(source)
        return minorminer.find_embedding(source, target, random_seed=1)

    sampler = paper(LazyFixedEmbeddingComposite(mock_qpu(), search))
    models = list(models_on_one_graph(8))
    with ThreadPoolExecutor(4) as pool:
        for bqm, sampleset in zip(models, pool.map(sampler.sample, models), strict=True):
            assert_shrunk(sampleset, bqm)
    assert len(searches) == 1


def test_lazy_embedding_of_a_model_that_fits_only_when_reduced():
    lazy = LazyFixedEmbeddingComposite(mock_qpu())
    for seed in range(2):
        bqm = cored_model(fringe=200, seed=seed)
        with pytest.warns(UserWarning, match="every call searches again"):
            assert_shrunk(paper(lazy).sample(bqm, **SEEDED), bqm)
    with pytest.raises(ValueError, match=r"no embedding found.*208 variables"):
        paper(ScaleComposite(lazy)).sample(bqm)
    assert lazy.embedding is None


@pytest.mark.parametrize("wrap", [lambda qpu: qpu, EmbeddingComposite, LazyFixedEmbeddingComposite])
def test_solved_model_still_has_embedding_results(wrap):
    qpu, bqm = mock_qpu(), cored_model(1, 500)
    sampleset = FastHareComposite(wrap(qpu)).sample(bqm, num_reads=2, return_embedding=True)
    assert_samples_of(sampleset, bqm)
    assert sampleset.record.chain_break_fraction.tolist() == [0, 0]
    assert sampleset.info["embedding_context"]["embedding"] == {}
    assert not qpu.calls


def test_shows_the_childs_graph():
    qpu = mock_qpu()
    sampler = FastHareComposite(qpu)
    assert sampler.structure == qpu.structure
    assert (sampler.nodelist, sampler.edgelist) == (qpu.nodelist, qpu.edgelist)
    assert sampler.to_networkx_graph().graph["family"] == sampler.properties["topology"]["type"]


@pytest.mark.parametrize(
    "wrap",
    [
        lambda qpu: LinearAncillaComposite(paper(qpu)),
        lambda qpu: paper(LinearAncillaComposite(qpu)),
    ],
    ids=["above", "below"],
)
def test_linear_ancillas_sample_unreduced(wrap):
    qpu = mock_qpu()
    p, q = qpu.edgelist[0]
    bqm = dimod.BQM({p: 1}, {(p, q): -1}, 0, "SPIN")
    with pytest.warns(UserWarning, match="flux_biases|LinearAncillaComposite"):
        assert_samples_of(wrap(qpu).sample(bqm), bqm)
    assert qpu.calls[0][0].num_variables == 3


def test_list_of_fields_by_qubit_may_pad_missing_qubits():
    qpu = mock_qpu()
    h, J, _ = native_model(qpu).to_ising()
    assert 0 not in qpu.nodelist
    sampleset = paper(qpu).sample_ising([h.get(q, 0) for q in range(max(h) + 1)], J)
    assert_shrunk(sampleset, dimod.BQM.from_ising(h, J))
    assert "chain_break_fraction" not in sampleset.record.dtype.names


def test_result_names_the_embedding_method():
    qpu, bqm = mock_qpu(), cored_model()
    reduced = nx.Graph(list(reduce_bqm(bqm, "paper").bqm.quadratic))
    for search in ({"random_seed": 1}, {"random_seed": 1, "tries": 2}):
        method = find_chains(reduced, qpu.to_networkx_graph(), **search).method
        info = paper(qpu).sample(bqm, embedding_parameters=search, return_embedding=True).info
        assert info["fasthare"]["embedding_method"] == method
        assert info["embedding_context"]["embedding_method"] == method
    assert method == "minorminer"
    native = paper(qpu).sample(native_model(qpu), chain_strength=1)
    assert native.info["fasthare"]["embedding_method"] == "identity"
    assert "embedding_method" not in paper(EmbeddingComposite(qpu)).sample(bqm).info["fasthare"]


def test_model_that_cannot_fit_is_refused_with_its_sizes():
    with pytest.raises(ValueError, match=r"no embedding found.*68 variables.*60 variables"):
        paper(mock_qpu(size=2)).sample(cored_model(60))


@pytest.mark.parametrize("wrap", [lambda qpu: qpu, ScaleComposite])
def test_without_embed_a_misfit_is_refused(wrap):
    qpu = mock_qpu()
    sampler = paper(wrap(qpu), embed=False)
    assert "chain_strength" not in sampler.parameters
    for bqm in cored_model(), cored_model(1, 3):
        with pytest.raises(BinaryQuadraticModelStructureError, match="embed=False"):
            sampler.sample(bqm)
    assert not qpu.calls
    assert_shrunk(sampler.sample(native_model(qpu)), native_model(qpu))
    assert_shrunk(paper(EmbeddingComposite(qpu), embed=False).sample(cored_model()), cored_model())


def test_auto_embedding_above_does_the_embedding():
    qpu, bqm = mock_qpu(), cored_model()
    chains = embed(bqm, qpu)
    sampler = AutoEmbeddingComposite(paper(qpu, embed=False), find_embedding=lambda *_: chains)
    sampleset = sampler.sample(bqm, return_embedding=True, chain_strength=2)
    assert_samples_of(sampleset, bqm)
    assert sampleset.info["embedding_context"]["embedding"].keys() == chains.keys()
    assert set(qpu.calls[0][0].variables) < set().union(*chains.values())


@pytest.mark.parametrize("may_embed", [True, False])
@pytest.mark.parametrize("wrap", [lambda cut: cut, dimod.TrackingComposite, ScaleComposite])
def test_couplers_that_are_cut_off_need_not_fit(wrap, may_embed):
    qpu = mock_qpu()
    bqm = native_model(qpu)
    first, *_, last = bqm.variables
    bqm.add_quadratic_from([(first, last, 1e-4), (first, "stray", 1e-4)])
    child = wrap(CutOffComposite(qpu, 1e-3))
    sampleset = paper(child, embed=may_embed).sample(bqm)
    assert_shrunk(sampleset, bqm)
    assert "embedding_method" not in sampleset.info["fasthare"]
    assert len(qpu.calls) == len(getattr(child, "inputs", [None])) == 1


def test_model_that_misfits_after_the_cut_off_is_embedded():
    sampleset = paper(CutOffComposite(mock_qpu(), 1e-3)).sample(cored_model(), **SEEDED)
    assert_shrunk(sampleset, cored_model())
    assert sampleset.info["fasthare"]["embedding_method"]


def test_lazy_embedding_below_a_cut_off_leaves_out_what_is_cut():
    bqm, lazy = cored_model(fringe=40), LazyFixedEmbeddingComposite(mock_qpu())
    bqm.add_quadratic_from((u, v, 1e-6) for u, v in nx.complete_graph(bqm.variables).edges)
    assert_samples_of(paper(CutOffComposite(lazy, 1e-3)).sample(bqm, **SEEDED), bqm)
    assert len(lazy.embedding) == 48


@pytest.mark.parametrize("by_default", [False, True])
@pytest.mark.parametrize("is_lazy", [False, True])
@pytest.mark.parametrize("wrap", [lambda fixed: fixed, ScaleComposite, paper])
def test_idle_chains_do_not_upset_saved_warnings(wrap, is_lazy, by_default, monkeypatch):
    qpu, bqm = mock_qpu(), cored_model()
    chains = embed(bqm, qpu)
    fixed = LazyFixedEmbeddingComposite(qpu) if is_lazy else FixedEmbeddingComposite(qpu, chains)
    if by_default:  # as importing dwave.inspector does
        monkeypatch.setattr(EmbeddingComposite, "warnings_default", "save")
    tracker = dimod.TrackingComposite(wrap(fixed))
    keywords = {} if by_default else {"warnings": "save"}
    qpu.parameters["warnings"] = []
    sampleset = paper(tracker).sample(bqm, chain_strength=0.5, **keywords)
    assert_shrunk(sampleset, bqm)
    assert any("chain strength" in warning["message"] for warning in sampleset.info["warnings"])
    assert len(tracker.inputs) == 1
    assert len(fixed.embedding) == len(fixed.properties["embedding"]) == 16


def test_zero_coupler_off_the_graph_in_an_unreduced_call():
    qpu = mock_qpu()
    bqm = native_model(qpu)
    first, *_, last = bqm.variables
    bqm.add_quadratic(first, last, 0)
    with pytest.warns(UserWarning, match="auto_scale"):
        assert_samples_of(paper(qpu).sample(bqm, auto_scale=False), bqm)
    assert qpu.calls[0][0].variables == bqm.variables


def test_zeros_in_a_list_are_variables_where_the_child_has_them_so():
    child = dimod.StructureComposite(annealer(), [0, 1, 2], [(0, 1)])
    assert list(paper(child).sample_ising([0, 0, 0], {(0, 1): 1}).variables) == [0, 1, 2]


def test_pickles_after_embedding():
    graph = nx.complete_bipartite_graph(8, 8)
    child = dimod.StructureComposite(SimulatedAnnealingSampler(), list(graph), list(graph.edges))
    sampler, bqm = paper(child), cored_model()
    first = sampler.sample(bqm, seed=1, **SEEDED)
    second = pickle.loads(pickle.dumps(sampler)).sample(bqm, seed=1, **SEEDED)
    np.testing.assert_array_equal(first.record, second.record)


@pytest.mark.parametrize("wrap", [lambda child: child, ScaleComposite])
@pytest.mark.parametrize("core", [1, 8], ids=["token", "reduced"])
def test_auto_embedding_below_reports_chains_when_only_the_reduced_model_fits(wrap, core):
    bqm, graph = cored_model(core, 16 - core), nx.complete_graph([f"v{i}" for i in range(16)])
    graph.remove_edges_from(("v15", v) for v in bqm.adj["v15"])
    auto = AutoEmbeddingComposite(dimod.StructureComposite(annealer(), list(graph), graph.edges))
    auto.return_embedding_default = True
    sampleset = paper(wrap(auto), always_sample=True).sample(bqm, warnings="save")
    assert_samples_of(sampleset, bqm)
    assert len(sampleset.info["embedding_context"]["embedding"]) == core
    assert sampleset.record.chain_break_fraction.tolist() == [0]
    assert "warnings" in sampleset.info


@pytest.mark.parametrize("bqm", [cored_model(), cored_model(1, 5)], ids=["sampled", "solved"])
def test_embedding_above_saves_warnings_over_a_child_that_takes_none(bqm):
    qpu = mock_qpu()
    chip = dimod.StructureComposite(annealer(), qpu.nodelist, qpu.edgelist)
    sampleset = EmbeddingComposite(paper(chip)).sample(bqm, warnings="save", **SEEDED)
    assert_samples_of(sampleset, bqm)
    assert isinstance(sampleset.info["warnings"], list)
    assert sampleset.record.chain_break_fraction.shape == (1,)


@pytest.mark.parametrize("bqm", [cored_model(), cored_model(1, 5)], ids=["sampled", "solved"])
def test_warnings_alone_report_a_model_that_fits_as_embedded(bqm):
    sampleset = paper(restricted_to(bqm, annealer())).sample(bqm, warnings="save")
    assert sampleset.record.chain_break_fraction.tolist() == [0]


def test_lazy_embedding_gets_a_second_reduction_only_if_its_chains_need_one(capsys):
    bqm = cored_model(fringe=0)
    bqm.remove_interaction("v0", "v1")
    bqm.add_quadratic_from([("v0", "bridge", -2), ("bridge", "v1", 1)])
    for spare, left, runs in ([("v0", "v1")], 8, 1), ([], 9, 2):
        chip = dimod.StructureComposite(annealer(), list(bqm.variables), [*bqm.quadratic, *spare])
        lazy = LazyFixedEmbeddingComposite(chip, lambda *_: {v: [v] for v in bqm.variables})
        stats = paper(lazy, progress=True).sample(bqm).info["fasthare"]
        bars = [line for line in capsys.readouterr().err.split("\n") if "variables left" in line]
        assert (stats["reduced_variables"], len(bars)) == (left, runs)
