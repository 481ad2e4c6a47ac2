"""Physical qubits before and after reduction, and our embedder on its own."""

import os
from collections.abc import Collection, Iterable, Iterator, Set
from dataclasses import dataclass, field
from numbers import Real
from typing import TYPE_CHECKING, Any

import dimod
import networkx as nx

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._embedding import graphs
from fasthare_ocean._embedding.choose import METHODS, Chip, Choice, checked_seed
from fasthare_ocean._embedding.graphs import Chains
from fasthare_ocean._embedding.watch import Watch
from fasthare_ocean._options import Options
from fasthare_ocean._pipeline.pipeline import structure_graph
from fasthare_ocean._pipeline.samplers import descend, traits_of
from fasthare_ocean.reduce import reduce_with

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_WAY_OUT = (
    "Ctrl-C stops it, and so does its time limit. With max_variables='auto', FastHareComposite "
    "fits a model to the chip."
)
_EDGES = list, tuple, Set, Iterator  # Not any iterable: models and graphs are those too.
_FIGURES = ("variables", "couplers", "qubits", "longest_chain")


@dataclass(frozen=True)
class Footprint:
    """What one model takes on the hardware.

    Attributes:
        variables: Logical variables.
        couplers: Logical couplers that are not zero.
        embedding: The chain of qubits of each variable, or None if no embedding was found.
        method: What found the embedding, or tried to. None if the model provably cannot fit.
    """

    variables: int
    couplers: int
    embedding: Chains | None = field(repr=False)
    # Older pickles have no method, and read this default.
    method: str | None = field(default=None, compare=False)

    @property
    def qubits(self) -> int | None:
        """Physical qubits, or None if no embedding was found."""
        return None if self.embedding is None else sum(map(len, self.embedding.values()))

    @property
    def longest_chain(self) -> int | None:
        """Qubits in the longest chain, or None if no embedding was found."""
        if self.embedding is None:
            return None
        return max(map(len, self.embedding.values()), default=0)


@dataclass(frozen=True, repr=False)
class EmbeddingComparison:
    """The result of :func:`compare_embeddings`. ``print`` shows it as a table.

    Attributes:
        original: The :class:`Footprint` of the model as given.
        reduced: That of the reduced model.
        bias_growth: The factor by which reduction grew the biases, as in ``Reduction.stats``.
        target: The hardware graph.
        exact: False if the command line fitted the reduced model to a size.
    """

    original: Footprint
    reduced: Footprint
    bias_growth: float
    target: nx.Graph = field(compare=False)
    exact: bool = True

    @property
    def reduction_ratio(self) -> float | None:
        """The paper's 1 - reduced qubits / original qubits, or None if either is unknown."""
        before, after = self.original.qubits, self.reduced.qubits
        if after == 0 and self.original.variables:
            return 1.0
        if before is None or after is None:
            return None
        return 1 - after / before if before else 0.0

    def to_dict(self) -> dict[str, Any]:
        """Return the figures, without the embeddings, as plain JSON types."""
        return {
            "original": {name: getattr(self.original, name) for name in _FIGURES},
            "reduced": {name: getattr(self.reduced, name) for name in _FIGURES},
            "methods": {"original": self.original.method, "reduced": self.reduced.method},
            "reduction_ratio": self.reduction_ratio,
            "bias_growth": self.bias_growth,
            "target_qubits": len(self.target),
        }

    def draw(self, path: str | os.PathLike[str] | None = None) -> "Figure":
        """Draw both embeddings side by side on the hardware graph.

        Args:
            path: A file to save the picture in. Its suffix chooses the format.

        Returns:
            The Matplotlib figure.

        Raises:
            ImportError: If the ``plot`` extra is not installed.
        """
        from fasthare_ocean._embedding.drawing import draw_embeddings

        sides = ("Original", self.original), ("Reduced", self.reduced)
        panels = {_title(name, side, self.exact): side.embedding or {} for name, side in sides}
        figure = draw_embeddings(self.target, panels)
        if path is not None:
            figure.savefig(path)
        return figure

    def __repr__(self) -> str:
        def summary(side: Footprint) -> str:
            chains = f"{side.qubits} qubits, longest chain {side.longest_chain}"
            found = "no qubits found" if side.embedding is None else chains
            return f"{side.variables} variables ({found})"

        return f"<EmbeddingComparison of {summary(self.original)} to {summary(self.reduced)}>"

    def __str__(self) -> str:
        lines = [f"{'':15}{'original':>14}{'reduced':>14}"]
        for name in *_FIGURES, "method":
            cells = getattr(self.original, name), getattr(self.reduced, name)
            missing = "-" if name == "method" else "no embedding"
            row = "".join(f"{missing if cell is None else cell:>14}" for cell in cells)
            lines.append(f"{name.replace('_', ' '):15}{row}")
        ratio = "unknown" if self.reduction_ratio is None else f"{self.reduction_ratio:.1%}"
        lines.append(f"{'reduction ratio':15}{ratio:>28}")
        lines.append(f"{'bias growth':15}{self.bias_growth:>27.3g}x")
        return "\n".join(lines)


