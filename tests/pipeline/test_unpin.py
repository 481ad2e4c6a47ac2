"""A classical child gets a model without fields when the caller's had none."""

import itertools

import dimod
import networkx as nx
import numpy as np
import pytest
from dwave.samplers import PlanarGraphSolver, TreeDecompositionSolver
from dwave.system import EmbeddingComposite

from fasthare_ocean import FastHareComposite, Reduction, reduce_bqm
from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._pipeline.stages.unpin import without_fields
from fasthare_ocean.reduction import expand_values
from tests.pipelines import assert_samples_of, minimum, mock_qpu, paper


def glass(graph, seed=0, vartype="SPIN"):
    rng = np.random.default_rng(seed)
    couplers = {edge: rng.choice([-3, -2, -1, 1, 2, 3]) for edge in graph.edges}
    return dimod.BQM(dict.fromkeys(graph, 0), couplers, 2, "SPIN").change_vartype(vartype)


def has_fields(bqm):
    return any(bqm.spin.linear.values())


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("rules", ["paper", ["star", "roof"], ["fast", "probing"], "default"])
def test_every_state_keeps_its_energy_and_its_values(rules, vartype):
    for seed in range(15):
        pieces = [nx.gnm_random_graph(7, edges, seed) for edges in (12, 19)]
        bqm = glass(nx.disjoint_union_all(pieces), seed, vartype)
        child = dimod.TrackingComposite(dimod.ExactSolver())
        sampleset = FastHareComposite(child, rules=rules).sample(bqm)
        assert_samples_of(sampleset, bqm)
        assert sampleset.first.energy == minimum(bqm)
        stats = sampleset.info["fasthare"]
        assert stats["reduced_variables"] == len(reduce_bqm(bqm, rules).bqm)
        if child.inputs:
            problem = child.input["bqm"]
            assert not has_fields(problem)
            assert len(problem) == stats["reduced_variables"] + stats["unpinned"]
            assert np.array_equal(sampleset.record.energy, child.output.record.energy)
            kept = dimod.keep_variables(sampleset, list(child.output.variables))
            assert np.array_equal(kept.record.sample, child.output.record.sample)


@pytest.mark.parametrize("tie", [0, 15], ids=["same", "opposite"])
def test_any_record_expands_as_before_or_to_the_mirror_image(tie):
    """`pin` ties a spin to +1, but other rules may tie it to -1, and use any table after that."""
    rng, size = np.random.default_rng(0), 60
    model = ModelArrays.from_bqm(glass(nx.complete_graph(size)))
    steps = [[size - 1, size, size, size, tie]]
    for v in range(size - 2, 2, -1):
        steps.append([v, *rng.choice([0, 1, v - 1, size], 3), rng.integers(16)])
    kept, record = np.arange(3, dtype=np.intc), np.array(steps, np.intc)
    pinned = Reduction(model, dimod.BQM({0: 1, 1: 0, 2: -2}, {}, 5, "SPIN"), kept, record, {})
    freed = without_fields(model, pinned)

    sign = -1 if tie else 1
    assert list(freed.bqm.variables) == [0, 1, 2, size - 1]
    assert freed.bqm == dimod.BQM(
        {1: 0}, {(0, size - 1): sign, (2, size - 1): -2 * sign}, 5, "SPIN"
    )
    states = np.array(list(itertools.product([-1, 1], repeat=3)), np.int8)
    before = expand_values(model, kept, record, states)[0]
    states = np.column_stack([states, np.full(8, sign, np.int8)])
    for image in 1, -1:
        after = freed.expand((image * states, list(freed.bqm.variables))).record.sample
        assert np.array_equal(after, image * before)


def test_each_piece_gets_its_own_spin_back():
    bqm = dimod.BQM(
        {}, dict.fromkeys(nx.disjoint_union_all([nx.complete_graph(9)] * 2).edges, 1), 0, "SPIN"
    )
    child = dimod.TrackingComposite(dimod.RandomSampler())
    assert FastHareComposite(child, rules=["fast"]).sample(bqm).info["fasthare"]["unpinned"] == 2
    assert child.input["bqm"] == bqm


