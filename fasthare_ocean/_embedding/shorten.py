"""Shorten the chains of a valid embedding by simulated annealing."""

import numpy as np

from fasthare_ocean._embedding.graphs import EdgeList, Embedding
from fasthare_ocean._embedding.moves import Ownership
from fasthare_ocean._embedding.watch import Deadline

_STAGES = 60
# The odds that a chain takes a qubit of price 1, at the first stage and at the last.
_HOT, _COLD = 0.7, 0.08
_LEAST_MOVES, _MOST_MOVES = 300_000, 40_000_000


def shorten(
    chains: Embedding, source: EdgeList, chip: EdgeList, effort: int, seed: int, deadline: Deadline
) -> Embedding:
    """Return the best embedding seen in ``effort`` moves for each qubit.

    It is trimmed, and has neither more qubits nor a longer chain than the one given.
    """
    most_qubits, longest = sum(map(len, chains)), max(map(len, chains))
    state = Ownership(chip.adjacency, source.edges, chains, seed)
    state.trim()
    lengths = state.lengths()
    best, owners = _cost(lengths), state.owners()
    moves = int(np.clip(effort * lengths.sum(), _LEAST_MOVES, _MOST_MOVES)) // _STAGES
    seconds = deadline.left
    stage = 0
    while stage < _STAGES and best > len(source) and deadline.left:
        deadline.watch.show("shortening the chains", f", {stage / _STAGES:.0%}")
        odds = _HOT * (_COLD / _HOT) ** (stage / (_STAGES - 1))
        state.anneal(moves, odds ** _prices(lengths))
        state.trim()
        lengths = state.lengths()
        if _cost(lengths) <= best and lengths.sum() <= most_qubits and lengths.max() <= longest:
            best, owners = _cost(lengths), state.owners()
        stage += 1
        if seconds < np.inf:  # Skip stages rather than be stopped while hot.
            stage = max(stage, int(_STAGES * (1 - deadline.left / seconds)))
    by_owner = np.split(np.argsort(owners, kind="stable"), np.bincount(owners).cumsum())
    return [chain.tolist() for chain in by_owner[: len(source)]]


def _cost(lengths: np.ndarray) -> float:
    """A longest chain that is 4% shorter is worth 1% more qubits."""
    return float(lengths.sum() * lengths.max() ** 0.25)


def _prices(lengths: np.ndarray) -> np.ndarray:
    """What the k-th qubit of a chain costs: about 1, and far more near the longest chain."""
    k = np.arange(2 * lengths.max() + 8)
    return (k / lengths.mean()) ** 0.3 + np.minimum(k / (lengths.max() - 0.5), 1.3) ** 8
