"""``fasthare-ocean reduce``."""

import argparse
import warnings
from contextlib import ExitStack
from dataclasses import replace
from importlib.util import find_spec

import dimod

from fasthare_ocean._commands import arguments as shared
from fasthare_ocean._commands import constrained
from fasthare_ocean._commands.report import Report
from fasthare_ocean._embedding.choose import METHODS
from fasthare_ocean._options import Options
from fasthare_ocean.encoding import encode
from fasthare_ocean.formats._read import ConstrainedFile, read_any
from fasthare_ocean.formats.saved.write import MODEL_WRITERS, replacing
from fasthare_ocean.qubits import compare_with
from fasthare_ocean.reduce import reduce_bqm
from fasthare_ocean.reduction import Reduction, write_reduction

HELP = "show how far a model shrinks, and write the smaller model"

_FULL_SIZES = {"pegasus": 16, "zephyr": 12}  # Advantage and Advantage2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_model_arguments(parser)
    parser.add_argument(
        "-o",
        "--output",
        type=shared.path_ending_in(MODEL_WRITERS),
        metavar="FILE",
        help="write the reduced model, as dimod's .bqm or .json",
    )
    parser.add_argument("--reduction", metavar="FILE", help="save the reduction, for expand")
    qubits = parser.add_argument_group("physical qubits")
    qubits.add_argument(
        "--qubits",
        type=_topology,
        metavar="GRAPH",
        help="count them before and after, on pegasus or zephyr, or a size such as pegasus:6",
    )
    qubits.add_argument(
        "--picture",
        type=shared.path_ending_in([".png", ".svg", ".pdf"]),
        metavar="FILE",
        help="draw both embeddings, as .png, .svg or .pdf (default graph: pegasus)",
    )
    qubits.add_argument(
        "--embedding-method",
        choices=METHODS,
        default="auto",
        help="choose as the composite does, or use plain minorminer (default: %(default)s)",
    )
    qubits.add_argument(
        "--embedding-time-limit",
        type=shared.whole_number(1, 10**6),
        default=60,
        metavar="SECONDS",
        help="for each of the two searches (default: %(default)s)",
    )
    qubits.add_argument(
        "--seed", type=shared.seed, default=0, help="for the searches (default: %(default)s)"
    )


def run(arguments: argparse.Namespace) -> Report:
    outputs = [arguments.output, arguments.reduction, arguments.picture]
    shared.check_outputs([arguments.file], outputs)
    if arguments.picture and find_spec("matplotlib") is None:
        raise ImportError("--picture needs Matplotlib: pip install matplotlib")
    model, report = read_any(arguments.file, arguments.format, arguments.vartype), Report()
    options = shared.reduction_options(arguments)
    if isinstance(model, ConstrainedFile):
        if arguments.reduction:
            raise ValueError(
                "--reduction cannot save a constrained model: the file holds no decoder, so expand "
                "could not return the model's variables. Use solve, or fasthare_ocean.encode"
            )
        small, stats = constrained.reduced(model.cqm, options)
        _write(small, None, arguments)
        report.add_reduction(arguments.file, model, stats)
        if stats["solved"]:
            report.add_energy(stats["upper_bound"], is_optimal=True)
            report.add_objective(model, is_feasible=True)
    else:
        reduction = reduce_bqm(model.bqm, **options)
        small, stats = reduction.bqm, reduction.stats
        _write(small, reduction, arguments)
        report.add_reduction(arguments.file, model, stats)
        if not small.num_variables:
            report.add_energy(float(small.offset), stats["exact"], model.format == "maxcut")
    for path in filter(None, outputs):
        report.add("wrote", path)
    if arguments.qubits or arguments.picture:
        # A raised effort may count on the time limit to end it.
        limit = arguments.time_limit if arguments.effort > 1 else None
        if stats["timed_out"] and limit is None:
            warnings.warn("the qubit report reduces again, with no time limit", stacklevel=1)
        penalties = stats.get("penalties")
        bqm = encode(model.cqm, penalties)[0] if isinstance(model, ConstrainedFile) else model.bqm
        _add_qubits(report, bqm, replace(Options(**options), time_limit=limit), arguments)
    return report


def _write(small: dimod.BQM, reduction: Reduction | None, arguments: argparse.Namespace) -> None:
    # The two belong together, so neither replaces an older file until both are written.
    with ExitStack() as files:
        if arguments.output is not None:
            file = files.enter_context(replacing(arguments.output))
            MODEL_WRITERS[shared.suffix(arguments.output)](small, file)
            file.flush()
        if reduction is not None and arguments.reduction is not None:
            write_reduction(reduction, files.enter_context(replacing(arguments.reduction)))


def _add_qubits(
    report: Report, bqm: dimod.BinaryQuadraticModel, options: Options, arguments: argparse.Namespace
) -> None:
    from dwave.graphs import pegasus_graph, zephyr_graph

    topology, size = arguments.qubits or _topology("pegasus")
    chip = pegasus_graph(size) if topology == "pegasus" else zephyr_graph(size)
    seconds, method = arguments.embedding_time_limit, arguments.embedding_method
    comparison = compare_with(bqm, chip, options, arguments.seed, seconds, method)
    report.figures["qubits"] = {"topology": topology, "size": size} | comparison.to_dict()
    title = f"On {topology.title()} {topology[0].upper()}{size}, of {len(chip):,} qubits:"
    report.lines += ["", title, str(comparison)]
    if arguments.picture:
        with replacing(arguments.picture) as file:
            comparison.draw().savefig(file, format=shared.suffix(arguments.picture)[1:])


def _topology(text: str) -> tuple[str, int]:
    name, has_size, size = text.lower().partition(":")
    if name not in _FULL_SIZES:
        raise argparse.ArgumentTypeError(f"{name!r} is neither pegasus nor zephyr")
    return name, shared.whole_number(2, 32)(size) if has_size else _FULL_SIZES[name]
