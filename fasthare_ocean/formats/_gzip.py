"""What a gzip file says of its content without being unpacked."""

import os
from typing import IO

MAGIC = b"\x1f\x8b"


def least_length(file: IO[bytes]) -> int:
    """The last member's length modulo 4 GiB, by its last bytes. Truncation makes it arbitrary."""
    file.seek(-4, os.SEEK_END)
    return int.from_bytes(file.read(4), "little")
