"""The command line, from a model file to samples of it."""

import csv
import json
import os
import signal
import subprocess
import sys
from functools import partialmethod
from pathlib import Path

import dimod
import networkx as nx
import numpy as np
import pytest
from dwave.samplers import SimulatedAnnealingSampler

import fasthare_ocean
from fasthare_ocean import Reduction, __version__, reduce_bqm
from fasthare_ocean._commands.report import Report
from fasthare_ocean.cli import main
from fasthare_ocean.formats import read_model
from tests.loopback import LoopbackQPU
from tests.pipelines import minimum

PAPER = ("--rules", "paper")  # which leaves the core of `model` alone, whatever rules are added


class Command:
    def __init__(self, capsys):
        self._capsys = capsys

    def __call__(self, *arguments, status=0):
        returned = main(list(map(str, arguments)))
        self.out, self.err = self._capsys.readouterr()
        assert returned == status, self.err
        return self.out

    def json(self, *arguments):
        return json.loads(self(*arguments, "--json"))

    def error(self, *arguments, status=1):
        assert self(*arguments, status=status) == ""
        (line,) = self.err.splitlines()
        assert line.startswith("fasthare-ocean: error: ")
        return line


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("path.mc").write_text("4 3\n1 2 1\n2 3 -2\n3 4 5\n")
    return Command(capsys)


@pytest.fixture(params=["SPIN"])
def model(run, request):
    """A dense core with a path hanging from it, under awkward labels, saved as model.bqm."""
    bqm = dimod.generators.ran_r(1, nx.lollipop_graph(16, 5), seed=2)
    labels = {0: "hub", 1: "=1+1", 2: ("x", 1), 3: "4", 5: "energy", 6: "é, ü", 20: "-tail"}
    bqm = bqm.change_vartype(request.param).relabel_variables(labels)
    with bqm.to_file() as file:
        Path("model.bqm").write_bytes(file.read())
    return bqm


def load_samples(path):
    return dimod.SampleSet.from_serializable(json.loads(Path(path).read_text()))


def as_sample(pairs):
    return {tuple(v) if isinstance(v, list) else v: value for v, value in pairs}


def test_python_dash_m_exits_with_one_line(tmp_path):
    root = Path(fasthare_ocean.__file__).parents[1]
    command = [sys.executable, "-m", "fasthare_ocean", "reduce", str(tmp_path / "absent.mc")]
    done = subprocess.run(command, cwd=root, capture_output=True, text=True)
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (1, "", 1)
    assert "absent.mc: No such file" in done.stderr


def test_help_and_version(run):
    assert run("--version").split() == ["fasthare-ocean", __version__]
    for command in ("reduce", "solve", "expand"):
        assert command in run("--help")
        assert "--json" in run(command, "--help")
        assert f"\n  fasthare-ocean {command} " in run(command, "--help")
    assert "quick" in run("reduce", "--help")


def test_the_examples_of_the_help_run(run):
    Path("graph.mc").write_text(Path("path.mc").read_text())
    Path("q.csv").write_text("-1,2\n0,-3\n")
    examples = [
        line.split()[1:] for line in run("--help").splitlines() if "  fasthare-ocean " in line
    ]
    assert len(examples) == 4
    for arguments in examples:
        if arguments[0] == "expand":
            run("solve", "small.bqm", "-o", "small.json")
        run(*arguments)


def test_a_solved_model_meets_its_lower_bound(run):
    assert "lower bound  -6\nupper bound  -6\n" in run("reduce", "path.mc")
    assert "gap          0\n" in run("solve", "path.mc")
    assert run.json("solve", "path.mc").items() >= {"lower_bound": -6, "gap": 0}.items()


def test_without_a_bound_there_is_no_gap(run, model):
    figures = run.json("solve", "model.bqm", *PAPER)
    assert (figures["lower_bound"], figures["gap"]) == (None, None)
    assert "lower bound  none" in run("solve", "model.bqm", *PAPER)
    assert "gap" not in run.out


