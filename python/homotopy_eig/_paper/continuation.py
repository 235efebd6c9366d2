"""Path-follow for checked input: the cases that the paper excludes, and the way to the sphere."""

import math

import numpy as np

from .._numerics.pairs import normalise, stability_limit
from .._types import Array
from . import formulas
from .formulas import STEPS, VALUE, VECTOR, GreatCircle
from .limits import Settings, follow, require_modest_order
from .results import Eigenpairs, Path
from .sphere import OnSphere, great_circle, on_segment, unit_vector

_START_DISTANCE = 0.0096  # the proof needs a start within this over mu of an eigenpair
_POLISH_STEPS = 3  # a path ends within 1e-5 / mu of its eigenpair, and each step squares that


def continue_pairs(
    a: Array, m: Array, w: Array, v: Array, settings: Settings, from_grid: bool
) -> Eigenpairs:
    """Eigenpairs of A from the eigenpairs (w, v) of M."""
    end, start = OnSphere(a), OnSphere(m)
    circle = great_circle(end, start)
    points = np.zeros((len(w), VECTOR.start + len(a)), dtype=complex)
    points[:, VALUE], points[:, VECTOR] = start.shrink(w), [unit_vector(x) for x in v.T]
    if not from_grid:
        _require_eigenpair(start.unit, points[0, VALUE], points[0, VECTOR])
    paths = None
    if len(a) == 1 or not circle.direction.any():
        points[:, VALUE] *= math.cos(circle.angle)  # A is a multiple of M: the vectors stay
        if settings.record_every:
            paths = [_standing_path(end, circle, *pair) for pair in zip(w, points, strict=True)]
    else:
        if from_grid:
            require_modest_order(len(a), len(w), settings)
        points, records = follow(circle, points, settings)
        if settings.record_every:
            paths = [on_segment(end, start, circle.angle, record) for record in records]
    if settings.polish and len(a) > 1:
        for point in points:
            _polish(end.unit, point, settings)
    values = a[0].copy() if len(a) == 1 else end.grow(points[:, VALUE]) + 0.0
    if not np.isfinite(values).all():
        raise ValueError("an eigenvalue is beyond the range of double precision: scale a")
    steps = points[:, STEPS].real.astype(np.int64)
    return Eigenpairs(values, normalise(points[:, VECTOR].T), steps, paths)


@np.errstate(all="ignore")
def _require_eigenpair(m: Array, w: complex, v: Array) -> None:
    """Newton's step estimates the distance to the eigenpair."""
    residual = float(np.linalg.norm(m @ v - w * v))
    if residual <= stability_limit(len(m)):
        return
    if residual <= 2 * _START_DISTANCE:
        z, x = formulas.newton_step(m, w, v)
        mu = formulas.condition_number(m, w, v) if len(m) > 1 else 1
        if mu * math.hypot(abs(z - w), np.linalg.norm(x - v)) <= _START_DISTANCE:
            return
    raise ValueError(f"(w, v) is not an eigenpair of m: its relative residual is {residual:.1e}")


def _polish(a: Array, point: Array, settings: Settings) -> None:
    for _ in range(_POLISH_STEPS):
        w, v = point[VALUE], point[VECTOR]
        if np.linalg.norm(a @ v - w * v) <= stability_limit(1) / 100:
            return  # nothing is to be gained, and a multiple of M may have a multiple eigenvalue
        w, v = settings.kernel.module.newton_step(a, w, v)
        if np.isfinite(w):
            point[VALUE], point[VECTOR] = w, unit_vector(v)


def _standing_path(a: OnSphere, circle: GreatCircle, w: complex, point: Array) -> Path:
    """The two ends of a path that takes no step."""
    n, v, ends = len(a.unit), point[VECTOR], np.array([0.0, 1.0])
    mu = formulas.condition_number(a.unit, point[VALUE], v) if n > 1 else 0.0
    values = np.append(w, a.grow(a.unit[0] if n == 1 else point[[VALUE]]))
    return Path(ends, ends.copy(), values, np.stack([v, v], axis=1), np.full(2, mu), circle.angle)
