"""A file's content, however it was compressed and encoded."""

import codecs
import gzip
import io
import json
import os
import re
import zlib
from functools import cached_property
from pathlib import Path
from typing import Any

from ._limits import MAX_BYTES, MAX_ENTRIES, MAX_VARIABLES

# UTF-32 comes first because its little-endian mark starts with UTF-16's.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_KINDS = {
    b"PK\x03\x04": "a zip archive or a workbook; unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook; save the sheet as CSV",
    b"BZh91AY": "compressed with bzip2; unpack it, or use gzip",
    b"\xfd7zXZ": "compressed with xz; unpack it, or use gzip",
    b"\x93NUMPY": "a NumPy array; write it with numpy.savetxt",
    b"%%MatrixMarket": "a Matrix Market file; write the matrix with numpy.savetxt",
    b"DIMODBQM": "a binary dimod model, not text",
    b"DIMOD": "a dimod model, but not a binary quadratic one",
}


class Source:
    """One input file.

    Attributes:
        data: Its bytes, unpacked if it was gzipped.
        suffix: Its extension in lower case, looking past ``.gz``.
        notes: Sentences on whatever a reader skipped or assumed, for the user.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.name = os.fspath(path)
        self.suffix = Path(self.name.lower().removesuffix(".gz")).suffix
        self.notes: list[str] = []
        with open(path, "rb") as file:
            self._check_bytes(os.fstat(file.fileno()).st_size)
            self.data = self._read_all(file)
        if self.data.startswith(b"\x1f\x8b"):
            try:
                self.data = self._read_all(gzip.GzipFile(fileobj=io.BytesIO(self.data)))
            except (OSError, EOFError, zlib.error) as error:
                raise self.error(f"the gzip data is truncated or damaged ({error})") from None

    def error(self, problem: str, line: int | None = None) -> ValueError:
        """Make an error that names the file and, if given, the line."""
        place = self.name if line is None else f"{self.name}, line {line}"
        return ValueError(f"{place}: {problem}")

    def line_at(self, offset: int) -> int:
        """The number of the line in which this offset of `text` lies."""
        return self.text.count(b"\n", 0, offset) + 1

    def check_size(self, variables: float, entries: float, line: int | None = None) -> None:
        """Refuse a model beyond the limits, before anything is allocated for it."""
        sizes = [(variables, MAX_VARIABLES, "variables"), (entries, MAX_ENTRIES, "entries")]
        for size, limit, what in sizes:
            if size > limit:
                raise self.error(f"{int(size):,} {what} are beyond the limit of {limit:,}", line)

    @cached_property
    def text(self) -> bytes:
        """The content as UTF-8, with every line ending in one line feed."""
        text = self._decode().lstrip("\ufeff").rstrip("\x1a")  # DOS ends a file with 0x1a
        if "\0" in text:
            raise self.error("this is not a text file, or it is damaged: it holds NUL bytes")
        if "\r" in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        return (text if text.endswith("\n") else text + "\n").encode()

    @property
    def is_json(self) -> bool:
        """Whether the text starts as a JSON object or array does, perhaps after a stray line."""
        return re.match(rb'\s*[{\[]|.*\n[\s\[]*\{\s*"', self.text) is not None

    def json(self) -> Any:
        """The content, parsed as JSON."""
        text = self.text.rstrip()
        try:
            return json.loads(text)
        except json.JSONDecodeError as error:
            problem = (
                f"this is not valid JSON, or it is truncated ({error.msg}, column {error.colno})"
            )
            raise self.error(problem, error.lineno) from None
        except (ValueError, RecursionError) as error:
            raise self.error(f"the JSON cannot be read ({error})") from None

    def _decode(self) -> str:
        for magic, kind in _OTHER_KINDS.items():
            if self.data.startswith(magic):
                raise self.error(f"this is {kind}")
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
        for mark, encoding in _BYTE_ORDER_MARKS.items():
            if self.data.startswith(mark):
                return encoding
        # Without a mark, UTF-16 shows in the zero half of every digit.
        even, odd = self.data[0:4096:2], self.data[1:4096:2]
        for low, high, encoding in [(even, odd, "utf-16-le"), (odd, even, "utf-16-be")]:
            if high.count(0) > len(high) / 2 > low.count(0):
                return encoding
        return None

    def _read_all(self, file: io.BufferedIOBase) -> bytes:
        # Pipes and gzip streams tell their size only as they are read.
        content = io.BytesIO()
        while chunk := file.read(2**22):
            content.write(chunk)
            self._check_bytes(content.tell())
        return content.getvalue()

    def _check_bytes(self, size: int) -> None:
        if size > MAX_BYTES:
            raise self.error(f"the content is beyond the limit of {MAX_BYTES:,} bytes")
