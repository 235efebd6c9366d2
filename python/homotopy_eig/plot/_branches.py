"""The branches that `track` has followed, and where they meet."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes

from .._arrays import to_host
from .._track import Event, TrackResult
from .._types import Array
from ._axes import INK, axes_or_new, complex_plane, label, legend_above, unit_for

_PARTS: dict[str, tuple[Callable[[Array], Array], str]] = {
    "real": (np.real, "Re λ"),
    "imag": (np.imag, "Im λ"),
    "abs": (np.abs, "|λ|"),
}
_MARKERS = {"crossing": "o", "exceptional point": "D"}
_UNPROVED_DASHES = 0, (1, 1.2)
# Imaginary parts below this part of the largest value would not show in the plane.
_FLAT = 1e-9


def branches(result: TrackResult, ax: Axes | None = None, *, part: str | None = None) -> Axes:
    """Draw each branch in a colour of its own: solid where it is certified, and dotted elsewhere.

    Parameters
    ----------
    result : TrackResult
        What `track` returned.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.
    part : {"real", "imag", "abs", "plane"}, optional
        What to draw against the parameter, or "plane" for the curves in the complex plane. The
        default is "real" for real eigenvalues, and "plane" for others.

    Returns
    -------
    matplotlib.axes.Axes
    """
    if not isinstance(result, TrackResult):
        raise TypeError(f"result must come from track, but it is a {type(result).__name__}")
    if part not in (None, "plane", *_PARTS):
        raise ValueError(f"part must be one of {(*_PARTS, 'plane')}, not {part!r}")
    t, w = to_host(result.t).astype(float), to_host(result.eigenvalues).astype(complex)
    certified, unit = to_host(result.certified), unit_for(w)
    w = w / unit
    part = part or ("real" if abs(w.imag).max() <= _FLAT * abs(w).max() else "plane")
    ax = axes_or_new(ax)
    points = w if part == "plane" else t[:, None] + 1j * _PARTS[part][0](w)
    for curve, proved in zip(points.T, certified.T, strict=True):
        (line,) = ax.plot(*_pieces(curve, proved), linewidth=1.5)
        if not proved.all():
            ax.plot(*_pieces(curve, ~proved), color=line.get_color(), linestyle=_UNPROVED_DASHES)
        if part == "plane" or len(t) == 1:  # where it starts
            ax.plot(curve[0].real, curve[0].imag, "o", color=line.get_color(), markersize=4)
    if not certified.all():
        ax.plot([], [], color=INK, linestyle=_UNPROVED_DASHES, label="not certified")
        _mark_events(ax, result.events, t, points)
        legend_above(ax)
    if part == "plane":
        complex_plane(ax, w[np.isfinite(w)], unit)
    else:
        ax.set_xlabel("t")
        ax.set_ylabel(label(_PARTS[part][1], unit))
        ax.margins(x=0)
    return ax


def _pieces(curve: Array, shown: Array) -> tuple[Array, Array]:
    """The chosen segments as one line, which a NaN breaks wherever a segment is left out."""
    broken = np.insert(curve, np.flatnonzero(~shown) + 1, complex(np.nan, np.nan))
    return broken.real, broken.imag


def _mark_events(ax: Axes, events: tuple[Event, ...], t: Array, points: Array) -> None:
    for kind, marker in _MARKERS.items():
        places = np.array([_place(event, t, points) for event in events if event.kind == kind])
        if places.size:
            x, y = places.real, places.imag
            ax.plot(x, y, marker, color=INK, fillstyle="none", clip_on=False, label=kind)


def _place(event: Event, t: Array, points: Array) -> complex:
    """On the first segment that holds the event's t, among its branches."""
    outside = np.maximum(np.minimum(t[:-1], t[1:]) - event.t, event.t - np.maximum(t[:-1], t[1:]))
    k = int(np.maximum(outside, 0).argmin())
    s = (event.t - t[k]) / (t[k + 1] - t[k]) if t[k + 1] != t[k] else 0.5
    start, end = points[k : k + 2, list(event.branches)].mean(axis=1)
    return complex((1 - s) * start + s * end)
