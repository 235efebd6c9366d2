"""Finds a shift that is near the wanted eigenvalues, and not too near one of them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._types import Array
from .factors import Solve, factor, require_factors, stable_solver
from .metric import Metric
from .pencil import Pencil
from .policy import APPROACH, CROWDED, LOPSIDED, MOST_SHIFTS
from .probe import ritz_values
from .request import Source
from .residuals import Pairs

_RETREAT = 1 / 8  # of the distance to the next eigenvalue, by which a shift that is too near moves
_LEAST_KEPT = 2.0**-24  # of a distance, in one approach: a probe's values are not more accurate
_ESCAPE = 2.0**8  # the growth of the step away from a singular matrix


class Inverse:
    """(K - shift M)^-1 on the rows with mass, less its part along the pairs that are known."""

    def __init__(self, pencil: Pencil, shift: float, solve: Solve, known: Array) -> None:
        self.shift, self.solve, self.rows = shift, solve, pencil.has_mass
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
        return self.purge(x if len(x) == len(force) else x[self.rows])

    def purge(self, x: Array) -> Array:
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
        if (solve := stable_solver(a)) is not None:
            return Inverse(pencil, point, solve, known)
        step *= _ESCAPE
    raise np.linalg.LinAlgError(
        "the pencil is singular: some motion has neither mass nor stiffness. Remove its rows"
    )


def place_shift(
    pencil: Pencil,
    metric: Metric,
    source: Source,
    known: Pairs,
    random: Callable[[], Array],
    is_retry: bool,
) -> Placed:
    """Each trial factors and probes. `origin` is the last shift known to have passed no value."""
    low, high = spectrum_ends(pencil, metric)
    origin, side = min(max(source.point, low), high), source.side
    if np.isinf(source.point) and side * origin < 0 and _is_definite(pencil, side):
        origin = 0.0
    shift, trials = origin, MOST_SHIFTS
    while True:
        inverse = invert(pencil, shift, -(side or 1), known.x)
        reciprocals = ritz_values(inverse, inverse(random()), inverse.mass.dot, inverse.purge)
        steps = 1 / reciprocals[reciprocals != 0]
        steps = steps[np.argsort(abs(steps))]
        toward = side or (int(np.sign(steps[0])) if len(steps) else 1)
        ahead = toward * steps[toward * steps > 0]
        nearest = float(inverse.shift + toward * (ahead[0] if len(ahead) else 0))
        passed = [x for x in inverse.shift + steps if toward * origin < toward * x < toward * shift]
        retreat = _retreat(steps, known.w - inverse.shift, LOPSIDED[is_retry])
        is_far = _is_far(steps, ahead, pencil.resolution(nearest)) and (side or _is_crowded(steps))
        if not (trials and (passed or retreat or is_far)):
            return Placed(inverse, side if len(ahead) else 0, nearest)
        del inverse  # two sets of factors may not fit
        trials -= 1
        if passed:
            shift = passed[0] + APPROACH * (origin - passed[0])
        elif is_far:
            origin, side = shift, toward
            kept = np.clip(ahead[-1] - ahead[0], _LEAST_KEPT * ahead[0], ahead[0])
            shift = nearest - toward * APPROACH * kept
        else:
            shift, trials = shift - (side or 1) * retreat, 0


def _retreat(steps: Array, known: Array, ratio: float) -> float:
    """How far to move from a value, known or not, that is so much nearer than the next; or 0."""
    distances = np.sort([*abs(steps), abs(known).min(initial=np.inf)])[: len(steps)]
    jumps = np.flatnonzero(distances[1:] > ratio * distances[:-1])
    return float(_RETREAT * distances[jumps[0] + 1]) if len(jumps) else 0.0


def _is_far(steps: Array, ahead: Array, resolution: float) -> bool:
    """Whether the values ahead are too much alike from here for the search to tell them apart."""
    is_enough = len(ahead) > 2 or 0 < len(ahead) == len(steps)
    return bool(is_enough and _is_crowded(ahead) and _LEAST_KEPT**0.5 * ahead[0] > resolution)


def _is_crowded(steps: Array) -> bool:
    return bool(abs(steps[:3][-1]) < CROWDED * abs(steps[0]))


def _is_definite(pencil: Pencil, sign: int) -> bool:
    """Whether sign K seems semidefinite, so that 0 is a better start than Gershgorin's bound."""
    k = sign * pencil.stiffness.values
    if (k.diagonal().real < 0).any():
        return False
    a = k + pencil.resolution(0) * pencil.mass.values
    require_factors(a, copies=2)
    factors = factor(a, on_diagonal=True)
    return factors is not None and bool((factors.U.diagonal().real > 0).all())
