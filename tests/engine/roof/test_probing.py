import networkx as nx
import numpy as np
import pytest

from fasthare_ocean import reduce_bqm
from tests.models import on_graph
from tests.oracles import check_medium_models, check_small_models


def test_against_brute_force(strict):
    assert check_small_models(["probing"], strict=strict, count=60)["probing"] > 1000


@pytest.mark.parametrize("kind", ["signs", "integers", "tenths", "gaussian"])
def test_against_tree_decomposition(kind, strict):
    assert check_medium_models(["probing"], kind, strict=strict, count=10)["probing"] > 0


def test_it_goes_beyond_roof_duality():
    graph = nx.gnm_random_graph(70, 170, seed=1)
    bqm = on_graph(graph, "gaussian", np.random.default_rng(1), fields=1)
    with_probing = reduce_bqm(bqm, ["fast", "roof", "probing"]).bqm
    assert with_probing.num_variables < reduce_bqm(bqm, ["fast", "roof"]).bqm.num_variables
