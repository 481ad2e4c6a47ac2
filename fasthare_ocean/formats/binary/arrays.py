"""A model from NumPy arrays: a dense matrix, a SciPy sparse one, or indices and values."""

import itertools
import re
from collections.abc import Iterable, Iterator

import dimod
import numpy as np

from .. import _model
from .._model import LARGEST_INDEX, Entries, Numbers, are_counts
from .._source import Source
from ..text.small_square import are_likely_entries
from ..text.survey import survey_indices
from .npy import StoredArray, open_arrays

READINGS = ("numpy", "matrix", "ising", "coo")

# The usual names of the arrays, in lower case.
_INDICES = [
    *[("i", "j"), ("u", "v"), ("row", "col"), ("rows", "cols"), ("row", "column")],
    *[("rows", "columns"), ("head", "tail"), ("heads", "tails"), ("arr_0", "arr_1")],
]
_VALUES = (
    *("data", "values", "value", "vals", "val", "v", "q", "qij", "q_ij", "jij", "j_ij", "w"),
    *("weights", "weight", "biases", "bias", "coeffs", "coefficients", "arr_2"),
)
_COUPLINGS = ("j", "jij", "j_ij")
_LINEAR = ("h", "fields", "linear")
_OFFSETS = ("offset", "constant", "const")
_MAY_BE_TERMS = re.compile(r"arr_\d+|[abcq]", re.IGNORECASE)


class _Arrays:
    """The arrays that have not been used yet."""

    def __init__(self, source: Source, arrays: dict[str, StoredArray]) -> None:
        self.source = source
        self.left = dict(arrays)

    def find(self, names: Iterable[str]) -> str | None:
        """The first of these names that an array has, whatever its case."""
        return next((key for name in names for key in self.left if key.lower() == name), None)

    def take(self, name: str) -> Numbers:
        if name not in self.left:
            raise self.source.error(f"the array {name!r} is missing")
        self.source.check_size(0, self.left[name].size)
        return self.left.pop(name).numbers()

    def take_scalar(self, names: Iterable[str], default: float) -> float:
        if (name := self.find(names)) is None:
            return default
        if self.left[name].size != 1:
            raise self.source.error(f"the array {name!r} must be one number")
        self.source.notes.append(f"The {name} was applied.")
        return self.take(name).item()


def read(source: Source) -> dimod.BinaryQuadraticModel:
    """The format that the user named settles what the arrays leave open."""
    with open_arrays(source) as stored:
        arrays = _Arrays(source, stored)
        is_matrix, (labels, i, j, values) = _find_terms(arrays)
        vartype = _vartype(arrays, stored)
        offset = 0.0
        if is_matrix and source.format != "coo":
            values, offset = _model.settle_diagonal(source, i, j, values, vartype)
        if name := arrays.find(_LINEAR):
            labels, i, j, values = _with_linear(arrays, name, (labels, i, j, values))
        offset += arrays.take_scalar(_OFFSETS, 0.0)
        scale = arrays.take_scalar(["scale"], 1.0)
    for name in filter(_MAY_BE_TERMS.fullmatch, arrays.left):
        raise source.error(
            f"the array {name!r} may be a part of the model: name it 'linear', 'h' or 'offset' "
            "if it is one of those, or leave it out"
        )
    source.notes.insert(0, "Every entry counts once, in either triangle.")
    if skipped := [name for name in arrays.left if name != "_is_array"]:
        source.notes.append(f"Other arrays were skipped: {', '.join(map(repr, skipped[:10]))}.")
    return _model.build_model(source, vartype, (labels, i, j, scale * values), scale * offset)


