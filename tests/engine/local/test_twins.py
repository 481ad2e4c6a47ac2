import numpy as np
import pytest

from fasthare_ocean import reduce_bqm
from tests.models import from_arrays, ising
from tests.oracles import check_small_models, removed_by


def test_against_brute_force(strict):
    assert check_small_models(["twins"], strict=strict, count=60)["twins"] > 30


def pair(u_weights, v_weights, between=0):
    couplings = {"uv": between, "xy": 5, "xz": 11, "yz": 17}
    for z, to_u, to_v in zip("xyz", u_weights, v_weights, strict=True):
        couplings |= {"u" + z: to_u, "v" + z: to_v}
    return ising(couplings)


def test_twins_need_not_be_adjacent():
    bqm = pair([1, 2, -3], [-3, -6, 9])
    assert removed_by(["twins"], bqm) == 1
    assert removed_by(["twins"], bqm, strict=True) == 0


def test_the_edge_between_them_must_agree():
    assert removed_by(["twins"], pair([1, 2, -3], [2, 4, -6], between=-1), strict=True) == 1
    assert removed_by(["twins"], pair([1, 2, -3], [2, 4, -6], between=1)) == 0


def test_ratios_that_only_round_alike_are_not_proportional():
    n = 2**40
    assert (n + 1) / n == (n + 2) / (n + 1)
    assert removed_by(["twins"], pair([n, n + 1, n], [n + 1, n + 2, n + 1])) == 0


@pytest.mark.parametrize("factor", [1, -3, 2.0**-70, 2.0**-1070])
def test_one_pair_is_found_among_many_that_differ_only_in_their_last_edge(factor):
    size = 60
    weights = np.full((size, size), -6.0)
    fields = np.arange(1.0, size + 1)
    weights[41] = weights[:, 41] = factor * weights[17]
    weights[41, 17] = weights[17, 41] = -5 * np.sign(factor)
    fields[41] = factor * fields[17]
    rows, columns = np.triu_indices(size, 1)
    reduction = reduce_bqm(from_arrays(fields, rows, columns, weights[rows, columns]), ["twins"])
    assert set(range(size)) - set(reduction.bqm.variables) in ({17}, {41})
