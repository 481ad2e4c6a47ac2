from tests.models import ising
from tests.oracles import check_small_models, removed_by


def test_against_brute_force(strict):
    assert check_small_models(["star"], strict=strict, count=60)["star"] > 500


def test_it_reduces_a_vertex_with_no_dominant_edge():
    tetrahedron = ising(dict.fromkeys(["ab", "ac", "ad", "bc", "bd", "cd"], 1))
    assert removed_by(["fast"], tetrahedron) == 0
    assert removed_by(["star"], tetrahedron) > 0


def test_strict_keeps_a_vertex_that_can_be_indifferent():
    ring = ising({"ab": 1, "bc": 1, "cd": 1, "de": 1, "ea": 1})
    assert removed_by(["star"], ring, strict=True) == 0