def _find_terms(arrays: _Arrays) -> tuple[bool, Entries]:
    """Whether the file holds a matrix rather than a list, and its entries."""
    source, left = arrays.source, arrays.left
    size = _stated_size(arrays)
    is_scipy = size is not None and "format" in left
    if size is not None and (is_scipy or "indptr" in left):
        source.check_size(size, max(array.size for k, array in left.items() if k != "coords"))
        if (layout := left.pop("format").word() if is_scipy else "csr") != "coo":
            return True, _terms(source, size, *_scipy_entries(arrays, layout, size))
        if "coords" in left and left["coords"].shape[:1] == (2,):
            source.check_size(size, left["coords"].size // 2)
            return True, _terms(source, size, *left.pop("coords").numbers(), arrays.take("data"))

    for pair in _INDICES:
        names = [arrays.find([name]) for name in pair]
        others = [key for key in left if key not in names and key.lower() in (*_VALUES, "j")]
        if others and all(name is not None and len(left[name].shape) == 1 for name in names):
            if len(others) > 1:
                raise source.error(f"the values could be {others[0]!r} or {others[1]!r}")
            columns = [str(name) for name in (*names, others[0])]
            source.check_size(0, max(left[name].size for name in columns))
            pieces = (left[name].number_pieces() for name in columns[:2])
            survey_indices(source, itertools.chain(*pieces))
            return is_scipy, _terms(source, size, *map(arrays.take, columns))

    tables = [name for name, array in left.items() if len(array.shape) == 2]
    if len(tables) == 1:
        return _from_table(source, left.pop(tables[0]))
    for array in left.values():
        array.refuse_pickle()
    found = ", ".join(f"{array.title} of shape {array.shape}" for array in list(left.values())[:6])
    raise source.error(
        "expected one square matrix, a SciPy sparse matrix, or the arrays i, j and values, "
        f"but found {found or 'none'}"
    )


def _scipy_entries(arrays: _Arrays, layout: str, size: int) -> tuple[Numbers, Numbers, Numbers]:
    """Indices, unchecked and in either order, and values, as ``save_npz`` stores them."""
    source, take = arrays.source, arrays.take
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


def _stated_size(arrays: _Arrays) -> int | None:
    if "shape" not in arrays.left:
        return None
    shape = arrays.take("shape") if arrays.left["shape"].shape == (2,) else np.array([0, 1])
    if shape[0] != shape[1] or not are_counts(shape).all():
        raise arrays.source.error("the array 'shape' is not that of a square matrix")
    arrays.source.check_size(shape[0], 0)
    return int(shape[0])


def _from_table(source: Source, table: StoredArray) -> tuple[bool, Entries]:
    rows, columns = table.shape
    if source.format == "coo" and columns == 3:
        source.check_size(0, rows)
        survey_indices(source, _index_columns(table))
        return False, _terms(source, None, *table.numbers().T)
    if columns == 3 != rows:
        source.check_size(0, rows)
        raise source.error(
            f"{table.title} is not square; if its rows are i, j and a bias, pass --format coo "
            "with --vartype SPIN or --vartype BINARY"
        )
    source.check_columns(columns)
    if rows != columns:
        raise source.error(f"{table.title} has the shape {table.shape}, and is not square")
    matrix = table.numbers()
    if rows == 3 and source.format in (None, "numpy") and are_likely_entries(list(matrix)):
        raise source.error(
            f"{table.title} could be a small matrix or a list of entries: pass --format matrix, "
            "or --format coo with --vartype SPIN or --vartype BINARY (its rows are i, j and a bias)"
        )
    return True, (range(rows), *_model.lower_triangle(matrix))


def _index_columns(table: StoredArray) -> Iterator[Numbers]:
    wanted = 2 * table.shape[0]
    for piece in table.number_pieces():
        yield piece[: max(wanted, 0)] if table.is_fortran else piece.reshape(-1, 3)[:, :2].ravel()
        wanted -= len(piece)


def _terms(source: Source, size: int | None, *columns: Numbers) -> Entries:
    """Without a size, the variables are the numbers that occur."""
    i, j, values = columns
    if not i.shape == j.shape == values.shape == (values.size,):
        raise source.error("the arrays of indices and of values differ in shape")
    last = LARGEST_INDEX if size is None else size - 1
    if not all((are_counts(ends) & (ends <= last)).all() for ends in (i, j)):
        raise source.error(f"an index is out of range: they are whole numbers from 0 to {last:,}")
    ends = i.astype(np.int64), j.astype(np.int64)
    return _model.numbered(source, *ends, values) if size is None else (range(size), *ends, values)


def _vartype(arrays: _Arrays, stored: dict[str, StoredArray]) -> str:
    """A matrix is a QUBO's, unless the file or the user says otherwise."""
    source = arrays.source
    if name := arrays.find(["vartype"]):
        if (stated := arrays.left.pop(name).word().upper()) not in ("SPIN", "BINARY"):
            raise source.error(f"the array {name!r} must be the word SPIN or BINARY")
        return stated
    if source.format == "ising" or source.vartype:
        return "SPIN" if source.format == "ising" else str(source.vartype)
    used = [name for name in stored if name not in arrays.left]
    is_list = any(name.lower() == "i" for name in used)
    couplings = [n for n in used if n.lower() in _COUPLINGS and not (is_list and n.lower() == "j")]
    if couplings and arrays.find(["h"]):
        return "SPIN"
    if couplings or source.format == "coo" or arrays.find(["h", "fields"]):
        raise source.error(
            "the arrays may be an Ising model or a QUBO: pass --vartype SPIN or --vartype BINARY"
        )
    return "BINARY"


def _with_linear(arrays: _Arrays, name: str, terms: Entries) -> Entries:
    labels, i, j, values = terms
    shape = arrays.left[name].shape
    arrays.source.check_size(arrays.left[name].size, 0)
    fits = len(shape) == 1 and (not labels or labels[-1] < shape[0])
    if not fits or (isinstance(labels, range) and shape != (len(labels),)):
        raise arrays.source.error(f"the array {name!r} needs one value for each index from 0")
    arrays.source.notes.append(f"The array {name!r} holds the linear biases.")
    numbers, every = np.array(labels, np.int64), np.arange(shape[0])
    i, j = (np.concatenate([numbers[ends], every]) for ends in (i, j))
    return range(shape[0]), i, j, np.concatenate([values, arrays.take(name)])
