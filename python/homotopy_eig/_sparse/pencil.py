"""The pencil in the coordinates of the search and the proof: powers of two, and so exact."""

from typing import NamedTuple

import numpy as np

from .._numerics.rounding import UNIT_ROUNDOFF, scaled
from .._types import Array
from .hermitian import Hermitian, Sparse, identity, rows_of, with_entries
from .policy import ABSOLUTE_GOAL, COUNT_ROUNDINGS, RELATIVE_GOAL


class Pencil(NamedTuple):
    """2^-exponent D K D and D M D for D = diag(2^scales). K is below 1, and M's diagonal near 1."""

    stiffness: Hermitian
    mass: Hermitian
    has_mass: Array
    scales: Array
    exponent: int
    typical: float  # the median sum of a row of |K|: a norm that a few stiff springs do not change

    @property
    def order(self) -> int:
        return len(self.has_mass)

    @property
    def finite(self) -> int:
        """The number of finite eigenvalues, if K is regular on the massless rows."""
        return int(np.count_nonzero(self.has_mass))

    @property
    def dtype(self) -> np.dtype[np.inexact]:
        return np.result_type(self.stiffness.values.dtype, self.mass.values.dtype)

    def goal(self, w: Array) -> Array:
        return np.asarray(np.maximum(RELATIVE_GOAL * abs(w), ABSOLUTE_GOAL * self.typical))

    def resolution(self, point: float) -> float:
        """About the least distance from this point at which a count tells an eigenvalue's side."""
        return 4 * COUNT_ROUNDINGS * UNIT_ROUNDOFF * (self.typical + abs(point))


def not_definite() -> np.linalg.LinAlgError:
    return np.linalg.LinAlgError(
        "the mass matrix must be positive definite but for rows of zeros, and it is not, or is "
        "too near a singular one. If the other matrix is definite, swap the two"
    )


def scaled_pencil(stiffness: Hermitian, mass: Hermitian | None) -> Pencil:
    mass = identity(stiffness.order) if mass is None else mass
    diagonal = mass.values.diagonal().real
    has_mass = diagonal > 0
    if (np.diff(mass.values.indptr) + np.diff(mass.error.indptr))[~has_mass].any():
        raise not_definite()
    scales = -(np.frexp(diagonal)[1] // 2).astype(np.int64)
    if not has_mass.all():
        scales = _with_massless(stiffness.values, has_mass, scales)
    exponents = _exponents(stiffness.values, scales)
    exponent = int(exponents.max()) if len(exponents) else 0
    stiffness = Hermitian(*(_congruent(x, scales, exponent) for x in stiffness))
    mass = Hermitian(*(_congruent(x, scales, 0) for x in mass))
    if (abs(mass.values.data) >= 2).any():  # then it exceeds the diagonal
        raise not_definite()
    sums = abs(stiffness.values).sum(axis=1)
    typical = float(np.median(sums[sums > 0])) if sums.any() else 1.0
    return Pencil(stiffness, mass, has_mass, scales, exponent, typical)


def _exponents(a: Sparse, scales: Array) -> Array:
    return np.asarray(np.frexp(abs(a.data))[1] + scales[rows_of(a)] + scales[a.indices])


def _with_massless(k: Sparse, has_mass: Array, scales: Array) -> Array:
    """A massless row gets the median size of the others: its diagonal, or else its largest."""
    rows, diagonal = rows_of(k), k.diagonal().real
    is_hollow = ~has_mass & (diagonal == 0)
    scales = np.where(has_mass, scales, int(np.median(scales[has_mass])) if has_mass.any() else 0)
    level = _level(k, has_mass, scales)
    scales = np.where(has_mass | is_hollow, scales, (level - np.frexp(diagonal)[1]) // 2)
    largest = np.full(len(scales), -np.inf)
    np.maximum.at(largest, rows, _exponents(k, scales))
    is_moved = is_hollow & (largest > -np.inf)
    return np.where(is_moved, scales + level - largest, scales).astype(np.int64)


def _level(k: Sparse, has_mass: Array, scales: Array) -> int:
    """The median exponent of the rows with mass, once the others are condensed into them."""
    rows, exponents, diagonal = rows_of(k), _exponents(k, scales), k.diagonal().real
    pivots = (np.frexp(diagonal)[1] + 2 * scales)[k.indices]
    terms = np.where(has_mass[k.indices], exponents, 2 * exponents - pivots)
    counts = has_mass[rows] & (has_mass | (diagonal != 0))[k.indices]
    largest = np.full(len(scales), -np.inf)
    np.maximum.at(largest, rows[counts], terms[counts])
    sizes = largest[largest > -np.inf] if counts.any() else exponents
    return int(np.median(sizes)) if len(sizes) else 0


def _congruent(a: Sparse, scales: Array, exponent: int) -> Sparse:
    if not a.nnz:
        return a
    return with_entries(a, scaled(a.data, scales[rows_of(a)] + scales[a.indices] - exponent))