@pytest.mark.parametrize("wrap", [lambda qpu: qpu, EmbeddingComposite])
def test_the_pin_stays_where_it_saves_a_chain(wrap):
    bqm = dimod.generators.ran_r(1, 10, seed=1)
    sampleset = paper(wrap(mock_qpu())).sample(bqm, return_embedding=True)
    assert len(sampleset.info["embedding_context"]["embedding"]) == len(
        reduce_bqm(bqm, "paper").bqm
    )
    assert "unpinned" not in sampleset.info["fasthare"]


@pytest.mark.parametrize("rules", ["paper", ["fast", "probing"]])
@pytest.mark.parametrize("seed", range(5))
def test_classical_child_with_a_graph_gets_no_field_and_no_new_coupler(seed, rules):
    graph = nx.gnm_random_graph(12, 36, seed)
    graph.add_edge(0, 12)
    bqm, child = glass(graph, seed), dimod.TrackingComposite(dimod.ExactSolver())
    chip = dimod.StructureComposite(child, list(graph), list(graph.edges))
    assert FastHareComposite(chip, rules=rules).sample(bqm).first.energy == minimum(bqm)
    assert not has_fields(child.input["bqm"])
    assert len(child.input["bqm"]) < 13


@pytest.mark.parametrize("seed", range(5))
def test_elimination_order_meets_no_new_coupler(seed):
    bqm = glass(nx.gnm_random_graph(16, 40, seed), seed)
    child = dimod.TrackingComposite(TreeDecompositionSolver())
    assert paper(child).sample(bqm, elimination_order=range(16)).first.energy == minimum(bqm)
    assert not has_fields(child.input["bqm"])
    assert all(edge in bqm.quadratic for edge in child.input["bqm"].quadratic)


@pytest.mark.parametrize("with_positions", [False, True])
@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize(
    "options",
    [
        {"rules": "paper"},
        {"rules": ["twins", "star", "roof"]},
        {"strict": True},
        {"always_sample": True},
    ],
)
def test_planar_solver_gets_what_it_accepts(options, vartype, with_positions):
    graphs = [nx.icosahedral_graph(), nx.triangular_lattice_graph(3, 6), nx.wheel_graph(7)]
    for seed, graph in enumerate(graphs * 2):
        bqm = glass(graph, seed, vartype)
        keywords = {"pos": nx.planar_layout(graph)} if with_positions else {}
        sampleset = FastHareComposite(PlanarGraphSolver(), **options).sample(bqm, **keywords)
        assert_samples_of(sampleset, bqm)
        assert sampleset.first.energy == minimum(bqm)


def test_planar_solver_still_gets_a_smaller_model():
    graph = nx.icosahedral_graph()
    graph.add_edges_from([(0, 12), (12, 13)])
    child = dimod.TrackingComposite(PlanarGraphSolver())
    paper(child).sample(dimod.generators.ran_r(1, graph, seed=1))
    assert 3 <= len(child.input["bqm"]) <= 12


def test_rounding_in_a_qubo_does_not_become_a_coupler():
    model = ModelArrays.from_bqm(glass(nx.complete_graph(4), vartype="BINARY"))
    # Only variable 0 has a field in spins. That of 2 is what rounding 0.1 + 0.2 leaves.
    left = dimod.BQM([1.0, -0.4, -2 * (0.1 + 0.2)], {}, 0, "BINARY")
    left.add_quadratic_from({(0, 2): 0.4, (1, 2): 0.8})
    assert 0 < abs(ModelArrays.from_bqm(left).ising()[0][2]) < 1e-16
    kept, record = np.arange(3, dtype=np.intc), np.array([[3, 4, 4, 4, 0]], np.intc)
    assert list(without_fields(model, Reduction(model, left, kept, record, {})).bqm.adj[3]) == [0]
