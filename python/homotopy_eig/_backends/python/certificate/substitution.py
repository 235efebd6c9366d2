"""Radii for the vectors of a permuted triangular matrix, each whatever the others are.

The eigenvector of t_jj with the given entry j is 0 below it. Above, it differs from the given x by
at most e, with |t_ii - t_jj| e_i = |r_i| + sum_{i < k < j} |t_ik| e_k and r = (T - t_jj) x.
See docs/rounds.md, "Patterns".
"""

import numpy as np

from ...._numerics.pairs import unit_scale
from ...._numerics.product import multiply
from ...._numerics.rounding import (
    UNDERFLOW_FLOOR,
    down,
    norm_above,
    product_error,
    rounds_to_nearest,
    up,
)
from ...._types import Array
from ..linalg.types import abs1
from ..result import Result
from .labels import cluster_sizes


def bound_by_substitution(a: Array, order: Array, r: Result) -> None:
    """For the certified values of `r` that are exact. `order` makes A upper triangular."""
    is_own = a.diagonal()[order, None] == r.eigenvalues
    exact = (cluster_sizes(r.cluster) == 1) & (r.eigenvalue_radius == 0) & is_own.any(axis=0)
    if not (exact.any() and rounds_to_nearest()):
        return
    columns, t = np.flatnonzero(exact), unit_scale(a[np.ix_(order, order)])[0]
    j, rows = is_own[:, columns].argmax(axis=0), np.arange(len(a))[:, None]
    given = r.eigenvectors[np.ix_(order, columns)]
    x, gaps = np.where(rows <= j, given, 0), t.diagonal()[:, None] - t.diagonal()[j]
    above = np.triu(t, 1)
    size, least = abs1(above), np.maximum(down(abs(gaps)) - UNDERFLOW_FLOOR, 0)
    terms = abs(multiply(above, x) + gaps * x) + UNDERFLOW_FLOOR
    terms += product_error(len(a)) * (size @ abs(x) + abs(gaps * x))
    error = np.zeros(x.shape)
    for i in reversed(range(len(a))):  # an error of 1 is as useless as any larger one
        error[i] = np.where(i < j, np.fmin(up((terms[i] + size[i] @ error) / least[i]), 1), 0)
    radius = norm_above(np.where(rows <= j, error, abs(given)), 0)
    better = radius < np.minimum(0.5, r.eigenvector_radius[columns])  # 0 is no eigenvector
    better &= abs(np.linalg.norm(given, axis=0) - 1) < 0.25
    columns = columns[better]
    r.eigenvector_radius[columns] = r.basis_radius[columns] = radius[better]
    if len(r.basis):
        r.basis[:, columns] = r.eigenvectors[:, columns]
