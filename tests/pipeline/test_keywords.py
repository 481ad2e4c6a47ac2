"""Keywords that name variables or depend on them."""

import copy

import dimod
import hybrid
import minorminer
import numpy as np
import pytest
from dwave.embedding.chain_breaks import MinimizeEnergy, discard, majority_vote
from dwave.preprocessing import (
    ClipComposite,
    ConnectedComponentsComposite,
    FixVariablesComposite,
    ScaleComposite,
    SpinReversalTransformComposite,
)
from dwave.samplers import (
    RotorModelAnnealingSampler,
    SteepestDescentSolver,
    TabuSampler,
    TreeDecompositionSolver,
)
from dwave.system import (
    CutOffComposite,
    EmbeddingComposite,
    FixedEmbeddingComposite,
    LazyFixedEmbeddingComposite,
    ReverseAdvanceComposite,
    ReverseBatchStatesComposite,
)

from fasthare_ocean import reduce_bqm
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

pytestmark = pytest.mark.filterwarnings("error:sampling the model unreduced")

BQM = cored_model()
KEPT = list(reduce_bqm(BQM, "paper").bqm.variables)
CHAINS = minorminer.find_embedding(list(BQM.quadratic), mock_qpu().edgelist, random_seed=1)
QUBITS = sorted(set().union(*CHAINS.values()))
STATES = np.random.default_rng(0).choice([-1, 1], (3, 16)), list(BQM.variables)
STATE = dict(zip(STATES[1], STATES[0][0].tolist(), strict=True))
SCHEDULE = [[0, 1], [5, 0.5], [10, 1]]


def columns(samples, variables):
    values, labels = dimod.as_samples(samples)
    return values[:, [labels.index(v) for v in variables]].tolist()


def fixed(qpu):
    return FixedEmbeddingComposite(qpu, CHAINS)


@pytest.mark.parametrize(
    "states",
    [
        STATES,
        dimod.SampleSet.from_samples_bqm(STATES, BQM),
        dimod.SampleSet.from_samples_bqm(STATES, BQM).change_vartype("BINARY"),
        [dict(zip(STATES[1], row, strict=True)) for row in STATES[0]],
    ],
)
def test_initial_states_are_projected(states):
    sampleset = paper(dimod.IdentitySampler()).sample(BQM, initial_states=states)
    assert_shrunk(sampleset, BQM)
    assert columns(sampleset, KEPT) == columns(STATES, KEPT)


def test_initial_states_without_labels():
    bqm = cored_model(label=int)
    sampleset = paper(dimod.IdentitySampler()).sample(bqm, initial_states=STATES[0])
    assert columns(sampleset, range(8)) == STATES[0][:, :8].tolist()


def test_descent_from_a_ground_state_stays_there():
    best = TreeDecompositionSolver().sample(BQM)
    sampleset = paper(SteepestDescentSolver()).sample(BQM, initial_states=best)
    assert sampleset.first.energy == best.first.energy
    assert sampleset.record.num_steps.tolist() == [0]


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_both_mirror_images_of_a_ground_state_stay_good_starts(vartype):
    bqm = dimod.BQM({}, BQM.quadratic, 0, "SPIN").change_vartype(vartype)
    best = TreeDecompositionSolver().sample(bqm).first
    mirror = {v: sum(bqm.vartype.value) - x for v, x in best.sample.items()}
    sampleset = paper(dimod.IdentitySampler()).sample(bqm, initial_states=[best.sample, mirror])
    assert_shrunk(sampleset, bqm)
    assert sampleset.record.energy.tolist() == [best.energy] * 2

    child = dimod.TrackingComposite(dimod.NullSampler(["initial_state"]))
    for state in (best.sample, mirror):
        paper(child).sample(bqm, initial_state=state)
        assert child.input["initial_state"].keys() == state.keys()
        assert child.input["bqm"].energy(child.input["initial_state"]) == best.energy


