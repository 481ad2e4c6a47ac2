"""Whether a model lies on a graph as it is."""

import dimod
import networkx as nx

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._embedding.graphs import couplers_if_fits, source_graph


def test_zero_couplers_need_no_edge():
    model = ModelArrays.from_bqm(dimod.BQM({"a": 0, "b": 0, "c": 0}, {"ab": 1, "ac": 0}, 0, "SPIN"))
    assert couplers_if_fits(model, "abcd", ["ab", "bc", "cd"]).tolist() == [[0, 1], [1, 2]]
    assert couplers_if_fits(model, "abc", ["ac"]) is None
    assert couplers_if_fits(model, "ab", ["ab"]) is None
    assert nx.to_dict_of_lists(source_graph(model)) == {"a": ["b"], "b": ["a"], "c": []}
