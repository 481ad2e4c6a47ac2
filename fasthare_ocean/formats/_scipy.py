"""The entries of a matrix that ``scipy.sparse.save_npz`` wrote. SciPy itself is not needed."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ._source import Source

Numbers = NDArray[np.float64]


def entries(
    source: Source, layout: str, size: int, take: Callable[[str], Numbers]
) -> tuple[Numbers, Numbers, Numbers]:
    """Indices, unchecked and in either order, and values. `take` loads an array by its name."""
    data = take("data")
    if layout == "dia":
        offsets = take("offsets")
        if data.ndim == 2 and offsets.shape == data.shape[:1]:
            diagonals, j = np.nonzero(data[:, :size])
            i = j - offsets[diagonals]
            inside = (i >= 0) & (i < size)
            return i[inside], j[inside].astype(np.float64), data[diagonals, j][inside]
    elif layout in ("csr", "csc", "bsr"):
        blocks = data if layout == "bsr" else data.reshape(-1, 1, 1)
        starts, indices = take("indptr"), take("indices")
        if blocks.ndim == 3 and _are_starts(starts, indices, blocks, size):
            owners = np.repeat(np.arange(len(starts) - 1.0), np.diff(starts).astype(np.int64))
            block, down, across = np.nonzero(blocks[: len(owners)])
            _, height, width = blocks.shape
            i, j = owners[block] * height + down, indices[block] * width + across
            return i, j, blocks[block, down, across]
    else:
        raise source.error(f"{layout!r} is not one of SciPy's sparse formats")
    raise source.error(f"the arrays of the {layout.upper()} matrix do not fit together")


def _are_starts(starts: Numbers, indices: Numbers, blocks: Numbers, size: int) -> bool:
    if starts.ndim != 1 or indices.shape != blocks.shape[:1] or not len(starts):
        return False
    steps = np.diff(starts)
    is_rising = starts[0] == 0 and (steps >= 0).all() and (steps % 1 == 0).all()
    return bool(is_rising and starts[-1] <= len(indices) and len(steps) * blocks.shape[1] == size)
