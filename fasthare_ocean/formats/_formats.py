"""The table of formats."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import dimod

from ._source import Source
from .binary import arrays, bqm
from .text import json_models, lists, lp, matrix, printed_dict
from .text.survey import survey_expression, survey_json, survey_table


class Format(NamedTuple):
    """One format's facts."""

    read: Callable[[Any], dimod.BinaryQuadraticModel]  # of a table's Layout, or any other's Source
    description: str  # how a file was read; `read_model` fills in its braces
    survey: Callable[[Source], None] | None = survey_table  # holds a long text against the limits
    vartype: str | None = None  # that of all its files, if the format settles it
    meaning: str = ""  # what to say of it when the user must choose
    is_negated: bool = False  # whether the energy is minus the file's objective


_of_spins, _of_bits = partial(Format, vartype="SPIN"), partial(Format, vartype="BINARY")
_TWICE = "x'Qx with off-diagonal entries counted twice"
FORMATS = {
    "maxcut": _of_spins(
        lists.read_maxcut,
        "a Max-Cut edge list: SPIN variables numbered from {first}, whose energy is minus the cut",
        meaning="maximise the cut",
        is_negated=True,
    ),
    "qbsolv": _of_bits(
        lists.read_qbsolv,
        "a qbsolv QUBO: BINARY variables numbered from 0, whose energy is the sum of q*x*x",
    ),
    "coo": Format(
        lists.read_coo,
        "dimod's COO text: {vartype} variables with the file's numbers and biases",
        meaning="minimise the sum of the entries 'i j bias'",
    ),
    "json": Format(
        json_models.read_dimod,
        "dimod's JSON: {vartype} variables with the file's labels and biases",
        survey_json,
    ),
    "bqm": Format(
        bqm.read, "dimod's binary file: {vartype} variables with the file's labels and biases", None
    ),
    "orlib": _of_bits(
        lists.read_orlib,
        f"an OR-Library QUBO: BINARY variables numbered from 1, whose energy is minus {_TWICE}",
        meaning="maximise x'Qx, where off-diagonal entries count twice",
        is_negated=True,
    ),
    "biqmac": _of_bits(
        lists.read_triangle,
        f"a Biq Mac QUBO: BINARY variables numbered from 1, whose energy is {_TWICE}",
        meaning="minimise x'Qx, where off-diagonal entries count twice",
    ),
    "matrix": Format(
        matrix.read,
        "a dense {model} matrix: {vartype} variables, whose energy is {product}",
        meaning="each line is a row of the matrix",
    ),
    "net": _of_spins(
        lists.read_net,
        "a FastHare .net graph: SPIN variables numbered from 0, whose energy is minus the sum of "
        "w*s*s",
        meaning="minimise minus the sum of w*s*s",
        is_negated=True,
    ),
    "qs": _of_bits(
        lists.read_qs,
        f"a QOBLIB QUBO: BINARY variables numbered from {{first}}, whose energy is {_TWICE}",
    ),
    "qubist": _of_spins(
        lists.read_qubist,
        "a Qubist Ising list: {vartype} variables with the file's numbers, whose energy is the sum "
        "of h*s and J*s*s",
        meaning="minimise an Ising energy with linear biases on the diagonal",
    ),
    "coordinate": Format(
        lists.read_coordinate,
        "a sparse matrix under the line 'rows columns count': {vartype} variables, whose energy is "
        "the sum of the entries' terms, linear on the diagonal",
        meaning="the first line is the size, 'rows columns count'",
    ),
    "ising": _of_spins(
        matrix.read,
        "a dense Ising matrix: SPIN variables, whose energy is s'Js with the diagonal as fields",
    ),
    "dict": Format(
        printed_dict.read,
        "a printed Python dict: {vartype} variables with the file's labels, whose energy is the "
        "sum of the items' terms, linear where both labels are the same",
        survey_expression,
    ),
    "numpy": Format(
        arrays.read, "NumPy arrays: {vartype} variables numbered by their indices", None
    ),
    "bqpjson": Format(
        json_models.read_bqpjson,
        "bqpjson: {vartype} variables with the file's ids, whose energy is "
        "scale * (offset + terms)",
        survey_json,
    ),
    "lp": Format(
        lp.read,
        "an LP file: BINARY variables with the file's names, whose energy is the objective",
        survey_expression,
    ),
}
