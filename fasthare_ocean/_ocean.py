"""Every use of what Ocean does not make public. tests/test_ocean.py guards each one.

dwave.system is imported on use: it is slow to load, and brings in the cloud client.
"""

import copy
import inspect
import re
import threading
import traceback
import warnings
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import dimod
import numpy as np

Chains = Mapping[Hashable, Sequence[Hashable]]


def is_view(bqm: dimod.BinaryQuadraticModel) -> bool:
    """Whether a model is the ``spin`` or ``binary`` view of another."""
    return isinstance(bqm.data, dimod.binary.vartypeview.VartypeView)


def build_bqm(
    linear: np.ndarray,
    rows: np.ndarray,
    columns: np.ndarray,
    quadratic: np.ndarray,
    offset: float,
    vartype: dimod.Vartype,
    labels: Iterable[Hashable] | None,
) -> dimod.BinaryQuadraticModel:
    """``from_numpy_vectors``, for arrays of the right types and labels that are distinct.

    Its casting and relabelling take longer than a whole reduction of most models, so this goes
    round them wherever dimod has the members to do so.
    """
    bqm = dimod.BinaryQuadraticModel(vartype)
    if len(linear) == 0:
        bqm.offset = offset
        return bqm
    if not hasattr(bqm.data, "_from_numpy_vectors"):
        order = None if labels is None else list(labels)
        return bqm.from_numpy_vectors(
            linear, (rows, columns, quadratic), offset, vartype, variable_order=order
        )
    data = bqm.data._from_numpy_vectors(linear, rows, columns, quadratic, offset, vartype)
    if labels is not None:
        data.variables._clear()
        data.variables._extend(labels)
    # A model caches methods bound to its data, so the new data needs a model that has none yet.
    bqm = object.__new__(dimod.BinaryQuadraticModel)
    bqm.data = data
    return bqm


def is_below_embedding() -> bool:
    """Whether the call came through an ``EmbeddingComposite``. Only the stack shows a parent."""
    frames = traceback.walk_stack(inspect.currentframe())
    return any(frame.f_code.co_qualname == "EmbeddingComposite.sample" for frame, _ in frames)


def is_mixin(method: Callable[..., Any]) -> bool:
    """Whether dimod supplies a sampling method, by calling one of the other two."""
    return hasattr(method, "__issamplemixin__")


@contextmanager
def without_zero_bias_warning() -> Iterator[None]:
    """Keep an annealer, however deep in the child, from blaming the caller for mere ties."""
    # Overlapping `catch_warnings` of two threads would leave the filter behind for good.
    filters: Any = warnings.filters
    entry = "ignore", re.compile("All bqm biases are zero"), Warning, None, 0
    filters.insert(0, entry)
    try:
        yield
    finally:
        with suppress(ValueError):
            filters.remove(entry)


def resolving_once(result: dimod.SampleSet) -> dimod.SampleSet:
    """Make the first reader of a pending result resolve it, and other threads wait for that."""
    lock = threading.RLock()

    def resolve() -> None:
        with lock:
            type(result).resolve(result)
            vars(result).pop("resolve", None)  # so that it pickles

    result.resolve = resolve
    return result


def with_child(parent: dimod.Sampler, old: dimod.Sampler, new: dimod.Sampler) -> dimod.Sampler:
    """A shallow copy over another child. dimod cannot set one, so look for where it is kept."""
    twin = copy.copy(parent)
    for name, value in vars(parent).items():
        if value is old:
            vars(twin)[name] = new
        elif isinstance(value, list | tuple) and value and value[0] is old:
            vars(twin)[name] = [new, *value[1:]]
    return twin


def truncating_like(composite: dimod.TruncateComposite, child: dimod.Sampler) -> dimod.Sampler:
    """A composite that keeps as many of another child's rows, which are all equally good."""
    count = composite._truncate_kwargs["n"]
    return dimod.TruncateComposite(child, count, sorted_by=None, aggregate=composite._aggregate)


def refilled(result: dimod.SampleSet, samples: dimod.SampleSet) -> dimod.SampleSet:
    """A copy with other samples. A subclass may have its own constructor and attributes."""
    twin = copy.copy(result)
    dimod.SampleSet.__init__(twin, samples.record, samples.variables, samples.info, samples.vartype)
    return twin


def searching_always(composite: dimod.Sampler) -> dimod.Sampler:
    """A plain ``EmbeddingComposite`` with the settings of one of its subclasses."""
    from dwave.system import EmbeddingComposite

    settings = composite.find_embedding, composite.embedding_parameters, composite.scale_aware
    plain = EmbeddingComposite(composite.child, *settings, lambda _: composite.target_structure)
    return with_defaults(plain, composite)


def with_finder(composite: dimod.Sampler, find: Callable[..., Chains]) -> dimod.Sampler:
    """A copy of an embedding composite that gets its chains from another function."""
    twin = copy.copy(composite)
    twin.find_embedding = find
    return twin


def has_own_finder(composite: dimod.Sampler) -> bool:
    import minorminer

    return composite.find_embedding is not minorminer.find_embedding


def with_defaults(composite: dimod.Sampler, like: dimod.Sampler | None) -> dimod.Sampler:
    for name in "return_embedding_default", "warnings_default":
        setattr(composite, name, getattr(like, name, getattr(composite, name)))
    return composite


def own_search(composite: dimod.Sampler) -> Mapping[str, Any]:
    """The ``embedding_parameters`` that a composite was built with."""
    return getattr(composite, "embedding_parameters", None) or {}


def keep_embedding(lazy: dimod.Sampler, chains: Chains) -> None:
    """Leave a lazy composite as a first call that found these chains would."""
    from dwave.embedding import EmbeddedStructure

    embedding = EmbeddedStructure(lazy.target_structure.edgelist, chains)
    lazy.properties["embedding"], lazy.find_embedding = embedding, lambda *_, **__: embedding
    lazy.embedding = embedding  # last: other threads take it to mean that all is set


def with_chains(composite: dimod.Sampler, chains: Chains) -> dimod.Sampler:
    """A copy of an embedding composite that uses, in each call, these chains of its variables."""

    def chains_in_use(source_edges: list[tuple[Hashable, Hashable]], *_: Any, **__: Any) -> Chains:
        used = {v for edge in source_edges for v in edge}
        return {v: chain for v, chain in chains.items() if v in used}

    return with_finder(composite, chains_in_use)
