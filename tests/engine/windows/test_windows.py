from itertools import combinations

import dimod
import numpy as np
import pytest

from fasthare_ocean import reduce_bqm
from tests.models import ising, torus
from tests.oracles import check_medium_models, check_small_models, ground_states


def test_against_brute_force(strict):
    assert check_small_models(["windows"], strict=strict, count=100)["windows"] > 1000


@pytest.mark.parametrize("kind", ["signs", "integers", "tenths", "gaussian"])
def test_against_tree_decomposition(kind, strict):
    assert check_medium_models(["windows"], kind, strict=strict, count=15)["windows"] > 0


@pytest.mark.parametrize("seed", range(3))
def test_default_solves_a_torus_that_nothing_else_touches(seed):
    bqm = torus(24, 7, "signs", seed)
    local_rules = ["fast", "star", "similarity", "triple", "triangle", "twins", "roof"]
    assert reduce_bqm(bqm, local_rules).bqm.num_variables == 24 * 7 - 1
    reduction = reduce_bqm(bqm, [*local_rules, "windows"])
    assert reduction.bqm.num_variables == 0
    assert bqm.energies(reduction.expand([{}]))[0] == reduction.bqm.offset
    # Too wide for the tree decomposition's own order, so eliminate it ring by ring.
    assert reduction.bqm.offset == ground_states(bqm, order=list(bqm.variables)[::-1]).first.energy


def test_weights_that_all_round_up_do_not_overflow_the_kernel():
    for seed in range(60):
        rng = np.random.default_rng(seed)
        couplings = {
            (u, v): int(rng.choice([-3, -2, -1, 1, 2, 3]))
            for u, v in combinations(range(8), 2)
            if rng.random() < (0.7 if v < 5 else 0.3)
        }
        # Scaled to 14 bits, these three add up to just under 2^14 before rounding and over after.
        couplings |= {(5, "a"): -5592678, (6, "a"): -5592678, (7, "a"): -5591654}
        couplings |= {(0, "a"): 1, (int(rng.integers(8)), "b"): 2, ("a", "b"): 50}
        core = ising(couplings)
        leaves = {leaf: "ab"[leaf % 2] for leaf in range(8, 52)}  # keep a and b on the boundary
        bqm = core + ising(dict.fromkeys(leaves.items(), -1))
        reduction = reduce_bqm(bqm, ["windows"], strict=True)
        for best in dimod.ExactSolver().sample(core).lowest(rtol=0, atol=0).samples():
            state = {**best, **{leaf: best[hub] for leaf, hub in leaves.items()}}
            assert reduction.expand(reduction.project(state)).first.sample == state, seed
