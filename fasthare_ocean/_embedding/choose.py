"""Choose how to embed a graph, and do it.

On Pegasus and Zephyr the chains of a clique are the start, as they are short, straight and found
at once. minorminer takes over where the model is too large or too sparse for them. Either way,
annealing then shortens the chains.
"""

import math
import secrets
from collections.abc import Mapping
from functools import cached_property, partial
from numbers import Integral, Real
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._embedding import graphs, room
from fasthare_ocean._embedding.clique import Clique, find_clique, find_clique_slowly
from fasthare_ocean._embedding.graphs import Chains, EdgeList, Embedding
from fasthare_ocean._embedding.lattice import Lattice
from fasthare_ocean._embedding.layout import layout_hints
from fasthare_ocean._embedding.search import run_minorminer, with_grace
from fasthare_ocean._embedding.shorten import shorten
from fasthare_ocean._embedding.watch import Deadline, Watch

METHODS = ("auto", "minorminer")
BINDING_CHAINS = ("fixed_chains", "restrict_chains", "suspend_chains")
CHAIN_PARAMETERS = ("initial_chains", *BINDING_CHAINS)

_SPARSE, _DENSE = 0.055, 0.6
# Annealing moves for each qubit. A dense model's clique chains have little to give.
_EFFORT, _DENSE_EFFORT = 25_000, 2_000
# Rounds without a gain after which minorminer hands over. Its own default is 10.
_PATIENCE = 6
_SHARE_OF_TIME_TO_SEARCH = 0.85


class Choice(NamedTuple):
    """The qubits of each variable, or nothing if no embedding was found, and the method used.

    The method is None if the model provably cannot fit.
    """

    chains: Chains
    method: str | None

    @classmethod
    def in_place(cls, model: ModelArrays) -> "Choice":
        return cls({v: [v] for v in model.variables}, "identity")

    def __str__(self) -> str:
        if not (sizes := list(map(len, self.chains.values()))):
            return "no chains found"
        return f"{sum(sizes):,} qubits for {len(sizes):,} variables, longest chain {max(sizes)}"


def checked_seed(name: str, seed: object) -> int:
    if not isinstance(seed, Integral) or not 0 <= int(seed) < 2**64:
        raise ValueError(f"{name} must be an integer from 0 to 2**64 - 1, not {seed!r}")
    return int(seed)


def names_chains(parameters: Mapping[str, Any] | None) -> bool:
    """Whether minorminer's parameters say where any variable goes."""
    return any((parameters or {}).get(name) for name in CHAIN_PARAMETERS)


class Chip:
    """A target, read once for any number of models."""

    def __init__(self, target: nx.Graph) -> None:
        self._target = target

    @cached_property
    def graph(self) -> EdgeList:
        return EdgeList.from_networkx(self._target)

    @cached_property
    def lattice(self) -> Lattice | None:
        return Lattice.of(self.graph, self._target.graph)

    @cached_property
    def largest_clique(self) -> int:
        """One that is found at once."""
        return room.largest_clique(self.lattice, None) if self.lattice else 1

    def load(self, model: ModelArrays) -> float:
        return room.load(EdgeList.from_model(model), self.graph)

    def refuses(self, source: EdgeList) -> bool:
        return room.cannot_fit(source, self.graph, self.lattice)

    def explain_refusal(self, source: EdgeList) -> str:
        return (
            f"{len(source)} variables with {len(source.edges)} couplers cannot fit "
            f"{len(self.graph)} qubits with {len(self.graph.edges)} couplers: "
            + room.describe_room(self.graph, self.lattice)
        )

    def embed(
        self,
        model: ModelArrays,
        parameters: Mapping[str, Any],
        watch: Watch | None = None,
        plain: bool = False,
    ) -> Choice:
        """Leave a model where it lies, refuse it, or embed it by the best method for it.

        Args:
            model: Its couplers that are zero need no place.
            parameters: ``random_seed`` and ``timeout`` apply to any method. Any other is
                minorminer's, and asks for minorminer alone.
            plain: Search with minorminer alone in any case.
        """
        with (watch or Watch()).searching() as watch:
            found = self._choose(model, parameters, watch, plain)
            watch.show(str(found))
        return found

    def _choose(self, model: ModelArrays, parameters: Mapping, watch: Watch, plain: bool) -> Choice:
        target = self._target
        fits = graphs.couplers_if_fits(model, target, target.edges) is not None
        if fits and not names_chains(parameters):
            return Choice.in_place(model)
        source = EdgeList.from_model(model)
        if self.refuses(source):
            return Choice({}, None)
        if parameters.keys() - {"random_seed", "timeout"}:
            edges = graphs.edges_of(graphs.source_graph(model)), graphs.edges_of(target)
            tick = partial(watch.show, f"minorminer on {len(source):,} variables")
            timeout = parameters.get("timeout")
            limit = math.inf if timeout is None else with_grace(float(timeout))
            return Choice(run_minorminer(*edges, parameters, tick, limit), "minorminer")

        seed, seconds = _seed_and_seconds(**parameters)
        chains, method = self._embed(source, seed, Deadline(seconds, watch), plain)
        qubits = self.graph.labels
        labelled = {source.labels[v]: [qubits[q] for q in chain] for v, chain in enumerate(chains)}
        return Choice(labelled, method)

    def _embed(
        self, source: EdgeList, seed: int, deadline: Deadline, plain: bool
    ) -> tuple[Embedding, str]:
        if self.lattice is not None and not plain and len(source.edges):
            coupled = source.subgraph(source.degrees > 0)
            chains, method = _first_chains(coupled, self.lattice, seed, deadline)
            if not chains:
                return chains, method
            effort = _DENSE_EFFORT if coupled.density >= _DENSE else _EFFORT
            chains = shorten(chains, coupled, self.graph, effort, seed, deadline)
            free = np.setdiff1d(np.arange(len(self.graph)), np.concatenate(chains))
            if len(coupled) + len(free) >= len(source):
                long, single = iter(chains), iter(free[:, None].tolist())
                return [next(long if degree else single) for degree in source.degrees], method
        return _search(source, self.graph, seed, deadline.left, deadline.watch), "minorminer"


