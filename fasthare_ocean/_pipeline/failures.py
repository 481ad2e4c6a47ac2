"""A call that ends without samples still hands over the best state that it has."""

from collections.abc import Iterator
from contextlib import contextmanager

import dimod

from fasthare_ocean._fitting import with_incumbent
from fasthare_ocean._options import Options
from fasthare_ocean._pipeline.values import Task
from fasthare_ocean.reduction import Reduction

_MOST_COUPLERS_TO_DESCEND = 500_000  # It takes a small part of a second.


@contextmanager
def keeping_incumbent(task: Task, reduction: Reduction | None) -> Iterator[None]:
    """Give Ctrl-C the incumbent of this reduction or, without one, of that which it stopped."""
    try:
        yield
    except KeyboardInterrupt as interrupt:
        reached = reduction or getattr(interrupt, "reduction", None)
        if reached and reached.stats["reduced_couplers"] <= _MOST_COUPLERS_TO_DESCEND:
            reached = with_incumbent(reached, Options(time_limit=0))
        interrupt.incumbent = reached and _incumbent(task, reached)  # type: ignore[attr-defined]
        raise


def explain(error: ValueError, task: Task, reduction: Reduction, refusal: str = "") -> ValueError:
    """Add the sizes, the incumbent and the ways on to an error that no embedding was found."""
    sizes = (
        "the model has {variables} variables and {couplers} couplers before reduction, "
        "{reduced_variables} variables and {reduced_couplers} couplers after"
    ).format(**reduction.stats)
    reduction = with_incumbent(reduction, task.settings.options)
    way_on = (
        f"The best state known has energy {reduction.stats['upper_bound']:.15g}: it is this "
        "error's attribute 'incumbent'. FastHareComposite(child, max_variables='auto') fits the "
        "model to the chip, and may lose the optimum. Or raise the effort, or use polish=True over "
        "a child that takes any size, such as dwave-hybrid's KerberosSampler or LeapHybridSampler."
    )
    error.args = (f"{error}: {sizes}{refusal and '; '}{refusal}\n{way_on}",)
    error.incumbent = _incumbent(task, reduction)  # type: ignore[attr-defined]
    return error


def _incumbent(task: Task, reduction: Reduction) -> dimod.SampleSet | None:
    best = reduction.incumbent
    return task.fixed.restore(best) if best and task.fixed else best
