"""The dimod composite: reduce, sample with the child, expand."""

import dataclasses
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import dimod

from fasthare_ocean._options import Options
from fasthare_ocean._pipeline.embedding import EMBEDDING_KEYWORDS
from fasthare_ocean._pipeline.pipeline import Pipeline
from fasthare_ocean._pipeline.submit import submit

_STRUCTURE_ATTRIBUTES = frozenset(
    ["nodelist", "edgelist", "adjacency", "structure", "to_networkx_graph", "valid_bqm_graph"]
)


class FastHareComposite(dimod.ComposedSampler):
    """Shrink a model without losing its optimum, sample what is left, and expand the samples.

    Over a structured child, such as ``DWaveSampler``, a model that fits the child's graph stays
    on it, and any other model is minor-embedded after it is reduced.

    Args:
        child: Any dimod sampler.
        rules: ``"paper"``, ``"default"``, ``"deep"``, or a collection of rule names.
        alpha: The paper's effort parameter, any number >= 0.
        strict: Keep every ground state, not just one.
        time_limit: Seconds that each reduction may take, or None for no limit.
        progress: Show the progress of each reduction.

    Examples:
        >>> import dimod
        >>> from fasthare_ocean import FastHareComposite
        >>> bqm = dimod.BQM({"a": 1}, {"ab": -2, "bc": 3}, 0, "SPIN")
        >>> sampleset = FastHareComposite(dimod.ExactSolver()).sample(bqm)
        >>> float(sampleset.first.energy)
        -6.0
        >>> sampleset.info["fasthare"]["reduced_variables"]
        0
    """

    def __init__(
        self,
        child: dimod.Sampler,
        *,
        rules: str | Collection[str] = "default",
        alpha: float = 2,
        strict: bool = False,
        time_limit: float | None = None,
        progress: bool = False,
    ) -> None:
        if isinstance(child, type) or not callable(getattr(child, "sample", None)):
            raise TypeError(f"child must be an instance of a dimod sampler, not {child!r}")
        self._children = [child]
        self._options = Options(
            rules=rules, alpha=alpha, strict=strict, time_limit=time_limit, progress=progress
        )

    @property
    def children(self) -> list[dimod.Sampler]:
        """The child, in a list."""
        return self._children

    @property
    def parameters(self) -> dict[str, Any]:
        """The child's keywords, ``alpha``, ``verbose``, and embedding ones if it is structured."""
        embedding = EMBEDDING_KEYWORDS if Pipeline(self.child).needs_embedding_help else ()
        return {
            **{name: [] for name in embedding},
            **self.child.parameters,
            "alpha": [],
            "verbose": [],
        }

    @property
    def properties(self) -> dict[str, Any]:
        """The child's properties, both under ``child_properties`` and under their own names."""
        return {**self.child.properties, "child_properties": dict(self.child.properties)}

    def __getattr__(self, name: str) -> Any:
        # Programs and parent composites read the hardware graph from the sampler they are given.
        if name in _STRUCTURE_ATTRIBUTES:
            return getattr(self.child, name)
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    def sample(
        self,
        bqm: dimod.BinaryQuadraticModel,
        *,
        alpha: float | None = None,
        verbose: bool = False,
        **parameters: Any,
    ) -> dimod.SampleSet:
        """Sample a model through its reduction, without waiting for the child.

        Args:
            bqm: The model. It is not changed.
            alpha: Replaces the composite's ``alpha`` for this call.
            verbose: Print the model's size before and after reduction.
            **parameters: The child's keywords. Those that name variables are translated. One
                that cannot hold for a reduced model turns the reduction off, with a warning.

        Returns:
            The child's samples over all of ``bqm``'s variables, with ``bqm``'s energies.
            ``info["fasthare"]`` holds the statistics of the reduction. If the reduction solves
            the model, the child is not called.

        Raises:
            TypeError: If ``bqm`` is not a binary quadratic model.
            ValueError: If a bias is not finite, a keyword is invalid, or no embedding is found.
        """
        options = self._options
        if alpha is not None:
            options = dataclasses.replace(options, alpha=alpha)
        sampleset, stats = submit(Pipeline(self.child), bqm, options, parameters)
        if verbose:
            print(
                "FastHare: {variables} -> {reduced_variables} variables, "
                "{couplers} -> {reduced_couplers} couplers in {seconds:.3g} s".format(**stats)
            )
        return sampleset

    def sample_ising(
        self,
        h: Mapping[Any, float] | Sequence[float],
        J: Mapping[tuple[Any, Any], float],
        **parameters: Any,
    ) -> dimod.SampleSet:
        """Sample an Ising model; see :meth:`sample`."""
        if isinstance(h, list) and (nodelist := getattr(self.child, "nodelist", None)):
            # A list by qubit, as DWaveSampler takes it, is padded with zeros for missing qubits.
            qubits = set(nodelist)
            fields = {v: bias for v, bias in enumerate(h) if bias or v in qubits}
            if qubits.issuperset(fields) and all(map(qubits.issuperset, J)):
                h = fields
        return super().sample_ising(h, J, **parameters)
