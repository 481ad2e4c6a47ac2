"""What lies below the composite, found by walking its children."""

import inspect
from collections.abc import Sequence

import dimod

CHAIN_MAKERS = (
    "EmbeddingComposite",
    "ParallelEmbeddingComposite",
    "TilingComposite",
    "DWaveCliqueSampler",
)
REVERSE_COMPOSITES = ("ReverseAdvanceComposite", "ReverseBatchStatesComposite")


def is_a(sampler: dimod.Sampler, *names: str) -> bool:
    """Test for Ocean classes by name, because importing dwave.system loads the cloud client."""
    return any(
        cls.__name__ in names and cls.__module__.startswith("dwave.")
        for cls in type(sampler).__mro__
    )


class Pipeline:
    """A child and its descendants.

    Attributes:
        child: The sampler that the composite calls.
        stages: The child, its child, and so on.
        embedder: The first stage that turns variables into chains of qubits, or None.
        logical_stages: The stages above the embedder, which see the caller's variables.
        structured: The stage whose graph a model should stay on, or None.
        needs_embedding_help: Whether a model that is off that graph would be refused.
    """

    def __init__(self, child: dimod.Sampler) -> None:
        self.child = child
        self.stages = [child]
        while isinstance(children := getattr(self.stages[-1], "children", None), Sequence):
            if not children:
                break
            self.stages.append(children[0])

        self.embedder = None
        self.logical_stages = []
        for stage in self.stages:
            if is_a(stage, *CHAIN_MAKERS):
                self.embedder = stage
                break
            self.logical_stages.append(stage)

        self.structured = None
        self.needs_embedding_help = False
        embeds_misfits = False
        for stage in self.stages:
            if isinstance(stage, dimod.Structured):
                self.structured = stage
                self.needs_embedding_help = not embeds_misfits
                break
            if is_a(stage, "AutoEmbeddingComposite"):
                # It takes any model, but spends no chains on one that stays on the graph below.
                embeds_misfits = True
            elif is_a(stage, *CHAIN_MAKERS):
                break

    @property
    def reverses(self) -> bool:
        """Whether a reverse-annealing composite sees the caller's variables."""
        return any(is_a(stage, *REVERSE_COMPOSITES) for stage in self.logical_stages)

    def reads_by_qubit(self, keyword: str) -> bool:
        """Whether only a stage below the embedder reads a keyword, so that it names qubits."""
        if self.embedder is None or any(_reads(stage, keyword) for stage in self.logical_stages):
            return False
        return any(_reads(stage, keyword) for stage in self.stages)


def _reads(stage: dimod.Sampler, keyword: str) -> bool:
    """Whether a stage takes a keyword for itself rather than for its child."""
    if keyword in inspect.signature(stage.sample).parameters:
        return True
    children = getattr(stage, "children", None) or ()
    return keyword in stage.parameters and not any(keyword in c.parameters for c in children)
