"""Clique chains from busclique, and which variable gets which."""

from functools import partial

import networkx as nx
import numpy as np

from fasthare_ocean._embedding import worker
from fasthare_ocean._embedding.graphs import EdgeList, Embedding
from fasthare_ocean._embedding.lattice import Lattice
from fasthare_ocean._embedding.moves import Seating
from fasthare_ocean._embedding.search import run_apart, with_grace
from fasthare_ocean._embedding.watch import Deadline

_SWAPS_PER_VARIABLE = 1500
_MOST_SWAPPED_COUPLERS = 10_000_000
_TEMPERATURES = np.linspace(0.6, 0.05, 30)


def find_clique(lattice: Lattice, size: int) -> Embedding:
    """Return the chains of a clique, if busclique finds one quickly."""
    from minorminer import busclique

    if size > lattice.ideal_clique:
        return []
    asked = max(size, lattice.least_clique)
    # Its cache needs a home that can be written, and first works out every size of clique.
    chains = busclique.find_clique_embedding(asked, lattice.quick_chip, seed=0, use_cache=False)
    return lattice.positions(chains.values())[:size]


def find_clique_slowly(lattice: Lattice, size: int, deadline: Deadline) -> Embedding:
    """Show busclique the qubits that slow it down too, which reaches a few sizes more."""
    in_reach = lattice.least_clique <= size <= lattice.ideal_clique
    if not in_reach or lattice.quick_qubits.all() or not deadline.left:
        return []
    chip = lattice.attributes, lattice.index.tolist(), lattice.index[lattice.graph.edges].tolist()
    tick = partial(deadline.watch.show, f"searching for a clique of {size:,}")
    chains = run_apart(worker.busclique, (size, *chip), with_grace(deadline.left), tick)
    return lattice.positions(chains.values())


class Clique:
    """Chains that all touch each other, and where along them they do."""

    def __init__(self, chains: Embedding, target: EdgeList) -> None:
        self._chains = chains
        owner = np.full(len(target), -1)
        for c, chain in enumerate(chains):
            owner[chain] = c
        edges = target.edges[(owner[target.edges] >= 0).all(axis=1)]
        links = nx.from_edgelist(edges[owner[edges[:, 0]] == owner[edges[:, 1]]].tolist())
        links.add_nodes_from(np.flatnonzero(owner >= 0).tolist())

        self._along = np.full(len(target), -1)
        for chain in chains:
            *_, end = nx.single_source_shortest_path_length(links, chain[0])
            steps = nx.single_source_shortest_path_length(links, end)
            self._along[list(steps)] = list(steps.values())
        self._contact = np.full((len(chains), len(chains)), -1, np.intc)
        for p, q in edges.T, edges.T[::-1]:
            np.maximum.at(self._contact, (owner[p], owner[q]), self._along[p])
        np.fill_diagonal(self._contact, [self._along[chain].max() // 2 for chain in chains])

    @classmethod
    def of(cls, chains: Embedding, target: EdgeList) -> "Clique | None":
        """Return None unless the chains are a clique: every later step relies on that."""
        if not chains:
            return None
        clique = cls(chains, target)
        connected = clique._along[np.concatenate(chains)].min() >= 0
        return clique if connected and clique._contact.min() >= 0 else None

    def chains_for(self, source: EdgeList, seed: int, deadline: Deadline) -> Embedding:
        """Give each variable a chain of its own, such that trimming will leave little."""
        return [self._chains[c] for c in self._seat(source, seed, deadline)]

    def hints_for(self, source: EdgeList, seed: int, deadline: Deadline) -> Embedding:
        """Give each variable the part that it needs of a chain, which it may have to share."""
        seat = self._seat(source, seed, deadline)
        starts, neighbours = source.adjacency
        contacts = self._contact[seat.repeat(source.degrees), seat[neighbours]]
        firsts = np.minimum.reduceat(contacts, starts[:-1])
        lasts = np.maximum.reduceat(contacts, starts[:-1])
        return [
            [q for q in self._chains[c] if first <= self._along[q] <= last]
            for c, first, last in zip(seat, firsts, lasts, strict=True)
        ]

    def _seat(self, source: EdgeList, seed: int, deadline: Deadline) -> np.ndarray:
        seat = (np.arange(len(source)) * len(self._chains) // len(source)).astype(np.intc)
        seating = Seating(source.adjacency, self._contact, seat, seed)
        # The denser the model, the less its order matters and the more each swap costs.
        swaps = _SWAPS_PER_VARIABLE * len(source) * (1 - source.density) ** 2
        swaps = min(swaps, _MOST_SWAPPED_COUPLERS / source.degrees.mean())
        for temperature in _TEMPERATURES:
            if deadline.left:
                deadline.watch.show(f"placing {len(source):,} variables on a clique's chains")
                seating.anneal(int(swaps / len(_TEMPERATURES)), temperature)
        return seat
