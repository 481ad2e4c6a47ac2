"""Files as editors, shells and spreadsheets save them read like the clean ones."""

import gzip
import lzma
import random
import re
import tarfile

import pytest

from fasthare_ocean.formats import _source, read_model
from tests.formats.clean import FILES, GRAPH, TABLES, assert_same

ENCODINGS = {
    "clean": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big-endian": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n \t\n\n"),
    "no last line feed": str.rstrip,
    "dos end mark": lambda text: text + "\x1a",
    "gzip": lambda text: gzip.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode(), preset=0),
    "gzip of utf-16": lambda text: gzip.compress(text.encode("utf-16")),
}
LAYOUTS = {
    "tabs": lambda text: text.replace(" ", "\t"),
    "aligned": lambda text: "  " + text.replace(" ", " \t\t ").replace("\n", " \n  "),
    "no-break spaces": lambda text: text.replace(" ", "\xa0"),
    "commas": lambda text: text.replace(" ", ","),
    "commas and spaces": lambda text: text.replace(" ", ", "),
    "quoted": lambda text: re.sub(r"[^ \n]+", r'"\g<0>"', text).replace(" ", ","),
    "semicolons": lambda text: text.replace(" ", ";"),
    "decimal commas": lambda text: text.replace(" ", ";").replace(".", ","),
    "decimal commas and tabs": lambda text: text.replace(" ", "\t").replace(".", ","),
    "padded by a spreadsheet": lambda text: text.replace(" ", ";").replace("\n", ";;\n;;;\n"),
    "excel hint": lambda text: "sep=;\n" + text.replace(" ", ";"),
    "exponents": lambda text: text.replace("1.5", "+15E-1").replace("0.25", "2.5d-01"),
    "bare point": lambda text: text.replace("0.25", ".25").replace("-2\n", "-2.\n"),
    "typographic minus": lambda text: text.replace("-", "\N{MINUS SIGN}"),
    "comments": lambda text: "% one\n" + text.replace("\n", " # two\n#three\n"),
    "code fence": lambda text: f"```text\n{text}```\n",
    "title": lambda text: "Run of 3 May 2024\n" + text,
    "windows-1252": lambda text: f"# Jünger\n{text}".encode("cp1252"),
    "shift-jis": lambda text: f"# 最大カット\n{text}".encode("shift_jis"),
}


@pytest.mark.parametrize("change", ENCODINGS)
@pytest.mark.parametrize("format", FILES)
def test_encodings(read, format, change):
    name, text, expected = FILES[format]
    for option in (None, format):
        model = read(
            ENCODINGS[change](text), name.upper() if option is None else name, format=option
        )
        assert model.format == format
        assert_same(model.bqm, expected)


@pytest.mark.parametrize("change", LAYOUTS)
@pytest.mark.parametrize("format", TABLES)
def test_layouts(read, format, change):
    name, text, expected = FILES[format]
    model = read(LAYOUTS[change](text), name)
    assert model.format == format
    assert_same(model.bqm, expected)


def test_numbers_round_as_python_rounds_them(read):
    numbers = ["0.1", "1e-05", "5e-324", "123456789012345678", "2.2250738585072011e-308", "-7"]
    numbers += ["9007199254740993", "1e22", "1e23", "1e-23", "1" + "0" * 30, "1e-" + "9" * 30]
    rng = random.Random(0)
    for _ in range(5000):
        value = round(rng.uniform(-9, 9), rng.randrange(18)) * 10.0 ** rng.randint(-25, 25)
        numbers.append(f"{value:.{rng.randrange(21)}{rng.choice('efg')}}")
    lines = [f"{k} {k} {number}" for k, number in enumerate(numbers)]
    bqm = read("\n".join(["# vartype=SPIN", *lines])).bqm
    assert list(bqm.linear.values()) == list(map(float, numbers))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3 2\n1 2 5\n2 3 1,250\n", "line 3: '1,250' is ambiguous"),
        ("3;2\n1;2;5\n2;3;1.250\n", "line 3: '1.250' is ambiguous"),
        ("3;3\n1;2;0,5\n2;3;1.25\n1;3;2,5\n", "line 3: '1.25' .* both points and commas"),
        ("3;2\n1;2;5\n2;3;1.250,5\n", "line 3: '1.250,5' has thousands separators"),
    ],
)
def test_a_mark_that_may_set_off_thousands_is_refused(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text, "g.mc")


