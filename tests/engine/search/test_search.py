"""The search for the lowest state, on arrays."""

import itertools
import math

import dimod
import networkx as nx
import numpy as np
import pytest

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._engine.core.core import Clock, TimeIsUp
from fasthare_ocean._engine.search.search import ArraySearch
from tests import penalties
from tests.models import BIASES, from_arrays, on_graph, planted_grid, small_model, torus
from tests.oracles import all_states, ground_states, rounding


def search_on(bqm, seed=0, *, plain=False, clock=None):
    search = ArraySearch(clock or Clock(math.inf, None), plain)
    search.load_ising(*ModelArrays.from_bqm(bqm).ising(), seed)
    return search


def energy_of(bqm, search):
    spins = search.lowest()[0]
    return bqm.energy((spins if bqm.vartype is dimod.SPIN else spins // 2 + 1, list(bqm.variables)))


def reached(bqm, reads, **options):
    search = search_on(bqm, **options)
    search.search_for(reads * search.amounts_of_work()[1])
    return energy_of(bqm, search)


@pytest.mark.parametrize("kind", BIASES)
def test_small_models_are_solved(kind):
    for seed in range(40):
        bqm = small_model(kind, seed)
        assert reached(bqm, 3) <= bqm.energies(all_states(bqm)).min() + rounding(bqm)


def test_small_penalty_models_are_solved():
    for seed in range(120):
        bqm, _ = penalties.small_penalty_model(seed)
        assert reached(bqm, 10) <= bqm.energies(all_states(bqm)).min() + rounding(bqm)


@pytest.mark.parametrize("kind", ["signs", "gaussian", "huge"])
def test_a_spin_glass_is_solved(kind):
    bqm = torus(5, 60, kind, seed=1)
    assert reached(bqm, 10) <= ground_states(bqm).first.energy + rounding(bqm)


def test_a_planted_state_is_found():
    bqm, state = planted_grid(40, np.random.default_rng(0))
    assert reached(bqm, 10) == bqm.energy((state, range(len(state))))


def schedule(lengths):
    """Jobs on one machine, with integer times and slack. The shortest first minimises the times."""
    jobs, horizon, cqm = range(len(lengths)), sum(lengths) + 4, dimod.ConstrainedQuadraticModel()
    starts = [dimod.Integer(f"start {job}", upper_bound=horizon) for job in jobs]
    cqm.set_objective(sum(starts))
    for a, b in itertools.combinations(jobs, 2):
        swapped = 2 * horizon * dimod.Binary(f"{b} before {a}")
        cqm.add_constraint(starts[a] + lengths[a] - starts[b] - swapped <= 0, f"{a} {b}")
        cqm.add_constraint(starts[b] + lengths[b] - starts[a] + swapped <= 2 * horizon, f"{b} {a}")
    return dimod.cqm_to_bqm(cqm, 50)[0], np.cumsum(sorted(lengths))[:-1].sum()


@pytest.mark.parametrize(
    "build",
    [
        lambda: penalties.tour(9, seed=0),
        lambda: penalties.chain_of_choices(30, 6, seed=0, penalty=1e9),
        lambda: penalties.knapsack(40, seed=0),
        lambda: penalties.knapsack(40, seed=1, penalty=100_000),
        lambda: schedule([3, 1, 4, 2]),
        lambda: penalties.independent_set(60, 0.2, seed=0),
        lambda: (penalties.planted_colouring(60, 4, 8, seed=0), 0),
    ],
    ids=[
        "tour",
        "choices",
        "knapsack",
        "steep knapsack",
        "schedule",
        "independent set",
        "colouring",
    ],
)
def test_penalty_models_are_solved_in_any_disguise(build):
    bqm, minimum = build()
    assert reached(penalties.disguised(bqm, 0), 15) == minimum


def test_the_energy_is_exact_for_large_integers():
    bqm = from_arrays([2.0**52, -1, 3], [0, 1], [1, 2], [-(2.0**51) - 1, 5])
    search = search_on(bqm)
    search.search_for(1e5)
    spins, energy = search.lowest()
    assert (spins.tolist(), energy) == ([-1, -1, 1], -(2.0**52) - 2.0**51 - 2)


@pytest.mark.parametrize("kind", ["gaussian", "huge"])  # which take narrow and wide lanes
def test_the_processor_changes_nothing(kind):
    bqm = on_graph(nx.random_regular_graph(6, 1500, seed=0), kind, np.random.default_rng(0), 0.5)
    searches = [search_on(bqm), search_on(bqm, plain=True), search_on(bqm, seed=1)]
    for search in searches:
        search.search_for(search.amounts_of_work()[1] / 2)
    usual, plain, reseeded = (search.lowest()[0].tolist() for search in searches)
    assert usual == plain != reseeded


def test_offers_are_crossed_by_cluster():
    """Each parent has a different one of many strongly bound pairs on its better side."""
    pairs = np.arange(100).reshape(50, 2)
    bqm = from_arrays(np.ones(100), pairs[:, 0], pairs[:, 1], -10)
    search = search_on(bqm)
    search.offer_rows((1 - 2 * np.eye(50, dtype=np.int8)).repeat(2, axis=1))
    assert search.lowest()[0].tolist() == [-1] * 100


def test_it_stops_at_a_floor():
    bqm = torus(5, 20, "signs", seed=0)
    bqm.offset = 0
    search, minimum = search_on(bqm, clock=Clock(60, None)), ground_states(bqm).first.energy
    search.search_for(math.inf, floor=minimum)
    assert search.lowest()[1] == minimum


def test_it_goes_on_after_the_clock_has_raised():
    raises = True

    def report(_):
        if raises:
            raise TimeIsUp

    bqm = torus(40, 40, "integers", seed=0)
    bqm.offset = 0
    search, energies = search_on(bqm, clock=Clock(math.inf, report)), []
    for _ in range(3):
        with pytest.raises(TimeIsUp):
            search.search_for(math.inf)
        energies.append(search.lowest()[1])
        assert energies[-1] == energy_of(bqm, search)
    raises = False
    search.search_for(1e7)
    assert search.lowest()[1] == energy_of(bqm, search) <= min(energies)
