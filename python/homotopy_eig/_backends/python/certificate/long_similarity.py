"""Proves that U = B V is invertible, and encloses E in U^-1 A V = diag(w) + E entry by entry. With
G = I - Y U and F = Y (A V - U W),

    E = F + G F + G G E.

See docs/rounds.md, "The similarity".
"""

from typing import NamedTuple

import numpy as np

from ...._input.operand import Operand
from ...._numerics.rounding import UNIT_ROUNDOFF, product_error, rounds_to_nearest, scaled, up
from ...._types import Array
from ..basis.long_basis import Basis, guard_bits, improve_dual
from ..linalg.inverse import Noise
from ..linalg.long_matrix import LEAST_UNIT, Long, long_sum
from ..linalg.long_product import Work, long_product, long_residual
from ..linalg.types import abs1, exponent_of, largest_part
from ..problem import Problem

_MOST_PASSES = 12
_SMALL_DEFECT = 2.0**-10


class Ball(NamedTuple):
    """A matrix, and at least the distance of each entry from the exact one."""

    centre: Array
    radius: Array


class LongSimilarity(NamedTuple):
    """In the stored coordinates."""

    basis: Basis  # with Y improved
    coupling: Ball  # E
    defect: Ball  # G
    contraction: float  # at least the sum of |G| along each row
    blur: Array | None  # the part of the radius of E that uncertain input causes
    images: Array | None  # U, roughly, unless it is V


class Accuracy(NamedTuple):
    """How exact the long products are."""

    coupling: int  # E errs by about 2^-coupling
    defect: int  # G errs by about 2^-defect
    wanted_defect: float  # Y is improved while the rows of |G| sum to more


def enclose_long_similarity(
    problem: Problem, basis: Basis, accuracy: Accuracy, work: Work, noise: Noise
) -> LongSimilarity | None:
    """Improves Y as far as the proof needs. None if U cannot be proved invertible."""
    (a, b), v, values = problem, basis.vectors, basis.values
    if not (rounds_to_nearest() and np.array_equal(basis.layout.mirrored(values), values)):
        return None
    n, guard = len(values), guard_bits(len(values))
    value_bits = max(exponent_of(largest_part(values).max()), 0)

    def least(bits: int) -> int:
        return max(-(basis.condition_bits + bits + guard), LEAST_UNIT)

    def times_vectors(x: Operand, unit: int) -> Long:
        return long_product(long_sum([*x.tails, x.values], v.width, unit), v, unit, work)

    u, image_unit = v, 0
    for done in range(_MOST_PASSES + 1):
        unit = least(max(accuracy.coupling + value_bits, accuracy.defect))
        if b is not None and unit < image_unit:
            image_unit = max(unit - v.width * (done > 0), LEAST_UNIT)
            u = times_vectors(b, image_unit)
        near_identity, g_radius = _dual_times(basis, u, least(accuracy.defect) + guard // 2, work)
        g = np.eye(n) - near_identity
        if abs1(g).sum(axis=1).max() <= (_SMALL_DEFECT if done else accuracy.wanted_defect):
            break
        if done == _MOST_PASSES or not np.isfinite(g).all():
            return None
        better = improve_dual(basis, near_identity, accuracy.defect + guard, work, noise)
        if better is None:
            return None
        basis = better
    unit = least(accuracy.coupling)
    residual = long_residual(times_vectors(a, unit), u, values, basis.layout, unit)
    f, f_radius = _dual_times(basis, residual, unit + guard // 2, work)
    del residual
    blur = None
    if any(x is not None and x.error is not None for x in problem):
        blur, of_defect = _blur(problem, basis)
        f_radius, g_radius = f_radius + blur, g_radius + of_defect

    # The subtraction from I, and the product G F, err by at most gamma |G|.
    g_radius += product_error(n) * abs1(g)
    own_error, other_errors = _diagonal_and_rest(g_radius)
    own, others = _diagonal_and_rest(abs1(g) + g_radius)
    if not (alpha := up(own + others).max()) < 0.5:
        return None
    e, error, size = f + g @ f, f_radius.max(axis=0), abs1(f).max(axis=0)
    # No entry of a column of E is above (size + error) / (1 - alpha).
    second_order = error + 3 * alpha * (size + error) / (1 - alpha)
    radius = up(
        (1 + 2 * own) * f_radius
        + (own_error + 2 * own * own) * abs1(f)
        + other_errors * size
        + others * second_order
        + UNIT_ROUNDOFF * abs1(e)
    )
    if not np.isfinite(radius).all():
        return None
    images = None if b is None else u.rounded()
    return LongSimilarity(basis, Ball(e, radius), Ball(g, g_radius), alpha, blur, images)


def _diagonal_and_rest(x: Array) -> tuple[Array, Array]:
    """The diagonal entry of each row, and at least the sum of the others, as columns."""
    rest = x.copy()
    np.fill_diagonal(rest, 0)
    return x.diagonal()[:, None], up(rest.sum(axis=1, keepdims=True))


def _dual_times(basis: Basis, x: Long, least: int, work: Work) -> Ball:
    """Y X, with the errors of the long product and of its rounding."""
    z = long_product(basis.dual, x, least, work, conjugate=True)
    exponents = basis.dual_exponents[:, None]
    centre = scaled(z.rounded(), exponents)
    rows = up(np.ldexp(z.error + 2.0**-1000 * (1 + z.size()), exponents))
    return Ball(centre, 3 * UNIT_ROUNDOFF * abs1(centre) + rows)


def _blur(problem: Problem, basis: Basis) -> tuple[Array, Array]:
    """What the radii of A and B add to the radii of F and of G."""
    v = abs1(basis.vectors.rounded()) + 2.0**-1000
    y = scaled(abs1(basis.dual.rounded()) + 2.0**-1000, basis.dual_exponents).T
    of_a, of_b = (
        np.zeros_like(v) if x is None or x.error is None else up(y @ (x.error @ v + 2.0**-1000))
        for x in problem
    )
    w = basis.values
    return of_a + of_b * abs(w.real) + of_b[:, basis.layout.partner] * abs(w.imag), of_b
