"""The one reader of model files."""

import os
from dataclasses import dataclass
from types import ModuleType

import dimod
import numpy as np

from . import _biqmac, _bqm, _coo, _json, _matrix, _maxcut, _net, _orlib, _qbsolv
from ._detect import detect
from ._source import Source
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
}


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
    """Read a QUBO, Ising or Max-Cut file, gzipped or not.

    Args:
        path: The file.
        format: ``"maxcut"``, ``"qbsolv"``, ``"coo"``, ``"json"``, ``"bqm"``, ``"orlib"``,
            ``"biqmac"``, ``"matrix"`` or ``"net"``. By default the content decides or, where
            formats share a layout, an extension that only one of them uses.
        vartype: ``"SPIN"`` or ``"BINARY"``, for COO text that does not say which. Any other
            file must agree with it.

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
    source = Source(path)
    with np.errstate(over="ignore", invalid="ignore"):  # the finished model is checked instead
        format, bqm = _read(source, format or _marked_format(source), wanted)
    found = bqm.vartype.name
    if wanted not in (None, found):
        raise source.error(f"as {format}, the file has {found} variables, not {wanted}")
    reading = f"Read as {FORMATS[format].DESCRIPTION.format(vartype=found)}."
    return ModelFile(bqm, format, " ".join([reading, *dict.fromkeys(source.notes)]))


def _marked_format(source: Source) -> str | None:
    """The format, if the file carries a mark that no other has."""
    if source.data.startswith(_bqm.MAGIC):
        return "bqm"
    if source.is_json:
        return "json"
    if _qbsolv.matches(source):
        return "qbsolv"
    return "coo" if _coo.matches(source) else None


def _read(
    source: Source, format: str | None, vartype: str | None
) -> tuple[str, dimod.BinaryQuadraticModel]:
    if format in ("bqm", "json"):
        return format, FORMATS[format].read(source)
    table = Table(source, skip_c_lines=format == "qbsolv")
    format = format or detect(table, has_vartype=vartype is not None)
    return format, _coo.read(table, vartype) if format == "coo" else FORMATS[format].read(table)