def find_embedding(
    bqm: dimod.BinaryQuadraticModel | nx.Graph | Iterable[tuple],
    target: nx.Graph | dimod.Sampler | Iterable[tuple],
    *,
    progress: bool = False,
    **parameters: Any,
) -> Chains:
    """Find chains as ``FastHareComposite`` does, for a model as it is. Nothing is reduced.

    Args:
        bqm: The model, or its graph or edges. Couplers that are zero get a place too.
        target: A structured sampler, a composite over one, a graph or its edges. Edges alone do
            not show a Pegasus or a Zephyr, so they get plain minorminer.
        progress: Show the search on standard error.
        **parameters: ``random_seed``, and ``timeout`` in seconds. Any other is minorminer's, and
            asks for minorminer alone.

    Returns:
        The qubits of each variable, for ``FixedEmbeddingComposite``. As with minorminer, the dict
        is empty if no embedding was found.

    Examples:
        >>> from dwave.graphs import pegasus_graph
        >>> chains = find_embedding(dimod.generators.ran_r(1, 30), pegasus_graph(4), random_seed=0)
        >>> len(chains)
        30
    """
    if isinstance(bqm, nx.Graph):
        edges = graphs.edges_of(bqm)
    elif isinstance(bqm, _EDGES):
        edges = list(bqm)
    else:
        edges = graphs.edges_with_loops(ModelArrays.from_bqm(bqm))
    if isinstance(target, _EDGES):
        target = nx.Graph(list(target))
    chip = Chip(_hardware_graph(target))
    return chip.embed(graphs.model_on(edges), parameters, Watch(progress, _WAY_OUT)).chains


def compare_embeddings(
    bqm: dimod.BinaryQuadraticModel,
    target: nx.Graph | dimod.Sampler | None = None,
    *,
    rules: str | Collection[str] = "default",
    alpha: float = 2,
    strict: bool = False,
    effort: float = 1,
    seed: int = 0,
    time_limit: float = 60,
    method: str = "auto",
) -> EmbeddingComparison:
    """Embed a model before and after reduction, and count the physical qubits.

    Nothing is sampled. A model that already lies on the target stays there, with one qubit for
    each variable, as it does in ``FastHareComposite``.

    Args:
        bqm: The model.
        target: A NetworkX graph, a structured sampler, or a composite over one. The default is
            Pegasus P16, the graph of a full Advantage processor.
        rules: As in ``reduce_bqm``.
        alpha: As in ``reduce_bqm``.
        strict: As in ``reduce_bqm``.
        effort: As in ``reduce_bqm``. The reduction has no time limit.
        seed: Seeds the searches. Those that end before the time limit repeat exactly.
        time_limit: Seconds for each of the two searches.
        method: ``"auto"`` embeds as ``FastHareComposite`` does, or as a ``DWaveCliqueSampler``
            does if that is the target. ``"minorminer"`` uses plain minorminer.

    Returns:
        The sizes and embeddings. Finding no embedding is a result: those figures are None.

    Examples:
        >>> import dimod
        >>> import networkx as nx
        >>> from fasthare_ocean import compare_embeddings
        >>> triangle = dimod.BQM({}, {"ab": 1, "bc": 2, "ac": 3}, 0, "SPIN")
        >>> comparison = compare_embeddings(triangle, nx.cycle_graph(4))
        >>> comparison.original.qubits, comparison.reduced.qubits, comparison.reduction_ratio
        (4, 0, 1.0)
    """
    options = Options(rules, alpha, strict, effort=effort)
    return compare_with(bqm, target, options, seed, time_limit, method)


