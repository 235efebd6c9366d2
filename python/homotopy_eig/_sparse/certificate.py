"""From groups and windows to the certificate. See "Values" and "Vectors" in the docs."""

from typing import NamedTuple

import numpy as np

from .._certificate import Certificate, blank_certificate
from .._numerics.discs import label_components, may_overlap
from .._numerics.rounding import down, norm_above, scaled, scaled_above, underflow_unit, up
from .._types import Array
from .groups import Groups, chains, ends, runs
from .metric import Metric
from .pencil import Pencil
from .windows import Window


class _Claims(NamedTuple):
    """For each member of the groups. A cluster is the stretch from `start` to `stop`."""

    radius: Array
    indices: Array
    distance: Array  # of its vector from the cluster's invariant subspace, in the mass norm
    start: Array
    stop: Array


@np.errstate(all="ignore")
def make_certificate(
    pencil: Pencil,
    metric: Metric,
    groups: Groups,
    windows: list[Window],
    listed: Array,
    w: Array,
    v: Array,
    columns: Array | int = 0,
) -> Certificate:
    """`w` and `v` are the pairs `listed` in the caller's coordinates, with v times 2^columns."""
    proof, size = blank_certificate(w, v), len(groups.members)
    proof._note_finite(pencil.has_mass.all())
    if not (size and len(listed)):
        return proof
    start, stop = np.zeros((2, size), dtype=np.int64)
    claims = _Claims(groups.radius.copy(), np.full(size, -1), np.full(size, np.inf), start, stop)
    unit = 2 * np.ldexp(underflow_unit(), -pencil.exponent)  # what leaving the coordinates loses
    _, at, source = np.intersect1d(listed, groups.members, return_indices=True)
    height = np.zeros(size)  # of a given value above the real line
    height[source] = scaled_above(abs(w.imag[at]), -pencil.exponent)
    for window in windows:
        _place_rim(groups, window, claims, np.sort(source))
    for window in windows:
        _place_inside(groups, window, claims, unit + height)
    _withdraw_repeats(groups, windows, claims)

    proof.eigenvalue_radius[at] = scaled_above(up(claims.radius + height)[source], pencil.exponent)
    proof.indices[at] = claims.indices[source]
    radius = proof.eigenvalue_radius
    proof.cluster[:] = label_components(may_overlap(w, radius, w, radius))
    residuals = groups.residuals
    distance = up((metric.stretch * claims.distance + residuals.offset) * residuals.length)
    exponents = pencil.scales.max() + np.broadcast_to(columns, w.shape)[at]
    distance = up(scaled_above(distance[source], exponents), pencil.order * underflow_unit())
    members = (stop - start)[source]
    proof.certified[at] = members == 1
    proof.eigenvector_radius[at] = np.where(members == 1, distance, np.inf)
    # A basis is proved only for a cluster that is listed whole, and is alone under its label.
    own = np.full(len(w), -1)
    own[at] = np.where(members > 0, start[source], -1)
    is_fellow, is_linked = own[at, None] == own, proof.cluster[at, None] == proof.cluster
    is_whole = (is_fellow == is_linked).all(axis=1) & (is_fellow.sum(axis=1) == members)
    proof.basis_radius[at] = np.where(is_whole, distance, np.inf)
    return proof


def in_callers_units(pencil: Pencil, w: Array) -> Array:
    if not np.isfinite(w := scaled(w, pencil.exponent) if w.size else w).all():
        raise ValueError("an eigenvalue is beyond the range of double precision: scale the problem")
    return w


def _place_rim(groups: Groups, window: Window, claims: _Claims, listed: Array) -> None:
    """The j-th eigenvalue beyond a fence lies between that and the far end of the j-th disc."""
    last = window.first + len(groups.between(window.low, window.high))
    low, high = groups.low[listed], groups.high[listed]
    above = listed[(low > window.high) & (low <= window.rim[1])]
    below = listed[(high < window.low) & (high >= window.rim[0])][::-1]
    for rim, fence, index, step in (
        (above, window.high, last, 1),
        (below, window.low, window.first - 1, -1),
    ):
        claims.radius[rim] = np.maximum(groups.radius[rim], up(abs(groups.w[rim] - fence)))
        claims.indices[rim] = index + step * np.arange(len(rim))


def _withdraw_repeats(groups: Groups, windows: list[Window], claims: _Claims) -> None:
    """A rim's disc may reach an eigenvalue that another pair has. The indices must ascend."""
    indices, ceiling = claims.indices, np.full(len(groups.w), np.inf)
    for window in windows:
        inside = groups.between(window.low, window.high)
        ceiling[inside] = indices[inside]
    is_rim, last = np.isinf(ceiling), -1
    ceiling = np.minimum.accumulate(ceiling[::-1])[::-1]
    for at in np.flatnonzero(indices >= 0):
        if is_rim[at] and not last < indices[at] < ceiling[at]:
            indices[at], claims.radius[at] = -1, groups.radius[at]
        last = max(last, indices[at])


def _gaps(w: Array, low: Array, high: Array, run: slice, window: Window) -> Array:
    """At most the distances from the values of a run to all eigenvalues that are not its own."""
    below = high[: run.start].max(initial=window.low)
    above = low[run.stop :].min(initial=window.high)
    return np.asarray(down(np.minimum(w[run] - below, above - w[run])))


@np.errstate(all="ignore")
def least_radii(groups: Groups, windows: list[Window]) -> Array:
    """Of all members, narrowed in each window from which nothing is missing."""
    radius = groups.radius.copy()
    for window in windows:
        if window.missing == 0:
            inside = groups.between(window.low, window.high)
            radius[inside] = np.minimum(radius[inside], _radii_inside(groups, window))
    return radius


def _radii_inside(groups: Groups, window: Window) -> Array:
    inside = groups.between(window.low, window.high)
    w, _, norm, _, _, projection, _ = groups.residuals.take(inside)
    low, high, independence = groups.low[inside], groups.high[inside], groups.independence[inside]
    radius = groups.radius[inside]
    for run in runs(low):
        total = norm_above(norm[run])
        angle = up(total / _gaps(w, low, high, run, window).min())
        if (left := down(independence[run.start] - up(angle**2))) > 0:
            second = up((norm_above(projection[run, run]) + total * angle) / left)
            radius[run] = np.minimum(radius[run], second)
    return np.asarray(radius)


def _place_inside(groups: Groups, window: Window, claims: _Claims, growth: Array) -> None:
    inside, radius = groups.between(window.low, window.high), _radii_inside(groups, window)
    w, norm = groups.w[inside], groups.residuals.norm[inside]
    group, independence = groups.low[inside], groups.independence[inside]
    claims.radius[inside], claims.indices[inside] = radius, window.first + np.arange(len(inside))

    low, high = ends(w, up(up(radius + growth[inside])))
    for run in runs(chains(low, high)):
        distance = up(norm[run] / _gaps(w, low, high, run, window))
        is_clear = window.low < low[run].min() and high[run].max() < window.high
        is_one_group = group[run.start] == group[run.stop - 1]
        if is_clear and is_one_group and up(norm_above(distance) ** 2) < independence[run.start]:
            at = inside[run]
            claims.distance[at], claims.start[at], claims.stop[at] = distance, at[0], at[-1] + 1
