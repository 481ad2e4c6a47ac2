"""``reduce_bqm``: check the options, convert the model, run the engine and convert back."""

import math
import time
from collections.abc import Collection, Sequence

import dimod
import numpy as np

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._bounds import Bounds
from fasthare_ocean._engine.core import core
from fasthare_ocean._engine.progress import variables_left_bar
from fasthare_ocean._engine.run import Ising, Outcome, Standing, run
from fasthare_ocean._ocean import build_bqm
from fasthare_ocean._options import Options
from fasthare_ocean._resolution import loses_costs
from fasthare_ocean.reduction import Reduction, expand_values


def reduce_bqm(
    bqm: dimod.BinaryQuadraticModel,
    rules: str | Collection[str] = "default",
    alpha: float = 2,
    strict: bool = False,
    *,
    effort: float = 1,
    time_limit: float | None = None,
    progress: bool = False,
) -> Reduction:
    """Remove variables from a model without changing its minimum energy.

    Args:
        bqm: The model. It is not changed.
        rules: ``"paper"``, ``"quick"``, ``"default"``, ``"deep"``, or some rule names.
        alpha: How many edges of each variable the dearer edge scores try. Any number >= 0.
        strict: Keep every ground state, not just one. This removes fewer variables.
        effort: A number > 0 that multiplies what the rules may spend. More effort continues what
            less effort began. ``math.inf`` goes on until the model is solved or time is up.
        time_limit: Seconds after which to return the reduction reached so far.
        progress: Show the variables left and the two bounds on standard error.

    Raises:
        TypeError: If ``bqm`` is not a binary quadratic model, or an option has the wrong type.
        ValueError: If a bias is not finite, their sum overflows, or an option is out of range.

    Examples:
        >>> bqm = dimod.BQM({"a": 1}, {"ab": 2, "bc": -1}, 0, "SPIN")
        >>> reduction = reduce_bqm(bqm)
        >>> reduction.bqm.num_variables, float(reduction.bqm.offset)
        (0, -4.0)
    """
    return reduce_with(bqm, Options(rules, alpha, strict, time_limit, progress, effort))


def reduce_with(
    bqm: dimod.BinaryQuadraticModel, options: Options, allowed_couplers: np.ndarray | None = None
) -> Reduction:
    """Reduce, creating no coupler outside ``allowed_couplers``: pairs of positions in the model."""
    start = time.perf_counter()
    return reduce_arrays(ModelArrays.from_bqm(bqm), options, allowed_couplers, start=start, bqm=bqm)


def reduce_arrays(
    model: ModelArrays,
    options: Options,
    allowed_couplers: np.ndarray | None = None,
    *,
    start: float,
    bqm: dimod.BinaryQuadraticModel | None = None,
    names: Sequence[str] | None = None,
) -> Reduction:
    """:func:`reduce_with` for a model that is converted already.

    Args:
        start: The ``time.perf_counter()`` from which the time and its limit count.
        bqm: The same model, if it is at hand: copying it is quicker than building it.
        names: The rules to run in place of those of ``options``, with the same effort.
    """
    ising, rounded = model.ising_with_rounding()
    time_limit = math.inf if options.time_limit is None else options.time_limit
    bounds = Bounds(model)
    with variables_left_bar(len(model.linear), options.progress) as show:
        outcome = run(
            ising,
            options.preset if names is None else options.preset._replace(names=tuple(names)),
            alpha=options.alpha,
            strict=options.strict or loses_costs(model, ising[0], rounded),
            summed=model.vartype is dimod.BINARY,
            rounded=rounded,
            allowed_couplers=allowed_couplers,
            seconds=time_limit - (time.perf_counter() - start),
            report=show and (lambda left, standing: show(left, *bounds.update(standing()))),
        )
        reduced = _reduced_bqm(model, outcome) if len(outcome.record) else _same_bqm(bqm, model)
        if len(outcome.kept):
            bounds.update(Standing(outcome.record, outcome.floors, outcome.incumbent))
        else:
            bounds.lower = bounds.upper = float(reduced.offset)
        if show is not None:
            show(len(outcome.kept), bounds.lower, bounds.upper)

    largest = _largest_bias(ising)
    stats = {
        "variables": len(model.linear),
        "couplers": int(np.count_nonzero(model.quadratic)),
        "reduced_variables": len(outcome.kept),
        "reduced_couplers": int(np.count_nonzero(outcome.ising[3])),
        "removed": outcome.removed,
        "rule_seconds": outcome.seconds,
        "out_of_budget": outcome.out_of_budget,
        "lower_bound": bounds.lower,
        "upper_bound": bounds.upper,
        "bias_growth": _largest_bias(outcome.ising) / largest if largest else 1.0,
        "timed_out": outcome.timed_out,
        "seconds": time.perf_counter() - start,
    }
    return Reduction(model, reduced, outcome.kept, outcome.record, stats, bounds.incumbent)


def _reduced_bqm(model: ModelArrays, outcome: Outcome) -> dimod.BinaryQuadraticModel:
    linear, rows, columns, quadratic = outcome.ising
    # The offset is whatever makes one state's energy the same in both models.
    state = np.full((1, len(linear)), model.vartype is dimod.SPIN, np.int8)
    offset = expand_values(model, outcome.kept, outcome.record, state)[1][0]
    if model.vartype is dimod.BINARY:
        linear, quadratic = core.substitute(linear, rows, columns, quadratic, 2, -1)[:2]
    elif len(linear):
        offset -= core.total_bias(linear, quadratic)
    labels = model.labels_at(outcome.kept)
    return build_bqm(linear, rows, columns, quadratic, offset, model.vartype, labels)


def _same_bqm(
    bqm: dimod.BinaryQuadraticModel | None, model: ModelArrays
) -> dimod.BinaryQuadraticModel:
    """With nothing removed, keep the caller's biases bit for bit."""
    if bqm is not None and bqm.dtype == np.float64 and model.quadratic.all():
        return bqm.copy()
    return model.without_zero_couplers().to_bqm()


def _largest_bias(ising: Ising) -> float:
    fields, _, _, couplings = ising
    return core.largest_bias(fields, couplings)
