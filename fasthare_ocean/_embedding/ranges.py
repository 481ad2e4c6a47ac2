"""A QPU's ranges of biases, and what ``auto_scale`` divides a model by to stay within them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fasthare_ocean._arrays import ModelArrays

_J_RANGES = "extended_j_range", "j_range"


def declares_ranges(properties: Mapping[str, Any]) -> bool:
    return "h_range" in properties and any(name in properties for name in _J_RANGES)


def divisor(model: ModelArrays, properties: Mapping[str, Any], by_qubit: bool) -> float:
    """The worst ratio of a bias to its range. ``by_qubit``, sums of couplers have ranges too."""
    fields, rows, columns, couplings = model.ising()
    j_range = next(properties[name] for name in _J_RANGES if name in properties)
    limited = [(fields, properties["h_range"]), (couplings, j_range)]
    if by_qubit and len(couplings):
        ends, others, both = np.r_[rows, columns], np.r_[columns, rows], np.tile(couplings, 2)
        if limits := properties.get("per_qubit_coupling_range"):
            limited.append((np.bincount(ends, both), limits))
        limits, topology = properties.get("per_group_coupling_range"), properties.get("topology")
        if limits and topology and topology["type"] == "zephyr":
            qubits = np.array(list(model.variables))
            halves = 2 * ends + _in_far_half(qubits[ends], qubits[others], *topology["shape"])
            limited.append((np.bincount(halves, both), limits))
    ratios = (
        extreme(values, initial=0) / limit
        for values, limits in limited
        for extreme, limit in zip((np.min, np.max), limits, strict=True)
        if limit
    )
    return float(max(0, *ratios))


def _in_far_half(qubits: np.ndarray, others: np.ndarray, m: int, tile: int = 4) -> np.ndarray:
    """A Zephyr qubit has a group of couplers on each side of its middle."""
    u, w, _, j, z = np.unravel_index([qubits, others], (2, 2 * m + 1, tile, 2, m))
    middle = 2 * z + j + 0.5
    return np.where(u[0] == u[1], middle[1], w[1]) > middle[0]
