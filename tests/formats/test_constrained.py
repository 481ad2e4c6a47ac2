import gzip
import io
import struct
import zipfile

import dimod
import numpy as np
import pytest
from dimod.serialization.fileview import make_header

from fasthare_ocean.formats._read import ConstrainedFile, read_any

LP = """\\ Pack a bag
Maximize
 value: 3 a + 2 b + n + 1
Subject To
 weight: 2 a + b + n <= 4
 pair: a + b >= 1
Bounds
 n <= 5
Binary
 a b
General
 n
End
"""


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "model"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_any(path, None, None)

    return read


def saved(cqm, **keywords):
    with cqm.to_file(**keywords) as file:
        return file.read()


@pytest.mark.parametrize(
    "text",
    [
        LP,
        LP.replace("\n", "\r\n").encode("utf-16"),
        LP.replace("<= 4", "< 4").replace(">= 1", "=> 1"),
        LP.replace("4\n pair", "4e0 pair"),
        LP.replace("+ n <= 4", "+ n\n + c <=\n 6").replace("Bounds", "Bounds\n c = 2"),
    ],
)
def test_an_lp_file_keeps_its_constraints(read, text):
    model = read(text)
    states = dimod.ExactCQMSolver().sample_cqm(model.cqm).filter(lambda row: row.is_feasible)
    assert (model.format, model.is_maximised) == ("lp", True)
    assert (len(states), states.first.energy) == (9, -7)


def test_integers_alone_make_a_constrained_model(read):
    assert isinstance(read("Minimize\n n\nBounds\n n <= 5\nGeneral\n n\nEnd\n"), ConstrainedFile)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("End", "SOS\n s: S1:: a:1 b:2\nEnd", "SOS"),
        ("<= 4\n pair:", "<= 4 b\n", "must end in a number, not in '= 4 b'"),
        ("<= 4\n pair:", "<= 4 - b\n", "must end in a number"),
        ("pair: a", "pair: 0 <= a", "one sense"),
    ],
)
def test_what_dimod_would_misread_is_refused(read, old, new, message):
    with pytest.raises(ValueError, match=message):
        read(LP.replace(old, new))


def test_a_cqm_file_reads_packed_or_not(read):
    cqm = dimod.generators.random_multi_knapsack(4, 2, seed=0)
    for content in saved(cqm), saved(cqm, compress=True), gzip.compress(saved(cqm)):
        assert read(content).cqm.is_equal(cqm)


def test_a_damaged_cqm_file_is_refused_or_unharmed(read):
    cqm, rng = dimod.generators.random_multi_knapsack(3, 2, seed=0), np.random.default_rng(0)
    content, refused = saved(cqm), 0
    for at in [*range(8, 260), *rng.integers(260, len(content), 100)]:
        flipped = content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :]
        for damaged in content[:at], flipped:
            try:
                assert read(damaged).cqm.is_equal(cqm)
            except ValueError:
                refused += 1
    assert refused > 600


X, Y = dimod.Integers("xy")
SMALL = dimod.CQM.from_quadratic_model(X * X + X * Y + X)
SMALL.add_constraint(dimod.Binary("a") + dimod.Binary("b") <= 1, "c")


def members(version):
    """The header and the files of SMALL. Version 1 holds whole QMs and BQMs."""
    content = saved(SMALL)
    archive = zipfile.ZipFile(io.BytesIO(content))
    files = {name: archive.read(name) for name in archive.namelist()}
    if version == 2:
        return content[: content.index(b"PK")], files
    del files["varinfo"], files["variable_labels.json"]
    files["objective"] = saved(X * X + X * Y + X)
    files['constraints/"c"/lhs'] = saved(dimod.Binary("a") + dimod.Binary("b"))
    files['constraints/"c"/discrete'] = b"\0"
    sizes = {"num_variables": 4, "num_constraints": 1, "num_biases": 6}
    return make_header(b"DIMODCQM", sizes, (1, 0)), files


def packed(header, files):
    file = io.BytesIO(header)
    with zipfile.ZipFile(file, "a") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


@pytest.mark.parametrize("version", [1, 2])
def test_both_versions_of_a_cqm_file_read(read, version):
    assert read(packed(*members(version))).cqm.is_equal(SMALL)


@pytest.mark.parametrize("value", [-1, 4, 10**9])
@pytest.mark.parametrize(
    ("version", "name", "section", "skip", "message"),
    [
        (2, "objective", b"INDX", 8, "a variable's index is out of range"),
        (2, 'constraints/"c"/lhs', b"INDX", 12, "a variable's index is out of range"),
        (2, "objective", b"QUAD", 12, "a coupler's index is out of range"),
        (2, "objective", b"QUAD", 16, "a coupler's index is out of range"),
        (1, "objective", b"NEIG", 16, "a coupler's index is out of range"),
    ],
)
def test_a_wrong_index_under_a_right_checksum(read, version, name, section, skip, message, value):
    header, files = members(version)
    content = files[name] = bytearray(files[name])
    struct.pack_into("<i", content, content.index(section) + skip, value)
    with pytest.raises(ValueError, match=message):
        read(packed(header, files))


@pytest.mark.parametrize("version", [1, 2])
def test_any_wrong_byte_under_a_right_checksum_is_refused_or_gives_a_whole_model(read, version):
    header, files = members(version)
    for name in files.keys() & {"varinfo", "objective", 'constraints/"c"/lhs'}:
        content = files[name]
        for at in (at for at, byte in enumerate(content) if byte != ord(" ")):
            wrong = content[:at] + bytes([content[at] ^ 4]) + content[at + 1 :]
            try:
                cqm = read(packed(header, files | {name: wrong})).cqm
            except ValueError:
                continue
            for side in cqm.objective, *(each.lhs for each in cqm.constraints.values()):
                for u, v, bias in side.iter_quadratic():
                    assert side.get_quadratic(v, u) == bias
