"""What lies below the composite, read once for each call."""

import inspect
from collections.abc import Mapping
from contextlib import suppress
from itertools import takewhile
from typing import Any

import dimod
import networkx as nx

from fasthare_ocean import _ocean as ocean
from fasthare_ocean._embedding.choose import Chip
from fasthare_ocean._pipeline.samplers import descend, name_of, traits_of

EMBEDDING_KEYWORDS = (
    "chain_strength",
    "chain_break_method",
    "chain_break_fraction",
    "embedding_parameters",
    "return_embedding",
    "warnings",
)


class Pipeline:
    """A child and its descendants."""

    def __init__(self, child: dimod.Sampler) -> None:
        self.child = child
        self.samplers = list(descend(child))
        self.traits = [traits_of(sampler) for sampler in self.samplers]
        # The embedder, if any, is the first to make chains. Those above see the caller's variables.
        self.logical = list(takewhile(lambda traits: not traits.makes_chains, self.traits))
        self.embedder: Any = next(iter(self.samplers[len(self.logical) :]), None)
        self.embedder_traits = traits_of(self.embedder)
        self.reverses = any(traits.reverses for traits in self.logical)

        self.structured: Any = None  # The sampler whose graph a model should stay on.
        self.refuses_misfits = False  # A model that is off that graph needs chains from above.
        self.is_lazy = False  # It has no graph yet, and will keep the first that it sees.
        for depth, (sampler, traits) in enumerate(zip(self.samplers, self.traits, strict=True)):
            if isinstance(sampler, dimod.Structured):
                self.structured = sampler
                self.refuses_misfits = depth <= len(self.logical)
                self.is_lazy = traits.keeps_chains and sampler.embedding is None
                break
            if traits.makes_chains and not traits.embeds_misfits:
                break

    @property
    def cuts_couplers(self) -> bool:
        """Whether some couplers may never reach the structured sampler."""
        return self.structured is not None and any(t.cuts_couplers for t in self.logical)

    @property
    def wants_exact_state(self) -> bool:
        """Whether the last sampler reads ``initial_state`` itself, which a QPU does not."""
        last = self.samplers[-1]
        return not isinstance(last, dimod.Structured) and _has_argument(last, "initial_state")

    @property
    def searches(self) -> bool:
        """Whether the embedder calls its ``find_embedding`` for each model that it embeds."""
        traits = self.embedder_traits
        is_plain = traits.reports_chains and not (traits.keeps_chains or traits.embeds_cliques)
        return is_plain and self.embedder.target_structure is not None

    @property
    def may_copy_embedder(self) -> bool:
        """Whether it and all above it are Ocean's own. Others may keep a state in themselves."""
        above = self.samplers[: len(self.logical) + 1]
        return all(name_of(type(each)).startswith(("dimod.", "dwave.")) for each in above)

    def accepts(self, problem: dimod.BinaryQuadraticModel) -> bool:
        """Whether the samplers are sure to take a reduced model, as far as the table knows."""
        return all(traits.accepts(problem) for traits in self.logical)

    def reads_by_qubit(self, keyword: str) -> bool:
        """Whether only a sampler below the embedder reads a keyword, so that it names qubits."""
        if self.embedder is None:
            return False
        readers = [_reads(sampler, keyword) for sampler in self.samplers]
        return any(readers) and readers.index(True) >= len(self.logical)

    def declares(self, keyword: str) -> bool:
        """Whether the child lists a keyword, or a sampler names it in its signature."""
        is_named = any(_has_argument(sampler, keyword) for sampler in self.samplers)
        return keyword in self.child.parameters or is_named

    def overrides(self, method: str) -> bool:
        """Whether a sampler replaces ``sample_ising`` or ``sample_qubo`` but inherits ``sample``.

        The two may then differ in their keywords, or ``sample`` may not work at all.
        """
        for sampler in self.samplers:
            for members in map(vars, type(sampler).__mro__):
                if "sample" in members:
                    break
                if method in members and not ocean.is_mixin(sampler.sample):
                    return True
        return False

    def replacing(self, old: dimod.Sampler, new: dimod.Sampler) -> "Pipeline":
        """Return a pipeline with one sampler replaced. Those above it are shallow copies."""
        depth = [sampler is old for sampler in self.samplers].index(True)
        for parent in reversed(self.samplers[:depth]):
            old, new = parent, ocean.with_child(parent, old, new)
        return Pipeline(new)


def structure_graph(structure: Any, top: dimod.Sampler | None = None) -> nx.Graph:
    """Return a structure's graph, with the topology of the QPU that it, or ``top``, stands on."""
    samplers = descend(structure if top is None else top)
    below = takewhile(lambda sampler: not traits_of(sampler).makes_chains, samplers)
    topologies = ((sampler.properties or {}).get("topology") for sampler in below)
    graph = nx.Graph(**next(filter(None, map(_lattice_attributes, topologies)), {}))
    graph.add_nodes_from(structure.nodelist)
    graph.add_edges_from(structure.edgelist)
    return graph


def chip_below(embedder: dimod.Sampler) -> Chip:
    """Return the chip on which an embedding composite looks for chains."""
    return Chip(structure_graph(embedder.target_structure, embedder.child))


def _lattice_attributes(topology: object) -> dict:
    """What dwave.graphs records about a lattice, from a QPU's ``topology`` property."""
    import dwave.graphs

    match topology:
        case {"type": "chimera" | "pegasus" | "zephyr" as family, "shape": shape} if shape:
            build = getattr(dwave.graphs, f"{family}_graph")
            with suppress(TypeError, ValueError):
                return build(*shape, node_list=[], edge_list=[], data=False).graph
    return {}  # A sampler need not describe itself as a QPU does.


def arguments_of(sampler: object, method: str) -> Mapping[str, inspect.Parameter]:
    try:
        return inspect.signature(getattr(sampler, method)).parameters
    except (AttributeError, ValueError):  # a compiled method may have no signature
        return {}


def _has_argument(sampler: dimod.Sampler, keyword: str) -> bool:
    methods = "sample", "sample_ising", "sample_qubo"
    return any(keyword in arguments_of(sampler, method) for method in methods)


def _reads(sampler: dimod.Sampler, keyword: str) -> bool:
    """Whether a sampler takes a keyword for itself rather than for its child."""
    if keyword in arguments_of(sampler, "sample"):
        return True
    children = getattr(sampler, "children", None) or ()
    return keyword in sampler.parameters and not any(keyword in c.parameters for c in children)
