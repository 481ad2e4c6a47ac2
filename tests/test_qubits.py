"""Physical qubits before and after reduction, and their picture."""

import json
import pickle
import re
import subprocess
import sys

import dimod
import networkx as nx
import pytest
from dwave.embedding import verify_embedding
from dwave.graphs import chimera_graph, pegasus_graph, zephyr_graph
from dwave.system import (
    DWaveCliqueSampler,
    EmbeddingComposite,
    FixedEmbeddingComposite,
    ParallelEmbeddingComposite,
)

from fasthare_ocean import compare_embeddings, reduce_bqm
from tests.loopback import LoopbackQPU
from tests.pipelines import cored_model, mock_qpu, native_model, paper

P3 = pegasus_graph(3)


def compare(bqm=None, target=P3, **options):
    return compare_embeddings(
        cored_model() if bqm is None else bqm, target, rules="paper", **options
    )


def test_reports_two_valid_embeddings():
    bqm = cored_model(fringe=30)
    bqm.add_variable("alone", 1)
    comparison, reduction = compare(bqm), reduce_bqm(bqm, "paper")
    figures = json.loads(json.dumps(comparison.to_dict()))
    for name, model in [("original", bqm), ("reduced", reduction.bqm)]:
        chains = getattr(comparison, name).embedding
        assert verify_embedding(chains, dimod.to_networkx_graph(model), P3)
        assert figures[name] == {
            "variables": model.num_variables,
            "couplers": model.num_interactions,
            "qubits": len(set().union(*chains.values())),
            "longest_chain": max(map(len, chains.values())),
        }
    ratio = 1 - comparison.reduced.qubits / comparison.original.qubits
    assert figures["reduction_ratio"] == ratio > 0.5
    assert figures["bias_growth"] == reduction.stats["bias_growth"]
    assert f"{ratio:.1%}" in str(comparison)
    assert pickle.loads(pickle.dumps(comparison)) == comparison


def test_default_target_is_pegasus_16():
    comparison = compare_embeddings(cored_model(3, 1))
    assert comparison.to_dict()["target_qubits"] == 5640
    assert (comparison.reduced.qubits, comparison.reduction_ratio) == (0, 1)


def test_is_seeded():
    assert compare(seed=1) == compare(seed=1) != compare(seed=2)


@pytest.mark.parametrize(
    "wrap",
    [
        lambda qpu: qpu,
        paper,
        EmbeddingComposite,
        lambda qpu: FixedEmbeddingComposite(qpu, {"a": qpu.nodelist[:1]}),
        lambda qpu: ParallelEmbeddingComposite(qpu, embeddings=[{"a": qpu.nodelist[:1]}]),
    ],
)
def test_takes_the_graph_of_a_sampler(wrap):
    qpu = mock_qpu("zephyr", 2)
    comparison = compare(target=wrap(qpu))
    assert sorted(comparison.target) == qpu.nodelist
    assert comparison.reduction_ratio > 0
    assert not qpu.calls


def test_model_on_the_target_stays_there():
    qpu = mock_qpu()
    bqm = native_model(qpu)
    comparison = compare(bqm, qpu)
    assert comparison.original.qubits == bqm.num_variables
    assert comparison.reduced.qubits == paper(qpu).sample(bqm).info["fasthare"]["reduced_variables"]
    assert comparison.reduced.longest_chain == 1


def test_no_embedding_is_a_result():
    comparison = compare(cored_model(fringe=200))
    assert comparison.original.qubits is comparison.original.longest_chain is None
    assert comparison.reduced.qubits >= 8
    assert comparison.reduction_ratio is None
    assert "no embedding" in str(comparison)
    neither = compare(cored_model(fringe=1), nx.cycle_graph(40), time_limit=0.2)
    assert neither.original.embedding is neither.reduced.embedding is None


def test_nothing_to_remove_and_nothing_to_embed():
    assert compare(cored_model(fringe=0)).reduction_ratio == 0
    assert compare(dimod.BQM("SPIN")).reduction_ratio == 0


