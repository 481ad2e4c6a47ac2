"""A search for chains is seen and can be stopped, and a loop need not repeat it."""

import logging
import pickle

import dimod
import minorminer
import networkx as nx
import pytest
from dwave.embedding import verify_embedding
from dwave.system import EmbeddingComposite, FixedEmbeddingComposite, LazyFixedEmbeddingComposite

from fasthare_ocean import FastHareComposite, compare_embeddings, find_embedding, reduce_bqm
from fasthare_ocean._embedding import watch
from fasthare_ocean._pipeline.pipeline import structure_graph
from fasthare_ocean._pipeline.stages import polish as stage
from tests.pipeline.test_polish import brief, hard_model
from tests.pipelines import assert_samples_of, cored_model, mock_qpu, paper
from tests.test_composite import Scripted

CHILDREN = [lambda qpu: qpu, EmbeddingComposite, LazyFixedEmbeddingComposite]


def interrupt(*_, **__):
    raise KeyboardInterrupt


def chains_of(sampler, bqm, **search):
    sampleset = sampler.sample(bqm, return_embedding=True, embedding_parameters=search)
    assert_samples_of(sampleset, bqm)
    searched = sampleset.info["fasthare"]["embedding_seconds"] > 0
    return sampleset.info["embedding_context"]["embedding"], searched


@pytest.mark.parametrize("wrap", CHILDREN)
def test_the_search_shows_on_the_bar_and_in_the_log(wrap, capsys, caplog):
    paper(wrap(mock_qpu())).sample(cored_model())
    assert capsys.readouterr().err == ""
    with caplog.at_level(logging.INFO, "fasthare_ocean"):
        paper(wrap(mock_qpu()), progress=True).sample(cored_model()).resolve()
    assert "embedding: " in capsys.readouterr().err
    assert all(step in caplog.text for step in ("embedding, at", "calling", "from child"))


@pytest.mark.parametrize("wrap", CHILDREN)
def test_a_long_search_warns_once_and_names_the_way_out(wrap, monkeypatch):
    monkeypatch.setattr(watch, "SECONDS_TO_WARNING", 0)
    with pytest.warns(UserWarning, match="timeout.*max_variables") as caught:
        paper(wrap(mock_qpu())).sample(cored_model())
    assert len(caught) == 1


@pytest.mark.parametrize("fixed", [None, {"v3": 1}])
@pytest.mark.parametrize("when", ["embedding", "lazy", "sampling", "polishing"])
def test_ctrl_c_carries_the_incumbent(when, fixed, monkeypatch):
    monkeypatch.setattr(watch.Watch, "show", interrupt)
    monkeypatch.setattr(stage, "polish_values", interrupt)
    child = {
        "embedding": mock_qpu(size=12),
        "lazy": LazyFixedEmbeddingComposite(mock_qpu()),
        "sampling": Scripted(interrupt),
        "polishing": dimod.RandomSampler(),
    }[when]
    with pytest.raises(KeyboardInterrupt) as caught:
        brief(child, polish=True).sample(hard_model(), fixed_variables=fixed).resolve()
    assert_samples_of(caught.value.incumbent, hard_model())
    assert caught.value.incumbent.first.sample.items() >= (fixed or {}).items()


def test_ctrl_c_has_an_incumbent_during_the_reduction_and_after_one_without_a_search(monkeypatch):
    monkeypatch.setattr("tqdm.tqdm.set_postfix_str", interrupt)
    for sampler in paper(Scripted(interrupt)), brief(dimod.RandomSampler(), progress=True):
        with pytest.raises(KeyboardInterrupt) as caught:
            sampler.sample(hard_model())
        assert_samples_of(caught.value.incumbent, hard_model())


def test_the_childs_embedding_composite_finds_the_chains_that_it_would_alone():
    qpu, bqm = mock_qpu(size=8), cored_model(14)
    bare = EmbeddingComposite(qpu).sample(
        reduce_bqm(bqm, "paper").bqm, return_embedding=True, embedding_parameters={"random_seed": 3}
    )
    chains, _ = chains_of(paper(EmbeddingComposite(qpu)), bqm, random_seed=3)
    assert chains == bare.info["embedding_context"]["embedding"]


def test_a_subclass_of_an_embedding_composite_is_called_itself():
    class Counting(EmbeddingComposite):
        calls = 0

        def sample(self, bqm, **keywords):
            self.calls += 1
            return super().sample(bqm, **keywords)

    child = Counting(mock_qpu())
    assert paper(child).sample(cored_model()).info["fasthare"]["qubits"] is None
    assert child.calls == 1


