"""Qubist's Ising lists: ``sites lines``, then ``i j bias``, a field where i equals j."""

import dimod

from ._comments import stated_vartype
from ._coo import read_terms
from ._table import Table

DESCRIPTION = (
    "a Qubist Ising list: {vartype} variables with the file's numbers, whose energy is the sum of "
    "h*s and J*s*s"
)


def read(table: Table) -> dimod.BinaryQuadraticModel:
    """The sites are a whole chip's, so only those that occur are variables."""
    return read_terms(table, stated_vartype(table.source) or "SPIN", keep_unused=False)