def _seed_and_seconds(random_seed: Any = None, timeout: Any = None) -> tuple[int, float | None]:
    if isinstance(random_seed, float) and random_seed.is_integer():
        random_seed = int(random_seed)  # minorminer takes it.
    seed = secrets.randbits(64) if random_seed is None else checked_seed("random_seed", random_seed)
    if timeout is not None and not (isinstance(timeout, Real) and float(timeout) >= 0):
        raise ValueError(f"timeout must be a number of seconds >= 0, not {timeout!r}")
    return seed, None if timeout is None else float(timeout)


def _first_chains(
    source: EdgeList, lattice: Lattice, seed: int, deadline: Deadline
) -> tuple[Embedding, str]:
    """Find any embedding of a source that has no isolated variable, and name the method."""
    target = lattice.graph
    shared = None
    if source.density >= _SPARSE:
        clique = Clique.of(find_clique(lattice, len(source)), target)
        if clique is None and source.density >= _DENSE:
            clique = Clique.of(find_clique_slowly(lattice, len(source), deadline), target)
        if clique is not None:
            return clique.chains_for(source, seed, deadline), "clique"
        shared = Clique.of(find_clique(lattice, lattice.ideal_clique // 2), target)

    # minorminer searches only the largest piece of a chip, and raises for a hint on another.
    piece = graphs.connected_components(len(target), *target.edges.T)
    in_reach = piece == np.bincount(piece).argmax()
    largest = EdgeList(target.labels, target.edges[in_reach[target.edges[:, 0]]])

    def search(**options: Any) -> Embedding:
        options["chainlength_patience"] = _PATIENCE
        seconds = _SHARE_OF_TIME_TO_SEARCH * deadline.left
        return _search(source, largest, seed, seconds, deadline.watch, **options)

    if shared is None:
        hints, method = layout_hints(source, lattice), "layout"
    else:
        hints, method = shared.hints_for(source, seed, deadline), "seeded"
    starts = {v: [q for q in hint if in_reach[q]] for v, hint in enumerate(hints)}
    if chains := search(initial_chains=starts, tries=1):
        return chains, method
    return search(), "search"


def _search(
    source: EdgeList, target: EdgeList, seed: int, seconds: float, watch: Watch, **options: Any
) -> Embedding:
    if not seconds:
        return []
    options |= {"random_seed": seed} | ({"timeout": seconds} if seconds < math.inf else {})
    # Loops make minorminer see the variables and the qubits that have no couplers.
    variables = [[v, v] for v in range(len(source))]
    qubits = [[q, q] for q in np.flatnonzero(target.degrees == 0).tolist()]
    edges = source.edges.tolist() + variables, target.edges.tolist() + qubits
    start = "hints" if "initial_chains" in options else "nothing"
    tick = partial(watch.show, f"minorminer on {len(source):,} variables, from {start}")
    chains: dict = run_minorminer(*edges, options, tick, with_grace(seconds))
    return [chains[v] for v in range(len(chains))]
