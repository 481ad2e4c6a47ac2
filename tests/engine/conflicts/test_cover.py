import itertools

import numpy as np
import pytest

from tests.engine.checks import check_penalty_models, check_solves
from tests.oracles import check_small_models, ground_states
from tests.penalties import disguised, independent_set


def test_against_brute_force(strict, searched):
    assert check_penalty_models("cover", strict=strict) > 150
    assert check_small_models(["cover"], strict=strict, count=15)["cover"] > 0


@pytest.mark.parametrize("penalty", [9, 1e11])
@pytest.mark.parametrize(("size", "density"), [(60, 0.3), (140, 0.6)])
def test_against_networkx(size, density, penalty, searched):
    bqm, minimum = independent_set(size, density, 0, penalty)
    check_solves(["cover"], disguised(bqm, 0), minimum)


@pytest.mark.parametrize("seed", range(10))
def test_soft_couplers_of_either_sign(seed, searched):
    bqm, _ = independent_set(18, 0.5, seed, 100)
    rng = np.random.default_rng(seed)
    for pair in itertools.combinations(range(18), 2):
        if pair not in bqm.quadratic and rng.random() < 0.15:
            bqm.add_quadratic(*pair, rng.choice([-8, -3, 2]))
    check_solves(["cover"], bqm, ground_states(bqm).first.energy)
