"""What lies below the composite, read once for each call."""

import copy
import inspect
from collections.abc import Collection
from itertools import takewhile

import dimod

from fasthare_ocean._pipeline.samplers import stages, traits_of

EMBEDDING_KEYWORDS = (
    "chain_strength",
    "chain_break_method",
    "chain_break_fraction",
    "embedding_parameters",
    "return_embedding",
    "warnings",
)


class Pipeline:
    """A child and its descendants.

    Attributes:
        child: The sampler that the composite calls.
        stages: The child, its child, and so on.
        traits: Those of each stage.
        logical: The traits of the stages above the embedder, which see the caller's variables.
        embedder: The first stage that turns variables into chains of qubits, or None.
        embedder_traits: Its traits.
        structured: The stage whose graph a model should stay on, or None.
        refuses_misfits: Whether a model that is off that graph needs an embedding from above.
        is_lazy: Whether that stage has no graph yet, and will keep the first that it sees.
    """

    def __init__(self, child: dimod.Sampler) -> None:
        self.child = child
        self.stages = list(stages(child))
        self.traits = [traits_of(stage) for stage in self.stages]
        self.logical = list(takewhile(lambda traits: not traits.makes_chains, self.traits))
        self.embedder = next(iter(self.stages[len(self.logical) :]), None)
        self.embedder_traits = traits_of(self.embedder)

        self.structured = None
        self.refuses_misfits = self.is_lazy = False
        for depth, (stage, traits) in enumerate(zip(self.stages, self.traits, strict=True)):
            if isinstance(stage, dimod.Structured):
                self.structured = stage
                self.refuses_misfits = depth <= len(self.logical)
                self.is_lazy = traits.keeps_chains and stage.embedding is None
                break
            if traits.makes_chains and not traits.embeds_misfits:
                break

    @property
    def reverses(self) -> bool:
        """Whether a reverse-annealing composite sees the caller's variables."""
        return any(traits.reverses for traits in self.logical)

    @property
    def cuts_couplers(self) -> bool:
        """Whether some couplers may never reach the structured stage."""
        return self.structured is not None and any(t.cuts_couplers for t in self.logical)

    @property
    def wants_exact_state(self) -> bool:
        """Whether the last stage reads ``initial_state`` itself. A QPU passes it to its solver."""
        last = self.stages[-1]
        return not isinstance(last, dimod.Structured) and _has_argument(last, "initial_state")

    def accepts(self, problem: dimod.BinaryQuadraticModel) -> bool:
        """Whether the stages are sure to take a reduced model, as far as the table knows."""
        return all(traits.accepts(problem) for traits in self.logical)

    def reads_by_qubit(self, keyword: str) -> bool:
        """Whether only a stage below the embedder reads a keyword, so that it names qubits."""
        if self.embedder is None:
            return False
        readers = [_reads(stage, keyword) for stage in self.stages]
        return any(readers) and readers.index(True) >= len(self.logical)

    def has_argument(self, keyword: str) -> bool:
        """Whether a stage names a keyword in its signature. Not all declare those they take."""
        return any(_has_argument(stage, keyword) for stage in self.stages)

    def overrides(self, method: str) -> bool:
        """Whether a stage replaces ``sample_ising`` or ``sample_qubo`` but inherits ``sample``.

        The two may then differ in their keywords, or ``sample`` may not work at all.
        """
        for stage in self.stages:
            for members in map(vars, type(stage).__mro__):
                if "sample" in members:
                    break
                if method in members and not hasattr(stage.sample, "__issamplemixin__"):
                    return True
        return False

    def replacing(self, old: dimod.Sampler, new: dimod.Sampler) -> dimod.Sampler:
        """Return the child with one stage replaced. The stages above it are shallow copies."""
        depth = [stage is old for stage in self.stages].index(True)
        for parent in reversed(self.stages[:depth]):
            twin = copy.copy(parent)
            # dimod has no way to set a composite's child, so look for where each one keeps it.
            for name, value in vars(parent).items():
                if value is old:
                    vars(twin)[name] = new
                elif isinstance(value, list | tuple) and value and value[0] is old:
                    vars(twin)[name] = [new, *value[1:]]
            old, new = parent, twin
        return new


def _arguments(stage: dimod.Sampler, method: str) -> Collection[str]:
    try:
        return inspect.signature(getattr(stage, method)).parameters
    except (AttributeError, ValueError):  # a compiled method may have no signature
        return ()


def _has_argument(stage: dimod.Sampler, keyword: str) -> bool:
    methods = "sample", "sample_ising", "sample_qubo"
    return any(keyword in _arguments(stage, method) for method in methods)


def _reads(stage: dimod.Sampler, keyword: str) -> bool:
    """Whether a stage takes a keyword for itself rather than for its child."""
    if keyword in _arguments(stage, "sample"):
        return True
    children = getattr(stage, "children", None) or ()
    return keyword in stage.parameters and not any(keyword in c.parameters for c in children)
