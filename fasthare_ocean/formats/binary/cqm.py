"""dimod's constrained models, from ``cqm.to_file()``: a JSON header, then a zip archive."""

import io
import re
import zipfile

import dimod

from .._source import MAX_BYTES, Source

MAGIC = b"DIMODCQM"


def read(source: Source) -> dimod.ConstrainedQuadraticModel:
    """dimod's reader trusts the archive, so its sizes and checksums are tested first."""
    if sizes := re.search(rb'"num_biases": ?(\d+).*?"num_variables": ?(\d+)', source.head[:1024]):
        source.check_size(int(sizes[2]), int(sizes[1]))
    content = source.data
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        size = sum(member.file_size for member in archive.infolist())
        if size <= MAX_BYTES and archive.testzip() is None:
            return dimod.ConstrainedQuadraticModel.from_file(content)
        problem = f"a checksum is wrong, or it holds over {MAX_BYTES:,} bytes"
    except Exception as error:  # dimod and zipfile raise many kinds
        problem = str(error)
    raise source.error(f"this constrained model is damaged or truncated ({problem})")
