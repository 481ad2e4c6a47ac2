"""Unpack gzip in large steps. Python 3.11's own module takes 8 kB at a time, which is slower."""

import os
import zlib
from collections.abc import Iterator
from typing import IO

MAGIC = b"\x1f\x8b"

_STEP = 2**16
_WITH_HEADER = 16 + zlib.MAX_WBITS


def chunks(file: IO[bytes], size: int) -> Iterator[bytes]:
    """The content of all members, `size` bytes at a time."""
    member, pieces, room = None, [], size
    packed = b""
    while packed := packed or file.read(_STEP):
        if member is None:
            if not (packed := packed.lstrip(b"\0")):  # padding
                continue
            member = zlib.decompressobj(_WITH_HEADER)
        if piece := member.decompress(packed, room):
            pieces.append(piece)
            room -= len(piece)
        if member.eof:
            packed, member = member.unused_data, None
        else:
            packed = member.unconsumed_tail
        if not room:
            yield b"".join(pieces)
            pieces, room = [], size
    if member is not None:
        raise EOFError("it ends before its end mark")
    if pieces:
        yield b"".join(pieces)


def least_length(file: IO[bytes]) -> int:
    """The last member's length modulo 4 GiB, by its last bytes. Truncation makes it arbitrary."""
    file.seek(-4, os.SEEK_END)
    return int.from_bytes(file.read(4), "little")
