"""A call that ends without samples still hands over the best state that it has."""

from collections.abc import Iterator
from contextlib import contextmanager

import dimod

from fasthare_ocean._pipeline.values import Task
from fasthare_ocean.reduction import Reduction


@contextmanager
def keeping_incumbent(task: Task, reduction: Reduction | None) -> Iterator[None]:
    """Give Ctrl-C the incumbent of this reduction or, without one, of that which it stopped."""
    try:
        yield
    except KeyboardInterrupt as interrupt:
        reached = reduction or getattr(interrupt, "reduction", None)
        interrupt.incumbent = reached and _incumbent(task, reached)  # type: ignore[attr-defined]
        raise


def explain(error: ValueError, task: Task, reduction: Reduction, refusal: str = "") -> ValueError:
    """Add the sizes, the incumbent and the ways on to an error that no embedding was found."""
    sizes = (
        "the model has {variables} variables and {couplers} couplers before reduction, "
        "{reduced_variables} variables and {reduced_couplers} couplers after"
    ).format(**reduction.stats)
    energy = reduction.stats["upper_bound"]
    at_hand = (
        "There is no incumbent, since the rules made no search. The default rules make one, on "
        "larger models with more effort, and polish(bqm, samples) finds a good state at any size."
        if energy is None
        else f"The best state that the reduction came across has energy {energy:.15g}: it is this "
        "error's attribute 'incumbent', and reduce_bqm(bqm).incumbent gives one without a sampler."
    )
    way_on = (
        f"{at_hand} To go on, raise the effort, or use polish=True over a child that takes any "
        "size, such as dwave-hybrid's KerberosSampler, LeapHybridSampler or a classical sampler."
    )
    error.args = (f"{error}: {sizes}{refusal and '; '}{refusal}\n{way_on}",)
    error.incumbent = _incumbent(task, reduction)  # type: ignore[attr-defined]
    return error


def _incumbent(task: Task, reduction: Reduction) -> dimod.SampleSet | None:
    best = reduction.incumbent
    return task.fixed.restore(best) if best and task.fixed else best