def test_mirrored_list_by_qubit_keeps_its_unused_qubits():
    bqm = dimod.BQM({}, cored_model(label=int).quadratic, 0, "SPIN")
    best = TreeDecompositionSolver().sample(bqm).first.sample
    child = dimod.TrackingComposite(dimod.NullSampler(["initial_state"]))
    for sign in (1, -1):
        paper(child).sample(bqm, initial_state=[sign * best[v] for v in range(16)] + [3])
    assert child.inputs[0]["initial_state"] == child.inputs[1]["initial_state"]
    assert child.input["initial_state"][-1] == 3


def test_initial_states_follow_the_chains_of_an_embedding():
    qpu = mock_qpu()
    child = dimod.StructureComposite(dimod.IdentitySampler(), qpu.nodelist, qpu.edgelist)
    sampleset = paper(child).sample(BQM, initial_states=STATES)
    assert columns(sampleset, KEPT) == columns(STATES, KEPT)
    assert not sampleset.record.chain_break_fraction.any()


def test_initial_sample_is_projected():
    child = hybrid.HybridSampler(hybrid.Identity())
    sampleset = paper(child).sample(BQM, initial_sample=STATE)
    assert columns(sampleset, KEPT) == columns(STATE, KEPT)


@pytest.mark.parametrize("start", [lambda: STATE, dimod.SampleSet.from_samples_bqm(STATE, BQM)])
def test_kerberos_start_is_projected(start):
    child = dimod.TrackingComposite(dimod.NullSampler(parameters=["init_sample"]))
    paper(child).sample(BQM, init_sample=start)
    projected = child.input["init_sample"]
    sample = projected() if callable(projected) else projected.first.sample
    assert sample == {v: STATE[v] for v in KEPT}


def test_elimination_order_is_filtered():
    order, child = sorted(BQM.variables), dimod.TrackingComposite(TreeDecompositionSolver())
    assert paper(child).sample(BQM, elimination_order=order).first.energy == minimum(BQM)
    assert child.input["elimination_order"] == sorted(KEPT)


def test_components_are_filtered():
    bqm = BQM.copy()
    bqm.add_quadratic("a", "b", 1)
    sampler = paper(ConnectedComponentsComposite(dimod.ExactSolver()))
    sampleset = sampler.sample(bqm, components=[{"a", "b"}, set(BQM.variables)])
    assert sampleset.first.energy == minimum(bqm)


@pytest.mark.parametrize("fixed_variables", [None, {"v15": 1}])
def test_spin_reversals_are_projected(fixed_variables):
    child = dimod.TrackingComposite(SpinReversalTransformComposite(dimod.ExactSolver()))
    free = [v for v in BQM.variables if v not in (fixed_variables or ())]
    srts = np.array(columns(STATES, free)) > 0
    keywords = {"fixed_variables": fixed_variables} if fixed_variables else {}
    assert_shrunk(paper(child).sample(BQM, srts=srts, **keywords), BQM)
    assert child.input["srts"].tolist() == columns((srts, free), child.input["bqm"].variables)


@pytest.mark.parametrize(("tenure", "clamped"), [(12, 7), (8, 7), (3, 3), (None, None)])
def test_tenure_is_clamped(tenure, clamped):
    child = dimod.TrackingComposite(TabuSampler())
    assert_shrunk(paper(child).sample(BQM, tenure=tenure, timeout=1), BQM)
    assert child.input["tenure"] == clamped


def test_scale_dependent_keywords_pass_unchanged():
    child = dimod.TrackingComposite(dimod.NullSampler(["beta_range", "energy_threshold"]))
    paper(child).sample(BQM, beta_range=(0.1, 4), energy_threshold=-7)
    assert (child.input["beta_range"], child.input["energy_threshold"]) == ((0.1, 4), -7)


def test_fixing_every_variable():
    sampleset = paper(annealer()).sample(BQM, fixed_variables=STATE, num_reads=2)
    assert [dict(sample) for sample in sampleset] == [STATE, STATE]
    assert_samples_of(sampleset, BQM)


