"""Run minorminer's searches within a time limit.

minorminer reads the clock only between passes, and one pass over a large model can take a
minute. busclique never reads it. Such a search runs this file as a script, in a process that can
be stopped, so this file imports nothing of the package. If no such process starts, the search
runs in this one.
"""

import json
import math
import os
import shutil
import subprocess
import sys
import time
from typing import Any

Edges = list[list[int]]

# Source edges times target edges at which a pass takes about half a second.
_LARGE_SEARCH = 20_000_000
# Time for the process to start, and to hand over an embedding that it was still shortening.
_GRACE_SECONDS = 3.0
_GRACE_SHARE = 0.25
_LONGEST_LIMIT = 1e6  # Beyond this, the clocks of minorminer and subprocess overflow.
_STARTED = "the search has started"


class Deadline:
    """The end of the time that an embedding may take. With None, searches keep their defaults."""

    def __init__(self, seconds: float | None) -> None:
        self._end = time.monotonic() + (
            math.inf if seconds is None else min(seconds, _LONGEST_LIMIT)
        )

    @property
    def left(self) -> float:
        return max(self._end - time.monotonic(), 0.0)


def run_minorminer(source: Edges, target: Edges, seconds: float, **parameters: Any) -> Edges:
    """Return the chains of vertices 0, 1 ..., or an empty list if none are found in time.

    ``initial_chains`` is a list of the same kind.
    """
    if not seconds:
        return []
    if seconds < math.inf:
        parameters["timeout"] = seconds
    slow = len(source) * len(target) >= _LARGE_SEARCH
    return _run("minorminer", [source, target, parameters], seconds if slow else math.inf)


def run_busclique(size: int, attributes: dict, nodes: list, edges: Edges, seconds: float) -> Edges:
    """Return the chains of a clique on a chip, or an empty list if none is found in time."""
    return _run("busclique", [size, attributes, nodes, edges], seconds)


def _run(search: str, arguments: list, seconds: float) -> Edges:
    python = None if seconds == math.inf else _interpreter()
    if python is not None:
        path = [folder for folder in sys.path if isinstance(folder, str)]
        try:
            process = subprocess.run(
                [python, "-P", __file__],
                input=json.dumps([path, search, arguments]),
                capture_output=True,
                text=True,
                errors="replace",
                timeout=seconds * (1 + _GRACE_SHARE) + _GRACE_SECONDS,
            )
        except subprocess.TimeoutExpired:
            return []
        except OSError:
            return _SEARCHES[search](*arguments)
        _, started, output = process.stdout.partition(_STARTED)  # Start-up hooks may print.
        if started and process.returncode:
            raise RuntimeError(f"the embedding search failed:\n{process.stderr}")
        if started:
            return json.loads(output.splitlines()[1])
    return _SEARCHES[search](*arguments)


def _interpreter() -> str | None:
    """Where Python is built into another program, ``sys.executable`` would start that again."""
    if getattr(sys, "frozen", False):
        return None
    if os.path.basename(sys.executable or "").lower().startswith("python"):
        return sys.executable
    return shutil.which("python{}.{}".format(*sys.version_info), path=f"{sys.base_exec_prefix}/bin")


def _minorminer(source: Edges, target: Edges, parameters: dict[str, Any]) -> Edges:
    import minorminer

    initial = dict(enumerate(parameters.pop("initial_chains", ())))
    chains = minorminer.find_embedding(source, target, initial_chains=initial, **parameters)
    return [chains[v] for v in range(len(chains))]


def _busclique(size: int, attributes: dict, nodes: list, edges: Edges) -> Edges:
    import networkx as nx
    from minorminer import busclique

    chip = nx.Graph(**attributes)
    chip.add_nodes_from(nodes)
    chip.add_edges_from(edges)
    chains = busclique.find_clique_embedding(size, chip, seed=0, use_cache=False)
    return [list(chain) for chain in chains.values()]


_SEARCHES: dict[str, Any] = {"minorminer": _minorminer, "busclique": _busclique}

if __name__ == "__main__":
    sys.path[:], search, arguments = json.load(sys.stdin)
    import minorminer  # noqa: F401  An interpreter that cannot load it has not started.

    print(_STARTED, flush=True)
    print(json.dumps(_SEARCHES[search](*arguments)))
