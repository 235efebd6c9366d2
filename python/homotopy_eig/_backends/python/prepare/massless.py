"""Freedoms whose rows of B are 0 follow the others at once, and are condensed out.

With T = [I; -Y] for any Y, and F the massless rows of A T, the Schur complement is
T^H A T - F^H A_zz^-1 F, and the exact Y is A_zz^-1 F away. See docs/hermitian.md.
"""

import numpy as np

from ...._input.operand import Operand
from ...._numerics.rounding import norm_above, up
from ...._types import Array
from ...interface import Status
from ..linalg.equilibrate import Scaling
from ..linalg.inverse import approximate_inverse
from ..linalg.types import largest_part
from ..problem import Problem, sizes_of
from ..result import UnsolvedError
from .congruence import Congruence, LongProducts, row_errors
from .coordinates import mass_levels, scale_entries


def _levels(a: Operand, b: Operand, massless: Array) -> Array:
    """Masses near 1, and then massless stiffnesses near the largest of the others."""
    sizes, levels, top = sizes_of(a), np.zeros(len(massless), dtype=int), 0
    massive = np.ix_(~massless, ~massless)
    if not massless.all():
        levels[~massless] = mass_levels(b.values[massive])
    if sizes[massive].any():
        top = (np.frexp(sizes)[1] + levels + levels[:, None])[massive][sizes[massive] > 0].max()
    own = sizes[np.ix_(massless, massless)]
    own = np.where(own.diagonal() > 0, own.diagonal(), own.max(axis=0))
    levels[massless] = (top - np.frexp(own)[1]) // 2
    return levels


def condensed(a: Operand, b: Operand, massless: Array, bits: int) -> Congruence | None:
    """None if every freedom is massless. Raises UnsolvedError unless A_zz is proved invertible."""
    levels, n = _levels(a, b, massless), len(massless)
    (a, exponent), (b, mass_exponent) = (scale_entries(x, Scaling(levels, levels)) for x in (a, b))
    block, products = a.at(np.ix_(massless, massless)), LongProducts(n, bits)
    inverse = approximate_inverse(block.values)
    if inverse is None or not largest_part(inverse).max() < 2.0**60:
        raise UnsolvedError(Status.SINGULAR)
    inverse = products.shortened(inverse)
    near_one = products.times(products.of(Operand(inverse)), products.of(block))
    defect = up(
        norm_above(near_one.rounded() - np.eye(len(inverse))) + norm_above(row_errors(near_one))
    )
    t = np.eye(n, dtype=a.values.dtype)[:, ~massless]
    for _ in range(2):  # an explicit inverse leaves a residual of the size of the condition
        t[massless] -= inverse @ (a.values[massless] @ t)
    if not (defect < 0.5 and largest_part(t).max(initial=0) < 2.0**50):
        raise UnsolvedError(Status.SINGULAR)
    if massless.all():
        return None
    t, inverse_norm = products.shortened(t), up(norm_above(inverse) / (1 - defect))
    long_t = products.of(Operand(t))
    at = products.times(products.of(a), long_t)
    columns = norm_above(at.rounded()[massless], 0) + at.error * np.sqrt(n)  # of F, at least
    schur = products.times(long_t, at, conjugate=True)
    left = products.hermitian(schur, inverse_norm * np.outer(columns, columns))
    pencil, error = (
        Problem(left, b.at(np.ix_(~massless, ~massless))),
        up(inverse_norm * norm_above(columns)),
    )
    return Congruence(pencil, t, massless * error, levels, exponent - mass_exponent, mass_exponent)
