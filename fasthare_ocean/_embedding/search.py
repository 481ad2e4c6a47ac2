"""Run minorminer's searches so that they can be watched and stopped.

minorminer holds the GIL, and looks at the clock and for Ctrl-C only between passes, of which one
can take a minute. busclique never looks. So all but small searches run ``worker.py`` in a process
of its own. If no such process starts, they run in this one.
"""

import math
import os
import pickle
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Hashable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from fasthare_ocean._embedding import worker
from fasthare_ocean._embedding.graphs import Chains

Edges = Iterable[Iterable[Hashable]]

# Source edges times target edges at which a search that fails takes a few seconds.
_LARGE_SEARCH = 500_000
# Time for the process to start, and to hand over an embedding that it was still shortening.
_GRACE_SECONDS = 3.0
_GRACE_SHARE = 0.25


def with_grace(seconds: float) -> float:
    """When to stop a search that should end by itself after so long."""
    return seconds * (1 + _GRACE_SHARE) + _GRACE_SECONDS


def run_minorminer(
    source: Edges,
    target: Edges,
    parameters: Mapping[str, Any],
    tick: Callable[[], None],
    seconds: float = math.inf,
) -> Chains:
    """``minorminer.find_embedding``, with the same chains for a seed.

    Args:
        tick: Called several times a second.
        seconds: After these, the search is stopped and has found nothing.
    """
    source, target, parameters = list(source), list(target), dict(parameters)
    tick()
    is_heard = parameters.get("verbose") or parameters.get("interactive")
    if len(source) * len(target) < _LARGE_SEARCH or is_heard or parameters.get("return_overlap"):
        return worker.minorminer(source, target, parameters)

    # Labels need not pickle, so the other process gets numbers.
    (source_edges, variables), (target_edges, qubits) = _numbered(source), _numbered(target)

    def numbers(name: str, chain: Any) -> list:
        is_nested = name == "suspend_chains"
        return [numbers("", part) if is_nested else qubits[part] for part in chain]

    try:
        numbered = parameters | {
            name: {variables[v]: numbers(name, chain) for v, chain in chains.items()}
            for name, chains in parameters.items()
            if name.endswith("_chains") and chains
        }
    except (AttributeError, KeyError, TypeError):
        return worker.minorminer(source, target, parameters)  # It says what is wrong with them.
    chains = run_apart(worker.minorminer, (source_edges, target_edges, numbered), seconds, tick)
    variable_at, qubit_at = list(variables), list(qubits)
    return {variable_at[v]: [qubit_at[q] for q in chain] for v, chain in chains.items()}


def _numbered(edges: Edges) -> tuple[list[list[int]], dict[Hashable, int]]:
    number: dict[Hashable, int] = {}
    return [[number.setdefault(end, len(number)) for end in edge] for edge in edges], number


def run_apart(search: Callable, arguments: tuple, seconds: float, tick: Callable[[], None]) -> dict:
    """Call one of the worker's searches in a process of its own."""
    python, pipe = _interpreter(), subprocess.PIPE
    if python is None:
        return search(*arguments)
    path = [folder for folder in sys.path if isinstance(folder, str)]
    request = pickle.dumps(path) + pickle.dumps((search.__name__, arguments))
    end = time.monotonic() + seconds
    try:
        command = [python, "-P", worker.__file__]
        process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe)
    except OSError:
        return search(*arguments)
    with process, ThreadPoolExecutor(1) as pool:
        try:
            reply = pool.submit(process.communicate, request)
            while not wait([reply], 0.1).done:
                tick()
                if time.monotonic() > end:
                    return {}
        finally:
            process.kill()
    output, errors = reply.result()
    _, started, answer = output.partition(worker.STARTED)  # Start-up hooks may print.
    if not started:
        return search(*arguments)
    if process.returncode:
        raise RuntimeError(f"the embedding search failed:\n{errors.decode(errors='replace')}")
    result = pickle.loads(answer)
    if isinstance(result, Exception):
        raise result
    return result


def _interpreter() -> str | None:
    """Where Python is built into another program, ``sys.executable`` would start that again."""
    if getattr(sys, "frozen", False):
        return None
    if os.path.basename(sys.executable or "").lower().startswith("python"):
        return sys.executable
    return shutil.which("python{}.{}".format(*sys.version_info), path=f"{sys.base_exec_prefix}/bin")
