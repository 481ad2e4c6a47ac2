"""One call of ``sample_cqm``, ``sample_dqm`` or ``sample_poly``: tune, sample the BQM, decode."""

import math
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import dimod
import numpy as np
from dimod.variables import Variables

from fasthare_ocean import _ocean as ocean
from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._encoding.models import Constrained, Model, read
from fasthare_ocean._encoding.tuning import Tuning
from fasthare_ocean._pipeline.call import prepare, shrink, submit
from fasthare_ocean._pipeline.caller import name_arguments
from fasthare_ocean._pipeline.finder import Finder
from fasthare_ocean._pipeline.keywords import given
from fasthare_ocean._pipeline.pipeline import Pipeline
from fasthare_ocean._pipeline.plan import obstacles_to_reducing
from fasthare_ocean._pipeline.samplers import Keywords
from fasthare_ocean._pipeline.settings import Settings
from fasthare_ocean._pipeline.stages.report import SIZES
from fasthare_ocean._samplesets import build_sampleset, read_columns, read_values
from fasthare_ocean.polishing import polish_values
from fasthare_ocean.reduce import reduce_arrays

COUNTED_COUPLERS = 1_000_000  # a larger BQM is not built just to be counted


def sample_encoded(
    child: dimod.Sampler,
    original: object,
    arguments: tuple[Any, ...],
    keywords: Keywords,
    settings: Settings,
    finder: Finder,
    verbose: bool,
) -> dimod.SampleSet:
    """Return the model's samples without waiting for them."""
    model, pipeline = read(original), Pipeline(child)
    arguments, keywords = name_arguments(pipeline, "sample", arguments, keywords)
    if given(keywords, "fixed_variables") and not pipeline.reads_by_qubit("fixed_variables"):
        model.fix(dict(keywords["fixed_variables"]))
        keywords = keywords | {"fixed_variables": {}}
    starts, tuning = dict(_starts(pipeline, model, keywords)), Tuning(model, settings.options)
    with _keeping_best(tuning):
        for values in starts.values():
            tuning.offer(tuning.encoding.values(tuning.encoding.bits(values)))
        tuning.run()
        encoding, labels, penalties = tuning.encoding, tuning.encoding.labels, tuning.penalties
        if penalties is None or settings.options.strict:
            penalties = encoding.sure_penalties()
        for name, bits in zip(starts, map(encoding.bits, starts.values()), strict=True):
            one = name != "initial_states" and dict(zip(labels, bits[0].tolist(), strict=True))
            keywords = keywords | {name: one or (bits, labels)}
        is_answered = tuning.is_settled and not (
            (settings.options.strict and tuning.upper < math.inf)
            or (settings.always_sample and pipeline.is_lazy)
            or any(obstacles_to_reducing(pipeline, keywords))
        )
        best = encoding.bits(tuning.best)
        stats: dict[str, Any] = {"penalties": encoding.by_constraint(penalties)}
        if is_answered:
            # The pipeline answers for any model that it solves, so it gets one of this state alone.
            arrays = ModelArrays.from_bqm(dimod.BQM(1.0 - 2 * best[0], {}, 0, dimod.BINARY))
            inner = settings.updated(polish=False, rules="quick", time_limit=None, progress=False)
            is_small = encoding.most_couplers().sum() <= COUNTED_COUPLERS
            stats["couplers"] = len(encoding.arrays(penalties).rows) if is_small else None
            stats["removed"] = {tuning.prover: encoding.size}
        else:
            arrays = encoding.arrays(penalties)
            inner = settings.updated(polish=False, time_limit=2 * tuning.seconds)
        bqm = replace(arrays, variables=Variables(labels)).to_bqm()
        task, ready = prepare(child, "sample", bqm, arguments, keywords, inner), None
        if not is_answered and not task.plan.obstacles:
            allowed, start = task.plan.allowed_couplers, time.perf_counter()
            ready = reduce_arrays(task.model, inner.options, allowed, start=start, states=best)
            tuning.learn(ready, penalties)
        stats |= {"seconds": time.perf_counter() - tuning.start, "timed_out": tuning.timed_out}
        task, shrunk = shrink(task, finder, ready)
        if verbose:
            print(SIZES.format(**shrunk.reduction.stats | stats))
        result = submit(task, shrunk, finder)

    def finish(samples: dimod.SampleSet) -> dimod.SampleSet:
        with _keeping_best(tuning):
            return _decoded(samples, tuning, None if is_answered else arrays, settings, stats)

    return ocean.resolving_once(dimod.SampleSet.from_future(result, finish))


