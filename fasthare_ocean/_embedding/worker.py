"""The searches that ``search.py`` starts. As a script it runs one, so it imports none of ours."""

import os
import pickle
import signal
import sys
from typing import Any

STARTED = b"the search has started"


def minorminer(source: list, target: list, parameters: dict[str, Any]) -> dict:
    from minorminer import find_embedding

    return find_embedding(source, target, **parameters)


def busclique(size: int, attributes: dict, nodes: list, edges: list) -> dict:
    import networkx as nx
    from minorminer.busclique import find_clique_embedding

    chip = nx.Graph(**attributes)
    chip.add_nodes_from(nodes)
    chip.add_edges_from(edges)
    return find_clique_embedding(size, chip, seed=0, use_cache=False)


if __name__ == "__main__":
    sys.path[:] = pickle.load(sys.stdin.buffer)
    search, arguments = pickle.load(sys.stdin.buffer)
    __import__("minorminer")  # An interpreter that cannot load it has not started.
    if hasattr(signal, "setitimer"):  # Do not outlive a caller that was killed.
        parent = os.getppid()
        signal.signal(signal.SIGALRM, lambda *_: os.getppid() == parent or os._exit(1))
        signal.setitimer(signal.ITIMER_REAL, 1, 1)
    os.write(1, STARTED)
    try:
        result = globals()[search](*arguments)
    except Exception as error:
        result = error
    sys.stdout.buffer.write(pickle.dumps(result))
    sys.stdout.flush()
    os._exit(0)  # Python would restore the timer's default action, which is to kill.