def test_says_which_method_was_used():
    for method, used in ("auto", "clique"), ("minorminer", "minorminer"):
        comparison = compare(method=method, time_limit=float("inf"))
        assert comparison.to_dict()["methods"] == {"original": used, "reduced": used}
        assert re.search(f"method +{used} +{used}", str(comparison))


def test_clique_sampler_is_counted_by_its_own_chains():
    with LoopbackQPU() as server, DWaveCliqueSampler(**server.config) as sampler:
        for bqm in cored_model(), native_model(sampler.child, qubits=12):
            comparison = compare(bqm, dimod.TrackingComposite(sampler))
            for side, child in (comparison.original, sampler), (comparison.reduced, paper(sampler)):
                if side.variables:
                    info = child.sample(bqm, return_embedding=True).info
                    assert side.qubits == sum(
                        map(len, info["embedding_context"]["embedding"].values())
                    )
        assert compare(cored_model(fringe=30), sampler).original.embedding is None
        assert compare(target=sampler, method="minorminer").original.method == "minorminer"


def test_pickle_from_before_methods_were_recorded():
    comparison = compare()
    for side in comparison.original, comparison.reduced:
        del vars(side)["method"]
    old = pickle.loads(pickle.dumps(comparison))
    assert old == compare()
    assert old.to_dict()["methods"] == {"original": None, "reduced": None}
    assert "longest chain" in str(old)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"bqm": {"a": 1}}, TypeError, "BinaryQuadraticModel"),
        ({"target": dimod.ExactSolver()}, TypeError, "structured sampler"),
        ({"target": "pegasus"}, TypeError, "NetworkX graph"),
        ({"seed": -1}, ValueError, "seed"),
        ({"time_limit": 0}, ValueError, "time_limit"),
        ({"time_limit": float("nan")}, ValueError, "time_limit"),
        ({"method": "clique"}, ValueError, "'auto' or 'minorminer'"),
        ({"alpha": -1}, ValueError, "alpha"),
    ],
)
def test_bad_arguments_are_named(arguments, error, message):
    with pytest.raises(error, match=message):
        compare(**arguments)


@pytest.mark.parametrize(
    "target", [P3, zephyr_graph(1), chimera_graph(3), nx.complete_bipartite_graph(16, 16)]
)
def test_draws_every_used_qubit(target, tmp_path):
    comparison = compare(target=target)
    figure = comparison.draw(tmp_path / "picture.png")
    assert (tmp_path / "picture.png").read_bytes().startswith(b"\x89PNG")
    for axes, footprint in zip(figure.axes, [comparison.original, comparison.reduced], strict=True):
        assert len(axes.collections[-1].get_offsets()) == footprint.qubits
        assert f"{footprint.qubits} qubits" in axes.get_title()


def test_draws_the_part_of_a_qpu_that_a_composite_offers():
    qpu = mock_qpu()
    part = dimod.StructureComposite(qpu, qpu.nodelist, qpu.edgelist[5:])
    drawn = [compare(target=t).draw().axes[0].collections[1].get_offsets() for t in (qpu, part)]
    assert sorted(drawn[0].tolist()) == sorted(drawn[1].tolist())


def test_draws_a_missing_and_an_empty_embedding():
    left, right = compare(cored_model(1, 200)).draw().axes
    assert "no embedding" in left.get_title()
    assert "solved" in right.get_title()


def test_drawing_without_matplotlib_names_the_extra():
    program = (
        "import sys; sys.modules['matplotlib'] = None\n"
        "import dimod, networkx, fasthare_ocean\n"
        "fasthare_ocean.compare_embeddings(dimod.BQM('SPIN'), networkx.path_graph(2)).draw()"
    )
    process = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert "'plot' extra" in process.stderr.splitlines()[-1]


def test_effort_reaches_the_reduction():
    bqm, line = dimod.generators.ran_r(1, 30, seed=0), nx.path_graph(3)
    assert compare_embeddings(bqm, line, effort=1e-6).reduced.variables > 20
    assert compare_embeddings(bqm, line, effort=100).reduced.variables == 0
