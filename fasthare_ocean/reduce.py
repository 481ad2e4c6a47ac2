"""``reduce_bqm``: reduce exactly, and then fit what is left if that is asked for."""

import logging
import time
from collections.abc import Collection, Sequence
from dataclasses import replace

import dimod
import numpy as np

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._engine.progress import variables_left_bar
from fasthare_ocean._exact import ExactRun
from fasthare_ocean._fitting import Fitting
from fasthare_ocean._messages import logger
from fasthare_ocean._options import Options
from fasthare_ocean._samplesets import read_columns
from fasthare_ocean.reduction import Reduction


def reduce_bqm(
    bqm: dimod.BinaryQuadraticModel,
    rules: str | Collection[str] = "default",
    alpha: float = 2,
    strict: bool = False,
    *,
    effort: float = 1,
    time_limit: float | None = None,
    progress: bool = False,
    max_variables: int | None = None,
    initial_states: dimod.SampleSet | dimod.typing.SamplesLike | None = None,
    threads: int | None = None,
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
        max_variables: If the rules leave more, merge on the evidence of good states until this many
            are left. That keeps the incumbent but may lose the optimum, so ``stats["exact"]`` is
            then false. It cannot be combined with ``strict``.
        initial_states: Samples of the model, from which the search for an incumbent starts.
        threads: The most to use, or None for the cores that the process may use. The result does
            not depend on it.

    Raises:
        TypeError: If ``bqm`` is not a binary quadratic model, or an option has the wrong type.
        ValueError: If a bias is not finite, their sum overflows, or an option is out of range.
        KeyboardInterrupt: On Ctrl-C. Its attribute ``reduction`` is the exact one reached so far.

    Examples:
        >>> bqm = dimod.BQM({"a": 1}, {"ab": 2, "bc": -1}, 0, "SPIN")
        >>> reduction = reduce_bqm(bqm)
        >>> reduction.bqm.num_variables, float(reduction.bqm.offset)
        (0, -4.0)
    """
    options = Options(rules, alpha, strict, time_limit, progress, effort, max_variables, threads)
    return reduce_with(bqm, options, initial_states=initial_states)


def reduce_with(
    bqm: dimod.BinaryQuadraticModel,
    options: Options,
    allowed_couplers: np.ndarray | None = None,
    *,
    initial_states: object = None,
) -> Reduction:
    """Reduce, creating no coupler outside ``allowed_couplers``: pairs of positions in the model."""
    start, states = time.perf_counter(), None
    try:
        model = ModelArrays.from_bqm(bqm)
        if initial_states is not None:
            states = read_columns(initial_states, list(model.variables), model.vartype)
    except KeyboardInterrupt as interrupt:
        interrupt.reduction = reduce_with(bqm, _at_once(options))  # type: ignore[attr-defined]
        raise
    return reduce_arrays(model, options, allowed_couplers, start=start, bqm=bqm, states=states)


def reduce_arrays(
    model: ModelArrays,
    options: Options,
    allowed_couplers: np.ndarray | None = None,
    *,
    start: float,
    bqm: dimod.BinaryQuadraticModel | None = None,
    names: Sequence[str] | None = None,
    states: np.ndarray | None = None,
) -> Reduction:
    """:func:`reduce_with` for a model that is converted already. Fitting may create any coupler.

    Args:
        start, bqm: As for `ExactRun`.
        names: The rules to run in place of those of ``options``, with the same effort.
        states: Rows of values, from which the search for an incumbent starts.
    """
    preset = options.preset if names is None else options.preset._replace(names=tuple(names))
    run = exact = None
    try:
        with variables_left_bar(len(model.linear), options.progress) as show:
            run = ExactRun(model, bqm, options, preset, start, show)
            run.apply(allowed_couplers, states)
            exact = run.reduction()
            if show is not None:
                show(len(exact._kept), exact.stats["lower_bound"], exact.stats["upper_bound"])
        if logger.isEnabledFor(logging.INFO):
            logger.info("reduced in %.3g s: %r", exact.stats["seconds"], exact)
            logger.debug("removed %(removed)s, in seconds %(rule_seconds)s", exact.stats)
        if options.max_variables is None or len(exact._kept) <= options.max_variables:
            return exact
        return Fitting(exact, options).to(options.max_variables)
    except KeyboardInterrupt as interrupt:
        run = run or ExactRun(model, bqm, _at_once(options), preset, start, None)
        interrupt.reduction = exact or run.reduction()  # type: ignore[attr-defined]
        raise


def _at_once(options: Options) -> Options:
    return replace(options, time_limit=0, progress=False, max_variables=None)
