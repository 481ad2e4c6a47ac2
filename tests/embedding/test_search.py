"""Searches in a process of their own."""

import math
import subprocess
import sys

import minorminer
import networkx as nx
import numpy as np
import pytest
from dwave.graphs import pegasus_graph

from fasthare_ocean._embedding import search
from fasthare_ocean._embedding.choose import Chip
from fasthare_ocean._embedding.clique import find_clique_slowly
from fasthare_ocean._embedding.watch import Deadline
from tests.embedding.chips import P4, damaged

SOURCE, TARGET = list(nx.complete_graph(7).edges), list(P4.edges)


@pytest.fixture(autouse=True)
def every_search_is_large(monkeypatch):
    monkeypatch.setattr(search, "_LARGE_SEARCH", 0)


def run(source=SOURCE, target=TARGET, seconds=math.inf, tick=lambda: None, **parameters):
    return search.run_minorminer(source, target, parameters, tick, seconds)


@pytest.mark.parametrize("name", ["initial_chains", "fixed_chains", "suspend_chains"])
def test_finds_minorminers_own_chains_for_labels_that_do_not_pickle(name):
    label = [lambda: None for _ in range(7)]
    source, qubit = [(label[u], label[v]) for u, v in SOURCE], list(P4)[50]
    chain = [[qubit]] if name == "suspend_chains" else [qubit]
    parameters = {"random_seed": 1, name: {label[3]: chain}}
    assert (
        run(source, **parameters) == minorminer.find_embedding(source, TARGET, **parameters) != {}
    )


def test_is_stopped_at_the_time_limit():
    assert run(nx.complete_graph(80).edges, seconds=0, tries=10**6) == {}


def test_ends_its_process_when_it_is_interrupted(monkeypatch):
    started, start = [], subprocess.Popen
    monkeypatch.setattr(
        subprocess, "Popen", lambda *a, **k: started.append(start(*a, **k)) or started[0]
    )

    def tick():
        if started:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(nx.complete_graph(80).edges, tick=tick, tries=10**6)
    assert started[0].returncode is not None


def test_imports_from_the_path_of_the_caller(tmp_path, monkeypatch):
    (tmp_path / "minorminer.py").write_text("def find_embedding(*_, **__): return {0: [0]}")
    monkeypatch.setattr(sys, "path", [str(tmp_path), tmp_path, *sys.path])
    assert run() == {0: [TARGET[0][0]]}


def test_frozen_program_is_not_started_again(monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(sys, "executable", "no such program")
    assert len(run()) == 7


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
    assert len(run()) == 7
    assert not (tmp_path / "host.started").exists()


def test_bad_parameters_get_minorminers_own_errors():
    with pytest.raises(TypeError, match="no_such_parameter"):
        run(no_such_parameter=1)
    with pytest.raises(RuntimeError, match="source node labels"):
        run(fixed_chains={"absent": [40]})


def test_search_that_dies_once_started_is_not_run_again_here(tmp_path, monkeypatch):
    (tmp_path / "minorminer.py").write_text("def find_embedding(*_): raise SystemExit('gone')")
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])
    with pytest.raises(RuntimeError, match=r"(?s)search failed.*gone"):
        run()


def test_chip_with_attributes_that_are_not_json():
    chip = damaged(pegasus_graph(np.int64(3)), 0, 0.02)
    chip.graph |= {
        "owner": object(),
        5: {1, 2},
        "vertical_offsets": np.array(chip.graph["vertical_offsets"]),
    }
    assert len(find_clique_slowly(Chip(chip).lattice, 12, Deadline(60))) == 12
