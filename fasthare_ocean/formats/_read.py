"""The one reader of model files. Released pickles name this module, so `ModelFile` stays here."""

import os
from dataclasses import dataclass
from typing import Any, cast

import dimod
import numpy as np

from ._detect import Detector, marked_format
from ._formats import FORMATS
from ._source import Source, open_source
from .binary import cqm
from .text import json_models, lists, matrix
from .text.columns import select_columns
from .text.comments import MARKER, MARKER_OR_NONE, apply_terms, with_named_constant
from .text.layout import Layout
from .text.survey import survey_table
from .text.table import Table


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


@dataclass(frozen=True)
class ConstrainedFile:
    """The same for a model with constraints or integers, which only the command line reads."""

    cqm: dimod.ConstrainedQuadraticModel
    format: str
    description: str
    is_maximised: bool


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
    return cast(ModelFile, read_any(path, format, vartype, takes_constraints=False))


def read_any(
    path: str | os.PathLike[str], format: str | None, vartype: Any, takes_constraints: bool = True
) -> ModelFile | ConstrainedFile:
    if format is not None and format not in FORMATS:
        raise ValueError(f"unknown format {format!r}; choose from {', '.join(FORMATS)}")
    wanted = None if vartype is None else dimod.as_vartype(vartype).name
    # Arithmetic may overflow without a warning, as the finished model is checked.
    with open_source(path, format, wanted) as source, np.errstate(over="ignore", invalid="ignore"):
        source.takes_constraints = takes_constraints
        format, bqm = _read(source)
    if isinstance(bqm, dimod.ConstrainedQuadraticModel):
        notes = ["Read as a constrained model, whose energy is the objective.", *source.notes]
        return ConstrainedFile(bqm, format, " ".join(notes), source.is_maximised)
    found = bqm.vartype.name
    if wanted not in (None, found):
        raise source.error(f"as {format}, the file has {found} variables, not {wanted}")
    model, product = ("Ising", "s'Js") if found == "SPIN" else ("QUBO", "x'Qx")
    reading = FORMATS[format].description.format(
        vartype=found, model=model, product=product, first=next(iter(bqm.variables), 1)
    )
    return ModelFile(bqm, format, " ".join([f"Read as {reading}.", *dict.fromkeys(source.notes)]))


def _read(source: Source) -> tuple[str, Any]:
    if source.takes_constraints and source.head.startswith(cqm.MAGIC):
        return "cqm", cqm.read(source)
    name = marked_format(source)
    survey = FORMATS[name].survey if name else survey_table
    if survey:
        source.refuse_foreign()
        if not source.is_short:
            survey(source)
    if name is None or survey is survey_table:
        return _read_table(source, name)
    if name == "json" and not source.format and json_models.is_bqpjson(source):
        name = "bqpjson"
    return name, FORMATS[name].read(source)


def _read_table(source: Source, name: str | None) -> tuple[str, dimod.BinaryQuadraticModel]:
    source.text = with_named_constant(source.text)
    name = name or ("qbsolv" if lists.has_program_line(source) else None)
    table = Table(source, name == "qbsolv" or lists.has_zimpl_c_lines(source))
    if not table.number_counts.any():
        raise table.error("the file holds no numbers, only a heading or other text", 0)
    is_column = table.number_counts.sum() > 1 and not table.number_counts[table.widths > 1].any()
    if is_column and not matrix.fits(table):
        problem = "a model needs a line for each row of its matrix, or each entry 'i j bias'"
        raise source.error(f"the file is a single column of numbers, but {problem}")
    if name not in ("matrix", "ising") and not table.skips_c_lines:
        select_columns(table)
    layout = Layout(table)
    name = name or Detector(layout).format()
    if name not in ("matrix", "ising"):  # whose labels are no title
        table.note_title(layout.top)
    bqm = FORMATS[name].read(layout)
    has_names = isinstance(next(iter(bqm.variables), 0), str)
    apply_terms(source, bqm, FORMATS[name].is_negated, MARKER if has_names else MARKER_OR_NONE)
    return name, bqm
