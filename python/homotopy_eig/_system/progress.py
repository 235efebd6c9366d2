"""A progress bar that shows on a terminal alone, and only once the work has proved long."""

from typing import Any

_DELAY = 1.0  # seconds


def progress_bar(total: float | None, description: str, unit: str) -> Any:
    """A tqdm bar on standard error, to be used as a context manager."""
    from tqdm import tqdm  # it takes a while to import, and most calls need none

    return tqdm(total=total, desc=description, unit=unit, disable=None, delay=_DELAY, leave=False)
