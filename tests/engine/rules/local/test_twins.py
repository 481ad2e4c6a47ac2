from tests.models import ising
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
