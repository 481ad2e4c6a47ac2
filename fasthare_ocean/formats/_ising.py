"""A dense Ising matrix with the fields on its diagonal."""

import dimod

from . import _matrix
from ._table import Table

DESCRIPTION = (
    "a dense Ising matrix: SPIN variables, whose energy is s'Js with the diagonal as fields"
)


def read(table: Table) -> dimod.BinaryQuadraticModel:
    """Both triangles count."""
    return _matrix.read(table, "ising")
