"""The ``fasthare-ocean`` command: parse, run one subcommand, and print its report or its error."""

import argparse
import io
import json
import os
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

from fasthare_ocean import __version__
from fasthare_ocean._commands import expand, reduce, solve

__all__ = ["main"]

_PROGRAM = "fasthare-ocean"
_EXAMPLES = {
    "reduce": {
        "reduce graph.mc": "does it shrink?",
        "reduce q.csv -o small.bqm --reduction q.fhr": "keep the smaller model",
    },
    "solve": {"solve graph.mc -o samples.csv": "reduce, anneal and expand"},
    "expand": {"expand q.fhr small.json -o samples.csv": "from samples of small.bqm"},
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(formatter_class=formatter, allow_abbrev=False, **settings)
        # Without a default, the option works both before and after the subcommand.
        purpose = "report as one JSON object"
        self.add_argument("--json", action="store_true", default=argparse.SUPPRESS, help=purpose)

    def error(self, message: str) -> NoReturn:
        _say("error", f"{message} (see {self.prog} --help)")
        self.exit(2)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line.

    Args:
        argv: The arguments after the program's name. The default is ``sys.argv[1:]``.

    Returns:
        The exit status: 0 on success, 1 after an error, 2 for wrong usage and 130 after Ctrl-C.
    """
    try:
        arguments = _parser().parse_args(argv)
    except SystemExit as stop:
        return int(stop.code or 0)
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        sys.stdout.reconfigure(errors="backslashreplace")  # a label may not fit the encoding

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # Of libraries: no use to a user.
            warnings.showwarning = lambda message, *_, **__: _say("warning", str(message))
            report = arguments.run(arguments)
        print(json.dumps(report.figures) if "json" in arguments else report.text, flush=True)
    except KeyboardInterrupt:
        _say("error", "interrupted")
        return 130
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Keep Python's last flush quiet too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except Exception as error:
        _say("error", _describe(error))
        return 1
    return 0


def _parser() -> argparse.ArgumentParser:
    purpose = "Shrink a QUBO, Ising or Max-Cut model without losing its optimum."
    parser = _Parser(prog=_PROGRAM, description=purpose, epilog=_examples(*_EXAMPLES))
    parser.add_argument("--version", action="version", version=f"{_PROGRAM} {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, command in {"reduce": reduce, "solve": solve, "expand": expand}.items():
        subparser = commands.add_parser(
            name, help=command.HELP, description=command.HELP, epilog=_examples(name)
        )
        command.add_arguments(subparser)
        subparser.set_defaults(run=command.run)
    return parser


def _examples(*commands: str) -> str:
    shown = [example for command in commands for example in _EXAMPLES[command].items()]
    return "examples:" + "".join(f"\n  # {why}\n  {_PROGRAM} {line}" for line, why in shown)


def _describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename is not None:
        return f"{error.filename}: {error.strerror}"
    if isinstance(error, MemoryError):
        return "there is not enough memory"
    if isinstance(error, ValueError | ImportError) and str(error):
        return str(error)
    return f"{type(error).__name__}: {error}"


def _say(kind: str, message: str) -> None:
    print(f"{_PROGRAM}: {kind}: {' '.join(message.splitlines())}", file=sys.stderr)
