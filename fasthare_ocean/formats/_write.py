"""Write models and samples, in the format that the file's extension names."""

import csv
import io
import json
import shutil
from collections.abc import Callable
from typing import BinaryIO

import dimod
import numpy as np

from ._column_names import VECTORS, column_name


def samples_as_csv(sampleset: dimod.SampleSet) -> str:
    """A heading of labels, then one row for each sample."""
    record = sampleset.record
    vectors = [name for name in VECTORS if name in record.dtype.names]
    columns = [record[name].astype(object) for name in ("sample", *vectors)]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*map(column_name, sampleset.variables), *vectors])
    writer.writerows(np.column_stack(columns).tolist())
    return text.getvalue()


def _write_csv_samples(sampleset: dimod.SampleSet, file: BinaryIO) -> None:
    text = samples_as_csv(sampleset)
    # Excel takes a file without a byte-order mark for the local code page.
    file.write(text.encode("ascii" if text.isascii() else "utf-8-sig"))


def _write_json_samples(sampleset: dimod.SampleSet, file: BinaryIO) -> None:
    file.write(json.dumps(sampleset.to_serializable(pack_samples=False)).encode() + b"\n")


def _write_json_model(bqm: dimod.BinaryQuadraticModel, file: BinaryIO) -> None:
    file.write(json.dumps(bqm.to_serializable()).encode() + b"\n")


def _write_binary_model(bqm: dimod.BinaryQuadraticModel, file: BinaryIO) -> None:
    with bqm.to_file() as content:
        shutil.copyfileobj(content, file)


# Only dimod's own two formats hold a reduced model's labels and offset.
MODEL_WRITERS: dict[str, Callable[[dimod.BinaryQuadraticModel, BinaryIO], None]] = {
    ".bqm": _write_binary_model,
    ".json": _write_json_model,
}
SAMPLE_WRITERS: dict[str, Callable[[dimod.SampleSet, BinaryIO], None]] = {
    ".csv": _write_csv_samples,
    ".json": _write_json_samples,
}
