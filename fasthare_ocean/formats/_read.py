"""The one reader of model files."""

import os
from dataclasses import dataclass
from types import ModuleType

import dimod
import numpy as np

from . import (
    _biqmac,
    _bqm,
    _bqpjson,
    _coo,
    _coordinate,
    _ising,
    _json,
    _lp,
    _matrix,
    _maxcut,
    _net,
    _npy,
    _numpy,
    _orlib,
    _printed_dict,
    _qbsolv,
    _qs,
    _qubist,
)
from ._comments import apply_table_terms
from ._detect import detect
from ._small_square import refuse_numbered_list
from ._source import Source, open_source
from ._survey import survey_expression, survey_json, survey_table
from ._table import Table

FORMATS: dict[str, ModuleType] = {
    "maxcut": _maxcut,
    "qbsolv": _qbsolv,
    "coo": _coo,
    "json": _json,
    "bqm": _bqm,
    "orlib": _orlib,
    "biqmac": _biqmac,
    "matrix": _matrix,
    "net": _net,
    "qs": _qs,
    "qubist": _qubist,
    "coordinate": _coordinate,
    "ising": _ising,
    "dict": _printed_dict,
    "numpy": _numpy,
    "bqpjson": _bqpjson,
    "lp": _lp,
}
# The text formats that are not tables, and how each is held against the limits.
_SURVEYS = {
    "json": survey_json,
    "bqpjson": survey_json,
    "dict": survey_expression,
    "lp": survey_expression,
}
_NEGATED = ("maxcut", "orlib", "net")


@dataclass(frozen=True)
class ModelFile:
    """A model, and how its file was read.

    Attributes:
        bqm: The model, to be minimised, with its variables in the file's index order.
        format: The format's name, as :func:`read_model` takes it.
        description: How the file was read, in plain sentences, with anything that was skipped.
    """

    bqm: dimod.BinaryQuadraticModel
    format: str
    description: str


def read_model(
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    vartype: str | dimod.Vartype | None = None,
) -> ModelFile:
    """Read a QUBO, Ising or Max-Cut file, which may be packed with gzip or xz.

    Args:
        path: The file.
        format: One of the names in docs/formats.md, such as ``"maxcut"``, ``"coo"`` or
            ``"matrix"``. By default the content decides or, where formats share a layout, an
            extension that only one of them uses.
        vartype: ``"SPIN"`` or ``"BINARY"``, for a list, a matrix or a dict that does not say
            which. Any other file must agree with it.

    Returns:
        The model and how it was read.

    Raises:
        ValueError: If the file is damaged, ambiguous or beyond the size limits. The message
            names the file and, in a table, the line.
        OSError: If the file cannot be opened.
    """
    if format is not None and format not in FORMATS:
        raise ValueError(f"unknown format {format!r}; choose from {', '.join(FORMATS)}")
    wanted = None if vartype is None else dimod.as_vartype(vartype).name
    # Arithmetic may overflow without a warning, as the finished model is checked.
    with open_source(path, wanted) as source, np.errstate(over="ignore", invalid="ignore"):
        format, bqm = _read(source, format)
    found = bqm.vartype.name
    if wanted not in (None, found):
        raise source.error(f"as {format}, the file has {found} variables, not {wanted}")
    description = FORMATS[format].DESCRIPTION
    if (format, found) == ("matrix", "SPIN"):
        description = _matrix.SPIN_DESCRIPTION
    reading = description.format(vartype=found, first=next(iter(bqm.variables), 1))
    return ModelFile(bqm, format, " ".join([f"Read as {reading}.", *dict.fromkeys(source.notes)]))


def _read(source: Source, format: str | None) -> tuple[str, dimod.BinaryQuadraticModel]:
    if format == "numpy" or (_npy.matches(source) and format in (None, *_numpy.READINGS)):
        return "numpy", _numpy.read(source, format or "numpy")
    if format == "bqm" or (format is None and source.head.startswith(_bqm.MAGIC)):
        return "bqm", _bqm.read(source)

    source.refuse_foreign()
    marked = format or _marked_format(source)
    if not source.is_short:
        _SURVEYS.get(marked or "", survey_table)(source)
    if marked == "json" and format is None and _bqpjson.matches(source):
        marked = "bqpjson"
    if marked in _SURVEYS:
        return marked, FORMATS[marked].read(source)

    marked = marked or ("qbsolv" if _qbsolv.matches(source) else None)
    table = Table(source, skip_c_lines=marked == "qbsolv")
    if marked not in ("matrix", "ising"):
        refuse_numbered_list(table)
    found = marked or detect(table)
    bqm = _matrix.read(table, format) if found == "matrix" else FORMATS[found].read(table)
    apply_table_terms(source, bqm, is_negated=found in _NEGATED)
    return found, bqm


def _marked_format(source: Source) -> str | None:
    """The format, if the text opens as no table does."""
    if _printed_dict.matches(source):
        return "dict"
    if source.is_json:
        return "json"
    return "lp" if _lp.matches(source) else None
