"""What a disc says of its value, in the words that reprs, plots and the command share."""

import numpy as np

from .._types import Array

CERTIFIED, TIGHT, WIDE, INFINITE, UNDEFINED = range(5)
NAMES = "certified", "tight cluster", "wide disc", "infinite", "undefined"


@np.errstate(over="ignore")
def wide_radii(w: Array, radius: Array) -> Array:
    """Which finite values lack six digits, and are not negligible beside the others."""
    size = np.where(np.isfinite(w), abs(w), 0).astype(float)
    allowed = np.maximum(1.1e-6 * size, 1e-10 * size.max(axis=-1, keepdims=True, initial=0))
    return np.asarray(np.isfinite(w) & (radius > allowed))


def kinds_of(w: Array, radius: Array, certified: Array) -> Array:
    """A value that is not proved simple is still a success if its radius gives it six digits."""
    cases = np.isnan(w), np.isinf(w), certified, wide_radii(w, radius) | np.isinf(radius)
    return np.select(cases, (UNDEFINED, INFINITE, CERTIFIED, WIDE), TIGHT)


def counted(kind: int, count: int) -> str:
    if kind in (TIGHT, WIDE):
        return f"{count} in {NAMES[kind]}s" if count > 1 else f"1 in a {NAMES[kind]}"
    return f"{count} {NAMES[kind]}"


def tally(kinds: Array) -> str:
    """Such as "3 of 3 certified", or "1 certified, 2 in tight clusters"."""
    if (kinds == CERTIFIED).all():
        return f"{kinds.size} of {kinds.size} certified"
    found = zip(*np.unique(kinds, return_counts=True), strict=True)
    return ", ".join(counted(kind, count) for kind, count in found)
