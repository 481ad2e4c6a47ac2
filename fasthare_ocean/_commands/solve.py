"""``fasthare-ocean solve``."""

import argparse
import math
import time
from typing import Any

import dimod

from fasthare_ocean._commands import arguments as shared
from fasthare_ocean._commands.constrained import sample
from fasthare_ocean._commands.report import Report
from fasthare_ocean._samplesets import read_values, with_samples
from fasthare_ocean.composite import FastHareComposite
from fasthare_ocean.formats._read import ConstrainedFile, read_any

HELP = "reduce a model, sample what is left, and report the best energy"

_ANNEALER_READS = 10
_QPU_READS = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_model_arguments(parser, has_chip=True)
    shared.add_samples_arguments(parser)
    sampling = parser.add_argument_group("sampling")
    sampling.add_argument(
        "--qpu",
        action="store_true",
        help="use the QPU of your D-Wave configuration, in place of simulated annealing",
    )
    sampling.add_argument(
        "--num-reads",
        type=shared.whole_number(1, 10**6),
        metavar="N",
        help=f"how many samples (default: {_ANNEALER_READS}, or {_QPU_READS} on a QPU)",
    )
    sampling.add_argument(
        "--seed", type=shared.seed, help="for the annealer or, on a QPU, the embedding"
    )


def run(arguments: argparse.Namespace) -> Report:
    shared.check_outputs([arguments.file], [arguments.output])
    model = read_any(arguments.file, arguments.format, arguments.vartype)
    problem = model.cqm if isinstance(model, ConstrainedFile) else model.bqm
    start = time.perf_counter()
    sampleset, sampler = (_sample_qpu if arguments.qpu else _anneal)(problem, arguments)
    sampleset = _in_model_order(sampleset, list(problem.variables))
    stats = sampleset.info["fasthare"]
    seconds = max(time.perf_counter() - start - stats["seconds"], 0.0)
    is_sampled = stats["child_called"]

    report = Report()
    report.add_reduction(arguments.file, model, stats)
    report.figures |= {"sampler": sampler if is_sampled else None, "sampling_seconds": seconds}
    spent = f"{seconds:.3f} s by {sampler}{' and polishing' if arguments.polish else ''}"
    report.add("sampling", spent if is_sampled else "not needed")
    report.add_samples(sampleset, stats["solved"], is_cut=model.format == "maxcut")
    if isinstance(model, ConstrainedFile):
        report.add_objective(model, bool(sampleset.record.is_feasible.any()))
    best, bound = report.figures["energy"], stats["upper_bound"]
    if arguments.polish and not is_sampled:
        report.figures["child_energy"] = None
    elif arguments.polish:
        report.add_child_energy(sampleset, sampler)
    elif bound is not None and bound < best and not math.isclose(bound, best, rel_tol=1e-14):
        report.add("incumbent", f"{bound:.15g} beats every sample: --polish gives it, or better")
    finders = {"reduction": "the reduction", "child": sampler, "polish": "polishing"}
    report.add("found by", finders[stats["best_from"]])
    report.add_gap()
    if arguments.output:
        report.write_samples(sampleset, arguments.output)
    return report


def _in_model_order(sampleset: dimod.SampleSet, labels: list) -> dimod.SampleSet:
    """Samplers sort their columns, but the output follows the model's file."""
    values = read_values(sampleset, labels)
    return with_samples(sampleset, values, labels, sampleset.vartype, sampleset.record.energy)


def _anneal(model: Any, arguments: argparse.Namespace) -> tuple[dimod.SampleSet, str]:
    from fasthare_ocean._commands.annealer import WatchedAnnealer  # slow to import

    options = shared.reduction_options(arguments)
    sampler = FastHareComposite(
        WatchedAnnealer(options["progress"]), polish=arguments.polish, **options
    )
    reads = arguments.num_reads or _ANNEALER_READS
    return sample(sampler, model, num_reads=reads, seed=arguments.seed), "simulated annealing"


def _sample_qpu(model: Any, arguments: argparse.Namespace) -> tuple[dimod.SampleSet, str]:
    from dwave.system import DWaveSampler

    parameters: dict[str, Any] = {"num_reads": arguments.num_reads or _QPU_READS}
    if arguments.seed is not None:
        parameters["embedding_parameters"] = {"random_seed": arguments.seed}
    try:
        qpu = DWaveSampler()
    except Exception as error:  # the client raises many kinds, from its own and from requests
        reason = str(error) or type(error).__name__
        raise ValueError(f"no QPU could be reached ({reason}); check with 'dwave ping'") from error
    options = shared.reduction_options(arguments)
    with FastHareComposite(qpu, polish=arguments.polish, **options) as sampler:
        try:
            sampleset = sample(sampler, model, **parameters)
        except ValueError as error:
            if not hasattr(error, "incumbent"):
                raise
            reason = str(error).splitlines()[0]  # The rest is advice for a program.
            raise ValueError(f"{reason}. {_way_on(error.incumbent)}") from None
        sampleset.resolve()
        return sampleset, qpu.solver.name


def _way_on(incumbent: dimod.SampleSet) -> str:
    return (
        "--max-variables auto fits the model to the chip, and --polish without --qpu gives the "
        f"incumbent, whose energy is {incumbent.first.energy:.15g}, or better"
    )