def compare_with(
    bqm: dimod.BinaryQuadraticModel,
    target: nx.Graph | dimod.Sampler | None,
    options: Options,
    seed: int,
    time_limit: float,
    method: str,
) -> EmbeddingComparison:
    """:func:`compare_embeddings`, with any options of a reduction."""
    seed = checked_seed("seed", seed)
    if not isinstance(time_limit, Real) or not float(time_limit) > 0:
        raise ValueError(f"time_limit must be a positive number of seconds, not {time_limit!r}")
    if method not in METHODS:
        raise ValueError(f"method must be {' or '.join(map(repr, METHODS))}, not {method!r}")
    graph = _hardware_graph(target)
    chip, search = Chip(graph), {"random_seed": seed, "timeout": time_limit}
    plain, watch = method == "minorminer", Watch(options.progress, _WAY_OUT)
    clique_samplers = (each for each in descend(target) if traits_of(each).embeds_cliques)
    clique_sampler = None if plain else next(clique_samplers, None)

    def measure(model: ModelArrays) -> Footprint:
        size = len(model.linear)
        if size and clique_sampler is not None:  # It gives chains even to a model that needs none.
            clique = clique_sampler.clique(list(model.variables))
            found = Choice({v: list(chain) for v, chain in clique.items()}, "sampler")
        else:
            found = chip.embed(model, search, watch, plain)
        chains = None if size and not found.chains else found.chains
        return Footprint(size, len(graphs.own_couplers(model)), chains, found.method)

    model = ModelArrays.from_bqm(bqm)
    own = graphs.couplers_if_fits(model, graph, graph.edges) if clique_sampler is None else None
    reduction = reduce_with(bqm, options, allowed_couplers=own)
    original, stats = measure(model), reduction.stats
    if reduction.bqm.num_variables == bqm.num_variables:
        reduced = original  # A second search would report only its own luck.
    else:
        reduced = measure(ModelArrays.from_bqm(reduction.bqm))
    return EmbeddingComparison(original, reduced, stats["bias_growth"], graph, stats["exact"])


def _hardware_graph(target: nx.Graph | dimod.Sampler | None) -> nx.Graph:
    if target is None:
        from dwave.graphs import pegasus_graph

        return pegasus_graph(16)
    if isinstance(target, nx.Graph):
        return nx.Graph(target) if target.is_directed() or target.is_multigraph() else target
    for sampler in descend(target):
        if traits_of(sampler).embeds_cliques:
            return sampler.target_graph
        # One that makes chains may be structured too, but its nodes are not qubits.
        if isinstance(sampler, dimod.Structured) and not traits_of(sampler).makes_chains:
            graph = sampler.to_networkx_graph()
            return graph if "family" in graph.graph else structure_graph(sampler)
    raise TypeError(
        f"target must be a NetworkX graph or a structured sampler, not {type(target).__name__}"
    )


def _title(name: str, footprint: Footprint, is_exact: bool) -> str:
    sizes = f"{footprint.variables:,} variables, {footprint.couplers:,} couplers"
    if footprint.embedding is None:
        return f"{name}: no embedding found\n{sizes}"
    if is_exact and not footprint.variables:
        return f"{name}: solved, no qubits\n{sizes}"
    return f"{name}: {footprint.qubits:,} qubits\n{sizes}, longest chain {footprint.longest_chain}"
