from itertools import combinations

import numpy as np

from fasthare_ocean import reduce_bqm
from tests.models import ising
from tests.oracles import check_small_models, removed_by


def clique_with_outside(inside, outside, seed):
    rng = np.random.default_rng(seed)
    size = inside + outside
    couplings = {
        (u, v): 2 if u < inside else int(rng.integers(-7, 8))
        for u, v in combinations(range(size), 2)
    }
    bqm = ising(couplings, {v: int(rng.integers(3, 30)) for v in range(inside, size)})
    for v in np.flatnonzero(rng.random(size) < 0.5).tolist():
        bqm.flip_variable(v)
    return bqm


def test_against_brute_force():
    assert check_small_models(["cliques"], strict=False, count=60)["cliques"] > 100


def test_it_needs_enough_vertices_inside():
    for seed in range(5):
        for inside in range(1, 6):
            for outside in range(2, 8):
                bqm = clique_with_outside(inside, outside, seed)
                removed = removed_by(["cliques"], bqm)
                if outside <= inside + 1:
                    assert removed >= min(inside, outside)
                else:
                    assert removed == 0


def test_signatures_of_long_lists_draw_the_same_line():
    for outside, expected in (21, 20), (22, 0):
        removed = reduce_bqm(clique_with_outside(20, outside, 0), ["cliques"]).stats["removed"]
        assert removed["cliques"] == expected


def test_strict_never_uses_it():
    assert removed_by(["cliques"], clique_with_outside(4, 2, 0), strict=True) == 0
