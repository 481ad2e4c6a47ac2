"""Groups, through the rules that rest on them."""

import dimod
import networkx as nx
import numpy as np
import pytest

from fasthare_ocean import reduce_bqm
from tests.engine.checks import check_solves
from tests.models import on_graph
from tests.penalties import chain_of_choices, disguised, tour


@pytest.mark.parametrize(("penalty", "weak", "sharp"), [(0.9, 0, 0), (1, 1, 0), (1.1, 1, 1)])
def test_a_penalty_counts_only_if_it_holds(penalty, weak, sharp):
    """`cover` starts only where most couplers are conflicts. Under `strict` a tie is none."""
    pairs = dict.fromkeys(nx.complete_graph(5).edges, penalty)
    bqm = dimod.BQM(dict.fromkeys(range(5), -1) | {4: -0.5}, pairs, 0, "BINARY")
    bqm.add_linear_from({5: -1})
    bqm.add_quadratic_from((v, 5, penalty) for v in range(5))
    bounds = [reduce_bqm(bqm, ["cover"], strict=s).stats["lower_bound"] for s in (False, True)]
    assert [bound == pytest.approx(-1) for bound in bounds] == [weak, sharp]


def test_a_spin_glass_has_none():
    bqm = on_graph(nx.complete_graph(40), "gaussian", np.random.default_rng(0), fields=1)
    assert len(reduce_bqm(bqm, ["dominance", "cover"]).bqm) == 40


def test_many_groups_are_all_found_in_any_disguise():
    """The bound is exact on a chain only if each group is a part."""
    bqm, minimum = chain_of_choices(450, 5, 0)
    check_solves(["branching"], disguised(bqm, 0), minimum)


def test_a_tour_keeps_its_steps_once_the_first_city_is_placed():
    bqm, minimum = tour(10, 0)
    bqm.fix_variables({(0, step): 0 for step in range(1, 10)})
    check_solves(["branching"], disguised(bqm, 0), minimum)
