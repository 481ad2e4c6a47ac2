"""The progress bar."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

# Takes the number of variables left, and the lower and upper bound where they are known.
Show = Callable[[int, float | None, float | None], None]


@contextmanager
def variables_left_bar(variables: int, shown: bool) -> Iterator[Show | None]:
    """Yield the function that updates the bar, or None if no bar is wanted."""
    if not shown:
        yield None
        return

    from tqdm import tqdm

    layout = "variables left: {n_fmt} of {total_fmt} |{bar}| {elapsed}{postfix}"
    with tqdm(total=variables, initial=variables, bar_format=layout) as bar:

        def show(left: int, lower: float | None, upper: float | None) -> None:
            bounds = {"lower bound": lower, "upper bound": upper}
            bar.n = left
            bar.set_postfix_str(
                ", ".join(f"{k} {v:.8g}" for k, v in bounds.items() if v is not None)
            )

        yield show
