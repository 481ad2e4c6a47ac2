"""``fasthare-ocean expand``."""

import argparse
import sys
import warnings

import dimod

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._commands import arguments as shared
from fasthare_ocean._commands.report import Report
from fasthare_ocean._options import Options
from fasthare_ocean._pipeline.stages.polish import polished
from fasthare_ocean.formats.saved.samples import read_samples
from fasthare_ocean.formats.saved.write import samples_as_csv
from fasthare_ocean.reduce import reduce_bqm
from fasthare_ocean.reduction import Reduction

HELP = "turn samples of a reduced model into samples of the original"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("reduction", metavar="REDUCTION", help="from reduce --reduction")
    parser.add_argument(
        "samples",
        metavar="SAMPLES",
        nargs="?",
        help="a table with the labels as its first line, or JSON; not needed for a solved model",
    )
    shared.add_samples_arguments(parser)
    shared.add_threads(parser)


def run(arguments: argparse.Namespace) -> Report:
    shared.check_outputs([arguments.reduction, arguments.samples], [arguments.output])
    reduction = Reduction.from_file(arguments.reduction)
    sampleset, is_exact = _expand(reduction, arguments.samples), reduction.stats["exact"]
    if arguments.polish:
        # Polishing need not keep to the merges of fitting, and the file does not tell them apart.
        within = reduction if is_exact else reduce_bqm(reduction._original.to_bqm(), rules=())
        reduced = ModelArrays.from_bqm(within.bqm)
        options = Options(progress=sys.stderr.isatty(), threads=arguments.threads)
        sampleset = polished(sampleset, within, reduced, options)
    before, after = reduction.bqm.num_variables, len(sampleset.variables)

    report = Report(figures={"variables": after, "reduced_variables": before})
    report.add("variables", f"{before:,} -> {after:,}")
    report.add_exactness(is_exact, after, before)
    report.add_samples(sampleset, is_optimal=is_exact and before == 0)
    if arguments.polish:
        report.add_child_energy(sampleset, "the samples as given")
    if arguments.output:
        report.write_samples(sampleset, arguments.output)
    elif "json" not in arguments:
        report.lines = [samples_as_csv(sampleset).rstrip("\n")]
    return report


def _expand(reduction: Reduction, path: str | None) -> dimod.SampleSet:
    labels = list(reduction.bqm.variables)
    if path is not None:
        samples, notes = read_samples(path, labels, reduction.bqm.vartype)
        for note in notes:
            warnings.warn(f"{path}: {note}", stacklevel=1)
        if len(samples):
            try:
                return reduction.expand(samples)
            except ValueError as error:
                raise ValueError(f"{path}: {error}") from None
    if not labels:
        return reduction.expand([{}])  # some samplers return no row for an empty model
    if path is None:
        raise ValueError(f"SAMPLES is needed, as the reduced model has {len(labels):,} variables")
    raise ValueError(f"{path}: the file holds no samples")
