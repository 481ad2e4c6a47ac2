"""The log, and warnings that point at the caller's line."""

import inspect
import logging
import warnings

logger = logging.getLogger("fasthare_ocean")


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn at the nearest line outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("fasthare_ocean."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
