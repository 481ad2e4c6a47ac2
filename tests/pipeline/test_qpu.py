"""The real DWaveSampler and DWaveCliqueSampler, talking to a server on loopback."""

import warnings
from contextlib import contextmanager
from types import SimpleNamespace

import dimod
import pytest
from dwave.cloud.exceptions import SolverFailureError, UseAfterCloseError
from dwave.preprocessing import ScaleComposite
from dwave.system import DWaveCliqueSampler, DWaveSampler, EmbeddingComposite, LeapHybridSampler
from minorminer.busclique import busgraph_cache

from fasthare_ocean import FastHareComposite, compare_embeddings
from tests.loopback import TIMING, LoopbackQPU
from tests.pipelines import (
    assert_samples_of,
    assert_shrunk,
    cored_model,
    minimum,
    native_model,
    paper,
)

SEARCH = {"random_seed": 1, "chainlength_patience": 2, "tries": 3}


@contextmanager
def connect(sampler_type=DWaveSampler, topology="pegasus", size=3):
    with LoopbackQPU(topology, size) as server, sampler_type(**server.config) as qpu:
        try:
            yield server, qpu
        finally:
            server.answering.set()  # Closing the client waits for its jobs.


@pytest.fixture(scope="module", params=[("pegasus", 4), ("zephyr", 3)], ids=lambda p: p[0])
def connection(request):
    with connect(DWaveSampler, *request.param) as connection:
        yield connection


@pytest.fixture(autouse=True)
def private_clique_cache(monkeypatch, tmp_path):
    class PrivateCache(busgraph_cache):
        @staticmethod
        def cache_rootdir(version=None):
            return str(tmp_path)

    monkeypatch.setattr("minorminer.busclique.busgraph_cache", PrivateCache)


def assert_drop_in(server, plain, wrapped, bqm, **keywords):
    """The wrapped sampler returns early, uses fewer qubits and gives all the plain one does."""
    expected = plain.sample(bqm, num_reads=5, label="job", **keywords)
    expected.resolve()
    qubits = server.jobs[-1].bqm.num_variables

    server.answering.clear()
    try:
        sampleset = wrapped.sample(bqm, num_reads=5, label="job", **keywords)
        problem_id = sampleset.wait_id(timeout=60)
        assert not sampleset.done()
    finally:
        server.answering.set()

    assert_samples_of(sampleset, bqm)
    assert 0 < server.jobs[-1].bqm.num_variables < qubits
    assert problem_id == server.jobs[-1].id == sampleset.info["problem_id"] == sampleset.wait_id()
    assert sampleset.info["timing"] == TIMING
    assert sampleset.info.keys() == {*expected.info, "fasthare"}
    assert sampleset.record.dtype.names == expected.record.dtype.names
    assert sampleset.record.num_occurrences.sum() == 5


def test_native_model(connection):
    server, qpu = connection
    assert_drop_in(server, qpu, FastHareComposite(qpu, rules="quick"), native_model(qpu))


def test_logical_model_with_the_quick_rules(connection):
    server, qpu = connection
    plain, wrapped = EmbeddingComposite(qpu), FastHareComposite(qpu, rules="quick")
    assert_drop_in(server, plain, wrapped, cored_model(24, 60), embedding_parameters=SEARCH)


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize(
    "wrap",
    [
        paper,
        lambda qpu: paper(EmbeddingComposite(qpu)),
        lambda qpu: EmbeddingComposite(paper(qpu)),
    ],
    ids=["alone", "embedding below", "embedding above"],
)
def test_logical_model(connection, wrap, vartype):
    server, qpu = connection
    bqm = cored_model(8, 30, vartype=vartype)
    keywords = {"embedding_parameters": SEARCH, "return_embedding": True, "chain_strength": 3}
    assert_drop_in(server, EmbeddingComposite(qpu), wrap(qpu), bqm, **keywords)


@pytest.mark.parametrize("topology", ["pegasus", "zephyr"])
def test_clique_sampler(topology):
    with connect(DWaveCliqueSampler, topology, 3) as (server, qpu):
        for vartype in ("SPIN", "BINARY"):
            assert_drop_in(server, qpu, paper(qpu), cored_model(vartype=vartype))
        too_large = cored_model(fringe=200)
        assert_shrunk(paper(qpu).sample(too_large), too_large)
        assert paper(qpu).sample(cored_model(1, 9)).record.chain_break_fraction.tolist() == [0]
        assert paper(qpu).sample(cored_model(1, 9)).info["fasthare"]["range_growth"] == 0
        assert compare_embeddings(cored_model(), qpu).target is qpu.target_graph
        assert len(server.jobs) == 5


@pytest.mark.parametrize("as_list", [False, True])
def test_reverse_anneal_of_a_native_model(connection, as_list):
    server, qpu = connection
    bqm = native_model(qpu)
    by_qubit = [(-1) ** q if q in bqm.variables else 3 for q in range(qpu.properties["num_qubits"])]
    state = by_qubit if as_list else {q: by_qubit[q] for q in bqm.variables}
    schedule = [[0, 1], [5, 0.5], [10, 1]]
    assert_shrunk(paper(qpu).sample(bqm, initial_state=state, anneal_schedule=schedule), bqm)
    assert server.jobs[-1].parameters == {"initial_state": by_qubit, "anneal_schedule": schedule}


def test_unknown_keyword_is_the_childs_to_refuse(connection):
    with pytest.raises(KeyError, match="num_raeds"):
        paper(connection[1]).sample(cored_model(), num_raeds=5)


