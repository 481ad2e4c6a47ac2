"""What `reduce_bqm` accepts, refuses and reports."""

import json
import subprocess
import sys
from fractions import Fraction

import dimod
import numpy as np
import pytest

from fasthare_ocean import reduce_bqm
from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._ocean import build_bqm
from fasthare_ocean._options import Options
from fasthare_ocean.reduce import reduce_arrays
from tests.models import ising, small_model
from tests.oracles import check_against_brute_force


@pytest.mark.parametrize("dtype", [np.float32, np.float64, object])
@pytest.mark.parametrize("view", [None, "spin", "binary"])
def test_dtypes_and_views(dtype, view, strict):
    for seed in range(20):
        bqm = dimod.BQM(small_model("integers", seed), dtype=dtype)
        bqm = getattr(bqm, view) if view else bqm
        reduction = reduce_bqm(bqm, "paper", strict=strict)
        check_against_brute_force(dimod.BQM(bqm, dtype=float), reduction, strict=strict)
        assert reduction.bqm.dtype == np.float64


def test_any_hashable_labels():
    labels = ["a", ("b", 1), frozenset({2}), 3.5, -1, 1, 0, b"c", (), 10**12, "anchor"]
    for seed in range(40):
        bqm = small_model("gaussian", seed)
        bqm.relabel_variables(dict(enumerate(labels[: bqm.num_variables])))
        check_against_brute_force(bqm, reduce_bqm(bqm, "paper"), exact=False)


def test_fractions():
    bqm = dimod.BQM({"a": Fraction(1, 2)}, {"ab": Fraction(1, 4)}, 0, "SPIN", dtype=object)
    assert reduce_bqm(bqm).bqm.offset == -0.75


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_empty_model(vartype):
    bqm = dimod.BQM({}, {}, 1.5, vartype)
    reduction = reduce_bqm(bqm)
    assert reduction.bqm == bqm
    assert reduction.expand([{}]).first.energy == 1.5


def test_a_model_that_does_not_shrink_comes_back_bit_for_bit():
    bqm = dimod.generators.gnp_random_bqm(30, 1, "BINARY", random_state=0)
    for v in bqm.variables:
        bqm.set_linear(v, 0.1 - sum(bqm.adj[v].values()) / 2)
    assert reduce_bqm(bqm, "quick").bqm == bqm


def test_stats():
    bqm = ising({"ab": -9, "ac": 1, "bc": 1, "cd": 0}, {"a": 2, "b": 2})
    stats = reduce_bqm(bqm, ["fast"], strict=True).stats
    assert json.loads(json.dumps(stats)) == stats
    assert stats.pop("seconds") > sum(stats.pop("rule_seconds").values())
    assert stats == {
        "variables": 4,
        "couplers": 3,
        "reduced_variables": 1,
        "reduced_couplers": 0,
        "removed": {"fast": 3, "pin": 0},
        "out_of_budget": {"fast": False, "pin": False},
        "exact": True,
        "lower_bound": None,
        "upper_bound": None,
        "bias_growth": 0,
        "timed_out": False,
    }


def test_bias_growth():
    bqm = ising({"ua": 1, "ub": 1, "va": 1, "vb": 1}, {"a": 0.25, "b": 0.5})
    assert reduce_bqm(bqm, ["twins"]).stats["bias_growth"] == 2


def test_named_sets():
    def names(rules):
        return set(reduce_bqm(ising({"ab": 1}), rules).stats["removed"])

    assert names("paper") == {"fast", "similarity", "triple", "pin"}
    assert names("deep") - names("default") == {"probing"}
    assert names("star") == names({"star"}) == names(iter(["star", "star"])) == {"star", "pin"}


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
@pytest.mark.parametrize("dtype", [np.float32, np.float64, object])
def test_a_bias_that_is_not_finite_is_named(bad, dtype):
    for linear, quadratic, offset, name in [
        ({"x": bad}, {"ab": 1}, 0, "linear bias of 'x'"),
        ({"x": 1}, {"ab": bad}, 0, "quadratic bias of .*'a'"),
        ({"x": 1}, {"ab": 1}, bad, "offset"),
    ]:
        with pytest.raises(ValueError, match=f"{name}.*finite"):
            reduce_bqm(dimod.BQM(linear, quadratic, offset, "SPIN", dtype=dtype))


def test_sums_that_overflow():
    with pytest.raises(ValueError, match="overflow"):
        reduce_bqm(ising({"ab": 1e308, "bc": 1e308}))
    with pytest.raises(ValueError, match="overflow"):
        reduce_bqm(dimod.BQM({"a": 10**400}, {}, 0, "SPIN", dtype=object))


@pytest.mark.parametrize("model", [None, {("a", "b"): 1}, np.eye(2), dimod.QuadraticModel()])
def test_not_a_bqm(model):
    with pytest.raises(TypeError, match="BinaryQuadraticModel"):
        reduce_bqm(model)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"alpha": -1}, ValueError, "alpha"),
        ({"alpha": np.nan}, ValueError, "alpha"),
        ({"alpha": "2"}, TypeError, "alpha"),
        ({"alpha": None}, TypeError, "alpha"),
        ({"rules": "swift"}, ValueError, "unknown rule 'swift'.*'paper'.*similarity"),
        ({"rules": ["fast", "paper"]}, ValueError, "unknown rule 'paper'"),
        ({"rules": [["fast"]]}, ValueError, "unknown rule"),
        ({"rules": None}, TypeError, "rules"),
        ({"strict": "no"}, TypeError, "strict"),
        ({"time_limit": -1}, ValueError, "time_limit"),
    ],
)
def test_bad_options(options, error, message):
    with pytest.raises(error, match=message):
        reduce_bqm(ising({"ab": 1}), **options)


@pytest.mark.parametrize("labels", [None, [2, 0, 1], ["a", (1, 2), 0]])
def test_the_shortcut_builds_what_dimod_would(labels):
    linear, quadratic = np.array([1.0, 0, 3]), np.array([4.0])
    rows, columns = np.array([1], np.intc), np.array([0], np.intc)
    built = build_bqm(linear, rows, columns, quadratic, 5, dimod.SPIN, labels)
    expected = dimod.BQM.from_numpy_vectors(
        linear, (rows, columns, quadratic), 5, "SPIN", variable_order=labels
    )
    for bqm in built, expected:
        bqm.add_quadratic(0, "new", 6)
    assert built == expected
    assert list(built.variables) == list(expected.variables)


def test_import_is_quiet_and_loads_no_cloud_client():
    script = "import sys, fasthare_ocean; print('dwave.cloud' in sys.modules)"
    result = subprocess.run(
        [sys.executable, "-W", "error", "-c", script], capture_output=True, text=True, check=True
    )
    assert (result.stdout.strip(), result.stderr) == ("False", "")


@pytest.mark.parametrize(
    ("options", "left"), [(Options(), 20), (Options("deep"), 0), (Options(effort=2), 0)]
)
def test_rules_named_in_place_of_a_preset_keep_its_effort(options, left):
    """`pieces` takes a clique this wide only beyond an effort of 1."""
    bqm = dimod.generators.ran_r(1, 20, seed=0)
    bqm.add_linear_from_array(np.ones(20))
    reduction = reduce_arrays(ModelArrays.from_bqm(bqm), options, start=0, names=["pieces"])
    assert len(reduction.bqm) == left
