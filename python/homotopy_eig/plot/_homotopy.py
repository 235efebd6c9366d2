"""Points on the paths of the solver's last homotopy, from the two halves to the whole matrix.

The solver takes long steps and keeps none. So the matrices of its homotopy are formed here, and
solved at as many points as a smooth curve needs. See docs/method.md.
"""

import itertools
from collections.abc import Callable

import numpy as np

from .._api.eig import homotopy_eigvals
from .._backends.python.homotopy.context import Context
from .._backends.python.homotopy.reduction import Reduction
from .._backends.python.linalg.balance import balance, scale_only
from .._backends.python.linalg.block_triangular import block_triangular_form
from .._numerics.rounding import scaled
from .._track import track
from .._types import Array

_FIRST_POINTS, _MOST_POINTS = 17, 200
# Points are added until no piece of a curve is longer than this part of the spectrum's width.
_LONGEST_PIECE = 0.01


def homotopy_paths(a: Array, hermitian: bool) -> tuple[Array, Array]:
    """s from 0 to 1, and the values there: a path in each column."""
    form = block_triangular_form(a)
    b = scale_only(a) if hermitian else balance(a, form)
    reduction = Reduction(b.matrix, form, False, False, Context(0))
    h = reduction.hessenberg
    if hermitian:
        subdiagonal = abs(h.diagonal(-1))
        h = np.diag(h.diagonal().real) + np.diag(subdiagonal, 1) + np.diag(subdiagonal, -1)
    missing = np.zeros_like(h)  # what the start matrix lacks
    for block in reduction.unreduced_blocks:
        if (size := block.stop - block.start) > 1:
            k = block.start + min(max(size // 4 * 2, 2), size - 1)
            where = np.s_[k - 1 : k + 1, k - 1 : k + 1] if hermitian else np.s_[k, k - 1]
            missing[where] = h[k, k - 1]

    def matrices(s: Array) -> Array:
        t = s if hermitian else s + 1j * s * (1 - s)
        stack: Array = (h - missing) + t[:, None, None] * missing
        return stack

    s, values = _sample(matrices)
    # The paths of a Hermitian matrix interlace, so that their order tells which is which.
    values = np.sort(values.real) if hermitian else track(matrices(s)).eigenvalues
    return s, scaled(values, b.exponent)


def _sample(matrices: Callable[[Array], Array]) -> tuple[Array, Array]:
    s = np.linspace(0, 1, _FIRST_POINTS)
    values = homotopy_eigvals(matrices(s))
    longest = _LONGEST_PIECE * max(np.ptp(values.real), np.ptp(values.imag))
    while len(s) < _MOST_POINTS:
        moves = [abs(p[:, None] - q).min(axis=0).max() for p, q in itertools.pairwise(values)]
        long = np.flatnonzero(np.array(moves) > longest)[: _MOST_POINTS - len(s)]
        if not long.size:
            break
        middles = (s[long] + s[long + 1]) / 2
        values = np.insert(values, long + 1, homotopy_eigvals(matrices(middles)), axis=0)
        s = np.insert(s, long + 1, middles)
    return s, values
