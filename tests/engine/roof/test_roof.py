import dimod
import networkx as nx
import numpy as np
import pytest
from dwave.preprocessing import roof_duality

from fasthare_ocean import reduce_bqm
from tests.models import from_arrays, ising, lattice, on_graph
from tests.oracles import (
    check_medium_models,
    check_small_models,
    exact_energy,
    integer_minimum_cut,
    minimum_cut,
    removed_by,
)


def test_against_brute_force(strict):
    assert check_small_models(["roof"], strict=strict, count=100)["roof"] > 300


@pytest.mark.parametrize("kind", ["integers", "tenths"])
def test_against_tree_decomposition(kind, strict):
    assert check_medium_models(["roof"], kind, strict=strict, count=20)["roof"] > 0


def test_it_fixes_all_that_the_library_does():
    fixed_in_all = 0
    for seed in range(150):
        rng = np.random.default_rng(seed)
        graph = nx.gnm_random_graph(60, int(rng.integers(100, 190)), seed=seed)
        bqm = on_graph(graph, "integers", rng, fields=1, vartype="BINARY")
        bqm.relabel_variables_as_integers()  # or the library answers by position
        _, fixed = roof_duality(bqm)
        assert fixed.keys().isdisjoint(reduce_bqm(bqm, ["roof"]).bqm.variables), seed
        fixed_in_all += len(fixed)
    assert fixed_in_all > 1000


def test_it_solves_a_large_ferromagnet_in_weak_random_fields():
    rng = np.random.default_rng(0)
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(40, 40))
    bqm = ising(dict.fromkeys(graph.edges, -20), dict(enumerate(rng.integers(-9, 10, 1600))))
    reduced = reduce_bqm(bqm, ["roof"]).bqm
    assert reduced.num_variables == 0
    assert reduced.offset == pytest.approx(roof_duality(bqm)[0], abs=1e-6)


def test_the_model_whose_optimum_the_librarys_weak_mode_loses():
    bqm = dimod.BQM({0: -1, 1: -1, 2: 2}, {(0, 1): 3}, 0, "BINARY")
    assert removed_by(["roof"], bqm) == 3
    assert reduce_bqm(bqm, ["roof"]).bqm.offset == -1


def test_the_model_whose_ground_states_the_librarys_strict_mode_loses():
    assert removed_by(["roof"], ising({(0, 1): 5, (0, 2): -57}), strict=True) == 0


def test_labels_that_look_like_positions(strict):
    bqm = ising({(2, 0): 1, (0, 1): 1, (1, 2): 1}, {2: -5, 0: 5, 1: 3})
    assert list(bqm.variables) != [0, 1, 2]
    assert removed_by(["roof"], bqm, strict=strict) == 3


@pytest.mark.parametrize("huge", [1e13, 1e18, 1e30, 1e300])
def test_tiny_biases_beside_a_huge_one_are_not_overruled(huge, strict):
    # Frustration keeps the flow from being skipped; b, c and d have one best state.
    small = ising({"bc": 1, "cd": 1, "bd": 1}, {"b": 5, "c": -3, "d": 0.5})
    bqm = small + ising({}, {"a": huge})
    reduction = reduce_bqm(bqm, ["roof"], strict=strict)
    assert "a" not in reduction.bqm.variables
    best = dimod.ExactSolver().sample(small).first.sample
    restored = reduction.expand(reduction.project({**best, "a": -1})).first.sample
    assert restored == {**best, "a": -1}


def flipped(bqm, rng):
    """The same spectrum, with half of the spins renamed to their opposites."""
    fields, (rows, columns, couplings), _ = bqm.to_numpy_vectors(range(bqm.num_variables))
    signs = rng.choice([-1, 1], len(fields))
    return from_arrays(fields * signs, rows, columns, couplings * signs[rows] * signs[columns])


@pytest.mark.parametrize(
    ("shape", "coupling", "pull"),
    [((22, 22, 22), 50_000, 40), ((16, 16, 16), 13, 0), ((300, 16), 9_000, 10), ((90, 90), 40, 5)],
    ids=["stiff cube", "critical cube", "strip", "image"],
)
def test_large_ferromagnets_against_a_minimum_cut(shape, coupling, pull):
    rng = np.random.default_rng(0)
    size = np.prod(shape)
    fields = rng.normal(np.where(np.arange(size) < size // 2, pull, -pull), 30).round()
    bqm = from_arrays(fields, *lattice(*shape), -coupling)
    optimum = integer_minimum_cut(bqm)
    for model in bqm, flipped(bqm, rng), flipped(bqm, rng).change_vartype("BINARY", inplace=False):
        reduced = reduce_bqm(model).bqm
        assert (reduced.num_variables, reduced.offset) == (0, optimum)

    # Beside a frustrated triangle, it takes the network with both values of each spin.
    triangle = ising({"ab": 1, "bc": 1, "ac": 1})
    reduction = reduce_bqm(triangle + bqm, ["roof"])
    assert set(reduction.bqm.variables) <= set("abc")
    assert reduction.expand(dimod.ExactSolver().sample(triangle)).first.energy == optimum - 1


def _spread(rng, count, decades):
    return rng.uniform(1, 2, count) * 10.0 ** rng.integers(-decades, decades + 1, count)


def _balanced(rng, count):
    fields = rng.normal(size=count)
    return fields - fields.mean()


FLOAT_FERROMAGNETS = {
    "gaussian": lambda rng, n, m: (rng.normal(size=n), rng.uniform(0, 0.9, m)),
    "fields that sum to zero": lambda rng, n, m: (_balanced(rng, n), np.full(m, 1000.1)),
    "tenths": lambda rng, n, m: (rng.integers(-3, 4, n) / 10, np.full(m, 0.1)),
    "tiny fields": lambda rng, n, m: (_balanced(rng, n) * 1e-20, rng.uniform(1, 2, m)),
    "penalties": lambda rng, n, m: (rng.choice([-1e15, 1e15, -1, 1], n), rng.choice([1e15, 1], m)),
    "every scale": lambda rng, n, m: (
        _spread(rng, n, 150) * rng.normal(size=n),
        _spread(rng, m, 150),
    ),
}


@pytest.mark.parametrize("kind", FLOAT_FERROMAGNETS)
@pytest.mark.parametrize("frustrated_first", [False, True])
def test_the_cut_is_exact_for_any_floats(kind, frustrated_first):
    for seed in range(2):
        rng = np.random.default_rng(seed)
        rows, columns = lattice(6, 6, 6)
        fields, strengths = FLOAT_FERROMAGNETS[kind](rng, 216, len(rows))
        plain = from_arrays(fields, rows, columns, -strengths)
        bqm = flipped(plain, rng)
        triangle = ising({"ab": 1, "bc": 1, "ac": 1} if frustrated_first else {})
        reduction = reduce_bqm(triangle + bqm, ["roof"] if frustrated_first else "default")
        assert set(reduction.bqm.variables) <= set("abc")
        sample = reduction.expand([dict.fromkeys("abc", 1)]).first.sample
        assert exact_energy(bqm, np.array([sample[v] for v in range(216)])) == minimum_cut(plain)
