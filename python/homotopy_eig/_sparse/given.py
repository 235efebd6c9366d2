"""The indices and radii of pairs from any solver. They need not be neighbours in the spectrum."""

import contextlib

import numpy as np

from .._certificate import Certificate
from .._numerics.rounding import scaled
from .._types import Array
from .certificate import make_certificate
from .copies import find_copies
from .groups import Groups, form_groups, runs
from .metric import prove_metric
from .pencil import Pencil
from .policy import MOST_COPIES, NARROW_GAP, OPEN_GAP
from .projection import DenseSolver, Projector
from .residuals import Pairs, bound_residuals
from .windows import Counter, Fence, Window, tight_distances

_SHARE = (3 - np.sqrt(5)) / 2  # of a gap, for its fence: no round number, at which pivots vanish
_LOWEST_EXPONENT = -(2**20)  # for an entry that is 0
_REACH = 2.0**100  # no eigenvalue that a proof can reach is larger, in the pencil's coordinates


@np.errstate(all="ignore")
def certify_pairs(pencil: Pencil, w: Array, v: Array, solve_dense: DenseSolver) -> Certificate:
    """`w` and `v` are doubles. An imaginary part of `w` adds to its radius."""
    metric = prove_metric(pencil)
    parts = np.maximum(abs(v.real), abs(v.imag))
    exponents = np.where(parts > 0, np.frexp(parts)[1] - pencil.scales[:, None], _LOWEST_EXPONENT)
    columns = exponents.max(axis=0, initial=_LOWEST_EXPONENT)
    x = scaled(v, -pencil.scales[:, None] - columns) if v.size else v
    centres = np.ldexp(w.real, -pencil.exponent)
    x = np.where(abs(centres) < _REACH, x, 0)
    pairs = Pairs(np.clip(centres, -_REACH, _REACH), np.ascontiguousarray(x))
    counter = Counter(pencil, metric)
    groups, windows, parts = _locate(counter, pairs)
    if parts and not counter.lacks_memory:
        with contextlib.suppress(MemoryError):
            pairs = _completed(counter, Projector(pencil, solve_dense), pairs, groups, parts)
            groups, windows, _ = _locate(counter, pairs)
    return make_certificate(pencil, metric, groups, windows, np.arange(len(w)), w, v, columns)


def _locate(counter: Counter, pairs: Pairs) -> tuple[Groups, list[Window], list[slice]]:
    """Also gives the accurate groups that no window places."""
    pencil = counter.pencil
    groups = form_groups(bound_residuals(pencil, counter.metric, pairs), pencil.goal(pairs.w))
    parts = runs(groups.low)
    windows = _windows(counter, groups, parts) if parts else []
    is_open = groups.radius <= pencil.goal(groups.w)
    for window in windows:
        is_open[groups.between(window.low, window.high)] = False
        is_open &= groups.high != window.rim[1]
    return groups, windows, [part for part in parts if is_open[part.start]]


def _completed(
    counter: Counter, projector: Projector, pairs: Pairs, groups: Groups, parts: list[slice]
) -> Pairs:
    """With the other copies of eigenvalues that no count can come near. Those are not listed."""
    pencil, rng = counter.pencil, np.random.default_rng(0)
    for part in parts:
        value = float(groups.w[part.start])
        distance = OPEN_GAP * pencil.resolution(value)
        fences = _fence(value - distance, value), _fence(value, value + distance)
        if 0 < (number := counter.window(groups, *fences).missing or 0) <= MOST_COPIES:
            x = pairs.x[:, groups.members[part]].astype(np.result_type(pairs.x, pencil.dtype))
            known = projector.pairs(projector.orthonormal(x)).x
            x, _ = find_copies(
                projector, known, value, rng.standard_normal((pencil.finite, number))
            )
            more = projector.checked(Pairs(np.zeros(0), x))[0]
            pairs = Pairs(np.concatenate([pairs.w, more.w]), np.hstack([pairs.x, x]))
    return pairs


def _windows(counter: Counter, groups: Groups, parts: list[slice]) -> list[Window]:
    """One window for these groups if none is missing among them, or else those of two halves."""
    first, last = parts[0].start, parts[-1].stop - 1
    low, high = groups.low[first], groups.high[last]
    mean = (groups.high[-1] - groups.low[0]) / (2 * len(groups.w))
    is_lone = groups.low[0] == groups.low[-1]
    spacing = max(mean, is_lone * OPEN_GAP * counter.pencil.resolution(high))
    below = groups.high[first - 1] if first else low - spacing
    above = groups.low[last + 1] if last + 1 < len(groups.w) else high + spacing
    window = counter.window(groups, _fence(below, low), _fence(high, above))
    if window.missing == 0:
        return [window]
    if counter.lacks_memory:
        return []
    if len(parts) > 1:
        half = len(parts) // 2
        return _windows(counter, groups, parts[:half]) + _windows(counter, groups, parts[half:])
    return _alone(counter, groups, low, high, min(low - below, above - high))


def _fence(low: float, high: float) -> Fence:
    return Fence(float(low + _SHARE * (high - low)), float(high - low) / 4)


def _alone(counter: Counter, groups: Groups, low: float, high: float, room: float) -> list[Window]:
    """The fences close in on one group. If it stays short, it is part of a multiple eigenvalue."""
    tight = tight_distances(counter.pencil, groups, low)
    distance = room * NARROW_GAP
    while distance > tight[0]:
        window = counter.window(
            groups, Fence(low - distance, distance), Fence(high + distance, distance)
        )
        if window.missing == 0:
            return [window]
        distance *= NARROW_GAP
    for distance in tight[:2]:
        fence = Fence(low - distance, distance)
        if (window := counter.window(groups, fence, fence)).missing == 0:
            return [window._replace(rim=(np.inf, high))]
    return []
