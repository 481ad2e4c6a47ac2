"""The file behind ``Reduction.to_file`` and ``from_file``. See docs/saved-reductions.md."""

import json
import math
import os
import struct
import zlib
from collections.abc import Hashable
from contextlib import suppress
from typing import Any, BinaryIO, NamedTuple

import dimod
import numpy as np
from dimod.variables import Variables, deserialize_variable, serialize_variable

from fasthare_ocean._arrays import ModelArrays

from .._model import labels_from_json

MAGIC = b"FASTHARE"
# Both have one layout. The later keeps old releases from taking a fitted model for an exact one.
EXACT_VERSION, VERSION = 1, 2

_PREAMBLE = struct.Struct("<8sIQ")  # the magic, the version and the header's length
_CHECKSUM = struct.Struct("<I")
_COUNTS = ("variables", "couplers", "reduced_variables", "reduced_couplers")


class Contents(NamedTuple):
    original: ModelArrays
    reduced: ModelArrays
    kept: np.ndarray
    record: np.ndarray
    stats: dict[str, Any]


def write(contents: Contents, file: BinaryIO) -> None:
    """Write a reduction to an open file."""
    original, reduced, kept, record, stats = contents
    sizes = [len(biases) for m in (original, reduced) for biases in (m.linear, m.quadratic)]
    header = dict(zip(_COUNTS, sizes, strict=True)) | {
        "vartype": original.vartype.name,
        "labels": None if original.variables.is_range else _labels_to_json(original.variables),
        "stats": {key: value for key, value in stats.items() if key != "exact"},
    }
    text = json.dumps(header).encode("ascii")
    arrays = [*_arrays_of(original), *_arrays_of(reduced), kept, record]
    version = EXACT_VERSION if stats["exact"] else VERSION
    parts = [_PREAMBLE.pack(MAGIC, version, len(text)), text]
    for array, (dtype, _) in zip(arrays, _layout(*sizes), strict=True):
        parts.append(np.asarray(array, dtype).tobytes())

    checksum = 0
    for part in parts:
        file.write(part)
        checksum = zlib.crc32(part, checksum)
    file.write(_CHECKSUM.pack(checksum))


def load(path: str | os.PathLike[str]) -> Contents:
    """Open a saved reduction, trusting nothing in it."""
    try:
        with open(path, "rb") as file:
            version, header, body = _unpack(file)
        contents = _assemble(header, body)
        contents.stats["exact"] = version == EXACT_VERSION
        return contents
    except ValueError as error:
        raise ValueError(f"{os.fspath(path)}: {error}") from None


def _layout(
    variables: int, couplers: int, reduced_variables: int, reduced_couplers: int
) -> list[tuple[str, tuple[int, ...]]]:
    """The type and shape of each array, in the file's order."""

    def model(size: int, pairs: int) -> list[tuple[str, tuple[int, ...]]]:
        return [("<f8", (1,)), ("<f8", (size,)), *((t, (pairs,)) for t in ("<i4", "<i4", "<f8"))]

    return [
        *model(variables, couplers),
        *model(reduced_variables, reduced_couplers),
        ("<i4", (reduced_variables,)),
        ("<i4", (variables - reduced_variables, 5)),
    ]


def _labels_to_json(variables: Variables) -> list[Any]:
    """Serialise labels, refusing any that would not come back equal."""
    labels = list(variables)
    if set(map(type, labels)) <= {int, str}:
        return labels
    return list(map(_label_to_json, labels))


def _label_to_json(label: Hashable) -> Any:
    # dimod would turn a set or bytes into a tuple without a word.
    with suppress(TypeError, ValueError):
        serialized = json.loads(json.dumps(serialize_variable(label)))
        if deserialize_variable(serialized) == label:
            return serialized
    raise ValueError(
        f"the label {label!r} cannot be saved: labels must be strings, real numbers or tuples of "
        "them, so relabel the model first"
    )


def _arrays_of(model: ModelArrays) -> list[np.ndarray]:
    return [np.array([model.offset]), model.linear, model.rows, model.columns, model.quadratic]


