"""Which eigenvalues have a derivative, alone or as a group.

Under a change t dA, the k copies of a semisimple eigenvalue move by t times the eigenvalues of
their block of M. That is not linear in dA, but their sum is, and so is every smooth symmetric
function of them to first order. The copies of a defective eigenvalue move by a root of t.
"""

from collections.abc import Callable

import numpy as np

from .._types import Array

NO_GROUP = -1
_ROUNDINGS = 32  # a residual of this many times sqrt(n) eps counts as zero


def with_groups(solve: Callable[..., dict[str, Array]], *inputs: Array) -> dict[str, Array]:
    """Adds "group": the cluster's label for a simple or semisimple eigenvalue, else NO_GROUP."""
    parts = solve(*inputs)
    if "group" in parts:  # the solver of another kind of problem has found them
        return parts
    w, certified, cluster = parts["w"], parts["certified"], parts["cluster"]
    finite = np.isfinite(w).all(axis=-1, keepdims=True)
    group = np.where(certified & finite, cluster, NO_GROUP).astype(np.int32)
    doubtful = ~certified & finite & np.isfinite(parts["basis_radius"])
    for index in map(tuple, np.argwhere(doubtful.any(axis=-1))):
        matrices = [x[index].astype(complex) for x in inputs]
        for label in np.unique(cluster[index][doubtful[index]]):
            own = cluster[index] == label
            if _is_semisimple(matrices, w[index][own], parts["basis"][index][:, own]):
                group[index][own] = label
    return {**parts, "group": group}


@np.errstate(all="ignore")
def _is_semisimple(matrices: list[Array], w: Array, basis: Array) -> bool:
    """Whether all of the subspace belongs to one eigenvalue, as far as this precision tells."""
    limit = _ROUNDINGS * np.sqrt(len(basis)) * np.finfo(w.dtype).eps
    q = np.linalg.qr(basis.astype(complex))[0]
    a, centre = matrices[0], w.astype(complex).mean()
    shift = centre * (matrices[1] if len(matrices) == 2 else np.eye(len(a)))
    size = max(abs(a).sum(axis=1).max(), abs(shift).sum(axis=1).max())
    return bool(abs((a - shift) @ q).max() <= limit * size)