def _starts(pipeline: Pipeline, model: Model, keywords: Keywords) -> Iterator[tuple[str, Any]]:
    """The keywords that hold states of the model. A list by qubit and a function hold none."""
    for name in "initial_states", "initial_sample", "init_sample", "initial_state":
        states = keywords.get(name)
        is_state = isinstance(states, Mapping | dimod.SampleSet) or name == "initial_states"
        is_logical = name == "initial_state" or not pipeline.reads_by_qubit(name)
        if states is not None and is_state and is_logical:
            yield name, read_values(states, model.variables)


def _decoded(
    samples: dimod.SampleSet,
    tuning: Tuning,
    arrays: ModelArrays | None,
    settings: Settings,
    stats: dict[str, Any],
) -> dimod.SampleSet:
    """Polishing is here, as a row that is lower in the BQM may be worse in the model."""
    model, encoding, vectors = tuning.model, tuning.encoding, samples.data_vectors
    values = encoding.values(read_columns(samples, encoding.labels, dimod.BINARY))
    best_from = "child" if tuning.offer(values) else "reduction"
    verdict, start = model.judge(values), time.perf_counter()
    if settings.polish:
        vectors["child_energy"] = verdict.energy
    if settings.polish and arrays is not None:
        states, parents = encoding.bits(values), encoding.bits(tuning.best)
        options = replace(settings.options, time_limit=None)
        states = polish_values(arrays, states, parents, options, float(settings.polish))
        polished = encoding.values(states)
        values = np.where(model.judge(polished).beats(verdict)[:, None], polished, values)
        best_from, verdict = "polish" if tuning.offer(values) else best_from, model.judge(values)
    # Otherwise the rows stay the child's, unless that would withhold the only feasible state.
    is_wanted = settings.polish or tuning.is_settled or verdict.violation.all()
    if len(values) and is_wanted and tuning.rank < verdict.rank(verdict.best()):
        values[verdict.best()] = tuning.best[0]
    if np.shape(vectors.get("initial_state"))[1:] == (encoding.size,):
        states = read_values((vectors["initial_state"], samples.variables), encoding.labels)
        vectors["initial_state"] = encoding.values(states)[:, model.order]
    stats = stats | {
        "lower_bound": float(tuning.lower) if math.isfinite(tuning.lower) else None,
        "upper_bound": tuning.upper if tuning.upper < math.inf else None,
        "solved": tuning.is_settled and tuning.upper < math.inf,
        "infeasible": bool(tuning.lower == math.inf),
        "best_from": best_from,
        "polishing_seconds": time.perf_counter() - start if settings.polish else 0.0,
    }
    info = samples.info | {"fasthare": samples.info["fasthare"] | stats}
    return _sampleset(model, values, info, vectors)


def _sampleset(model: Model, values: np.ndarray, info: dict, vectors: dict) -> dimod.SampleSet:
    verdict, order = model.judge(values), model.order
    if isinstance(model, Constrained):
        info = info | {"constraint_labels": list(model.constraints)}
    vectors = vectors | verdict.vectors | {"energy": verdict.energy}
    labels = [model.variables[i] for i in order]
    return build_sampleset(values[:, order], labels, model.vartype, info, vectors)


@contextmanager
def _keeping_best(tuning: Tuning) -> Iterator[None]:
    """Give Ctrl-C, and an error such as that no embedding was found, the model's own incumbent."""
    try:
        yield
    except (KeyboardInterrupt, ValueError) as error:
        error.incumbent = _sampleset(tuning.model, tuning.best, {}, {})  # type: ignore[union-attr]
        raise