def test_lower_bound_is_that_of_the_model_with_its_variables_fixed():
    bqm = dimod.BQM({"a": 1}, {"ab": 2}, 0, "SPIN")
    sampleset = paper(annealer()).sample(bqm, fixed_variables={"a": 1})
    assert sampleset.info["fasthare"]["lower_bound"] == sampleset.first.energy == -1


def test_fixing_also_applies_when_sampling_unreduced():
    with pytest.warns(UserWarning, match="auto_scale"):
        sampleset = paper(mock_qpu()).sample(BQM, fixed_variables={"v0": -1}, auto_scale=False)
    assert_samples_of(sampleset, BQM)
    assert sampleset.first.sample["v0"] == -1


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"fixed_variables": {"nobody": 1}}, "'nobody', which is not in the model"),
        ({"fixed_variables": {"v0": 0}}, "not a SPIN value"),
        ({"initial_states": {"v0": 1}}, "'initial_states'.*missing"),
        ({"initial_sample": STATES}, "'initial_sample': expected one sample"),
        ({"srts": np.ones((1, 8), bool)}, "'srts': expected rows of 16 variables"),
    ],
)
def test_bad_keywords_are_named(keywords, message):
    with pytest.raises(ValueError, match=message):
        paper(annealer()).sample(BQM, **keywords)


def test_keyword_that_cannot_pass_the_composites_embedding_is_refused():
    with pytest.raises(ValueError, match="'srts' cannot be applied"):
        paper(SpinReversalTransformComposite(mock_qpu())).sample(BQM, srts=STATES[0] > 0)
    with pytest.raises(ValueError, match="put an EmbeddingComposite below"):
        paper(ScaleComposite(ReverseBatchStatesComposite(mock_qpu()))).sample(BQM)


@pytest.mark.parametrize("wrap", [lambda qpu: qpu, EmbeddingComposite])
@pytest.mark.parametrize(
    ("name", "chains"),
    [
        ("initial_chains", CHAINS),
        ("fixed_chains", CHAINS),
        ("restrict_chains", dict.fromkeys(CHAINS, mock_qpu().nodelist[:100])),
        ("suspend_chains", {v: [chain] for v, chain in CHAINS.items()}),
    ],
)
def test_embedding_parameters_are_filtered(name, chains, wrap):
    search = {name: chains, "random_seed": 1}
    before = copy.deepcopy(search)
    sampleset = paper(wrap(mock_qpu())).sample(
        BQM, embedding_parameters=search, return_embedding=True
    )
    assert_shrunk(sampleset, BQM)
    used = sampleset.info["embedding_context"]["embedding_parameters"]
    assert used == {name: {v: chains[v] for v in KEPT}, "random_seed": 1}
    assert search == before


def test_fixed_chains_get_no_coupler_that_they_cannot_carry():
    qpu = mock_qpu()
    native = native_model(qpu)
    bqm = native.relabel_variables({q: f"q{q}" for q in native.variables}, inplace=False)
    search = {"fixed_chains": {f"q{q}": [q] for q in native.variables}}
    assert_shrunk(paper(EmbeddingComposite(qpu)).sample(bqm, embedding_parameters=search), bqm)


@pytest.mark.parametrize("wrap", [lambda qpu: qpu, EmbeddingComposite, fixed])
@pytest.mark.parametrize("strength", [7.5, dict.fromkeys(BQM.variables, 7.5), lambda *_: 7.5])
def test_chain_strength_is_passed_on(strength, wrap):
    qpu = mock_qpu()
    assert_shrunk(paper(wrap(qpu)).sample(BQM, chain_strength=strength), BQM)
    assert min(qpu.calls[0][0].quadratic.values()) == -7.5


def test_chain_break_method_is_passed_on():
    sampleset = paper(mock_qpu()).sample(
        BQM, chain_strength=50, chain_break_method=discard, return_embedding=True
    )
    assert sampleset.info["embedding_context"]["chain_break_method"] == "discard"