def test_the_gap_is_the_best_energy_less_the_bound():
    report = Report(figures={"lower_bound": -10.5})
    report.add_energy(-8.0, is_optimal=False)
    report.add_gap()
    assert report.figures["gap"] == 2.5
    assert "gap          2.5" in report.text


def test_reduce_says_how_it_read_and_what_went(run):
    text = run("reduce", "path.mc")
    for part in ("Read as a Max-Cut", "4 -> 0 (100.0% removed)", "removed by", "best cut     6"):
        assert part in text
    assert run.err == ""
    assert json.loads(run("--json", "reduce", "path.mc"))["energy"] == -6


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ([], {}),
        (["--rules", "fast, Triple", "--alpha", "0"], {"rules": ["fast", "triple"], "alpha": 0}),
        (["--rules", "deep", "--strict"], {"rules": "deep", "strict": True}),
        (["--rules", "quick"], {"rules": "quick"}),
        (["--time-limit", "0"], {"time_limit": 0}),
        (["--effort", "1e-9"], {"effort": 1e-9}),
        (["--effort", "inf", "--time-limit", "60"], {"effort": np.inf}),
    ],
)
@pytest.mark.parametrize("command", ["reduce", "solve"])
def test_options_reach_the_reduction(run, model, command, flags, options):
    expected = reduce_bqm(model, **options).stats
    del expected["seconds"], expected["rule_seconds"]
    assert run.json(command, "model.bqm", *flags).items() >= expected.items()


def test_format_and_vartype_settle_an_ambiguous_file(run):
    Path("q.txt").write_text("2 2\n1 1 3\n1 2 -4\n")
    assert "--format orlib" in run.error("solve", "q.txt")
    assert run.json("solve", "q.txt", "--format", "orlib")["energy"] == -3
    assert run.json("solve", "q.txt", "--format", "biqmac")["energy"] == -5
    Path("m.coo").write_text("0 1 2\n")
    assert run.json("solve", "m.coo", "--vartype", "spin")["energy"] == -2


def test_solve_finds_the_optimum_and_writes_every_read(run, model):
    arguments = ("solve", "model.bqm", *PAPER, "--seed", 1, "--num-reads", 7)
    figures = run.json(*arguments, "-o", "s.json")
    assert 0 < figures["reduced_variables"] < figures["variables"] == 21
    reduced = reduce_bqm(model, "paper").bqm
    assert figures["energy"] == dimod.ExactSolver().sample(reduced).record.energy.min()
    assert model.energy(as_sample(figures["best_sample"])) == figures["energy"]
    assert not figures["optimal"]
    samples = load_samples("s.json")
    assert len(samples) == 7
    assert (samples.record.energy == model.energies(samples)).all()

    run(*arguments, "-o", "s.csv")
    with open("s.csv", encoding="utf-8-sig", newline="") as file:
        heading, *rows = csv.reader(file)
    assert {"'=1+1", "'-tail", "é, ü", "energy"} <= set(heading)
    columns = [samples.variables.index(v) for v in model.variables]
    assert (np.array(rows, float)[:, :21] == samples.record.sample[:, columns]).all()


@pytest.mark.parametrize("model", ["SPIN", "BINARY"], indirect=True)
@pytest.mark.parametrize("suffix", [".bqm", ".json"])
def test_reduce_then_sample_elsewhere_then_expand(run, model, suffix):
    run("reduce", "model.bqm", *PAPER, "-o", f"small{suffix}", "--reduction", "r.fhr")
    os.remove("model.bqm")
    content = Path(f"small{suffix}").read_bytes()
    if suffix == ".bqm":
        small = dimod.BQM.from_file(content)
    else:
        small = dimod.BQM.from_serializable(json.loads(content))
    assert small == read_model(f"small{suffix}").bqm == Reduction.from_file("r.fhr").bqm

    samples = SimulatedAnnealingSampler().sample(small, num_reads=5, num_sweeps=2, seed=0)
    Path("theirs.json").write_text(json.dumps(samples.to_serializable()))
    figures = run.json("expand", "r.fhr", "theirs.json", "-o", "full.json")
    full = load_samples("full.json")
    assert (full.record.energy == samples.record.energy).all()
    assert (full.record.energy == model.energies(full)).all()
    assert (figures["energy"], figures["num_reads"]) == (samples.first.energy, 5)


