"""Better pairs of a definite problem, in doubles: Newton's step between values that are apart, and
the homotopy on each group of close ones (after Ogita and Aishima). Nothing here needs a proof."""

import numpy as np

from ...._types import Array
from ..certificate.projection import Projection
from ..homotopy.context import Context
from ..linalg.cholesky import inverse_cholesky
from .regroup import solve_in_basis

_LONGEST_STEP = 1e-5  # the next step then restores the orthogonality


def improved_pairs(
    w: Array, v: Array, p: Projection, context: Context
) -> tuple[Array, Array] | None:
    """The values ascend. None if a group's vectors are dependent."""
    places = np.arange(len(w))
    farthest = np.maximum.accumulate((p.are_close(w, _LONGEST_STEP) * places).max(axis=1))
    groups = np.split(places, np.flatnonzero(farthest == places)[:-1] + 1)
    x, values = p.newton_steps(w), w + p.coupling.diagonal().real
    np.fill_diagonal(x, 1 / np.sqrt(1 + p.skew.diagonal().real))
    for group in (group for group in groups if len(group) > 1):
        inside, centre, identity = (
            np.ix_(group, group),
            w[group[len(group) // 2]],
            np.eye(len(group)),
        )
        gram = p.skew[inside] + identity
        block, root = p.coupling[inside] + gram * (w[group] - centre), inverse_cholesky(gram)
        if root is None or (found := solve_in_basis(block, root, context)) is None:
            return None
        x[inside] = identity
        values[group], x[:, group] = centre + found.values.real, x[:, group] @ found.vectors
    return values, v @ x