@pytest.mark.parametrize("wrap", [lambda qpu: qpu, EmbeddingComposite, fixed])
def test_initial_state_reaches_the_chains(wrap):
    qpu = mock_qpu()
    sampleset = paper(wrap(qpu)).sample(
        BQM, initial_state=STATE, anneal_schedule=SCHEDULE, return_embedding=True
    )
    assert_shrunk(sampleset, BQM)
    chains = sampleset.info["embedding_context"]["embedding"]
    state = qpu.calls[0][1]["initial_state"]
    assert all(state[q] == STATE[v] for v in KEPT for q in chains[v])


@pytest.mark.parametrize(
    "wrap", [lambda qpu: qpu, EmbeddingComposite, fixed, LazyFixedEmbeddingComposite]
)
def test_reverse_batch_below(wrap):
    qpu = mock_qpu()
    sampleset = paper(ReverseBatchStatesComposite(wrap(qpu))).sample(
        BQM, initial_states=STATES, anneal_schedule=SCHEDULE
    )
    assert_shrunk(sampleset, BQM)
    starts = sampleset.record.initial_state, list(sampleset.variables)
    assert columns(starts, KEPT) == columns(STATES, KEPT)
    assert starts[0].tolist() == columns(reduce_bqm(BQM, "paper").expand(STATES), starts[1])
    if wrap is fixed:
        sent = [[call["initial_state"][CHAINS[v][0]] for v in KEPT] for _, call in qpu.calls]
        assert sent == columns(STATES, KEPT)


@pytest.mark.parametrize("wrap", [lambda qpu: qpu, EmbeddingComposite, fixed])
def test_reverse_advance_below(wrap):
    sampleset = paper(ReverseAdvanceComposite(wrap(mock_qpu()))).sample(
        BQM, initial_state=STATE, anneal_schedules=[SCHEDULE, SCHEDULE]
    )
    assert_shrunk(sampleset, BQM)
    first, second = sampleset.record.initial_state
    assert columns((first, list(sampleset.variables)), KEPT) == columns(STATE, KEPT)
    assert second.tolist() == sampleset.record.sample[0].tolist()


def test_reverse_composite_below_a_solved_model():
    bqm = cored_model(1, 15)
    sampleset = paper(ReverseBatchStatesComposite(mock_qpu())).sample(bqm, initial_states=STATES)
    assert len(sampleset) == 3
    np.testing.assert_array_equal(sampleset.record.initial_state, sampleset.record.sample)


def test_reverse_composites_above():
    qpu = mock_qpu()
    batch = ReverseBatchStatesComposite(paper(qpu)).sample(BQM, initial_states=STATES)
    advance = ReverseAdvanceComposite(paper(fixed(qpu))).sample(
        BQM, anneal_schedules=[SCHEDULE, SCHEDULE], initial_state=STATE
    )
    assert_samples_of(batch, BQM)
    assert_samples_of(advance, BQM)
    assert [0 < sent.num_variables < len(QUBITS) for sent, _ in qpu.calls] == [True] * 5


def assert_unreduced(sampler, name, **keywords):
    with pytest.warns(UserWarning, match=f"unreduced: .*{name}") as caught:
        sampleset = sampler.sample(BQM, **keywords)
    assert caught[0].filename == __file__
    assert_samples_of(sampleset, BQM)
    assert sampleset.info["fasthare"]["reduced_variables"] == BQM.num_variables
    assert sampleset.info["fasthare"].keys() > reduce_bqm(BQM).stats.keys()