def test_expand_prints_a_table_unless_told_to_write(run, model):
    run("reduce", "model.bqm", *PAPER, "-o", "small.json", "--reduction", "r.fhr")
    best = run.json("solve", "small.json", "--num-reads", 3, "-o", "small.csv")["energy"]
    rows = list(csv.DictReader(run("expand", "r.fhr", "small.csv").splitlines()))
    assert run.err == ""
    assert [len(row) for row in rows] == [21 + 2] * 3
    assert min(float(row["energy"]) for row in rows) == best


@pytest.fixture
def hard(run, monkeypatch):
    """The arguments for a model that stays unsolved, with an annealer that does no work."""
    Path("hard.json").write_text(
        json.dumps(dimod.generators.ran_r(1, 130, seed=1).to_serializable())
    )
    idle = partialmethod(SimulatedAnnealingSampler.sample, num_sweeps=0)
    monkeypatch.setattr(SimulatedAnnealingSampler, "sample", idle)
    return "hard.json", "--effort", 0.1


def test_solve_keeps_the_childs_best_apart_from_ours(run, hard):
    raw = run.json("solve", *hard, "--seed", 1)
    assert f"incumbent    {raw['upper_bound']:g} beats every sample: --polish" in run(
        "solve", *hard
    )

    polished = run.json("solve", *hard, "--seed", 1, "--polish", "-o", "s.csv")
    assert polished.keys() == {*raw, "child_energy"}
    assert polished["energy"] <= raw["upper_bound"] < raw["energy"] == polished["child_energy"]
    assert polished["gap"] == polished["energy"] - polished["lower_bound"]
    rows = csv.DictReader(Path("s.csv").read_text().splitlines())
    assert min(float(row["child_energy"]) for row in rows) == raw["energy"]
    text = run("solve", *hard, "--seed", 1, "--polish")
    assert f"unpolished   {raw['energy']:g} (the best of simulated annealing)" in text
    assert "incumbent" not in text


def test_a_solved_model_credits_no_child(run):
    assert "incumbent" not in run("solve", "path.mc")
    assert run.json("solve", "path.mc", "--polish")["child_energy"] is None
    run("reduce", "path.mc", "--reduction", "r.fhr")
    assert run.json("expand", "r.fhr", "--polish")["energy"] == -6


@pytest.mark.parametrize("model", ["SPIN", "BINARY"], indirect=True)
def test_expand_polishes_samples_from_elsewhere(run, model):
    run("reduce", "model.bqm", *PAPER, "--reduction", "r.fhr")
    small = Reduction.from_file("r.fhr").bqm
    samples = SimulatedAnnealingSampler().sample(small, num_reads=5, num_sweeps=0, seed=0)
    Path("theirs.json").write_text(json.dumps(samples.to_serializable()))
    figures = run.json("expand", "r.fhr", "theirs.json", "--polish", "-o", "full.json")
    full = load_samples("full.json")
    assert (full.record.child_energy == samples.record.energy).all()
    assert (full.record.energy == model.energies(full)).all()
    assert figures["energy"] == minimum(model) < figures["child_energy"] == samples.first.energy


def test_an_endless_effort_keeps_its_time_limit_in_the_qubit_report(run, hard):
    figures = run.json("reduce", hard[0], "--effort=inf", "--time-limit=0.05", "--qubits=pegasus:2")
    assert figures["timed_out"]
    assert figures["qubits"]["reduced"]["qubits"] is None


