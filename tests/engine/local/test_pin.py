from fasthare_ocean import reduce_bqm
from tests.models import ising
from tests.oracles import check_small_models

THREE_PIECES = ising({"ab": 1, "bc": 1, "xy": 1, "yz": 1, "yw": 1}, {"c": 1, "alone": 0})


def test_against_brute_force():
    assert check_small_models([], strict=False, count=30)["pin"] > 100


def test_it_fixes_the_busiest_spin_of_each_piece_without_a_field():
    assert set(reduce_bqm(THREE_PIECES, []).bqm.variables) == set("abcxzw")


def test_strict_keeps_mirror_images():
    assert reduce_bqm(THREE_PIECES, [], strict=True).bqm == THREE_PIECES
