"""What the pictures share: axes, colours and units."""

import math

import numpy as np
from matplotlib.axes import Axes

from .._types import Array

PROVED, CLUSTERED, UNPROVED, INK = "#1f6fb2", "#1b8a5a", "#d1495b", "#222222"
# Beyond about 1e±30 matplotlib takes a range for a single point, and later it overflows.
_PLAIN_DIGITS = 20
_RESOLUTION = 1e-11  # the narrowest range that an axis can show, relative to its place


def axes_or_new(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot  # a caller with axes of its own may want no global state

    return pyplot.subplots(layout="constrained")[1]


def unit_for(values: Array) -> float:
    """The power of ten in which to draw these values: 1, unless their size is extreme."""
    finite = values[np.isfinite(values)]
    largest = max(abs(finite.real).max(initial=0), abs(finite.imag).max(initial=0))
    digits = math.floor(math.log10(largest)) if largest else 0
    return 1.0 if abs(digits) < _PLAIN_DIGITS else 10.0 ** max(digits, -307)


def label(text: str, unit: float) -> str:
    return text if unit == 1 else f"{text} / {unit:.0e}"


def complex_plane(ax: Axes, z: Array, unit: float) -> None:
    """Labels the axes and gives them one scale, with room about the points z."""
    if z.size:
        spread, size = abs(z - z.mean()).max(), abs(z).max() or 1
        room = 0.05 * (spread if spread > _RESOLUTION * size else size)
        ax.update_datalim([(z.real.min() - room, z.imag.min() - room)])
        ax.update_datalim([(z.real.max() + room, z.imag.max() + room)])
    ax.set_xlabel(label("Re λ", unit))
    ax.set_ylabel(label("Im λ", unit))
    ax.set_aspect("equal", adjustable="datalim")
    ax.autoscale_view()


def legend_above(ax: Axes) -> None:
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False, borderpad=0)