def test_a_solved_model_expands_with_any_samples_or_none(run):
    run("reduce", "path.mc", "-o", "small.json", "--reduction", "r.fhr")
    empty = read_model("small.json").bqm
    Path("none.json").write_text(json.dumps(dimod.ExactSolver().sample(empty).to_serializable()))
    run("solve", "small.json", "-o", "some.csv")
    for samples in ([], ["none.json"], ["some.csv"]):
        figures = run.json("expand", "r.fhr", *samples)
        assert (figures["energy"], figures["optimal"]) == (-6, True)


def test_expand_names_the_file_at_fault(run, model):
    run("reduce", "model.bqm", *PAPER, "-o", "small.json", "--reduction", "r.fhr")
    run("solve", "small.json", "-o", "heading.csv")
    Path("heading.csv").write_bytes(Path("heading.csv").read_bytes().splitlines()[0])
    run("solve", "path.mc", "-o", "other.json")
    assert "SAMPLES is needed" in run.error("expand", "r.fhr")
    assert "heading.csv: the file holds no samples" in run.error("expand", "r.fhr", "heading.csv")
    assert "other.json: the samples are missing" in run.error("expand", "r.fhr", "other.json")
    assert "other.json: this is not a saved" in run.error("expand", "other.json", "r.fhr")


@pytest.mark.parametrize("graph", ["pegasus:2", "zephyr:2"])
def test_qubits_and_their_picture(run, graph):
    Path("k5.csv").write_text("9,1,1,1,1\n" * 5)
    qubits = run.json("reduce", "k5.csv", "--qubits", graph, "--picture", "p.svg")["qubits"]
    assert qubits["original"]["qubits"] > 5 > qubits["reduced"]["qubits"]
    assert "<svg" in Path("p.svg").read_text()
    assert f"On {graph[:-2].title()}" in run("reduce", "path.mc", "--qubits", graph)
    assert qubits["methods"]["original"] == "clique"
    plain = run.json("reduce", "k5.csv", "--qubits", graph, "--embedding-method", "minorminer")
    assert plain["qubits"]["methods"]["original"] == "minorminer"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "required: COMMAND"),
        ("solve path.mc --rules slow", "unknown rule 'slow'"),
        ("solve path.mc --alpha nan", "not a number >= 0"),
        ("solve path.mc --effort 0", "not a number > 0"),
        ("reduce path.mc --effort nan", "not a number > 0"),
        ("reduce path.mc --effort much", "not a number > 0"),
        ("solve path.mc --num-reads 0", "whole number from 1"),
        ("solve path.mc --seed -1", "whole number from 0"),
        ("solve path.mc --format gset", "invalid choice"),
        ("solve path.mc -o s.xlsx", "must end in .csv or .json"),
        ("reduce path.mc -o small.mc", "must end in .bqm or .json"),
        ("reduce path.mc --qubits chimera", "neither pegasus nor zephyr"),
    ],
)
def test_wrong_usage(run, arguments, message):
    assert message in run.error(*arguments.split(), status=2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("reduce model.bqm -o ./model.bqm", "already uses that file"),
        ("reduce path.mc --reduction path.mc", "already uses that file"),
        ("reduce path.mc -o same.json --reduction same.json", "already uses that file"),
        ("expand r.fhr s.csv -o s.csv", "already uses that file"),
        ("reduce path.mc -o model.bqm --reduction absent/r", "absent/r: No such file"),
        ("reduce path.mc --reduction .", "Is a directory"),
        ("reduce path.mc --format qbsolv -o model.bqm", "path.mc, line 1"),
    ],
)
def test_a_refused_command_changes_no_file(run, model, arguments, message):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert message in run.error(*arguments.split())
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_progress_shows_only_on_a_terminal(run, model, monkeypatch):
    run("solve", "model.bqm", *PAPER)
    assert run.err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert run.json("solve", "model.bqm", *PAPER)["num_reads"] == 10
    assert "variables left" in run.err
    assert "10/10" in run.err


