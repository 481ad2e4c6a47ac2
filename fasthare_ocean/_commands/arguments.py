"""The arguments that subcommands share, and the checks made before any work starts."""

import argparse
import math
import os
import sys
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

from fasthare_ocean._engine.catalogue import RULE_SETS, RULES
from fasthare_ocean._options import Options
from fasthare_ocean.formats._formats import FORMATS
from fasthare_ocean.formats.saved.write import SAMPLE_WRITERS, check_writable


def add_model_arguments(parser: argparse.ArgumentParser, has_chip: bool = False) -> None:
    """The file, how to read it and how to reduce it."""
    parser.add_argument(
        "file", metavar="FILE", help="the model, which may be packed with gzip or xz"
    )
    reading = parser.add_argument_group("reading")
    reading.add_argument(
        "--format",
        type=str.lower,
        choices=FORMATS,
        metavar="NAME",
        help=f"one of {', '.join(FORMATS)} (default: the content decides)",
    )
    reading.add_argument(
        "--vartype",
        type=str.upper,
        choices=["SPIN", "BINARY"],
        help="for a list, a matrix or a dict that does not say which it is",
    )
    reducing = parser.add_argument_group("reducing")
    reducing.add_argument(
        "--rules",
        type=_rules,
        default="default",
        help=f"{', '.join(RULE_SETS)}, or some of {', '.join(RULES)} joined by commas "
        "(default: %(default)s)",
    )
    reducing.add_argument(
        "--alpha",
        type=amount,
        default=2,
        help="how many edges of each variable the dearer scores try (default: %(default)s)",
    )
    keeping = reducing.add_mutually_exclusive_group()
    keeping.add_argument(
        "--strict", action="store_true", help="keep every ground state, not just one"
    )
    size = whole_number(0, 10**9)
    keeping.add_argument(
        "--max-variables",
        type=lambda text: text if has_chip and text == "auto" else size(text),
        metavar="N",
        help="if the rules leave more, go on to N at the risk of losing the minimum"
        + ("; auto fits the model to the chip of --qpu" if has_chip else ""),
    )
    reducing.add_argument(
        "--effort",
        type=_effort,
        default=1,
        metavar="FACTOR",
        help="multiply what the rules may spend; inf goes on until the model is solved or time "
        "is up (default: %(default)s)",
    )
    reducing.add_argument(
        "--time-limit", type=amount, metavar="SECONDS", help="stop reducing after this long"
    )
    add_threads(reducing)


def add_threads(parser: "argparse._ActionsContainer") -> None:
    parser.add_argument(
        "--threads",
        type=whole_number(1, 10**9),
        metavar="N",
        help="the most to use, which changes no result (default: the process's cores)",
    )


def add_samples_arguments(parser: argparse.ArgumentParser) -> None:
    """What to do with the samples."""
    parser.add_argument(
        "--polish", action="store_true", help="improve the samples by search and recombination"
    )
    parser.add_argument(
        "-o",
        "--output",
        type=path_ending_in(SAMPLE_WRITERS),
        metavar="FILE",
        help="write the samples, as .csv or as dimod's .json",
    )


def reduction_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The keywords that ``reduce_bqm`` and ``FastHareComposite`` share."""
    names = "rules", "alpha", "strict", "effort", "time_limit", "max_variables", "threads"
    return {name: getattr(arguments, name) for name in names} | {"progress": sys.stderr.isatty()}


def check_outputs(inputs: list[str | None], outputs: list[str | None]) -> None:
    """Refuse an output that cannot be written, or would replace an input or another output."""
    taken = [path for path in inputs if path is not None]
    for output in outputs:
        if output is not None:
            check_writable(output)
            if any(_is_same_file(output, path) for path in taken):
                raise ValueError(f"{output}: this command already uses that file; name another")
            taken.append(output)


def suffix(path: str) -> str:
    return Path(path).suffix.lower()


def path_ending_in(suffixes: Collection[str]) -> Callable[[str], str]:
    def path(text: str) -> str:
        if suffix(text) not in suffixes:
            raise argparse.ArgumentTypeError(f"{text!r} must end in {' or '.join(suffixes)}")
        return text

    return path


def whole_number(lowest: int, highest: int) -> Callable[[str], int]:
    def number(text: str) -> int:
        if not text.isdecimal() or not lowest <= int(text) <= highest:
            problem = f"is not a whole number from {lowest} to {highest}"
            raise argparse.ArgumentTypeError(f"{text!r} {problem}")
        return int(text)

    return number


seed = whole_number(0, 2**31 - 1)  # the annealer's range


def amount(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not value >= 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number >= 0")
    return value


def _effort(text: str) -> float:
    try:
        return Options(effort=float(text)).effort
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number > 0") from None


def _rules(text: str) -> str | Collection[str]:
    names = text.lower().replace(",", " ").split()
    try:
        return Options(rules=names[0] if len(names) == 1 else names or text).rules
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _is_same_file(first: str, second: str) -> bool:
    if os.path.exists(first) and os.path.exists(second):
        return os.path.samefile(first, second)
    return os.path.realpath(first) == os.path.realpath(second)
