"""The marks of packed files, and what an xz file says of itself before its slow unpacking."""

import os
import struct
import zlib
from collections.abc import Iterator
from typing import IO

MARKS = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\0": "xz"}

_FOOTER = struct.Struct("<4xI2x2s")  # the index's length in words less one, and b"YZ"
_HEADER_BYTES = 12
_MOST_INDEX_BYTES = 2**20  # of all streams together


def least_xz_length(file: IO[bytes]) -> int:
    """The unpacked length, by the index that ends each stream, as far back as those are sound."""
    end, length, budget = file.seek(0, os.SEEK_END), 0, _MOST_INDEX_BYTES
    while end >= _HEADER_BYTES + _FOOTER.size:
        file.seek(end - _FOOTER.size)
        words, mark = _FOOTER.unpack(file.read(_FOOTER.size))
        index_bytes = 4 * (words + 1)
        end, budget = end - _FOOTER.size - index_bytes, budget - index_bytes
        if mark != b"YZ" or end < 0 or budget < 0:
            break
        file.seek(end)
        index, checksum = file.read(index_bytes - 4), file.read(4)
        if zlib.crc32(index) != int.from_bytes(checksum, "little"):
            break
        records = list(_numbers(index))[2:]  # each block's packed and unpacked length
        length += sum(records[1::2])
        end -= _HEADER_BYTES + sum(packed + -packed % 4 for packed in records[::2])
    return length


def _numbers(index: bytes) -> Iterator[int]:
    """Seven bits a byte, lowest first. The top bit says that more follow."""
    number = shift = 0
    for byte in index:
        number, shift = number | (byte & 0x7F) << shift, min(shift + 7, 63)
        if byte < 0x80:
            yield number
            number = shift = 0
