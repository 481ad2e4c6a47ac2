"""Saved reductions: round trips, the version-1 file, atomic writes and damage."""

import itertools
import json
import os
import stat
import struct
import zlib
from pathlib import Path

import dimod
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fasthare_ocean import Reduction, reduce_bqm
from tests.damage import FUZZ, damaged_bytes, damaged_json

VERSION_1 = Path(__file__).parents[1] / "data" / "version-1.fhr"
# Never change this model or that file: every release must read it.
VERSION_1_MODEL = dimod.BQM(
    {"a": 1, ("b", (1, 2)): -1, 7: 0, "é": 1, 2.5: 9},
    {
        ("a", ("b", (1, 2))): 2,
        ("a", 7): -1.5,
        (7, ("b", (1, 2))): 1,
        ("é", "a"): 4,
        ("é", ("b", (1, 2))): -3,
        ("é", 7): 3,
        (2.5, "é"): 1,
    },
    0.25,
    "SPIN",
)


def partly_reducible(vartype="SPIN", label=lambda v: v):
    """A dense core, which stays, with a path hanging from it, which goes."""
    graph = nx.lollipop_graph(24, 6)
    bqm = dimod.generators.ran_r(1, graph, seed=1).change_vartype(vartype)
    bqm.offset += 0.5
    return bqm.relabel_variables({v: label(v) for v in graph}, inplace=False)


def some_states(bqm):
    low = min(bqm.vartype.value)
    return np.random.default_rng(0).choice([low, 1], (8, bqm.num_variables)), list(bqm.variables)


def sealed(content):
    """The bytes with their checksum, as a faulty writer would leave them."""
    return content + struct.pack("<I", zlib.crc32(content))


def take_apart(content):
    (size,) = struct.unpack_from("<Q", content, 12)
    return json.loads(content[20 : 20 + size]), content[20 + size : -4]


def put_together(header, body, version=1):
    text = json.dumps(header).encode()
    return sealed(b"FASTHARE" + struct.pack("<IQ", version, len(text)) + text + body)


HEADER, BODY = take_apart(VERSION_1.read_bytes())


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    path = tmp_path_factory.mktemp("saved") / "saved.fhr"

    def load(content):
        path.write_bytes(content)
        return Reduction.from_file(path)

    return load


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize(
    "label",
    [
        int,
        lambda v: 29 - v,
        lambda v: f"é{v}",
        lambda v: ("x", (v, 0.5)),
        lambda v: np.int64(v + 1),
    ],
)
def test_a_loaded_reduction_expands_without_the_model(tmp_path, vartype, label):
    bqm = partly_reducible(vartype, label)
    reduction = reduce_bqm(bqm, "paper")
    assert 0 < reduction.bqm.num_variables < bqm.num_variables
    reduction.to_file(tmp_path / "r")
    loaded = Reduction.from_file(str(tmp_path / "r"))

    assert (loaded.bqm, loaded.stats) == (reduction.bqm, reduction.stats)
    assert list(loaded.bqm.variables) == list(reduction.bqm.variables)
    states = some_states(loaded.bqm)
    expanded = loaded.expand(states)
    assert expanded == reduction.expand(states)
    assert list(expanded.variables) == list(bqm.variables)
    assert (expanded.record.energy == bqm.energies(expanded)).all()
    assert (loaded.project(expanded).record.sample == states[0]).all()


@pytest.mark.parametrize("bqm", [dimod.BQM("BINARY"), dimod.BQM({"a": 1}, {"ab": 2}, 3, "SPIN")])
def test_empty_and_solved_models(tmp_path, bqm):
    reduce_bqm(bqm).to_file(tmp_path / "r")
    assert Reduction.from_file(tmp_path / "r").expand([{}]) == reduce_bqm(bqm).expand([{}])


def test_version_1_opens():
    reduction = Reduction.from_file(VERSION_1)
    assert list(reduction.bqm.variables) == ["a", ("b", (1, 2)), 7]
    assert reduction.stats["removed"] == {"fast": 1, "star": 1}
    states = list(itertools.product([-1, 1], repeat=3)), list(reduction.bqm.variables)
    expanded = reduction.expand(states)
    assert expanded.record.sample[:, 3].tolist() == [1, -1, 1, 1, -1, -1, 1, -1]
    assert (expanded.record.energy == VERSION_1_MODEL.energies(expanded)).all()
    assert (expanded.record.energy == reduction.bqm.energies(states)).all()
    assert expanded.first.energy == dimod.ExactSolver().sample(VERSION_1_MODEL).first.energy


def test_version_1_is_what_gets_written(tmp_path):
    Reduction.from_file(VERSION_1).to_file(tmp_path / "r")
    assert (tmp_path / "r").read_bytes() == VERSION_1.read_bytes()


