"""Searches in a process of their own."""

import math
import sys

import networkx as nx
import numpy as np
import pytest
from dwave.graphs import pegasus_graph

from fasthare_ocean._embedding import search
from fasthare_ocean._embedding.choose import Chip
from fasthare_ocean._embedding.clique import find_clique_slowly
from tests.embedding.chips import P4, damaged

SOURCE, TARGET = list(nx.complete_graph(7).edges), list(P4.edges)


@pytest.fixture(autouse=True)
def every_search_is_large(monkeypatch):
    monkeypatch.setattr(search, "_LARGE_SEARCH", 0)


def test_finds_the_same_chains():
    parameters = {"random_seed": 1, "initial_chains": [[q] for q in list(P4)[:7]]}
    here, there = (search.run_minorminer(SOURCE, TARGET, t, **parameters) for t in (math.inf, 60))
    assert here == there != []


def test_is_stopped_at_the_time_limit(monkeypatch):
    monkeypatch.setattr(search, "_GRACE_SECONDS", 0)
    assert search.run_minorminer(SOURCE, TARGET, 1e-6) == []


def test_imports_from_the_path_of_the_caller(tmp_path, monkeypatch):
    (tmp_path / "minorminer.py").write_text("def find_embedding(*_, **__): return {0: [77]}")
    monkeypatch.setattr(sys, "path", [str(tmp_path), tmp_path, *sys.path])
    assert search.run_minorminer(SOURCE, TARGET, 60) == [[77]]


def test_frozen_program_is_not_started_again(monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(sys, "executable", "no such program")
    assert len(search.run_minorminer(SOURCE, TARGET, 60)) == 7


@pytest.mark.parametrize(
    ("name", "script"),
    [
        ("host", 'touch "$0.started"'),
        ("python", "exit 1"),
        ("python", "echo 'usage: host FILE'"),
        ("python", None),
    ],
)
@pytest.mark.skipif(sys.platform == "win32", reason="needs a shell")
def test_executable_that_is_not_python(name, script, tmp_path, monkeypatch):
    if script:
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(tmp_path / name))
    assert len(search.run_minorminer(SOURCE, TARGET, 60)) == 7
    assert not (tmp_path / "host.started").exists()


def test_search_that_fails_once_started_is_not_run_again_here():
    with pytest.raises(RuntimeError, match=r"(?s)search failed.*no_such_parameter"):
        search.run_minorminer(SOURCE, TARGET, 60, no_such_parameter=1)


def test_chip_with_attributes_that_are_not_json():
    chip = damaged(pegasus_graph(np.int64(3)), 0, 0.02)
    chip.graph |= {
        "owner": object(),
        5: {1, 2},
        "vertical_offsets": np.array(chip.graph["vertical_offsets"]),
    }
    assert len(find_clique_slowly(Chip(chip).lattice, 12, search.Deadline(60))) == 12
