"""The invariant subspace of the eigenvalues in a region."""

from typing import NamedTuple

import numpy as np

from .._arrays import untraced
from .._input.one_matrix import one_matrix
from .._input.problem import as_problem
from .._regions import Disc, HalfPlane
from .._result import AccuracyWarning
from .._system.threads import limit_blas_for
from .._system.warn import warn
from .._types import AnyArray, Array, public
from .sides import require_region

_SIX_DIGITS = 1e-6


@public()
class Subspace(NamedTuple):
    """An invariant subspace of dimension k, or a right deflating one of a pencil.

    Attributes
    ----------
    basis : (n, k)
        Orthonormal columns.
    block : (k, k)
        ``a @ basis`` is about ``b @ basis @ block``. Nothing is proved of it.
    radius
        Proved: at least the sine of the largest angle between the span of `basis` and the true
        subspace. It is 1 where the proof fails.
    """

    basis: Array
    block: Array
    radius: float


def invariant_subspace(
    a: AnyArray, region: Disc | HalfPlane, b: AnyArray | None = None
) -> Subspace:
    """An orthonormal basis of the invariant subspace of the eigenvalues in a region, with a proof.

    It is right also where the eigenvectors are dependent.

    Parameters
    ----------
    a : (n, n) array_like
        A real or complex matrix.
    region : HalfPlane or Disc
        An eigenvalue that is exactly infinite is in none.
    b : (n, n) array_like, optional
        The right-hand matrix of a pencil.

    Returns
    -------
    Subspace
        NumPy arrays in double precision. They are real if the input is, and the region is symmetric
        about the real axis. A radius above 1e-6 gets an `AccuracyWarning`.

    Raises
    ------
    numpy.linalg.LinAlgError
        If an eigenvalue cannot be placed on one side of the edge, or the pencil is singular.
        A value that may or may not be infinite has no side of a half-plane: use a `Disc`.

    Examples
    --------
    >>> from homotopy_eig import HalfPlane, invariant_subspace
    >>> basis, block, radius = invariant_subspace([[-1, 1, 0], [0, -1, 1], [0, 0, 2]], HalfPlane())
    >>> basis.shape, float(block.trace().round(12)), radius < 1e-12
    ((3, 2), -2.0, True)
    """
    found: Subspace = untraced(_subspace)(a, region, b)
    return found


def _subspace(a: AnyArray, region: Disc | HalfPlane, b: AnyArray | None) -> Subspace:
    from .enclose_subspace import enclose_subspace, restricted  # few programs need these proofs

    require_region(region)
    given = one_matrix(a, exact=True), None if b is None else one_matrix(b, "b", exact=True)
    first, second = as_problem(*given).operands()
    if not first.values.size:
        return Subspace(first.values.copy(), first.values.copy(), 0.0)
    with limit_blas_for(first.shape[0]), np.errstate(all="ignore"):
        basis, radius = enclose_subspace(first, second, region)
        block = restricted(first.values, second and second.values, basis)
    if radius > _SIX_DIGITS:
        warn(
            f"the subspace is proved only to a radius of {radius:.1e}: it is ill-conditioned. An "
            "edge through a wider gap in the spectrum may help",
            AccuracyWarning,
        )
    return Subspace(basis, block, radius)
