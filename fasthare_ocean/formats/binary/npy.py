"""The arrays of NumPy's .npy and .npz files. Their shapes are known before they are loaded.

``numpy.load`` is not used, as it allocates whatever a header asks for. Nothing is unpickled.
"""

import io
import math
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from .._foreign import ARCHIVE
from .._source import Source

_ZIP_MAGIC = b"PK\x03\x04"
_LONGEST_HEADER = 2**14
_PIECE = 3 * 2**17  # whole rows of three
_MOST_ARRAYS = 1000
_ERRORS_OF_DAMAGE = (EOFError, OSError, OverflowError, RuntimeError, ValueError)


class StoredArray:
    """An array of which only the header has been read."""

    def __init__(
        self, source: Source, name: str, opened: Callable[[], AbstractContextManager[IO[bytes]]]
    ) -> None:
        self._source, self._opened = source, opened
        self.title = f"the array {name!r}" if name else "the array"
        with opened() as file:
            file.seek(0)
            header = io.BytesIO(file.read(_LONGEST_HEADER))
        try:
            with warnings.catch_warnings(action="ignore"):  # of Python 2's headers
                is_first = npy.read_magic(header) == (1, 0)
                parse = npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0
                self.shape, self.is_fortran, self.dtype = parse(header)
        except Exception:  # the errors of Python's own parser come through
            raise source.error(f"the header of {self.title} is truncated or damaged") from None
        if not all(0 <= side < 2**62 for side in self.shape):
            raise source.error(f"the shape of {self.title} is damaged")
        self.size = math.prod(self.shape)
        self._start = header.tell()

    def pieces(self) -> Iterator[NDArray[Any]]:
        """The values as they are stored, a piece at a time."""
        self.refuse_pickle()
        if self.dtype.kind not in "biufSU" or not self.dtype.itemsize:
            raise self._source.error(f"{self.title} holds {self.dtype}, not real numbers")
        self._source.check_bytes(self.size * self.dtype.itemsize)
        with self._opened() as file:
            file.seek(self._start)
            for done in range(0, self.size, _PIECE):
                length = min(_PIECE, self.size - done) * self.dtype.itemsize
                if len(piece := file.read(length)) < length:
                    raise self._source.error(f"{self.title} is truncated")
                yield np.frombuffer(piece, self.dtype)
            if file.read(1):
                raise self._source.error(f"more data follows {self.title}")

    def number_pieces(self) -> Iterator[NDArray[np.float64]]:
        """The pieces, which must be finite numbers."""
        if self.dtype.kind in "SU":
            raise self._source.error(f"{self.title} holds text, not numbers")
        for piece in self.pieces():
            if not np.isfinite(numbers := piece.astype(np.float64)).all():
                raise self._source.error(f"{self.title} holds NaN or an infinite number")
            yield numbers

    def numbers(self) -> NDArray[np.float64]:
        """The whole array. Its shape must have been held against the limits."""
        values = np.concatenate([np.empty(0), *self.number_pieces()])
        return values.reshape(self.shape, order="F" if self.is_fortran else "C")

    def refuse_pickle(self) -> None:
        """NumPy pickles whatever is no plain array, such as a dict or a sparse matrix."""
        if self.dtype.hasobject:
            raise self._source.error(
                f"{self.title} holds pickled objects, which can run code and so are never "
                "opened; save an array of numbers, or use scipy.sparse.save_npz"
            )

    def word(self) -> str:
        """The one short string that the array holds, or an empty one."""
        if self.size != 1 or self.dtype.kind not in "SU" or self.dtype.itemsize > 64:
            return ""
        ((value,),) = (piece[:, None].view(np.uint8) for piece in self.pieces())
        return value.tobytes().replace(b"\0", b"").decode("ascii", "replace")


def matches(source: Source) -> bool:
    """Whether the file is an array, or a zip archive that may hold some."""
    return source.head.startswith((npy.MAGIC_PREFIX, _ZIP_MAGIC))


@contextmanager
def open_arrays(source: Source) -> Iterator[dict[str, StoredArray]]:
    """The arrays by name. That of an .npy file has the empty name."""
    if not matches(source):
        source.refuse_foreign()
        raise source.error("this is not an .npy or .npz file")
    source.check_length()
    with source.stream() as stream:
        if source.head.startswith(npy.MAGIC_PREFIX):
            yield {"": StoredArray(source, "", lambda: nullcontext(stream))}
            return
        try:
            with zipfile.ZipFile(stream) as archive:
                yield _members(source, archive)
        except (zipfile.BadZipFile, zlib.error, *_ERRORS_OF_DAMAGE) as error:
            if str(error).startswith(f"{source.name}: "):
                raise
            if b".npy" not in source.head:
                raise source.error(f"this is {ARCHIVE}") from None
            raise source.error(f"the .npz archive is truncated or damaged ({error})") from None


def _members(source: Source, archive: zipfile.ZipFile) -> dict[str, StoredArray]:
    members = archive.infolist()
    if not members or not all(member.filename.endswith(".npy") for member in members):
        raise source.error(f"this is {ARCHIVE}")
    if len(members) > _MOST_ARRAYS:
        raise source.error(f"{len(members):,} arrays are too many for one model")
    # zipfile unpacks the other methods without a bound.
    if not {member.compress_type for member in members} <= {0, zipfile.ZIP_DEFLATED}:
        raise source.error("the .npz archive is not packed as NumPy packs it")
    source.check_bytes(sum(member.file_size for member in members))
    names = [member.filename.removesuffix(".npy") for member in members]
    return {
        name: StoredArray(source, name, partial(archive.open, member))
        for name, member in zip(names, members, strict=True)
    }
