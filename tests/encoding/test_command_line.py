import json
import os

import dimod
import pytest
import scipy.optimize

from fasthare_ocean.cli import main
from tests.encoding.test_sampling import hard_cqm
from tests.formats.test_constrained import LP, saved


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bag.lp").write_text(LP)
    (tmp_path / "none.lp").write_text(LP.replace(">= 1", ">= 3"))
    (tmp_path / "real.lp").write_text(LP.replace("General\n n\n", ""))
    (tmp_path / "hard.cqm").write_bytes(saved(hard_cqm()))
    return lambda line: (main(line.split()), *capfd.readouterr())


def test_solve_prints_the_objective_and_whether_it_is_feasible(run):
    status, output, _ = run("solve bag.lp")
    assert status == 0
    assert "objective    7\nfeasible     yes" in output
    output = run("solve none.lp")[1]
    assert "infeasible" in output and "feasible     no" in output and "optimal" not in output


def test_solve_reports_a_feasible_row_and_writes_all(run, tmp_path):
    figures = json.loads(run("solve hard.cqm --rules paper --seed 0 --json -o rows.csv")[1])
    best = dict(figures["best_sample"])
    assert figures["feasible"] and hard_cqm().check_feasible(best) and not figures["optimal"]
    assert figures["objective"] == hard_cqm().objective.energy(best)
    heading, *rows = (tmp_path / "rows.csv").read_text().splitlines()
    assert heading.endswith("14,energy,num_occurrences,is_feasible") and len(rows) == 10
    assert run("solve bag.lp --polish -o rows.json")[0] == 0


def test_what_highs_prints_stays_out_of_the_json(run, monkeypatch):
    milp = scipy.optimize.milp
    monkeypatch.setattr(scipy.optimize, "milp", lambda **x: os.write(1, b"stray\n") and milp(**x))
    assert json.loads(run("solve bag.lp --json")[1])["optimal"]


def test_reduce_prints_the_sizes(run, tmp_path):
    line = "reduce hard.cqm --rules paper --json -o small.bqm --qubits pegasus:3"
    figures = json.loads(run(line)[1])
    small = dimod.BQM.from_file((tmp_path / "small.bqm").read_bytes())
    assert (figures["model_variables"], figures["constraints"]) == (15, 2)
    assert 0 < figures["reduced_variables"] == len(small.variables) <= figures["variables"]
    assert json.loads(run("reduce bag.lp --json")[1])["objective"] == 7
    assert "optimal" not in run("reduce none.lp")[1]


@pytest.mark.parametrize(
    ("line", "message"),
    [("reduce bag.lp --reduction bag.fhr", "no decoder"), ("solve real.lp", "continuous")],
)
def test_refusals_give_their_reason(run, tmp_path, line, message):
    status, _, error = run(line)
    assert status == 1 and message in error and not (tmp_path / "bag.fhr").exists()
