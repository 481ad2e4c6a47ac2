"""The table of formats."""

from collections.abc import Callable
from typing import Any, NamedTuple

import dimod

from ._source import Source
from .binary import arrays, bqm
from .text import json_models, lists, lp, matrix, printed_dict
from .text.survey import survey_expression, survey_json, survey_table


class Format(NamedTuple):
    """One format's facts.

    Attributes:
        read: Makes the model, from the `Layout` of a table or the `Source` of any other file.
        description: How a file was read. `read_model` fills in its braces.
        survey: Holds a long text against the limits. Binary formats state their sizes.
        vartype: That of all its files, if the format settles it.
        suffixes: Extensions that no other format uses. They decide where the content cannot.
        meaning: What to say of it when the user must choose.
        is_negated: Whether the energy is minus the file's objective.
    """

    read: Callable[[Any], dimod.BinaryQuadraticModel]
    description: str
    survey: Callable[[Source], None] | None = survey_table
    vartype: str | None = None
    suffixes: tuple[str, ...] = ()
    meaning: str = ""
    is_negated: bool = False


_TWICE = "x'Qx with off-diagonal entries counted twice"
FORMATS = {
    "maxcut": Format(
        lists.read_maxcut,
        "a Max-Cut edge list: SPIN variables numbered from {first}, whose energy is minus the cut",
        vartype="SPIN",
        suffixes=(".mc",),
        meaning="maximise the cut",
        is_negated=True,
    ),
    "qbsolv": Format(
        lists.read_qbsolv,
        "a qbsolv QUBO: BINARY variables numbered from 0, whose energy is the sum of q*x*x",
        vartype="BINARY",
    ),
    "coo": Format(
        lists.read_coo,
        "dimod's COO text: {vartype} variables with the file's numbers and biases",
        suffixes=(".coo",),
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
    "orlib": Format(
        lists.read_orlib,
        f"an OR-Library QUBO: BINARY variables numbered from 1, whose energy is minus {_TWICE}",
        vartype="BINARY",
        meaning="maximise x'Qx, where off-diagonal entries count twice",
        is_negated=True,
    ),
    "biqmac": Format(
        lists.read_triangle,
        f"a Biq Mac QUBO: BINARY variables numbered from 1, whose energy is {_TWICE}",
        vartype="BINARY",
        suffixes=(".sparse",),
        meaning="minimise x'Qx, where off-diagonal entries count twice",
    ),
    "matrix": Format(
        matrix.read,
        "a dense {model} matrix: {vartype} variables, whose energy is {product}",
        suffixes=(".csv", ".tsv"),
        meaning="each line is a row of the matrix",
    ),
    "net": Format(
        lists.read_net,
        "a FastHare .net graph: SPIN variables numbered from 0, whose energy is minus the sum of "
        "w*s*s",
        vartype="SPIN",
        suffixes=(".net",),
        meaning="minimise minus the sum of w*s*s",
        is_negated=True,
    ),
    "qs": Format(
        lists.read_qs,
        f"a QOBLIB QUBO: BINARY variables numbered from {{first}}, whose energy is {_TWICE}",
        vartype="BINARY",
        suffixes=(".qs",),
    ),
    "qubist": Format(
        lists.read_qubist,
        "a Qubist Ising list: {vartype} variables with the file's numbers, whose energy is the sum "
        "of h*s and J*s*s",
        vartype="SPIN",
        suffixes=(".qh",),
        meaning="minimise an Ising energy with linear biases on the diagonal",
    ),
    "coordinate": Format(
        lists.read_coordinate,
        "a sparse matrix under the line 'rows columns count': {vartype} variables, whose energy is "
        "the sum of the entries' terms, linear on the diagonal",
        meaning="the first line is the size, 'rows columns count'",
    ),
    "ising": Format(
        matrix.read,
        "a dense Ising matrix: SPIN variables, whose energy is s'Js with the diagonal as fields",
        vartype="SPIN",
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
