"""The tighter bounds of a Hermitian matrix, for real values in ascending order and Y = V^H.

See docs/certificate.md, "Hermitian matrices".
"""

import numpy as np

from ...._numerics.rounding import down, norm_above, up
from ...._types import Array
from .enclosure import Enclosure
from .similarity import Similarity


def tighten_hermitian(s: Similarity, v: Array, enclosure: Enclosure) -> None:
    """`v` is the basis before its Newton correction."""
    w, isolated = enclosure.values.real, enclosure.clearance > 0
    enclosure.shift.imag = 0  # which moves the centre nearer to every real number
    # The k-th eigenvalue is within |R| / sigma_min(V) of the k-th value (Kahan).
    least_singular2 = down(1 - s.defect)
    uniform = up(norm_above(s.residual) / np.sqrt(least_singular2))
    enclosure.radius[~isolated] = np.minimum(enclosure.radius[~isolated], uniform)
    moved = abs(enclosure.shift)
    radii = up(moved + enclosure.radius)  # about the values themselves
    beside, beside_radii = np.r_[-np.inf, w, np.inf], np.r_[0, radii, 0]

    def gap_beside(begin: Array, end: Array) -> Array:
        """From each value to the eigenvalues outside its run: the nearest are next to the run."""
        below = down(w - beside[begin]) - beside_radii[begin]
        above = down(beside[end + 1] - w) - beside_radii[end + 1]
        gap: Array = np.maximum(down(np.minimum(below, above)), 0)
        return gap

    # mu / |A|_F is the reciprocal of the distance to the next eigenvalue.
    index = np.arange(len(w))
    gap = np.maximum(gap_beside(index, index + 1) - radii, 0)
    enclosure.inverse_norm[:] = np.minimum(enclosure.inverse_norm, up(1 / gap))

    # The discs of a run surely overlap, so that it lies within one published cluster.
    apart = up(np.diff(w) + moved[:-1] + moved[1:]) > down(
        enclosure.radius[:-1] + enclosure.radius[1:]
    )
    run = np.r_[0, np.cumsum(apart)]
    first = np.flatnonzero(np.r_[True, apart, True])
    begin, end = first[run], first[run + 1]
    # The part of v_i outside the subspace of its run is at most |r_i| / gap (Davis and Kahan). The
    # parts inside are independent if those outside are smaller than sigma_min(V) together.
    outside = up(s.residual / gap_beside(begin, end))
    independent = up(np.bincount(run, outside**2))[run] < least_singular2
    chosen = (end - begin > 1) | ~isolated
    enclosure.basis[:, chosen] = v[:, chosen]
    enclosure.vector_error[chosen] = np.where(independent, outside, np.inf)[chosen]
