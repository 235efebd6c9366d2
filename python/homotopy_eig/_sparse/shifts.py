"""Finds a shift that is near the wanted eigenvalues, and not too near one of them."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._types import Array
from .factors import factor, require_factors, stable_factors
from .metric import Metric
from .pencil import Pencil
from .policy import APPROACH, CROWDED, LOPSIDED, MOST_SHIFTS
from .probe import ritz_values
from .request import Source

_RETREAT = 1 / 8  # of the distance to the next eigenvalue, by which a shift that is too near moves
_ESCAPE = 2.0**8  # the growth of the step away from a singular matrix


class Inverse:
    """(K - shift M)^-1 on the rows with mass, less its part along the pairs that are known."""

    def __init__(self, pencil: Pencil, shift: float, factors: Any, known: Array) -> None:
        self.shift, self.solve, self.rows = shift, factors.solve, pencil.has_mass
        self.mass = pencil.mass.block(self.rows).values
        self.known = known[self.rows]
        self.images = self.mass @ self.known

    def whole(self, force: Array) -> Array:
        """The displacements of all rows."""
        if len(force) < len(self.rows):
            force, part = np.zeros((len(self.rows), *force.shape[1:]), force.dtype), force
            force[self.rows] = part
        return np.asarray(self.solve(force))

    def __call__(self, force: Array) -> Array:
        if self.known.size:
            force = force - self.images @ (self.known.T @ force.conj()).conj()
        x = self.whole(force)
        x = x if len(x) == len(force) else x[self.rows]
        return x - self.known @ (self.images.T @ x.conj()).conj() if self.known.size else x


class Placed(NamedTuple):
    inverse: Inverse
    side: int  # of the shift, on which to search
    nearest: float  # an estimate of the first eigenvalue there


def spectrum_ends(pencil: Pencil, metric: Metric) -> tuple[float, float]:
    """Estimates that err outwards, from Gershgorin's discs."""
    k, masses = pencil.stiffness.values, pencil.mass.values.diagonal().real
    diagonal = k.diagonal().real
    others = abs(k).sum(axis=1) - abs(diagonal)
    low, high = diagonal - others, diagonal + others
    if pencil.mass.values.nnz == pencil.order == pencil.finite:
        return float((low / masses).min()), float((high / masses).max())
    growth = metric.stretch**2 if metric.is_proved else 1 / (metric.least_mass or 1)
    return float(min(low.min(), 0) * growth), float(max(high.max(), 0) * growth)


def invert(pencil: Pencil, shift: float, away: int, known: Array) -> Inverse:
    """At this shift, or as little beside it in the direction `away` as gives a regular matrix."""
    step = pencil.resolution(shift)
    while step < _ESCAPE * (pencil.typical + abs(shift)):
        point = shift + away * step
        a = (pencil.stiffness.values - point * pencil.mass.values).astype(known.dtype, copy=False)
        require_factors(a, copies=1)
        if (factors := stable_factors(a)) is not None:
            return Inverse(pencil, point, factors, known)
        step *= _ESCAPE
    raise np.linalg.LinAlgError(
        "the pencil is singular: some motion has neither mass nor stiffness. Remove its rows"
    )


def place_shift(
    pencil: Pencil, metric: Metric, source: Source, known: Array, random: Callable[[], Array]
) -> Placed:
    low, high = spectrum_ends(pencil, metric)
    origin, side = min(max(source.point, low), high), source.side
    if np.isinf(source.point) and side * origin < 0 and _is_definite(pencil, side):
        origin = 0.0
    shift, has_retreated = origin, False
    for attempt in range(MOST_SHIFTS):
        inverse = invert(pencil, shift, -(side or 1), known)
        reciprocals = ritz_values(inverse, inverse(random()), inverse.mass.dot)
        steps = 1 / reciprocals[reciprocals != 0]
        steps = steps[np.argsort(abs(steps))]
        toward = side or (int(np.sign(steps[0])) if len(steps) else 1)
        ahead = toward * steps[toward * steps > 0]
        nearest = inverse.shift + toward * (ahead[0] if len(ahead) else 0)
        jumps = np.flatnonzero(abs(steps[1:]) > LOPSIDED * abs(steps[:-1]))
        passed = [x for x in inverse.shift + steps if toward * origin < toward * x < toward * shift]
        if has_retreated or attempt + 1 == MOST_SHIFTS:
            break
        if passed:
            shift = passed[0] + APPROACH * (origin - passed[0])
        elif len(jumps) and jumps[0] + 2 < len(steps):
            shift, has_retreated = shift - (side or 1) * _RETREAT * abs(steps[jumps[0] + 1]), True
        elif len(ahead) > 2 and ahead[2] < CROWDED * ahead[0] and (side or _is_aside(steps)):
            origin, side = shift, toward
            shift = nearest + APPROACH * (origin - nearest)
        else:
            break
        del inverse  # two sets of factors may not fit
    return Placed(inverse, side if len(ahead) else 0, float(nearest))


def _is_aside(steps: Array) -> bool:
    """Whether the nearest values crowd, so that the shift lies in a wide gap."""
    return bool(abs(steps[2]) < CROWDED * abs(steps[0]))


def _is_definite(pencil: Pencil, sign: int) -> bool:
    """Whether sign K seems semidefinite, so that 0 is a better start than Gershgorin's bound."""
    k = sign * pencil.stiffness.values
    if (k.diagonal().real < 0).any():
        return False
    a = k + pencil.resolution(0) * pencil.mass.values
    require_factors(a, copies=2)
    factors = factor(a, on_diagonal=True)
    return factors is not None and bool((factors.U.diagonal().real > 0).all())