def test_ctrl_c_stops_the_annealer(run, model, monkeypatch):
    reads = []

    def interrupt(_):
        reads.append(1)
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr("tqdm.tqdm.update", interrupt)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert "interrupted" in run.error("solve", "model.bqm", *PAPER, "-o", "s.csv", status=130)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert len(reads) == 1
    assert not Path("s.csv").exists()


@pytest.fixture
def server(monkeypatch):
    """A QPU on loopback, in place of whichever the user has configured."""
    from dwave.system import DWaveSampler

    with LoopbackQPU("pegasus", 3) as server:
        monkeypatch.setattr("dwave.system.DWaveSampler", lambda: DWaveSampler(**server.config))
        yield server


def test_solve_on_a_qpu(run, model, server):
    arguments = ("solve", "model.bqm", *PAPER, "--qpu", "--seed", 1)
    figures = run.json(*arguments, "--num-reads", 6, "-o", "s.json")
    (job,) = server.jobs
    assert job.parameters["num_reads"] == figures["num_reads"] == 6
    samples = load_samples("s.json")
    assert (samples.record.energy == model.energies(samples)).all()
    assert "timing" in samples.info

    server.failure = "The solver\nis offline"
    assert "The solver is offline" in run.error(*arguments)


def test_a_model_too_large_for_the_qpu_names_the_way_on(run, hard, server):
    bound = run.json("reduce", *hard)["upper_bound"]
    assert f"--polish without --qpu gives the incumbent, whose energy is {bound:g}" in run.error(
        "solve", *hard, "--qpu"
    )
    assert "--max-variables auto" in run.error("solve", *hard, *PAPER, "--qpu")
    figures = run.json("solve", *hard, *PAPER, "--qpu", "--max-variables", "auto")
    assert (figures["exact"], figures["reduced_variables"], len(server.jobs)) == (False, 24, 1)


@pytest.mark.parametrize("size", [0, 4])
def test_nothing_calls_a_fitted_model_solved(run, model, size):
    fit = "model.bqm", *PAPER, "--max-variables", size
    for command in (
        ("reduce", *fit, "--reduction", "r.fhr"),
        ("solve", *fit),
        ("solve", *fit, "--polish"),
    ):
        figures, text = run.json(*command), run(*command)
        assert (figures["exact"], figures["reduced_variables"] <= size) == (False, True)
        assert not (figures.get("optimal") or figures.get("solved"))
        assert "not exact" in text
        assert "solved" not in text and "optimal" not in text

    reduced = Reduction.from_file("r.fhr").bqm
    samples = dimod.SampleSet.from_samples_bqm(dict.fromkeys(reduced.variables, 1), reduced)
    Path("s.json").write_text(json.dumps(samples.to_serializable()))
    expand = "expand", "r.fhr", *["s.json"] * bool(size), "-o", "out.csv"
    figures, text = run.json(*expand, "--polish"), run(*expand)
    assert (figures["exact"], figures["optimal"]) == (False, False)
    assert figures["energy"] == minimum(model)
    assert "not exact" in text and "optimal" not in text


def test_max_variables_is_checked_before_any_work(run):
    for arguments in ("--max-variables", "auto"), ("--max-variables", 3, "--strict"):
        assert "--max-variables" in run.error("reduce", "absent.mc", *arguments, status=2)


@pytest.mark.parametrize("command", ["reduce", "solve"])
def test_the_report_ends_with_the_rules(run, model, command):
    lines = run(command, "model.bqm", *PAPER).splitlines()
    assert lines[3].startswith("result       exact")
    assert lines[-1].startswith("removed by")


def test_a_solved_model_sends_no_job(run, server):
    assert run.json("solve", "path.mc", "--qpu")["energy"] == -6
    assert server.jobs == []


def test_an_unconfigured_qpu_is_one_line(run, monkeypatch):
    def refuse():
        raise ValueError("API token not defined")

    monkeypatch.setattr("dwave.system.DWaveSampler", refuse)
    assert "API token not defined" in run.error("solve", "path.mc", "--qpu")
