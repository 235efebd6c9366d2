"""One-sided bounds on the number of negative eigenvalues. See "The count" in the docs."""

from enum import IntEnum

import numpy as np
import scipy.sparse as sp

from .._numerics.rounding import UNIT_ROUNDOFF, down, product_error, up
from .._types import Array
from .factors import factor, require_factors
from .hermitian import Hermitian, Sparse, with_entries
from .policy import COUNT_ROUNDINGS, COUNT_TRIES

# While the factors stay below the first, the second covers all that underflow does to an entry.
_LARGEST, UNDERFLOW = 2.0**300, 2.0**-600
_STRIP = 2**21  # entries of a factor whose copies are held at once


class Bound(IntEnum):
    AT_MOST = 1  # so many eigenvalues are negative or zero
    AT_LEAST = -1  # so many are negative


def dominance(a: Hermitian) -> Array:
    """Each Gershgorin disc is at least this far from 0, where that is positive."""
    diagonal = a.values.diagonal().real
    others = abs(a.values - sp.diags_array(diagonal)).sum(axis=1) + a.error.sum(axis=1)
    return np.asarray(down(down(abs(diagonal)) - up(others, floor=UNDERFLOW)))


@np.errstate(all="ignore")
def count_negative(a: Hermitian, bound: Bound, margin: float) -> int | None:
    """The bound, or None. It is sharp if no eigenvalue is within about `margin` of 0.

    If A - T = L D L^H + E with -T < E < T, then A > L D L^H. Sylvester's law counts for that.
    """
    if (dominance(a) > 0).all():
        return int(np.count_nonzero(a.values.diagonal().real < 0))
    require_factors(a.values, copies=2)
    sums = abs(a.values).sum(axis=1)
    t = margin + COUNT_ROUNDINGS * UNIT_ROUNDOFF * sums + 2 * a.error.sum(axis=1)
    for _ in range(COUNT_TRIES):
        weights = np.sqrt(t.min() / t)
        found = _factor_with_error(a.values - sp.diags_array(int(bound) * t), weights)
        if found is None:  # a pivot was 0, which another T avoids
            t = 3 * t
            continue
        negative, error = found
        error += a.error @ weights + 2 * UNIT_ROUNDOFF * (sums + t) * weights
        needed = up((error + UNDERFLOW) / weights)
        if (needed < t).all():
            return negative
        if not np.isfinite(needed).all():
            break
        t = np.maximum(t, 4 * needed)
    return None


def _factor_with_error(a: Sparse, weights: Array) -> tuple[int, Array] | None:
    """The negative pivots, and |L| (gamma |U| + |U - D L^H|) times the weights."""
    factors = factor(a, on_diagonal=True)
    if factors is None or not np.array_equal(factors.perm_r, factors.perm_c):
        return None
    places, columns, upper = factors.perm_c.copy(), factors.L.T, factors.U
    del factors
    pivots, n = upper.diagonal().real, len(places)
    upper = upper.tocsr()
    p = np.empty(n)
    p[places] = weights
    rounding, asymmetry, terms = np.zeros((3, n))
    edges = np.searchsorted(upper.indptr, np.arange(_STRIP, upper.nnz, _STRIP)).tolist()
    for start, stop in zip([0, *edges], [*edges, n], strict=True):
        u, transposed = _rows(upper, start, stop), _rows(columns, start, stop)
        size_of_u, size_of_l = (with_entries(x, abs(x.data)) for x in (u, transposed))
        if not all(x.data.max(initial=0) < _LARGEST for x in (size_of_u, size_of_l)):
            return None
        mirrored = (
            np.repeat(pivots[start:stop], np.diff(transposed.indptr)) * transposed.data.conj()
        )
        difference = u - with_entries(transposed, mirrored)
        rounding += size_of_l.T @ (size_of_u @ p)
        asymmetry += size_of_l.T @ (with_entries(difference, abs(difference.data)) @ p)
        terms += np.bincount(transposed.indices, minlength=n)
    if not pivots.all():
        return None
    # The product D L^H is rounded too, by u (|U| + |U - D L^H|): one more term, and `up`.
    error = product_error(1) * rounding + 3 * UNIT_ROUNDOFF * terms * rounding + asymmetry
    return int(np.count_nonzero(pivots < 0)), error[places]


def _rows(a: Sparse, start: int, stop: int) -> Sparse:
    """Faster than a slice, which looks at each entry."""
    part = slice(a.indptr[start], a.indptr[stop])
    arrays = a.data[part], a.indices[part], a.indptr[start : stop + 1] - a.indptr[start]
    return sp.csr_array(arrays, shape=(stop - start, a.shape[1]))
