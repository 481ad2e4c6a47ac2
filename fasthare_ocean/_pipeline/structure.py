"""Whether a model lies on a graph, and which couplers a reduction may then use."""

from collections.abc import Hashable, Iterable
from itertools import chain, repeat

import dimod
import numpy as np
from numpy.typing import NDArray

from fasthare_ocean._arrays import ModelArrays

Couplers = NDArray[np.int64]
"""Pairs of positions in a model's variables, with shape (k, 2)."""


def own_couplers(bqm: dimod.BinaryQuadraticModel) -> Couplers:
    """Return the model's couplers that are not zero."""
    model = ModelArrays.from_bqm(bqm).without_zero_couplers()
    return np.column_stack([model.rows, model.columns]).astype(np.int64)


def couplers_if_fits(
    bqm: dimod.BinaryQuadraticModel,
    nodes: Iterable[Hashable],
    edges: Iterable[Iterable[Hashable]],
) -> Couplers | None:
    """Return the graph's edges among the model's variables, or None if the model is off it."""
    needed = own_couplers(bqm)
    position = dict(zip(bqm.variables, range(bqm.num_variables), strict=True))
    if not set(nodes).issuperset(position):
        return None
    ends = map(position.get, chain.from_iterable(edges), repeat(-1))
    available = np.fromiter(ends, dtype=np.int64).reshape(-1, 2)
    available = available[(available >= 0).all(axis=1)]

    def keys(couplers: Couplers) -> NDArray[np.int64]:
        return couplers.min(axis=1) * len(position) + couplers.max(axis=1)

    return available if np.isin(keys(needed), keys(available)).all() else None