@pytest.mark.parametrize("wrap", [lambda qpu: qpu, fixed])
@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("flux_biases", [0.0] * 143 + [1e-4]),
        ("anneal_offsets", np.full(144, 0.1)),
        ("h_gain_schedule", [[0, 0], [20, 1]]),
        ("fast_anneal", True),
        ("auto_scale", False),
        ("x_target_c", 0.0),
        ("x_anneal_schedules", [[[0, 0], [10, 1]]] * 6),
    ],
)
def test_physical_keywords_turn_the_reduction_off(name, value, wrap):
    qpu = mock_qpu()
    qpu.parameters[name] = []
    assert_unreduced(paper(wrap(qpu)), name, **{name: value})
    ((submitted, keywords),) = qpu.calls
    assert keywords[name] is value
    assert submitted.num_variables >= BQM.num_variables


def test_physical_keywords_without_effect_leave_it_on():
    idle = {"flux_biases": [0] * 144, "anneal_offsets": None, "fast_anneal": False}
    assert_shrunk(paper(mock_qpu()).sample(BQM, auto_scale=True, **idle), BQM)


@pytest.mark.parametrize(
    ("wrap", "keywords"),
    [
        (fixed, {"chain_break_method": MinimizeEnergy(BQM, CHAINS)}),
        (fixed, {"chain_break_method": [majority_vote, MinimizeEnergy(BQM, CHAINS)]}),
        (lambda _: ScaleComposite(annealer()), {"ignored_variables": ["v15"]}),
        (lambda _: ScaleComposite(annealer()), {"ignored_interactions": [("v0", "v1")]}),
        (lambda _: ClipComposite(annealer()), {"upper_bound": 2}),
        (lambda qpu: fixed(FixVariablesComposite(qpu)), {"fixed_variables": {QUBITS[0]: 1}}),
        (
            lambda qpu: fixed(SpinReversalTransformComposite(qpu)),
            {"srts": np.ones((1, len(QUBITS)), bool)},
        ),
        (lambda _: RotorModelAnnealingSampler(), {"trans_fields": np.ones(16)}),
        (lambda _: RotorModelAnnealingSampler(), {"initial_states": np.zeros((1, 16), np.uint8)}),
    ],
)
def test_keywords_made_for_the_unreduced_model_turn_it_off(wrap, keywords):
    assert_unreduced(paper(wrap(mock_qpu())), next(iter(keywords)), **keywords)


def test_pipelines_made_for_the_unreduced_model_turn_it_off():
    placed = EmbeddingComposite(mock_qpu(), embedding_parameters={"initial_chains": CHAINS})
    assert_unreduced(paper(placed), "embedding_parameters")
    reversing = ReverseBatchStatesComposite(ScaleComposite(fixed(mock_qpu())))
    assert_unreduced(paper(reversing), "initial_state")


def test_reverse_advance_below_fixed_chains():
    bqm, qpu = cored_model(), mock_qpu()
    found = EmbeddingComposite(mock_qpu()).sample(bqm, return_embedding=True)
    chains = found.info["embedding_context"]["embedding"]
    sampleset = paper(FixedEmbeddingComposite(ReverseAdvanceComposite(qpu), chains)).sample(
        bqm,
        initial_state=dict.fromkeys(bqm.variables, 1),
        anneal_schedules=[[[0, 1], [1, 0.5], [2, 1]]] * 2,
    )
    assert_shrunk(sampleset, bqm)
    assert sampleset.record.schedule_index.tolist() == [0, 1]
    submitted, keywords = qpu.calls[0]
    assert keywords["initial_state"].keys() == set(submitted.variables)


def test_starts_that_were_recorded_in_the_other_vartype():
    bqm = cored_model(vartype="BINARY")
    child = CutOffComposite(ReverseAdvanceComposite(EmbeddingComposite(mock_qpu())), 0.01)
    sampleset = paper(child).sample(
        bqm,
        initial_state=dict.fromkeys(bqm.variables, 1),
        anneal_schedules=[[[0, 1], [1, 0.5], [2, 1]]] * 2,
    )
    assert_shrunk(sampleset, bqm)
    assert sampleset.record.initial_state[1].tolist() == sampleset.record.sample[0].tolist()
