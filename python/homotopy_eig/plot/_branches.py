"""The branches that `track` has followed, and where they meet."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes

from .._arrays import to_host
from .._regions import Disc, HalfPlane, Unlisted, count_discs
from .._track import Event, TrackResult
from .._types import AnyArray, Array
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


def branches(
    result: TrackResult,
    ax: Axes | None = None,
    *,
    part: str | None = None,
    select: AnyArray | Disc | HalfPlane | None = None,
) -> Axes:
    """Draw each branch in a colour of its own: solid where it is certified, and dotted elsewhere.

    Circles mark crossings, and diamonds exceptional points.

    Parameters
    ----------
    result : TrackResult
        What `track` returned.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.
    part : {"real", "imag", "abs", "plane"}, optional
        What to draw against the parameter, or "plane" for the curves in the complex plane. The
        default is "real" for real eigenvalues, and "plane" for others.
    select : int, sequence of int, slice, Disc or HalfPlane, optional
        The branches to draw: their columns, or a region that they enter at some sample. The
        default is all.

    Returns
    -------
    matplotlib.axes.Axes
    """
    if not isinstance(result, TrackResult):
        raise TypeError(f"result must come from track, but it is a {type(result).__name__}")
    if part not in (None, "plane", *_PARTS):
        raise ValueError(f"part must be one of {(*_PARTS, 'plane')}, not {part!r}")
    t, w = to_host(result.t).astype(float), to_host(result.eigenvalues).astype(complex)
    chosen = _chosen(w, select)
    w, certified = w[:, chosen], to_host(result.certified)[:, chosen]
    unit = unit_for(w)
    w = np.where(np.isfinite(w), w, 0) / unit + np.where(np.isfinite(w), 0, complex(np.nan, np.nan))
    finite = w[np.isfinite(w)]
    is_flat = abs(finite.imag).max(initial=0) <= _FLAT * abs(finite).max(initial=0)
    part = part or ("real" if is_flat else "plane")
    ax = axes_or_new(ax)
    points = w if part == "plane" else t[:, None] + 1j * _PARTS[part][0](w)
    width = float(np.clip(8 / np.sqrt(len(chosen)), 0.6, 1.5))  # many lines must not merge
    for curve, proved in zip(points.T, certified.T, strict=True):
        (line,) = ax.plot(*_pieces(curve, proved), linewidth=width)
        if not proved.all():
            ax.plot(
                *_pieces(curve, ~proved),
                color=line.get_color(),
                linestyle=_UNPROVED_DASHES,
                linewidth=width,
            )
        if part == "plane" or len(t) == 1:  # where it starts
            ax.plot(
                curve[0].real, curve[0].imag, "o", color=line.get_color(), markersize=2.7 * width
            )
    if not certified.all():
        ax.plot([], [], color=INK, linestyle=_UNPROVED_DASHES, label="not certified")
        _mark_events(ax, _among(result.events, chosen), t, points)
        legend_above(ax)
    if part == "plane":
        complex_plane(ax, finite, unit)
    else:
        ax.set_xlabel("t")
        ax.set_ylabel(label(_PARTS[part][1], unit))
        ax.margins(x=0)
    return ax


def _chosen(w: Array, select: AnyArray | Disc | HalfPlane | None) -> Array:
    """The columns, each once."""
    columns = np.arange(w.shape[1])
    if isinstance(select, Disc | HalfPlane):
        zeros = np.zeros((len(columns), len(w)))  # discs of radius 0, a branch in each row
        points = np.where(np.isfinite(w), w, 0).T
        beyond = np.where(np.isfinite(w), 0, np.inf).T
        columns = columns[count_discs(points, zeros, beyond, zeros, select, Unlisted()).most > 0]
    elif isinstance(select, slice):
        columns = columns[select]
    elif select is not None:
        given = np.atleast_1d(to_host(select))
        if given.size and (given.ndim != 1 or given.dtype.kind not in "biu"):
            raise TypeError(f"select must be indices, a Disc or a HalfPlane, not {select!r}")
        try:
            columns = np.array(list(dict.fromkeys(columns[given] if given.size else [])))
        except IndexError:
            raise ValueError(
                f"select={select!r} does not fit the {len(columns)} branches"
            ) from None
    if not len(columns):
        raise ValueError(f"select={select!r} leaves no branch to draw")
    return columns


def _among(events: tuple[Event, ...], chosen: Array) -> tuple[Event, ...]:
    """Those of the chosen branches, with these counted anew."""
    place = {column: k for k, column in enumerate(chosen.tolist())}
    own = (replace(x, branches=tuple(place[j] for j in x.branches if j in place)) for x in events)
    return tuple(event for event in own if event.branches)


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
