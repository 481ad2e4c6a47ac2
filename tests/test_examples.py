"""Every script in examples/ runs, in an empty folder, and prints what it promises."""

import re
import runpy
import sys
from functools import partial
from pathlib import Path

import pytest
from dwave.system import DWaveSampler

from tests.loopback import LoopbackQPU

EXAMPLES = Path(__file__).parent.parent / "examples"

# Each pattern captures sizes, if anything, and those must fall from one to the next.
PROMISES = {
    "map_colouring.py": r"(\d+) variables before, (0) after\n(?:\w+: \w+\n){8}$",
    "knapsack.py": r"(\d+) variables before, (0) after.*value [1-9]\d*, fits: True",
    "roster.py": r"on [1-9]\d* qubits\ncost \d+, feasible: True\n(?:\w+ early: [^\n]+\n){5}$",
    "tour.py": r"(900) variables before, (8\d\d) after\nroute:(?: \d+){30}\nlength",
    "quickstart.py": r"model: (\d+) variables.*best energy.*best energy.*left ([1-9]\d*) variables",
    "qpu_run.py": r"mock Pegasus QPU.* on (\d+) qubits.* on ([1-9]\d*) qubits",
    "too_large_to_embed.py": r"of (\d+) qubits.*qubits +no embedding +([1-9]\d*).*Sampled all 1000",
    "polish_on_a_qpu.py": r"on \d+ qubits.*bound +-(\d+).*polished +-(\d+).*child's best +-(\d+)",
    "with_kerberos.py": r"no embedding found.*has energy -.*took [1-9]\d* subproblems.*polished +-",
    "fit_to_a_chip.py": r"(2000) variables, fitted to (\d+) on.*best from [a-z]+",
    "draw_embeddings.py": r"qubits +(\d+) +([1-9]\d*).*Wrote embeddings.png",
    "solve_torus.py": r"spins to 0 in.*minimum energy -(\d+).*best energy -(\d+)",
}


@pytest.fixture
def run(monkeypatch, tmp_path, capsys):
    def run(script, *arguments):
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr(sys, "argv", [str(script), *arguments])
        try:
            runpy.run_path(str(script), run_name="__main__")
        except SystemExit as stop:
            assert not stop.code
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize("script", sorted(EXAMPLES.glob("*.py")), ids=lambda path: path.name)
def test_example(script, run):
    output = run(script)
    match = re.search(PROMISES.get(script.name, r"\S"), output, re.DOTALL)
    assert match, output
    sizes = [int(size) for size in match.groups()]
    assert sizes == sorted(set(sizes), reverse=True)


def test_qpu_run_uses_dwave_sampler_when_asked(run, monkeypatch):
    with LoopbackQPU("pegasus", 6) as server:
        monkeypatch.setattr("dwave.system.DWaveSampler", partial(DWaveSampler, **server.config))
        assert "Leap solver" in run(EXAMPLES / "qpu_run.py", "--leap")
    plain, reduced = (job.bqm.num_variables for job in server.jobs)
    assert reduced < plain
