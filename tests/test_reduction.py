"""Expanding and projecting samples."""

import pickle

import dimod
import networkx as nx
import numpy as np
import pytest

from fasthare_ocean import reduce_bqm
from tests.models import on_graph


@pytest.fixture(params=["SPIN", "BINARY"])
def bqm(request):
    graph = nx.gnm_random_graph(60, 150, seed=0)
    return on_graph(graph, "integers", np.random.default_rng(0), 0.3).change_vartype(request.param)


@pytest.fixture
def reduction(bqm):
    reduction = reduce_bqm(bqm, ["fast", "star"])
    assert 10 < reduction.bqm.num_variables < 55
    return reduction


def draw(bqm, reads=5):
    return dimod.RandomSampler().sample(bqm, num_reads=reads, seed=0)


@pytest.mark.parametrize("reads", [1, 2, 63, 64, 65, 200])
def test_any_number_of_samples(bqm, reduction, reads):
    samples = draw(reduction.bqm, reads)
    expanded = reduction.expand(samples)
    assert list(expanded.variables) == list(bqm.variables)
    assert (expanded.record.energy == bqm.energies(expanded)).all()
    assert (expanded.record.energy == samples.record.energy).all()


def test_no_samples(bqm, reduction):
    assert reduction.expand([]).record.sample.shape == (0, bqm.num_variables)


def test_every_form_of_samples_gives_the_same(reduction):
    samples = draw(reduction.bqm)
    values, labels = samples.record.sample, list(samples.variables)
    dicts = [dict(zip(labels, row, strict=True)) for row in values]
    dicts[1] = dict(reversed(dicts[1].items()))
    expected = reduction.expand(samples).record.sample
    for form in [
        (values[:, ::-1].astype(float), labels[::-1]),
        (values.tolist(), labels),
        (np.column_stack([values, [7] * 5]), [*labels, "unrelated"]),
        dicts,
        iter(dicts),
    ]:
        assert (reduction.expand(form).record.sample == expected).all()
    assert (reduction.expand(dicts[0]).record.sample == expected[0]).all()


def test_vectors_and_info_are_kept_and_energies_are_not_trusted(bqm, reduction):
    samples = dimod.SampleSet.from_samples(
        draw(reduction.bqm, 2),
        bqm.vartype,
        energy=[1e9, 1e9],
        num_occurrences=[3, 4],
        info={"timing": 1},
        chain_break_fraction=[0.5, 0.25],
    )
    expanded = reduction.expand(samples)
    assert expanded.info == {"timing": 1}
    assert expanded.record.num_occurrences.tolist() == [3, 4]
    assert expanded.record.chain_break_fraction.tolist() == [0.5, 0.25]
    assert (expanded.record.energy == bqm.energies(expanded)).all()


def test_projection_selects_columns(bqm, reduction):
    full = draw(bqm)
    projected = reduction.project(full)
    assert list(projected.variables) == list(reduction.bqm.variables)
    columns = [full.variables.index(v) for v in projected.variables]
    assert (projected.record.sample == full.record.sample[:, columns]).all()
    assert (projected.record.energy == reduction.bqm.energies(projected)).all()


@pytest.mark.parametrize("method", ["expand", "project"])
def test_a_missing_variable_is_named(reduction, method):
    sample = dict(draw(reduction.bqm).first.sample)
    missing, _ = sample.popitem()
    with pytest.raises(ValueError, match=f"missing variable {missing}"):
        getattr(reduction, method)(sample)


@pytest.mark.parametrize("value", [2, 0.5, 257, np.nan, None, "other vartype"])
def test_a_value_outside_the_vartype_is_named(bqm, reduction, value):
    if value == "other vartype":
        value = 0 if bqm.vartype is dimod.SPIN else -1
    sample = dict.fromkeys(reduction.bqm.variables, 1)
    variable = reduction.bqm.variables[3]
    with pytest.raises(ValueError, match=f"variable {variable} the value"):
        reduction.expand({**sample, variable: value})


def test_later_changes_to_either_model_do_no_harm(bqm, reduction):
    samples = draw(reduction.bqm)
    expected = reduction.expand(samples)
    bqm.clear()
    reduction.bqm.clear()
    assert reduction.expand(samples) == expected


def test_pickle(reduction):
    copy = pickle.loads(pickle.dumps(reduction))
    samples = draw(reduction.bqm)
    assert (copy.bqm, copy.stats) == (reduction.bqm, reduction.stats)
    assert copy.expand(samples) == reduction.expand(samples)