@pytest.mark.parametrize("text", ["3 2\n1 2 0,5\n2 3 1,250\n", "3;2\n1;2;5\n2;3;1,250\n"])
def test_the_rest_of_the_file_can_settle_the_mark(read, text):
    assert read(text, "g.mc").bqm.quadratic[2, 3] == 0.625


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"# nothing\n\n", "only comments"),
        (b"Dear reader,\nno model here.\n", "no numbers"),
        (b"PK\x03\x04sheet", "workbook"),
        (b"DIMODCQM\x02\x00", "not a binary quadratic"),
        (b"%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1\n2 1 1\n", "Matrix Market"),
        (b"3 2\n1 2 1\n2 3 1\0\0\0", "NUL bytes"),
        (gzip.compress(GRAPH.encode())[:-9], "gzip data is truncated"),
        (lzma.compress(GRAPH.encode(), preset=0)[:-9], "xz data is truncated"),
        (b"FASTHARE\x01\0\0\0\x10", "saved reduction.*expand"),
        (b"\x89HDF\r\n\x1a\n\0", "HDF5.*h5py"),
        pytest.param(b"MATLAB 7.3".ljust(512) + b"\x89HDF\r\n\x1a\n\0", "HDF5", id="v7.3"),
        (b"MATLAB 5.0 MAT-file\0", "MATLAB.*loadmat"),
        (b"\x80\x04\x95", "pickle"),
        (gzip.compress(tarfile.TarInfo("model.txt").tobuf()), "tar archive"),
        (lzma.compress(GRAPH.encode(), lzma.FORMAT_ALONE, preset=0), "as .lzma"),
        (GRAPH.encode("utf-16")[:-1], "UTF-16 text is truncated"),
    ],
)
def test_what_is_not_a_model_is_named(read, content, message):
    with pytest.raises(ValueError, match=f"model.txt.*{message}"):
        read(content)


@pytest.mark.parametrize("change", ["clean", "byte-order mark", "crlf", "utf-16", "xz"])
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 5\n", "Git LFS"),
        ("c three\nc\np edge 3 2\ne 1 2\ne 2 3\n", "DIMACS graph"),
        ("p cnf 2 3\n1 2 0\n-1 2 0\n1 -2 0\n", "DIMACS CNF"),
        ("p wcnf 2 1 9\n9 1 2 0\n", "DIMACS CNF"),
        ("! by me\nQPLIB_1\nQBL # type\nmaximize\n2\n1\n", "QPLIB.*constraints.*encode"),
        ("QPLIB_2\nQBN\nminimize\n2\n1\n", "QPLIB.*LP file"),
        ("NAME one\nROWS\n N obj\n", "MPS"),
        ("* by me\n* #variable= 2 #constraint= 0\nmin: 1 a;\n", "OPB"),
        ("min: -2 x1 +3 x1 ~x2 ;\n", "OPB"),
        ("* one\n+1 x1 +2 x2 >= 1 ;\n", "OPB"),
        ("% bits\nint: n = 3;\narray[1..n] of var 0..1: x;\n", "MiniZinc"),
        ('/* all\ndiffer */\ninclude "globals.mzn";\n', "MiniZinc"),
        ("var 0..1: x :: output_var;\nsolve minimize x;\n", "MiniZinc"),
        ("array[1..3] of var bool: x;\n", "MiniZinc"),
        ("n = 2;\nQ = [| 1, 2\n | 0, 3 |];\n", "MiniZinc"),
        ("Q = array2d(1..2, 1..2, [1, 2, 0, 3]);\n", "MiniZinc"),
        ("<!DOCTYPE html>\n<html>1 2 3", "web page"),
        ("BinaryQuadraticModel({0: -1.0}, {}, 0.0, 'SPIN')\n", "printed dimod model"),
        ("({0: 1.0, 1: 2.0}, {(0, 1): 1.0}, 0.5)\n", "h and J.*from_ising"),
        ("h = {'a': 1}\nJ = {('a', 'b'): 1}\n", "h and J.*from_ising"),
        ("[[1. 0.]\n [0. 1.]]\n", "printed NumPy array"),
    ],
)
def test_other_kinds_of_text_are_named(read, text, message, change):
    for format in (None, "matrix", "numpy", "bqm"):
        with pytest.raises(ValueError, match=message):
            read(ENCODINGS[change](text), format=format)


@pytest.mark.parametrize(
    "title",
    ["FASTHARE input", "Max cut\nBinary choices", "Minimize: loss", "n = 5;", "min: 5 towns"],
)
def test_a_title_is_not_taken_for_another_kind(read, title):
    assert_same(read(f"{title}\n{GRAPH}").bqm, FILES["maxcut"][2])


def test_a_file_beyond_the_limit_is_refused_packed_or_not(read, monkeypatch):
    monkeypatch.setattr(_source, "MAX_BYTES", 1000)
    text = (GRAPH + "\n" * 1000).encode()
    for content in (text, gzip.compress(text)):
        with pytest.raises(ValueError, match="limit of 1,000 bytes"):
            read(content)


def test_the_separator_is_found_below_long_comments(read):
    assert read("# long\n" * 20_000 + GRAPH.replace(" ", ",")).bqm == FILES["maxcut"][2]


def test_a_missing_file_is_an_os_error(tmp_path):
    with pytest.raises(FileNotFoundError):
        read_model(tmp_path / "absent.mc")
