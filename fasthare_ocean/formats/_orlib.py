"""OR-Library's and MQLib's QUBOs: Biq Mac's layout, but to be maximised."""

import dimod

from . import _biqmac
from ._table import Table

DESCRIPTION = (
    "an OR-Library QUBO: BINARY variables numbered from 1, whose energy is minus x'Qx with "
    "off-diagonal entries counted twice"
)


def read(table: Table) -> dimod.BinaryQuadraticModel:
    """Samplers minimise, so the energy is minus the objective."""
    return _biqmac.read(table, sign=-1)
