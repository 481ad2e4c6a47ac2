"""Run minorminer within a time limit.

minorminer reads the clock only between passes, and one pass over a large model can take a
minute. Such a search runs this file as a script, in a process that can be stopped.
"""

import json
import subprocess
import sys

Edges = list[list[int]]

# Source edges times target edges at which a pass takes about half a second.
_LARGE_SEARCH = 20_000_000
# Time for the process to start, and to hand over an embedding that it was still shortening.
_GRACE_SECONDS = 3.0
_GRACE_SHARE = 0.25


def find_chains(source: Edges, target: Edges, seed: int, time_limit: float) -> dict[int, list[int]]:
    """Return a chain for each source vertex, or an empty dict if none is found in time."""
    if len(source) * len(target) < _LARGE_SEARCH:
        return dict(_search(source, target, seed, time_limit))
    try:
        process = subprocess.run(
            [sys.executable, "-P", __file__],
            input=json.dumps([source, target, seed, time_limit]),
            capture_output=True,
            text=True,
            timeout=time_limit * (1 + _GRACE_SHARE) + _GRACE_SECONDS,
        )
    except subprocess.TimeoutExpired:
        return {}
    if process.returncode:
        raise RuntimeError(f"the embedding search failed:\n{process.stderr}")
    return dict(json.loads(process.stdout))


def _search(
    source: Edges, target: Edges, seed: int, time_limit: float
) -> list[tuple[int, list[int]]]:
    import minorminer

    embedding = minorminer.find_embedding(
        list(map(tuple, source)), list(map(tuple, target)), random_seed=seed, timeout=time_limit
    )
    return list(embedding.items())


if __name__ == "__main__":
    json.dump(_search(*json.load(sys.stdin)), sys.stdout)