@pytest.mark.parametrize("label", [frozenset([1]), b"x", object(), ("a", int)])
def test_a_label_that_cannot_come_back_is_refused_and_the_old_file_stays(tmp_path, label):
    (tmp_path / "r").write_text("old")
    with pytest.raises(ValueError, match="cannot be saved"):
        reduce_bqm(dimod.BQM({"a": 1, label: 1}, {}, 0, "SPIN")).to_file(tmp_path / "r")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_relabelled_reduced_model_is_refused(tmp_path):
    reduction = Reduction.from_file(VERSION_1)
    reduction.bqm.relabel_variables({"a": "z"})
    with pytest.raises(ValueError, match="were changed"):
        reduction.to_file(tmp_path / "r")


def test_a_full_disk_leaves_the_old_file(tmp_path, monkeypatch):
    def fail(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "r").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(OSError, match=r"No space.*r'"):
        Reduction.from_file(VERSION_1).to_file(tmp_path / "r")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.skipif(os.name != "posix", reason="needs links and modes")
def test_a_link_and_the_mode_survive(tmp_path):
    (tmp_path / "real").touch(0o640)
    (tmp_path / "link").symlink_to("real")
    Reduction.from_file(VERSION_1).to_file(tmp_path / "link")
    assert (tmp_path / "real").read_bytes() == VERSION_1.read_bytes()
    assert stat.S_IMODE((tmp_path / "real").stat().st_mode) == 0o640


def test_every_truncation_and_every_changed_byte_is_refused(load):
    content = VERSION_1.read_bytes()
    for at in range(len(content)):
        for damaged in (content[:at], content[:at] + bytes([content[at] ^ 4]) + content[at + 1 :]):
            with pytest.raises(ValueError, match=r"saved\.fhr: "):
                load(damaged)


def test_a_newer_file_says_to_upgrade(load):
    with pytest.raises(ValueError, match=r"version 3, newer .* upgrade"):
        load(put_together({}, b"", version=3))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"variables": 2_000_000_000, "labels": None}, "the header asks for"),
        ({"couplers": -1}, "'couplers' is not a count"),
        ({"reduced_variables": 6}, "the larger one"),
        ({"vartype": "INTEGER"}, "vartype"),
        ({"labels": list("abcda")}, "'a' occurs more than once"),
        ({"labels": ["a"]}, "5 variable labels"),
        ({"stats": None}, "stats"),
    ],
)
def test_an_inconsistent_header_is_refused(load, change, message):
    with pytest.raises(ValueError, match=message):
        load(put_together(HEADER | change, BODY))


# The body as int32: the offset and 5 linear biases take 12, and then come the 7 couplers' rows.
# It ends with the 3 kept positions and 2 steps of 5.
@pytest.mark.parametrize(
    ("at", "value", "message"),
    [
        (3, 0x7FF80000, "is NaN"),
        (12, 5, "a coupler is out of range"),
        (12, -1, "a coupler is out of range"),
        (12, 0, "joins a variable to itself"),
        (-11, 5, "a kept variable is out of range"),
        (-11, 1, "ascending"),
        (-10, 5, "a removed variable is out of range"),
        (-10, 3, "neither kept nor removed"),
        (-10, 0, "neither kept nor removed"),
        (-4, 6, "parent is out of range"),
        (-3, -1, "parent is out of range"),
        (-2, 3, "does not outlive"),
        (-2, 4, "does not outlive"),
        (-1, 16, "table is out of range"),
    ],
)
def test_every_index_is_checked(load, at, value, message):
    body = np.frombuffer(BODY, "<i4").copy()
    body[at] = value
    with pytest.raises(ValueError, match=message):
        load(put_together(HEADER, body.tobytes()))


@FUZZ
@given(
    damaged_bytes(VERSION_1.read_bytes()[:-4]).map(sealed)
    | damaged_json(HEADER).map(lambda header: put_together(header, BODY))
    | st.builds(
        lambda at, value: put_together(
            HEADER, BODY[: 4 * at] + struct.pack("<i", value) + BODY[4 * at + 4 :]
        ),
        st.integers(0, len(BODY) // 4 - 1),
        st.integers(-2, 17),
    )
)
def test_damage_under_a_right_checksum_is_refused_or_harmless(load, content):
    try:
        reduction = load(content)
    except ValueError as error:
        assert "saved.fhr: " in str(error)
        return
    expanded = reduction.expand(some_states(reduction.bqm))
    assert np.isin(expanded.record.sample, list(expanded.vartype.value)).all()
    assert np.isfinite(expanded.record.energy).all()