def test_the_last_chains_serve_other_biases_unless_a_search_is_asked_for():
    sampler = paper(mock_qpu())
    first, searched = chains_of(sampler, cored_model(12, seed=0))
    assert searched
    assert chains_of(sampler, cored_model(12, seed=1)) == (first, False)
    assert chains_of(sampler, cored_model(12, seed=2), timeout=0) == (first, False)
    assert chains_of(sampler, cored_model(11)) == (
        {v: first[v] for v in first.keys() - {"v11"}},
        False,
    )
    assert chains_of(sampler, cored_model(12), random_seed=1)[1]
    assert chains_of(pickle.loads(pickle.dumps(sampler)), cored_model(12))[1]


def test_another_variable_or_coupler_or_a_much_smaller_model_gets_new_chains():
    sampler = FastHareComposite(mock_qpu(), rules=[])
    for graph in nx.cycle_graph(14), nx.complete_graph(14), nx.complete_graph(15), nx.path_graph(5):
        assert chains_of(sampler, dimod.generators.ran_r(1, graph))[1]


@pytest.mark.parametrize("loss", ["another qubit", "qubit", "link"])
def test_the_last_chains_are_checked_against_the_chip_as_it_is_now(loss):
    qpu, bqm = mock_qpu(), cored_model(12)
    sampler, chip = paper(qpu), qpu.to_networkx_graph()
    chains, _ = chains_of(sampler, bqm)
    longest = max(chains.values(), key=len)
    if loss == "link":
        chip.remove_edges_from(list(chip.subgraph(longest).edges))
    else:
        chip.remove_node(
            longest[0] if loss == "qubit" else min(set(chip).difference(*chains.values()))
        )
    sampler.children[0] = dimod.StructureComposite(qpu, list(chip), list(chip.edges))
    assert chains_of(sampler, bqm)[1] == (loss != "another qubit")


def test_a_lazy_embedding_gets_our_chains_unless_it_has_a_finder():
    bqm, searches = dimod.generators.ran_r(9, 36, seed=0), []
    lazy = LazyFixedEmbeddingComposite(mock_qpu(size=4), embedding_parameters={"random_seed": 2})
    paper(lazy).sample(bqm)
    ours = find_embedding(bqm, structure_graph(lazy.child), random_seed=2)
    assert {v: list(chain) for v, chain in lazy.embedding.items()} == ours

    def own(source, target):
        searches.append(minorminer.find_embedding(source, target))
        return searches[0]

    lazy = LazyFixedEmbeddingComposite(mock_qpu(), own)
    paper(lazy).sample(cored_model())
    assert {v: list(chain) for v, chain in lazy.embedding.items()} == searches[0]


def test_find_embedding_gives_what_a_fixed_embedding_takes():
    qpu, bqm = mock_qpu(), cored_model()
    bqm.add_quadratic("v15", "zero", 0)
    bqm.add_variable("alone")
    for target in qpu, qpu.to_networkx_graph(), qpu.edgelist, EmbeddingComposite(qpu):
        chains = find_embedding(bqm, target, random_seed=1)
        assert_samples_of(FixedEmbeddingComposite(qpu, chains).sample(bqm), bqm)
    assert_samples_of(EmbeddingComposite(qpu, find_embedding).sample(bqm), bqm)
    graph = nx.petersen_graph()
    assert verify_embedding(find_embedding(graph, qpu), graph, qpu.edgelist)
    assert (
        find_embedding(dimod.generators.ran_r(1, 90), qpu)
        == find_embedding(dimod.BQM("SPIN"), qpu)
        == {}
    )
    with pytest.raises(TypeError, match="target"):
        find_embedding(bqm, dimod.ExactSolver())


def test_find_embedding_takes_edges_from_iterators():
    source, target = nx.complete_graph(3), nx.cycle_graph(4)
    chains = find_embedding(iter(source.edges), iter(target.edges), random_seed=0)
    assert verify_embedding(chains, source, target)


def test_the_repr_of_a_comparison_has_the_qubits():
    comparison = compare_embeddings(cored_model(8, 200), mock_qpu(), rules="paper")
    reduced = comparison.reduced
    assert repr(comparison) == (
        "<EmbeddingComparison of 208 variables (no qubits found) to 8 variables "
        f"({reduced.qubits} qubits, longest chain {reduced.longest_chain})>"
    )