def test_solved_model_submits_no_job():
    with connect() as (server, qpu):
        bqm = cored_model(1, 300)
        sampleset = FastHareComposite(qpu).sample(bqm, num_reads=7)
        assert_samples_of(sampleset, bqm)
        assert len(sampleset) == 7
        assert sampleset.wait_id() is None
    assert not server.jobs


@pytest.mark.parametrize(
    ("sampler_type", "wrap"),
    [
        (DWaveSampler, lambda qpu: qpu),
        (DWaveSampler, EmbeddingComposite),
        (DWaveCliqueSampler, lambda qpu: qpu),
    ],
)
def test_solved_model_looks_like_a_job_and_can_be_one(sampler_type, wrap):
    bqm, keywords = (
        cored_model(1, 9),
        {"label": "job", "return_embedding": True, "warnings": "save"},
    )
    with connect(sampler_type) as (server, qpu), warnings.catch_warnings(action="error"):
        answered = paper(wrap(qpu)).sample(bqm, **keywords)
        sampled = paper(wrap(qpu), always_sample=True).sample(bqm, **keywords)
        assert sampled.wait_id() == sampled.info["problem_id"]
        assert [job.bqm.num_variables for job in server.jobs] == [1]
    assert sampled.first.energy == answered.first.energy == minimum(bqm)
    assert answered.info["timing"]["qpu_access_time"] == 0
    assert set(answered.info["timing"].values()) == {0}
    assert {"timing", "problem_label", "embedding_context", "warnings"} <= answered.info.keys()
    assert answered.info.keys() < sampled.info.keys()


@pytest.mark.parametrize("wrap", [lambda qpu: qpu, dimod.TrackingComposite, paper])
def test_list_of_fields_by_qubit_is_read_as_the_qpu_reads_it(connection, wrap):
    _, qpu = connection
    count, J = qpu.properties["num_qubits"], {qpu.edgelist[0]: -1}
    for h in [0] * count, [0] * 50, [0.5] * count:
        expected = qpu.sample_ising(h, J).variables
        assert list(paper(wrap(qpu)).sample_ising(h, J).variables) == list(expected)
    logical = paper(wrap(qpu)).sample_ising(
        [0, 0, 0, 1], {(0, 1): 1, (1, 2): 1, (0, 2): 1, (0, 99): 1}
    )
    assert list(logical.variables) == [0, 1, 2, 3, 99]


def test_failed_job_raises_when_read():
    with connect() as (server, qpu):
        server.failure = "the fridge is warm"
        sampleset = paper(qpu).sample(cored_model())
        with pytest.raises(SolverFailureError, match="the fridge is warm"):
            sampleset.resolve()


def test_close_reaches_the_client():
    with connect() as (_, qpu):
        paper(qpu).close()
        with pytest.raises(UseAfterCloseError):
            qpu.sample_ising({qpu.nodelist[0]: 1}, {}).resolve()


def test_research_anneal_is_submitted_as_it_is(connection):
    server, qpu = connection
    bqm = dimod.BQM({}, {qpu.edgelist[0]: -1}, 0, "SPIN")
    with pytest.warns(UserWarning, match="unreduced: 'x_nominal_pause_time'"):
        FastHareComposite(qpu).sample(bqm, x_nominal_pause_time=0.1).resolve()
    assert (server.jobs[-1].bqm, server.jobs[-1].parameters) == (bqm, {"x_nominal_pause_time": 0.1})


@pytest.mark.parametrize("comes_back", [True, False])
def test_list_of_fields_follows_the_graph_through_a_failover(comes_back):
    with LoopbackQPU() as server:
        properties = server.solver["properties"]
        whole = {name: properties[name] for name in ("qubits", "couplers")}
        (lost, neighbour), (p, q) = whole["couplers"][0], whole["couplers"][-1]
        damaged = {
            "qubits": [qubit for qubit in whole["qubits"] if qubit != lost],
            "couplers": [pair for pair in whole["couplers"] if lost not in pair],
        }
        properties.update(damaged if comes_back else whole)
        with DWaveSampler(failover=True, **server.config) as qpu:
            assert (lost in qpu.adjacency) != comes_back
            properties.update(whole if comes_back else damaged)
            server.solver["identity"]["version"] = {"graph_id": "02abcdef01"}
            sampler = FastHareComposite(qpu)
            sampler.trigger_failover()
            h, J = [0.0] * properties["num_qubits"], {(p, q): 1}
            h[lost], h[p] = 3.0, 0.5
            J |= {(lost, neighbour): 1} if comes_back else {}
            found, bare = (each.sample_ising(h, J).first for each in (sampler, qpu))
    assert (found.sample, found.energy) == (bare.sample, bare.energy)
    assert (lost in found.sample) == comes_back


@pytest.mark.parametrize("always_sample", [False, True])
@pytest.mark.parametrize("wrap", [lambda leap: leap, ScaleComposite])
def test_hybrid_solver_gets_labels_that_it_can_upload(wrap, always_sample):
    """It uploads none above 10,000 variables, so a model that was that large may have any."""
    leap = object.__new__(LeapHybridSampler)  # Its constructor would connect.
    leap.solver = SimpleNamespace(
        properties={"parameters": {}, "minimum_time_limit": [[1, 3.0]]},
        upload_bqm=lambda file: SimpleNamespace(result=lambda: dimod.BQM.from_file(file)),
        sample_bqm=lambda bqm, **_: SimpleNamespace(sampleset=dimod.ExactSolver().sample(bqm)),
    )
    bqm = cored_model(1 if always_sample else 8, label=lambda v: frozenset([v, -1]))
    sampleset = paper(wrap(leap), always_sample=always_sample).sample(bqm)
    assert_samples_of(sampleset, bqm)
    assert sampleset.first.energy == pytest.approx(minimum(bqm))