def _unpack(file: BinaryIO) -> tuple[int, dict[str, Any], memoryview]:
    """The version, the header and the arrays' bytes, once the checksum is right."""
    preamble = file.read(_PREAMBLE.size)
    if not preamble.startswith(MAGIC):
        raise ValueError("this is not a saved reduction, as Reduction.to_file writes them")
    if len(preamble) < _PREAMBLE.size:
        raise ValueError("the file is truncated")
    _, version, header_size = _PREAMBLE.unpack(preamble)
    if version > VERSION:
        raise ValueError(
            f"the file has format version {version}, newer than the {VERSION} that this release "
            "reads: upgrade fasthare-ocean"
        )
    rest = memoryview(file.read())
    content, checksum = rest[: -_CHECKSUM.size], rest[-_CHECKSUM.size :]
    if checksum != _CHECKSUM.pack(zlib.crc32(content, zlib.crc32(preamble))):
        raise ValueError("the file is truncated or damaged: its checksum is wrong")
    _require(version >= 1, "there is no format version 0")
    try:
        header = json.loads(bytes(content[:header_size]))
    except (ValueError, RecursionError):
        header = None
    _require(isinstance(header, dict), "the header is not a JSON object")
    return version, header, content[header_size:]


def _assemble(header: dict[str, Any], body: memoryview) -> Contents:
    for name in _COUNTS:
        count = header.get(name)
        _require(type(count) is int and 0 <= count < 2**31 - 1, f"{name!r} is not a count")
    size = header["variables"]
    _require(header["reduced_variables"] <= size, "the reduced model is the larger one")
    _require(header.get("vartype") in ("SPIN", "BINARY"), "the vartype is not SPIN or BINARY")
    _require(isinstance(header.get("stats"), dict), "the stats are missing")
    _require("labels" in header, "the labels are missing")

    *arrays, kept, record = _split(body, _layout(*(header[name] for name in _COUNTS)))
    _check_map(size, kept, record)
    labels = header["labels"]
    variables = Variables(range(size)) if labels is None else labels_from_json(labels, size)
    vartype = dimod.as_vartype(header["vartype"])
    original = _checked_model(variables, vartype, *arrays[:5])
    reduced = _checked_model(Variables(original.labels_at(kept)), vartype, *arrays[5:])
    return Contents(original, reduced, kept, record, header["stats"])


def _split(body: memoryview, layout: list[tuple[str, tuple[int, ...]]]) -> list[np.ndarray]:
    needed = sum(np.dtype(dtype).itemsize * math.prod(shape) for dtype, shape in layout)
    _require(needed == len(body), f"the header asks for {needed:,} bytes, not {len(body):,}")
    arrays, start = [], 0
    for dtype, shape in layout:
        stored = np.frombuffer(body, dtype, math.prod(shape), start).reshape(shape)
        arrays.append(stored.astype(dtype.lstrip("<")))  # an aligned copy in native byte order
        start += stored.nbytes
    return arrays


def _checked_model(
    variables: Variables,
    vartype: dimod.Vartype,
    offset: np.ndarray,
    linear: np.ndarray,
    rows: np.ndarray,
    columns: np.ndarray,
    quadratic: np.ndarray,
) -> ModelArrays:
    size = len(variables)
    _require(_all_below(rows, size) and _all_below(columns, size), "a coupler is out of range")
    _require(not (rows == columns).any(), "a coupler joins a variable to itself")
    model = ModelArrays(variables, vartype, linear, rows, columns, quadratic, float(offset[0]))
    model.check_biases()
    return model


def _check_map(size: int, kept: np.ndarray, record: np.ndarray) -> None:
    """Expansion indexes by these without checks. Position `size` is the anchor."""
    removed, parents, tables = record[:, 0], record[:, 1:4], record[:, 4]
    _require(_all_below(kept, size), "a kept variable is out of range")
    _require((np.diff(kept) > 0).all(), "the kept variables are not in ascending order")
    _require(_all_below(removed, size), "a removed variable is out of range")
    _require(_all_below(parents, size + 1), "a step's parent is out of range")
    _require(_all_below(tables, 16), "a step's table is out of range")

    steps = np.arange(len(record))
    leaves_at = np.full(size + 1, -1)
    leaves_at[removed] = steps
    leaves_at[kept] = leaves_at[size] = len(record)
    # There are `size` entries in all, so if one variable is named twice, another is not named.
    _require((leaves_at >= 0).all(), "a variable is neither kept nor removed")
    _require((leaves_at[parents] > steps[:, None]).all(), "a step's parent does not outlive it")


def _all_below(indices: np.ndarray, limit: int) -> bool:
    return bool(((indices >= 0) & (indices < limit)).all())


def _require(condition: bool | np.bool_, problem: str) -> None:
    if not condition:
        raise ValueError(f"the saved reduction is inconsistent: {problem}")
