"""Write models and samples, whole or not at all, in the format that the extension names."""

import csv
import errno
import io
import json
import os
import secrets
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import dimod
import numpy as np

from .headings import VECTORS, column_name


def samples_as_csv(sampleset: dimod.SampleSet) -> str:
    """A heading of labels, then one row for each sample."""
    record = sampleset.record
    vectors = [name for name in (*VECTORS, "is_feasible") if name in record.dtype.names]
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


def _write_json(document: object, file: BinaryIO) -> None:
    file.write(json.dumps(document).encode() + b"\n")


def _write_binary_model(bqm: dimod.BinaryQuadraticModel, file: BinaryIO) -> None:
    with bqm.to_file() as content:
        shutil.copyfileobj(content, file)


# Only dimod's own two formats hold a reduced model's labels and offset.
MODEL_WRITERS: dict[str, Callable[[dimod.BinaryQuadraticModel, BinaryIO], None]] = {
    ".bqm": _write_binary_model,
    ".json": lambda bqm, file: _write_json(bqm.to_serializable(), file),
}
SAMPLE_WRITERS: dict[str, Callable[[dimod.SampleSet, BinaryIO], None]] = {
    ".csv": _write_csv_samples,
    ".json": lambda samples, file: _write_json(samples.to_serializable(pack_samples=False), file),
}


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raise the OSError that writing to `path` would, as far as that can be foreseen."""
    target = Path(path)
    folder = Path(os.path.realpath(path)).parent
    if target.is_dir():
        code = errno.EISDIR
    elif not target.exists() and not folder.is_dir():
        code = errno.ENOENT
    elif not os.access(target if target.exists() else folder, os.W_OK):
        code = errno.EACCES
    else:
        return
    raise OSError(code, os.strerror(code), os.fspath(path))


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Yield a file that takes the place of `path` once the block ends without an error."""
    check_writable(path)
    if os.path.exists(path) and not os.path.isfile(path):
        with open(path, "wb") as stream:  # a pipe or a device must not be replaced
            yield stream
        return

    target = Path(os.path.realpath(path))  # write through a link, as open() does
    # Not from tempfile, whose files only their owner can read.
    draft = target.with_name(f".{target.name[:40]}.{secrets.token_hex(6)}.tmp")
    try:
        with open(draft, "xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    except OSError as error:
        if error.errno and error.filename in (None, os.fspath(draft)):
            error.filename = os.fspath(path)
        raise
    finally:
        draft.unlink(missing_ok=True)
