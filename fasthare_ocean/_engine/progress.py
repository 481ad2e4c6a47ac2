"""The progress bar."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def variables_left_bar(variables: int, shown: bool) -> Iterator[Callable[[int], None] | None]:
    """Yield a function that takes the number of variables left, or None if no bar is wanted."""
    if not shown:
        yield None
        return

    from tqdm import tqdm

    layout = "variables left: {n_fmt} of {total_fmt} |{bar}| {elapsed}"
    with tqdm(total=variables, initial=variables, bar_format=layout) as bar:

        def report(left: int) -> None:
            bar.n = left
            bar.refresh()

        yield report
