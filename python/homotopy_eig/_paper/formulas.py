"""The paper's formulas and its algorithm Path-follow in NumPy. The C++ module has the same names.

Arguments are not checked: they are complex, and of moderate size.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._types import Array

XI = 0.001461  # the paper's constant in the step rule
CONDITION_LIMIT = 1e6  # beyond this the step xi / mu^2 is lost in the rounding of the arc

# A point of a solution path is a row of these numbers. The vector has length 1.
ARC, STEPS, CONDITION, VALUE, VECTOR = 0, 1, 2, 3, slice(4, None)


class GreatCircle(NamedTuple):
    """The paper's Q_tau / |Q_tau|_F at arc = tau alpha. Start and direction are orthonormal."""

    start: Array
    direction: Array
    angle: float

    def at(self, arc: float) -> Array:
        return math.cos(arc) * self.start + math.sin(arc) * self.direction


def complement(v: Array) -> Array:
    """An orthonormal basis of T_v: the later columns of the reflector that takes v to e_1."""
    u = v / np.linalg.norm(v)
    u[0] += u[0] / abs(u[0]) if abs(u[0]) > 1e-150 else 1  # any phase serves for a tiny entry
    basis: Array = np.eye(len(v))[:, 1:] - np.outer(u, u[1:].conj() / abs(u[0]))
    return basis


def condition_number(a: Array, w: complex, v: Array) -> float:
    """mu = |A|_F |A_{w,v}^-1|, where A_{w,v} = P (A - w) on T_v."""
    basis = complement(v)
    restricted = basis.conj().T @ (a @ basis - w * basis)
    least = float(np.linalg.svd(restricted, compute_uv=False)[-1])
    return float(np.linalg.norm(a)) / least if least else math.inf


def newton_step(a: Array, w: complex, v: Array) -> tuple[complex, Array]:
    """(w + dw, v - dv), where dv = A_{w,v}^-1 P (A - w) v and dw = <(A - w)(v - dv), v> / <v, v>.

    The result is not finite if A_{w,v} is singular.
    """
    basis, shifted = complement(v), a - w * np.eye(len(a))
    projected = basis.conj().T @ shifted
    try:
        moved = v - basis @ np.linalg.solve(projected @ basis, projected @ v)
    except np.linalg.LinAlgError:
        return complex(math.nan), v
    return w + complex(np.vdot(v, shifted @ moved) / np.vdot(v, v)), moved


def path_follow(
    circle: GreatCircle, point: Array, max_steps: int, visit: Callable[[int, Array], None]
) -> Array:
    """Moves the point until the arc ends, the steps run out or mu passes its limit.

    `visit` sees each point from which a step is taken.
    """
    arc, steps, w, v = point[ARC].real, int(point[STEPS].real), point[VALUE], point[VECTOR]
    q = circle.at(arc)
    while True:
        mu = condition_number(q, w, v)
        point = np.concatenate([(arc, steps, mu, w), v])
        if arc >= circle.angle or steps >= max_steps or mu > CONDITION_LIMIT:
            return point
        visit(steps, point)
        arc = min(circle.angle, arc + XI / mu**2)
        q = circle.at(arc)
        w, v = newton_step(q, w, v)
        v /= np.linalg.norm(v)
        steps += 1


def follow_all(
    circle: GreatCircle,
    points: Array,
    max_steps: int,
    record_every: int,
    workers: int,
    progress: Callable[[int], object],
) -> tuple[Array, list[Array]]:
    """The points reached, and those recorded on each path. Threads would only queue for the GIL."""
    record: list[Array] = []

    def visit(steps: int, point: Array) -> None:
        if record_every and steps % record_every == 0:
            record.append(point)
        progress(1)

    reached, records = [], []
    for point in points:
        reached.append(path_follow(circle, point, max_steps, visit))
        records.append(np.array(record, dtype=complex).reshape(-1, len(point)))
        record.clear()
    return np.array(reached), records
