"""How far a matrix is from having an eigenvalue on the edge of a region."""

import math
import numbers
from typing import NamedTuple

import numpy as np

from .._api.certify import as_radius
from .._arrays import to_host, untraced
from .._input.exact import to_exact
from .._input.one_matrix import one_matrix
from .._input.operand import Operand
from .._numerics.rounding import rounds_to_nearest
from .._regions import Disc, HalfPlane
from .._system.memory import require_memory
from .._system.threads import limit_blas_for
from .._types import AnyArray, Array, public
from .sides import require_region

_LEFT = HalfPlane()


@public()
class Margin(NamedTuple):
    """Proved bounds on the least perturbation that puts an eigenvalue on the edge of a region.

    Attributes
    ----------
    least
        No smaller perturbation does so.
    most
        One of this size or less does; inf if none was found.
    point
        About where on the edge that eigenvalue is; NaN if `most` is inf.
    """

    least: float
    most: float
    point: complex


def margin(
    a: AnyArray, region: Disc | HalfPlane = _LEFT, *, radius: AnyArray | None = None
) -> Margin:
    """Enclose the least perturbation of `a` that puts an eigenvalue on the edge of a region.

    For a stable system that is its distance to instability. The margin does not say on which side
    the eigenvalues are: `Certificate.count` does.

    Parameters
    ----------
    a : (n, n) array_like
        A real or complex matrix.
    region : HalfPlane or Disc
        The default is the left half-plane. ``Disc()`` is for a system in discrete time.
    radius : float or (n, n) array_like, optional
        The tolerances R of the entries. The margin is then the least t for which some E with
        ``abs(E) <= t * R`` does so, where E is real unless an entry of `a` has a complex type.
        ``least > 1`` proves that no matrix within the tolerances crosses the edge. The bounds may
        be far apart.

    Returns
    -------
    Margin
        Without `radius` it encloses the 2-norm of a complex perturbation, and `most` is within
        0.1% of `least` wherever that is above 1e-10 of the norm of `a`, or the call warns.

    Notes
    -----
    The warning comes for a tiny margin of a nearly defective matrix above order 48. `a` is one
    matrix of any array library, or of exact numbers.

    Examples
    --------
    >>> from homotopy_eig import margin
    >>> least, most, point = margin([[-1, 100], [0, -1]])
    >>> round(least, 4), round(most, 4), point
    (0.01, 0.01, 0j)
    >>> margin([[-1, 100], [0, -1]], radius=[[0.1, 10], [0, 0.1]]).least > 9
    True
    """
    found: Margin = untraced(_margin)(a, region, radius)
    return found


def _margin(a: AnyArray, region: Disc | HalfPlane, radius: AnyArray | None) -> Margin:
    from .enclose_margin import by_entries, in_norm  # with the proofs, which few programs need

    require_region(region)
    matrix = one_matrix(a, exact=True)
    n = len(matrix)
    tolerances = None if radius is None else as_radius(to_host(radius), matrix.shape)
    if not n or not rounds_to_nearest():
        return Margin(0.0 if n else math.inf, math.inf, complex(math.nan, math.nan))
    require_memory((2 * n, 2 * n), 2, certify=True)
    with limit_blas_for(n), np.errstate(all="ignore"):
        if tolerances is None:
            return Margin(*in_norm(to_exact(matrix), region))
        return Margin(*by_entries(_in_its_field(matrix), region, tolerances))


def _in_its_field(matrix: Array) -> Operand:
    """Complex if any entry has a complex type, since the errors then may be complex."""
    a = to_exact(matrix)
    if matrix.dtype.kind == "O" and any(map(_has_complex_type, matrix.flat)):
        return Operand(a.values.astype(complex), a.error, tuple(t.astype(complex) for t in a.tails))
    return a


def _has_complex_type(entry: object) -> bool:
    entry = entry[()] if isinstance(entry, np.ndarray) else entry
    is_complex = isinstance(entry, numbers.Complex) and not isinstance(entry, numbers.Real)
    return is_complex or hasattr(entry, "_mpc_") or type(entry).__name__ == "acb"
