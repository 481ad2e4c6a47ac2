"""Searches in a process of their own."""

import math
import sys

import networkx as nx
import pytest

from fasthare_ocean._embedding import search
from tests.embedding.chips import P4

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
