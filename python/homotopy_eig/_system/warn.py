"""Warnings that point at the caller's line."""

import inspect
import warnings


def warn(message: str, category: type[Warning]) -> None:
    """Blames the first line outside this package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "homotopy_eig":
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)
