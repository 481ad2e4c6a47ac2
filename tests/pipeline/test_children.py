"""The composite with the usual samplers below it and the usual callers above it."""

import warnings

import dimod
import hybrid
import neal
import networkx as nx
import pytest
from dwave.preprocessing import (
    FixVariablesComposite,
    ScaleComposite,
    SpinReversalTransformComposite,
)
from dwave.samplers import SteepestDescentSolver, TabuSampler, TreeDecompositionSolver

from tests.pipelines import annealer, assert_samples_of, assert_shrunk, cored_model, minimum, paper

with warnings.catch_warnings():
    warnings.simplefilter("ignore", DeprecationWarning)
    import dwave_networkx

CHILDREN = {
    "neal": (neal.SimulatedAnnealingSampler, {"num_reads": 50, "seed": 1}),
    "tabu": (TabuSampler, {"num_reads": 10, "seed": 1, "timeout": None, "num_restarts": 2}),
    "steepest descent": (SteepestDescentSolver, {"num_reads": 1000, "seed": 1}),
    "tree decomposition": (TreeDecompositionSolver, {}),
    "exact": (dimod.ExactSolver, {}),
    "scale": (lambda: ScaleComposite(dimod.ExactSolver()), {}),
    "spin reversal": (
        lambda: SpinReversalTransformComposite(dimod.ExactSolver(), seed=1),
        {"num_spin_reversal_transforms": 3},
    ),
    "roof duality": (
        lambda: FixVariablesComposite(dimod.ExactSolver(), algorithm="roof_duality"),
        {"strict": True},
    ),
}


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("name", CHILDREN)
def test_child_finds_the_optimum(name, vartype):
    make_child, keywords = CHILDREN[name]
    bqm = cored_model(fringe=30, vartype=vartype)
    sampleset = paper(make_child()).sample(bqm, **keywords)
    assert_shrunk(sampleset, bqm)
    assert sampleset.first.energy == minimum(bqm)


def test_null_sampler_gives_no_rows_of_every_variable():
    bqm = cored_model(24, 10)
    sampleset = paper(dimod.NullSampler()).sample(bqm)
    assert sampleset.record.sample.shape == (0, 34)
    assert list(sampleset.variables) == sorted(bqm.variables)


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_spin_reversal_above(vartype):
    # This parent flips one model in place between calls, and reads the results afterwards.
    bqm, child = cored_model(vartype=vartype), dimod.TrackingComposite(dimod.ExactSolver())
    sampler = SpinReversalTransformComposite(paper(child), seed=1)
    sampleset = sampler.sample(bqm, num_spin_reversal_transforms=3)
    assert_samples_of(sampleset, bqm)
    assert sampleset.first.energy == minimum(bqm)
    assert [0 < call["bqm"].num_variables < 16 for call in child.inputs] == [True] * 3


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize(
    "wrap",
    [
        lambda child: FixVariablesComposite(paper(child)),
        lambda child: paper(FixVariablesComposite(child)),
        paper,
    ],
    ids=["above", "below", "absent"],
)
def test_fix_variables(wrap, vartype):
    bqm = cored_model(10, 8, vartype=vartype)
    best = TreeDecompositionSolver().sample(bqm).first.sample
    # Against the optimum, on one variable that survives reduction and one that does not.
    fixed = {v: sum(bqm.vartype.value) - int(best[v]) for v in ("v0", "v17")}
    sampleset = wrap(dimod.ExactSolver()).sample(bqm, fixed_variables=fixed)
    assert_shrunk(sampleset, bqm)
    assert all(sample[v] == fixed[v] for sample in sampleset for v in fixed)
    bqm.fix_variables(fixed)
    assert sampleset.first.energy == minimum(bqm)


def test_two_composites_nest():
    bqm = cored_model(24, 20)
    assert_shrunk(paper(paper(annealer())).sample(bqm, num_sweeps=10), bqm)


def test_as_a_hybrid_runnable():
    bqm, child = cored_model(24, 30), annealer()
    workflow = (
        hybrid.IdentityDecomposer()
        | hybrid.HybridSubproblemRunnable(paper(child), num_reads=3)
        | hybrid.SplatComposer()
    )
    assert_samples_of(workflow.run(hybrid.State.from_problem(bqm)).result().samples, bqm)
    assert 0 < child.input["bqm"].num_variables < bqm.num_variables
    assert child.input["num_reads"] == 3


def test_over_a_hybrid_workflow():
    bqm = cored_model(24, 30)
    child = hybrid.HybridSampler(hybrid.SimulatedAnnealingProblemSampler(num_sweeps=10))
    start = dict.fromkeys(bqm.variables, 1)
    assert_shrunk(paper(child).sample(bqm, initial_sample=start), bqm)


def graph_with_a_core():
    graph = nx.random_regular_graph(5, 12, seed=1)
    graph.add_edges_from([(0, 12), (12, 13), (5, 14), (14, 15)])
    return graph


@pytest.mark.parametrize(
    ("solve", "size"),
    [(dwave_networkx.maximum_cut, nx.cut_size), (dwave_networkx.maximum_independent_set, None)],
)
def test_graph_algorithms_of_dwave_networkx(solve, size):
    graph, child = graph_with_a_core(), dimod.TrackingComposite(dimod.ExactSolver())
    found, best = solve(graph, paper(child)), solve(graph, dimod.ExactSolver())
    assert 0 < child.input["bqm"].num_variables < len(graph)
    if size:
        assert size(graph, found) == size(graph, best)
    else:
        assert len(found) == len(best)
        assert not graph.subgraph(found).edges
