"""dimod's constrained models, from ``cqm.to_file()``: a JSON header, then a zip archive.

dimod's reader hands counts and indices to compiled code unchecked, so they are checked here first.
"""

import io
import re
import zipfile

import dimod
import numpy as np
from dimod.serialization.fileview import read_header

from .._source import MAX_BYTES, Source
from . import bqm

MAGIC = b"DIMODCQM"


def read(source: Source) -> dimod.ConstrainedQuadraticModel:
    """The archive has the variables, and an expression for the objective and each constraint."""
    if sizes := re.search(rb'"num_biases": ?(\d+).*?"num_variables": ?(\d+)', source.head[:1024]):
        source.check_size(int(sizes[2]), int(sizes[1]))
    content = source.data
    try:
        variables = read_header(io.BytesIO(content), MAGIC).data["num_variables"]
        archive = zipfile.ZipFile(io.BytesIO(content))
        if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
            raise ValueError(f"it holds over {MAX_BYTES:,} bytes")
        for name in archive.namelist():
            member = archive.read(name)  # which tests its checksum
            if name == "varinfo":
                _check_sections(io.BytesIO(member), variables, variables, 0, "f8")
            elif name == "objective" or name.endswith("/lhs"):
                _check_expression(name, member, variables)
        return dimod.ConstrainedQuadraticModel.from_file(content)
    except Exception as error:  # dimod and zipfile raise many kinds
        raise source.error(f"this constrained model is damaged or truncated ({error})") from None


def _check_expression(name: str, member: bytes, variables: int) -> None:
    """In version 1 of the format it is a whole BQM or QM."""
    file = io.BytesIO(member)
    if member.startswith(bqm.MAGIC):
        bqm.read(Source(name, file, None, None))
    else:
        header = read_header(file, b"DIMODQM" if member[5:7] == b"QM" else b"DIMODEXPR").data
        size, couplers = header["shape"]
        _check_sections(file, variables, size, couplers, header["dtype"])


def _check_sections(file: io.BytesIO, variables: int, size: int, couplers: int, bias: str) -> None:
    """Each has a name, a length and an array. `frombuffer` refuses one that is too short."""
    row = 0
    while name := file.read(4):
        data = file.read(int.from_bytes(file.read(8 if name == b"QUAD" else 4), "little"))
        if name == b"VTYP":
            _check_range(np.frombuffer(data, "i1, f8, f8", size)["f0"], 4, "a vartype")
        elif name == b"INDX":
            _check_range(np.frombuffer(data, "i4", size), variables, "a variable's index")
        elif name == b"LINB":
            np.frombuffer(data, bias, size)
        elif name == b"QUAD" and couplers:
            terms = np.frombuffer(data, "i4, i4, f8", couplers)
            _check_triangle(terms["f0"], terms["f1"], size)
        elif name == b"NEIG":  # a QM has one for each row, which starts with a count
            terms = np.frombuffer(data, f"i4, {bias}", int.from_bytes(data[:8], "little"), 8)
            _check_triangle(np.full(len(terms), row), terms["f0"], size)
            row += 1


def _check_triangle(rows: np.ndarray, columns: np.ndarray, size: int) -> None:
    """dimod appends each coupler to sorted lists, so they must be a lower triangle, in order."""
    _check_range(rows, size, "a coupler's index")
    _check_range(columns, rows + 1, "a coupler's index")
    if (np.diff(rows.astype(np.int64) * size + columns) <= 0).any():
        raise ValueError("the couplers are out of order")


def _check_range(values: np.ndarray, limit: int | np.ndarray, what: str) -> None:
    if ((values < 0) | (values >= limit)).any():
        raise ValueError(f"{what} is out of range")
