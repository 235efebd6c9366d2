"""An orthonormal basis for a group whose vectors are nearly parallel. The long vectors are combined
by triangular matrices of doubles, and the exact ones by the same. See docs/rounds.md, "Vectors"."""

from dataclasses import replace

import numpy as np

from ...._numerics.rounding import UNIT_ROUNDOFF, norm_above, product_error, up
from ...._types import Array
from ..basis.long_basis import Basis, guard_bits
from ..linalg.cholesky import inverse_cholesky
from ..linalg.long_matrix import LEAST_UNIT, Long, long_sum
from ..linalg.long_product import Work, long_product
from ..linalg.types import abs1, adjoint, largest_part
from ..result import Result
from .long_similarity import Ball
from .proved_basis import ProvedBasis
from .subspaces import Unscaling, complex_lengths

_LARGEST_INVERSE = 1e3
_MOST_PASSES = 48  # each takes some six digits off the condition


def _size(c: Array | None) -> float:
    return np.inf if c is None else float(largest_part(c).max())


_LARGEST_COMBINATION = 1e6  # two passes then leave only rounding


def are_independent(x: Array) -> bool:
    """Whether columns of length 1 are far enough from dependence to serve as a basis."""
    return _size(inverse_cholesky(adjoint(x) @ x)) <= _LARGEST_INVERSE


def straighten(r: Result, group: Array) -> None:
    """Makes a cluster's columns of the basis, which have length 1, orthonormal as far as doubles
    can. The exact ones take the same combinations."""
    none = Unscaling(np.zeros(len(r.basis), dtype=int))
    for _ in range(2):
        x = r.basis[:, group]
        c = inverse_cholesky(adjoint(x) @ x)
        if c is None or largest_part(c).max() > _LARGEST_COMBINATION:
            return
        x, radius = none.publish(
            x @ c, up((r.basis_radius[group] + product_error(len(c))) @ abs1(c))
        )
        if not np.isfinite(radius).all():
            return
        r.basis[:, group], r.basis_radius[group] = x, radius


def complex_vectors(basis: Basis) -> Long:
    """V with the complex vectors of a real problem, exactly."""
    return replace(basis.vectors, digits=basis.layout.load_vectors(basis.vectors.digits))


def orthonormal_basis(
    proved: ProvedBasis, v: Long, group: Array, d: Unscaling, work: Work
) -> Ball | None:
    """Columns that are orthonormal after scaling, and a bound on the distance of each from the
    group's invariant subspace. None if the passes do not end. `v` is from complex_vectors."""
    n, k, x = len(proved.vectors), len(group), proved.decoupling.steps
    least = max(-(proved.basis.condition_bits + 64 + guard_bits(n)), LEAST_UNIT)
    column_of_ones = norm_above(d.above)
    own = np.zeros((n, k), dtype=complex)
    own[group, np.arange(k)] = 1
    error = complex_lengths(proved, d) @ x.radius[:, group]
    columns = long_product(v, long_sum([own, x.centre[:, group]], v.width, least), least, work)
    done = False
    for _ in range(_MOST_PASSES):
        error, columns.error = up(error + columns.error * column_of_ones), 0.0
        rounded = columns.rounded()
        lengths = d.lengths(rounded)
        if done:
            return Ball(rounded, up(error + 3 * UNIT_ROUNDOFF * lengths))
        unit = d.above * rounded / lengths
        gram = adjoint(unit) @ unit
        c = inverse_cholesky(gram)
        done = _size(c) < 4
        if _size(c) > 1e6:
            c = inverse_cholesky(gram + 2.0**-46 * k * np.eye(k))
        if c is None or not _size(c := c / lengths[:, None]) <= 2.0**200:
            break
        error = error @ abs1(c)
        columns = long_product(columns, long_sum([c], v.width, least), least, work)
    return None
