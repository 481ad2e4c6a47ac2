"""The dimod composite: reduce, sample with the child, expand."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import dimod

from fasthare_ocean._messages import warn
from fasthare_ocean._pipeline.call import prepare, shrink, submit
from fasthare_ocean._pipeline.caller import as_bqm, read_fields
from fasthare_ocean._pipeline.finder import Finder
from fasthare_ocean._pipeline.pipeline import EMBEDDING_KEYWORDS, Pipeline
from fasthare_ocean._pipeline.settings import FIELDS, OPTION_NAMES, Settings
from fasthare_ocean._pipeline.stages.report import SIZES


class FastHareComposite(dimod.ComposedSampler):
    """Shrink a model without losing its optimum, sample what is left, and expand the samples.

    Over a structured child, such as ``DWaveSampler``, a model that fits the child's graph stays
    on it, and any other model is minor-embedded after it is reduced. The options below, and the
    child's public attributes, can be read and set through the composite.

    Args:
        child: Any dimod sampler.
        rules: ``"paper"``, ``"quick"``, ``"default"``, ``"deep"``, or some rule names.
        alpha: The paper's effort parameter, any number >= 0.
        strict: Keep every ground state, not just one.
        effort: A number > 0 that multiplies what the rules may spend. ``math.inf`` goes on until
            the model is solved or time is up.
        time_limit: Seconds that each reduction may take, or None for no limit.
        progress: Show the progress of reducing, embedding and polishing.
        polish: Improve the child's samples as the result resolves. The best is then no higher
            than ``upper_bound``, and the vector ``child_energy`` has each row's energy before.
            A number is the effort, where True is 1.
        always_sample: Call the child even for a model that the reduction solves, on a token
            problem, so that the result has all of the child's fields.
        embed: If false, raise dimod's structure error for a model that is off the child's graph.
        max_variables: Fit a model that the rules leave larger to this many variables or, with
            ``"auto"``, to the child's chip if it does not embed. The optimum may then be lost.
        threads: The most that reducing and polishing use, or None for the process's cores.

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
        effort: float = 1,
        time_limit: float | None = None,
        progress: bool = False,
        polish: float = False,
        always_sample: bool = False,
        embed: bool = True,
        max_variables: int | str | None = None,
        threads: int | None = None,
    ) -> None:
        if isinstance(child, type) or not callable(getattr(child, "sample", None)):
            raise TypeError(f"child must be an instance of a dimod sampler, not {child!r}")
        self._children = [child]
        self._configure(
            rules=rules,
            alpha=alpha,
            strict=strict,
            effort=effort,
            time_limit=time_limit,
            progress=progress,
            polish=polish,
            always_sample=always_sample,
            embed=embed,
            max_variables=max_variables,
            threads=threads,
        )

    # Each field of the settings is kept as `_name`, as in released pickles, which may lack some.
    @property
    def _settings(self) -> Settings:
        return Settings(
            **{name: vars(self)[f"_{name}"] for name in FIELDS if f"_{name}" in vars(self)}
        )

    def _configure(self, **values: Any) -> None:
        settings = self._settings.updated(**values)
        self.__dict__.update({f"_{name}": getattr(settings, name) for name in FIELDS})

    @property
    def children(self) -> list[dimod.Sampler]:
        """The child, in a list."""
        return self._children

    @property
    def parameters(self) -> dict[str, Any]:
        """The child's keywords, ``alpha``, ``verbose``, and embedding ones if it may embed."""
        may_embed = self._settings.embed and Pipeline(self.child).refuses_misfits
        embedding = EMBEDDING_KEYWORDS if may_embed else ()
        return {
            **{name: [] for name in embedding},
            **self.child.parameters,
            "alpha": [],
            "verbose": [],
        }

    @property
    def properties(self) -> dict[str, Any]:
        """The child's properties, both under ``child_properties`` and under their own names."""
        properties = self.child.properties
        return {**properties, "child_properties": _at_both_depths(properties)}

    def __getattr__(self, name: str) -> Any:
        if self._is_own(name):
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
        return self._settings.get(name) if self._is_option(name) else getattr(self.child, name)

    def __setattr__(self, name: str, value: Any) -> None:
        # A subclass must be free to name its own attributes without changing the child's.
        is_subclass = type(self) is not FastHareComposite
        if self._is_own(name) or "_children" not in vars(self):
            super().__setattr__(name, value)
        elif self._is_option(name):
            try:
                self._configure(**{name: value})
            except (TypeError, ValueError):
                if not is_subclass:
                    raise
                super().__setattr__(name, value)
        elif is_subclass or not hasattr(self.child, name):
            super().__setattr__(name, value)
        else:
            if name in OPTION_NAMES:
                warn(f"setting the child's own {name!r}, not the composite's option of that name")
            setattr(self.child, name, value)

    def __dir__(self) -> list[str]:
        others = (name for name in {*dir(self.child), *OPTION_NAMES} if not self._is_own(name))
        return [*super().__dir__(), *others]

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_memory": {}}  # The labels of the last chains need not pickle.

    def _is_own(self, name: str) -> bool:
        return name.startswith("_") or hasattr(type(self), name) or name in vars(self)

    def _is_option(self, name: str) -> bool:
        """A child's attribute of the same name comes first, unless it is the same option."""
        child = self.child
        return name in OPTION_NAMES and (
            isinstance(child, FastHareComposite) or not hasattr(child, name)
        )

    def sample(
        self,
        bqm: dimod.BinaryQuadraticModel,
        *arguments: Any,
        alpha: float | None = None,
        verbose: bool = False,
        **parameters: Any,
    ) -> dimod.SampleSet:
        """Sample a model through its reduction, without waiting for the child.

        Args:
            bqm: The model. It is not changed.
            *arguments: The child's positional arguments. They count as its keywords of that name.
            alpha: Replaces the composite's ``alpha`` for this call.
            verbose: Print the model's size before and after reduction.
            **parameters: The child's keywords. Those that name variables are translated. One
                that cannot hold for a reduced model turns the reduction off, with a warning.

        Returns:
            The child's samples over all of ``bqm``'s variables, with ``bqm``'s energies and
            the columns sorted by label. ``info["fasthare"]`` holds the statistics of the
            reduction. If that solves the model, only ``always_sample`` calls the child.

        Raises:
            TypeError: If ``bqm`` is not a binary quadratic model.
            ValueError: If a bias is not finite, a keyword is invalid, or no embedding is found.
                In the last case its attribute ``incumbent`` is the best state so far.
            KeyboardInterrupt: On Ctrl-C. It has ``incumbent`` too, or None if none is at hand.
            BinaryQuadraticModelStructureError: If the model needs an embedding and ``embed`` is
                false.
        """
        parameters |= {"alpha": alpha, "verbose": verbose}
        return self._call("sample", as_bqm(bqm), arguments, **parameters)

    def sample_ising(
        self,
        h: Mapping[Any, float] | Sequence[float],
        J: Mapping[tuple[Any, Any], float],
        *arguments: Any,
        **parameters: Any,
    ) -> dimod.SampleSet:
        """Sample an Ising model; see :meth:`sample`."""
        pipeline = Pipeline(self.child)
        bqm = dimod.BinaryQuadraticModel.from_ising(read_fields(pipeline, h, J), J)
        if arguments or pipeline.overrides("sample_ising"):
            return self._call("sample_ising", bqm, arguments, **parameters)
        return self.sample(bqm, **parameters)

    def sample_qubo(
        self, Q: Mapping[tuple[Any, Any], float], *arguments: Any, **parameters: Any
    ) -> dimod.SampleSet:
        """Sample a QUBO; see :meth:`sample`."""
        bqm = dimod.BinaryQuadraticModel.from_qubo(Q)
        if arguments or Pipeline(self.child).overrides("sample_qubo"):
            return self._call("sample_qubo", bqm, arguments, **parameters)
        return self.sample(bqm, **parameters)

    def sample_cqm(self, cqm: dimod.CQM, *arguments: Any, **parameters: Any) -> dimod.SampleSet:
        """Sample a model with linear constraints, under tuned penalties; see :meth:`sample`.

        Returns:
            Rows of the model's variables and energies, with ``is_feasible`` and ``is_satisfied``.
            ``info["fasthare"]`` has the ``penalties``, bounds on the model itself, and whether it
            is proved ``solved`` or ``infeasible``. A child's own ``sample_cqm`` answers instead.

        Raises:
            ValueError: Also for a model that :func:`encode` refuses.
        """
        return self._call("sample_cqm", cqm, arguments, **parameters)

    def sample_dqm(self, dqm: dimod.DQM, *arguments: Any, **parameters: Any) -> dimod.SampleSet:
        """Sample a discrete quadratic model; see :meth:`sample_cqm`."""
        return self._call("sample_dqm", dqm, arguments, **parameters)

    def sample_poly(
        self, poly: dimod.BinaryPolynomial, *arguments: Any, **parameters: Any
    ) -> dimod.SampleSet:
        """Sample a polynomial of any degree; see :meth:`sample_cqm`."""
        return self._call("sample_poly", poly, arguments, **parameters)

    def _call(
        self, method: str, model: Any, arguments: tuple[Any, ...], /, **keywords: Any
    ) -> dimod.SampleSet:
        is_encoded, child = method in ("sample_cqm", "sample_dqm", "sample_poly"), self.child
        while isinstance(child, FastHareComposite):
            child = child.child
        if is_encoded and hasattr(child, method):
            return getattr(self.child, method)(model, *arguments, **keywords)
        alpha, verbose = keywords.pop("alpha", None), keywords.pop("verbose", False)
        settings = self._settings if alpha is None else self._settings.updated(alpha=alpha)
        finder = Finder(settings, self.__dict__.setdefault("_memory", {}))
        if is_encoded:
            from fasthare_ocean._encoding.sampling import sample_encoded  # SciPy is slow to load

            return sample_encoded(self.child, model, arguments, keywords, settings, finder, verbose)
        task = prepare(self.child, method, model, arguments, keywords, settings)
        task, shrunk = shrink(task, finder)
        if verbose:
            print(SIZES.format(**shrunk.reduction.stats))
        return submit(task, shrunk, finder)


def _at_both_depths(properties: Mapping[str, Any]) -> dict[str, Any]:
    """The child's properties, with each level of ``child_properties`` also one level higher.

    A path then leads to the same value whether or not it counts this composite.
    """
    below = properties.get("child_properties")
    if not isinstance(below, Mapping):
        return dict(properties)
    return {**below, **properties, "child_properties": _at_both_depths(below)}
