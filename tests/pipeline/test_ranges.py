"""``range_growth`` against the rules of ``auto_scale``, worked out here coupler by coupler."""

import json

import dimod
import pytest
from dwave.preprocessing import ScaleComposite
from dwave.system import EmbeddingComposite
from dwave.system.coupling_groups import coupling_groups

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._embedding.ranges import divisor
from tests.pipelines import annealer, cored_model, mock_qpu, native_model, paper


def worst_ratio(bqm, qpu, by_qubit=True):
    bqm, properties = bqm.change_vartype("SPIN", inplace=False), qpu.properties
    limited = {"h_range": bqm.linear.values(), "extended_j_range": bqm.quadratic.values()}
    if by_qubit:
        limited["per_qubit_coupling_range"] = [sum(bqm.adj[q].values()) for q in bqm.variables]
        limited["per_group_coupling_range"] = [
            sum(bqm.quadratic.get(edge, 0) for edge in group)
            for group in coupling_groups(qpu.to_networkx_graph())
        ]
    return max(
        x / limit for name in limited for x in limited[name] for limit in properties.get(name, ())
    )


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize(
    ("topology", "tightest"),
    [
        ("pegasus", "h_range"),
        ("pegasus", "extended_j_range"),
        ("pegasus", "per_qubit_coupling_range"),
        ("zephyr", "per_group_coupling_range"),
    ],
)
def test_native_model(topology, tightest, vartype):
    qpu = mock_qpu(topology, 2)
    qpu.properties[tightest] = [-0.003, 0.002]
    bqm = native_model(qpu, seed=1)
    leaf, stem = qpu.edgelist[0]  # Its heavy coupler sets the scale of the original alone.
    bqm.remove_variable(leaf)
    bqm.add_quadratic(leaf, stem, 100)
    bqm.change_vartype(vartype)
    stats = paper(dimod.TrackingComposite(qpu)).sample(bqm).info["fasthare"]
    expected = worst_ratio(qpu.calls[0][0], qpu) / worst_ratio(bqm, qpu)
    assert json.loads(json.dumps(stats))["range_growth"] == pytest.approx(expected)
    assert expected != 1


def test_every_group_of_a_zephyr_is_oceans():
    qpu = mock_qpu("zephyr", 1)
    graph, properties = qpu.to_networkx_graph(), qpu.properties
    properties["per_group_coupling_range"] = [-0.01, 0.01]
    for group in filter(None, coupling_groups(graph)):
        model = ModelArrays.from_bqm(dimod.BQM({}, dict.fromkeys(group, 1), 0, "SPIN"))
        assert divisor(model, properties, by_qubit=True) == pytest.approx(100 * len(group))
    for q in list(graph)[::7]:
        bqm = dimod.BQM({}, dict.fromkeys(graph.edges(q), 1), 0, "SPIN")
        found = divisor(ModelArrays.from_bqm(bqm), properties, by_qubit=True)
        assert found == pytest.approx(worst_ratio(bqm, qpu))


@pytest.mark.parametrize("wrap", [lambda qpu: qpu, lambda q: ScaleComposite(EmbeddingComposite(q))])
def test_logical_model_is_measured_without_chains(wrap):
    qpu, bqm, child = mock_qpu(), cored_model(), annealer()
    qpu.properties["h_range"] = qpu.properties["per_qubit_coupling_range"] = [-0.01, 0.01]
    paper(child).sample(bqm, num_sweeps=1)
    expected = worst_ratio(child.input["bqm"], qpu, False) / worst_ratio(bqm, qpu, False)
    assert paper(wrap(qpu)).sample(bqm).info["fasthare"]["range_growth"] == pytest.approx(expected)


def test_solved_model_and_child_without_ranges():
    assert paper(mock_qpu()).sample(cored_model(1, 3)).info["fasthare"]["range_growth"] == 0
    assert paper(mock_qpu()).sample_ising({"a": 0}, {}).info["fasthare"]["range_growth"] == 1
    assert "range_growth" not in paper(annealer()).sample(cored_model()).info["fasthare"]
