"""The small eigenpairs of a graded Hermitian matrix. See docs/hermitian.md, "Graded matrices".

One pass gives them at the scale of the norm. But products with such a matrix err at the scale of
its parts, so Newton's step away from the larger pairs, and the homotopy on what is left, do better.
"""

import numpy as np

from ...._numerics.rounding import scaled
from ...._types import Array
from ..homotopy.context import Context
from ..homotopy.hermitian.solve import solve_hermitian
from ..linalg.eigenpairs import Eigenpairs
from ..linalg.types import adjoint
from ..policy import SMALL_VALUE

_SHORT = 1e-6  # a longer step comes from noise, and would spoil the orthogonality


def resolve_small_pairs(a: Array, pairs: Eigenpairs, context: Context) -> Eigenpairs:
    """For orthonormal vectors."""
    w, v = pairs.values.real.copy(), pairs.vectors.copy()
    limit = SMALL_VALUE * abs(w).max()
    while (small := abs(w) < limit).any():
        others, x, z = v[:, ~small], v[:, small], w[~small, None]
        steps = adjoint(others) @ (a @ x) / (z - w[small])
        x = x - others @ np.where((abs(z) > 2 * abs(w[small])) & (abs(steps) < _SHORT), steps, 0)
        m = adjoint(x) @ (a @ x)
        b, values, mix = solve_hermitian((m + adjoint(m)) / 2, True, context)
        assert mix is not None
        w[small], v[:, small] = (
            scaled(values.real, b.exponent),
            x @ (mix.real if np.isrealobj(a) else mix),
        )
        # The values may have grown, and the limit must fall.
        limit = SMALL_VALUE * min(limit, abs(w[small]).max())
    return Eigenpairs(w + 0j, v)
