"""A file's content, however it was compressed and encoded."""

import codecs
import gzip
import io
import json
import lzma
import os
import re
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any, cast

from . import _foreign, _packing

MAX_BYTES = 2**30
MAX_VARIABLES = 5_000_000
MAX_ENTRIES = 50_000_000
MAX_MATRIX_SIDE = 10_000
MAX_LINE_BYTES = 2**24  # of a table
# LP files and printed dicts are parsed token by token, at many times the cost of a table.
MAX_EXPRESSION_BYTES = 2**26
# xz unpacks so slowly that the other limits would be found too late in a larger file.
MAX_XZ_BYTES = 2**26
MAX_XZ_MEMORY = 2**28

# UTF-32 comes first because its little-endian mark starts with UTF-16's.
_BYTE_ORDER_MARKS = {"utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)}
_BYTE_ORDER_MARKS["utf-16"] = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_JSON_START = re.compile(r"(?:\s|//.*|```.*)*+(?=.)")  # past comments and the fences of Markdown
_NUMERIC = b"0123456789+-.eE,; \t\n"
_CHUNK = 2**20
_LARGE_GZIP = 2**26  # a smaller one is soon unpacked, which tells truncation from length


@contextmanager
def open_source(
    path: str | os.PathLike[str], format: str | None = None, vartype: str | None = None
) -> Iterator["Source"]:
    """Open a file, or a pipe, so that it can be read more than once."""
    with ExitStack() as files:
        file: IO[bytes] = files.enter_context(open(path, "rb"))
        if not file.seekable():
            pipe, file = file, files.enter_context(tempfile.SpooledTemporaryFile(16 * _CHUNK))
            while file.tell() <= MAX_BYTES and (chunk := pipe.read(_CHUNK)):
                file.write(chunk)
        yield Source(os.fspath(path), file, format, vartype)


class Source:
    """One input file, of which only the head is in memory until `data` or `text` is asked for."""

    def __init__(self, name: str, file: IO[bytes], format: str | None, vartype: str | None) -> None:
        self.name = name
        self.suffix = Path(name.lower().removesuffix(".gz").removesuffix(".xz")).suffix
        self.format, self.vartype = format, vartype  # those that the user gave, if any
        self.takes_constraints = False  # whether the reader may return a CQM
        self.is_maximised = False  # whether an LP file's energy is minus its objective
        self.has_offset = False  # whether the model has its own, which a comment may only repeat
        self.notes: list[str] = []  # sentences for the user, on what was skipped or assumed
        self._file = file
        size = file.seek(0, os.SEEK_END)
        self.check_bytes(size)
        file.seek(0)
        start = file.read(4096)
        self._packing = next((v for k, v in _packing.MARKS.items() if start.startswith(k)), None)
        self._is_measured = self._packing is None and size > 0  # a device claims to be empty
        if self._packing == "xz":
            self._check_xz(start, size)
        elif self._packing and size > _LARGE_GZIP:
            file.seek(-4, os.SEEK_END)  # the last member's length, or anything if it is truncated
            if int.from_bytes(file.read(4), "little") > MAX_BYTES:
                problem = f"the content is beyond the limit of {MAX_BYTES:,} bytes, or truncated"
                raise self.error(f"by the gzip file's last bytes, {problem}")
        self.head = next(self.chunks(), b"")  # the first bytes, unpacked
        self.is_short = len(self.head) < _CHUNK  # whether the head is all there is

    @contextmanager
    def stream(self) -> Iterator[IO[bytes]]:
        """The unpacked content, from its start. Only one stream can be in use at a time."""
        self._file.seek(0)
        if self._packing is None:
            yield self._file
            return
        try:
            with (gzip if self._packing == "gzip" else lzma).open(self._file) as unpacked:
                yield cast(IO[bytes], unpacked)
        except (gzip.BadGzipFile, EOFError, zlib.error, lzma.LZMAError) as error:
            problem = f"the {self._packing} data is truncated or damaged ({error})"
            raise self.error(problem) from None

    def chunks(self) -> Iterator[bytes]:
        """The unpacked content, a piece at a time, as far as the limit."""
        size = 0
        with self.stream() as stream:
            while chunk := stream.read(_CHUNK):
                size += len(chunk)
                self.check_bytes(size)
                yield chunk
        self._is_measured = True

    def check_length(self) -> None:
        """Refuse content beyond the limit without keeping it. Packed files hide their length."""
        if not self._is_measured:
            for _ in self.chunks():
                pass

    @cached_property
    def data(self) -> bytes:
        """The whole content, unpacked."""
        if self.is_short:
            return self.head
        self.check_length()
        content = io.BytesIO()
        content.writelines(self.chunks())
        return content.getvalue()

    def error(self, problem: str, line: int | None = None) -> ValueError:
        """Make an error that names the file and, if given, the line."""
        place = self.name if line is None else f"{self.name}, line {line}"
        return ValueError(f"{place}: {problem}")

    def note_rest(self, line: int, end: str) -> None:
        """Tell the user that the text after the model was skipped."""
        self.notes.append(f"The text from line {line} on follows {end} and was skipped.")

    def line_at(self, offset: int) -> int:
        """The number of the line in which this offset of `text` lies."""
        return self.text.count(b"\n", 0, offset) + 1

    def check_size(
        self, variables: float, entries: float, line: int | None = None, so_far: bool = False
    ) -> None:
        """Refuse a model beyond the limits. With `so_far`, not all of it has been counted."""
        self._check(variables, MAX_VARIABLES, "variables", line, so_far)
        self._check(entries, MAX_ENTRIES, "entries", line, so_far)

    def check_columns(self, columns: int, line: int | None = None, so_far: bool = False) -> None:
        """Refuse a matrix beyond the limit."""
        self._check(columns, MAX_MATRIX_SIDE, "columns", line, so_far)

    def check_bytes(self, size: int) -> None:
        """Refuse content beyond the limit."""
        if size > MAX_BYTES:
            raise self.error(f"the content is beyond the limit of {MAX_BYTES:,} bytes")

    @cached_property
    def text(self) -> bytes:
        """The content as UTF-8, with every line ending in one line feed."""
        self.refuse_foreign()
        text = self._decode().lstrip("\ufeff").rstrip("\x1a")  # DOS ends a file with 0x1a
        if "\0" in text:
            raise self.error("this is not a text file, or it is damaged: it holds NUL bytes")
        return _with_line_feeds((text if text.endswith("\n") else text + "\n").encode())

    def rough_text(self) -> Iterator[bytes]:
        """Pieces of the text that are good for counting: their letters are not checked."""
        chunks: Iterator[bytes] = chain([self.head], islice(self.chunks(), 1, None))
        if encoding := self._wide_encoding():
            chunks = map(str.encode, codecs.iterdecode(chunks, encoding, "replace"))
        yield _with_line_feeds(re.sub(rb"\A(\xef\xbb\xbf)+", b"", next(chunks, b"")))
        for chunk in chunks:
            yield chunk.replace(b"\r", b"\n")  # quicker, and blank lines do not count

    @cached_property
    def opening(self) -> bytes:
        """The head as rough text."""
        return next(self.rough_text())

    def refuse_foreign(self) -> None:
        """Say what the file is, if it is a known kind that holds no model as text."""
        if kind := _foreign.kind_of(self.head, self.opening.decode(errors="replace")):
            raise self.error(f"this is {kind}")

    def lines_with(self, *words: bytes) -> Iterator[tuple[int, bytes]]:
        """The offset and the text, in lower case, of each line that holds one of these words."""
        words = tuple(word for word in words if word.translate(None, _NUMERIC) in self._letters)
        text = self.text.lower() if words else b""
        spans = set()
        for word in words:
            end = 0
            while (at := text.find(word, end)) >= 0:  # many times quicker than a pattern
                end = text.index(b"\n", at)
                spans.add((text.rfind(b"\n", 0, at) + 1, end))
        return ((start, text[start:end]) for start, end in sorted(spans))

    @cached_property
    def _letters(self) -> bytes:
        """The little that is left of a table without its numbers, to be searched first."""
        return self.text.translate(None, _NUMERIC).lower()

    @property
    def is_json(self) -> bool:
        """Whether the text starts as a JSON object or array does, perhaps after a stray line."""
        return re.match(rb'\s*[{\[]|.*\n[\s\[]*\{\s*"', self.opening) is not None

    @cached_property
    def json(self) -> Any:
        """The content, parsed as JSON. One value after another, as in JSON Lines, is a list."""
        text, values, at = self.text.rstrip().decode(), list[Any](), 0
        try:
            while (found := _JSON_START.match(text, at)) or not values:
                value, at = json.JSONDecoder().raw_decode(text, found.end() if found else 0)
                values.append(value)
            return values if len(values) > 1 else values[0]
        except json.JSONDecodeError as error:
            cause = f"{error.msg}, column {error.colno}"
            problem = f"this is not valid JSON, or it is truncated ({cause})"
            raise self.error(problem, error.lineno) from None
        except (ValueError, RecursionError) as error:
            raise self.error(f"the JSON cannot be read ({error})") from None

    def _check(self, size: float, limit: int, what: str, line: int | None, so_far: bool) -> None:
        if size > limit:
            more = " or more" * bool(so_far or size > 1e30)
            count = f"{int(min(size, 10**30)):,}{more} {what}"
            raise self.error(f"{count} are beyond the limit of {limit:,}", line)

    def _check_xz(self, start: bytes, size: int) -> None:
        self.check_bytes(_packing.least_xz_length(self._file))
        if size > MAX_XZ_BYTES:
            raise self.error(f"an xz file is beyond the limit of {MAX_XZ_BYTES:,} bytes; unpack it")
        try:  # the first block's dictionary may be up to 4 GiB
            lzma.LZMADecompressor(memlimit=MAX_XZ_MEMORY).decompress(start, 1)
        except lzma.LZMAError as error:
            if "limit" in str(error):  # other damage is reported where it is read
                problem = f"the xz dictionary is beyond the limit of {MAX_XZ_MEMORY:,} bytes"
                raise self.error(f"{problem}; unpack the file") from None

    def _decode(self) -> str:
        encoding = self._wide_encoding()
        try:
            return self.data.decode(encoding or "utf-8")
        except UnicodeDecodeError:
            if encoding:
                raise self.error(f"the {encoding.upper()} text is truncated or damaged") from None
        # Code pages agree on digits and separators, so only labels can come out differently.
        self.notes.append("The text is not UTF-8 and was decoded as Windows-1252.")
        return self.data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")

    def _wide_encoding(self) -> str | None:
        for encoding, marks in _BYTE_ORDER_MARKS.items():
            if self.head.startswith(marks):
                return encoding
        # Without a mark, UTF-16 shows in the zero half of every digit.
        even, odd = self.head[0:4096:2], self.head[1:4096:2]
        for low, high, encoding in [(even, odd, "utf-16-le"), (odd, even, "utf-16-be")]:
            if high.count(0) > len(high) / 2 > low.count(0):
                return encoding
        return None


def _with_line_feeds(text: bytes) -> bytes:
    return text.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in text else text
