"""How far the decoupled vectors are from exact ones, in the caller's coordinates: the columns of
D V (I + X), and the rows of (I + X)^-1 (B V)^-1 D'. See docs/rounds.md, "Vectors"."""

from typing import NamedTuple

import numpy as np

from ...._numerics.pairs import settle_pivots
from ...._numerics.rounding import (
    UNIT_ROUNDOFF,
    down,
    norm_above,
    product_error,
    root_above,
    scaled,
    up,
)
from ...._types import Array
from ..linalg.types import abs1, adjoint, largest_part
from .proved_basis import ProvedBasis

_HEAVY = 1e4
_SHARPENINGS = 4


class Unscaling:
    """A diagonal of powers of two whose largest is 1, and the factor 2^exponent taken out of it."""

    def __init__(self, logarithms: Array) -> None:
        self.exponent = int(logarithms.max())
        self.exponents: Array = (logarithms - self.exponent)[:, None]
        # At least the diagonal, with no square that underflows.
        self.above: Array = np.ldexp(1.0, np.maximum(self.exponents, -400))

    def lengths(self, x: Array) -> Array:
        """At least the norm of each column, scaled."""
        return np.asarray(norm_above(x * self.above, 0))

    def publish(self, x: Array, error: Array | float) -> tuple[Array, Array]:
        """The complex columns scaled and normalised, and their distances from multiples of vectors
        that were within `error` of them after scaling. Infinite if that ball might hold 0."""
        size = largest_part(x)
        usable = np.isfinite(size).all(axis=0) & size.any(axis=0)
        levels = np.frexp(size)[1] + self.exponents
        largest = levels.max(axis=0, where=size > 0, initial=levels.min())
        x = scaled(x, self.exponents - largest)
        pivots = abs(x).argmax(axis=0)[None]
        pivot = np.take_along_axis(x, pivots, axis=0)[0]
        factor = 1 / np.linalg.norm(x, axis=0)
        unit = np.where(usable, x * (pivot.conj() / abs(pivot) * factor), 0)
        before = np.take_along_axis(unit, pivots, axis=0)
        settle_pivots(unit, pivots)
        moved = abs(np.take_along_axis(unit, pivots, axis=0) - before)[0]
        # The complex product errs by 2.83 u, relative to a result of norm 1.
        radius = up(factor * up(np.ldexp(error, -largest)) + 3 * UNIT_ROUNDOFF + moved)
        return unit, np.where(usable & (radius < 0.5), radius, np.inf)


class EnclosedSide(NamedTuple):
    """Stored columns, and bounds on the errors and the true lengths of their complex vectors."""

    columns: Array
    error: Array
    length: Array


def complex_lengths(proved: ProvedBasis, d: Unscaling) -> Array:
    return np.asarray(root_above(proved.layout.add_within_pairs(d.lengths(proved.vectors) ** 2)))


def right_side(proved: ProvedBasis, d: Unscaling) -> EnclosedSide:
    x, length = proved.decoupling.steps, complex_lengths(proved, d)
    moved, unknown = length @ abs1(x.centre), length @ x.radius
    # V is rounded by 3u and the sum by u. In pairs, a stored step is the sum of two complex ones.
    error = unknown + 2 * product_error(len(length)) * moved + 4 * UNIT_ROUNDOFF * length
    columns = proved.vectors + proved.vectors @ proved.steps
    return EnclosedSide(columns, up(error), up(length + moved + unknown))


def _neumann_bound(x: Array, p: Array, y: Array, contraction: float) -> Array:
    """At least every z >= 0 with z <= x + P z, given P y <= contraction y for a positive y."""
    z: Array = up(y * (up((x / y).max()) / (1 - contraction)))
    for _ in range(_SHARPENINGS):
        z = up(x + p @ z)
    return z


def left_side(proved: ProvedBasis, d: Unscaling, wanted: bool) -> EnclosedSide:
    """The columns are the adjoints of the rows. Unless they are wanted, only the lengths count.

    With G = I - Y U,   U^-1 = Y + G Y + G G U^-1   and   (I + X)^-1 = I - X + X X (I + X)^-1.
    """
    basis, defect, decoupling = proved.basis, proved.defect, proved.decoupling
    n, dual = len(basis.values), basis.dual.rounded()
    y = up(np.ldexp(d.lengths(dual), basis.dual_exponents))

    def of_complex_rows(x: Array) -> Array:
        """A complex row is (a - i b) / 2 for the stored rows a and b."""
        return np.asarray(up((x + x[proved.layout.partner]) / 2))

    g = abs1(defect.centre) + defect.radius
    exact = _neumann_bound(y, g, np.ones(n), proved.contraction)
    rows, steps = of_complex_rows(exact), abs1(decoupling.steps.centre)
    x = steps + decoupling.steps.radius
    length = _neumann_bound(rows, x, decoupling.scaling, decoupling.contraction)
    if not wanted:
        return EnclosedSide(dual, np.full(n, np.inf), length)

    first = of_complex_rows(5 * UNIT_ROUNDOFF * y + defect.radius @ y + g @ (g @ exact))
    near = rows + first  # at least the rows of Y + G Y as computed
    error = first + x @ first + decoupling.steps.radius @ near
    error += 4 * product_error(n) * (steps @ near) + x @ (x @ length)
    error[proved.layout.side != 0] *= 2  # a^H + i b^H is twice the row
    columns = scaled(dual, basis.dual_exponents)
    columns += columns @ adjoint(defect.centre)
    columns -= columns @ adjoint(proved.steps)
    return EnclosedSide(columns, up(error), length)


def condition_bounds(
    proved: ProvedBasis, right: Array, left: Array, exponent: int, norm: Array
) -> Array:
    """At least mu at the eigenvalue of each single column: |A|_F times the norm of the reduced
    resolvent, whose terms V_C (Lambda_C - lambda)^-1 Y_C come from the other groups.

    The products of the lengths of the vectors lack a factor 2^exponent. `norm` is at least |A|_F in
    the units of the round.
    """
    centres, radii = proved.centres, proved.radii
    lows = 4 * UNIT_ROUNDOFF * abs1(centres.low)
    distance = abs(centres - centres[:, None])
    gaps = down(distance) - up((radii + lows) + (radii + lows)[:, None])
    gaps = np.where((gaps > 2.0**-480) & (gaps < np.inf), gaps, 0)
    np.fill_diagonal(gaps, np.inf)
    weights, sizes = up(right * left), proved.is_single.astype(int)
    for group in proved.decoupling.groups:  # its first member stands for it
        y = proved.scaling[group]
        gaps[:, group[0]], sizes[group[0]] = gaps[:, group].min(axis=1), len(group)
        weights[group[0]] = up(up(right[group] @ y) * up((left[group] / y).max()))
    weights = up(scaled(weights, exponent))
    is_light = (sizes > 0) & (weights <= _HEAVY)
    is_heavy = (sizes > 0) & ~is_light
    light, heavy = ((weights / gaps).sum(axis=1, where=x) for x in (is_light, is_heavy))
    # Henrici's bound on the subspace of the heavy groups needs no basis of it.
    projector = 1 + weights.sum(where=is_light) + np.where(is_heavy, weights, 0)
    ratio, series = norm / gaps.min(axis=1, where=is_heavy, initial=np.inf), np.zeros(len(gaps))
    for _ in range(sizes.sum(where=is_heavy)):
        series = up((series + 1) * ratio)
    mu = up(norm * light + np.fmin(norm * heavy, projector * series))
    return np.where(proved.is_single & (mu < np.inf), mu, np.inf)
