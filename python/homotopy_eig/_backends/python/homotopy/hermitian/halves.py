"""The eigenpairs of real symmetric tridiagonal matrices, from those of their halves (Cuppen).

With the middle subdiagonal entry b, T = diag(T1, T2) + |b| u u^T for u = e_last + sign(b) e_first.
In the eigenvectors of the halves that is D + rho z z^T, and the homotopy is D + t rho z z^T.
The paths of all blocks at one depth are followed together.
"""

import math
from typing import NamedTuple

import numpy as np

from ....._types import Array
from ..context import Context
from .deflation import deflate
from .rank_one_vectors import rank_one_vectors
from .secular import secular_roots


class Tridiagonal(NamedTuple):
    diagonal: Array
    subdiagonal: Array


class Pairs(NamedTuple):
    values: Array  # ascending
    vectors: Array  # only their first and last rows, if no vectors are wanted


def tridiagonal_eigenpairs(
    blocks: list[Tridiagonal], vectors: bool, context: Context
) -> list[Pairs]:
    large = [t for t in blocks if len(t.diagonal) > 2]
    if not large:
        return [_leaf_eigenpairs(t) for t in blocks]
    halves = tridiagonal_eigenpairs([half for t in large for half in _tear(t)], vectors, context)
    joins = [_Join(t, halves[2 * k], halves[2 * k + 1], vectors) for k, t in enumerate(large)]
    roots = secular_roots([join.poles for join in joins], [join.z**2 for join in joins], context)
    joined = (join.finish(*ends) for join, ends in zip(joins, roots, strict=True))
    return [next(joined) if len(t.diagonal) > 2 else _leaf_eigenpairs(t) for t in blocks]


def _tear(t: Tridiagonal) -> tuple[Tridiagonal, Tridiagonal]:
    k = max(len(t.diagonal) // 4 * 2, 2)  # even, so that the leaves have order 2
    torn = t.diagonal.copy()
    torn[k - 1 : k + 1] -= abs(t.subdiagonal[k - 1])
    return Tridiagonal(torn[:k], t.subdiagonal[: k - 1]), Tridiagonal(torn[k:], t.subdiagonal[k:])


class _Join:
    """Leaves diag(poles) + z z^T to be solved, for the paths that move."""

    def __init__(self, t: Tridiagonal, upper: Pairs, lower: Pairs, vectors: bool) -> None:
        (d1, q1), (d2, q2) = upper, lower
        k, b = len(d1), float(t.subdiagonal[len(d1) - 1])
        d, z = np.concatenate([d1, d2]), np.concatenate([q1[-1], math.copysign(1, b) * q2[0]])
        if not vectors:
            q1, q2 = q1[:1], q2[-1:]
        self.q = np.zeros((len(q1) + len(q2), len(d)))
        self.q[: len(q1), :k], self.q[len(q1) :, k:] = q1, q2
        # In these units nothing underflows, however small this part of a graded matrix is.
        self.exponent = math.frexp(max(abs(d).max(), abs(b)))[1]
        self.d, rho = np.ldexp(d, -self.exponent), math.ldexp(abs(b), -self.exponent)
        self.moving = deflate(self.d, z, rho, self.q)
        self.poles, self.z = self.d[self.moving], math.sqrt(rho) * z[self.moving]

    def finish(self, origin: Array, offset: Array) -> Pairs:
        d, q, moving = self.d, self.q, self.moving
        d[moving] = origin + offset
        q[:, moving] = q[:, moving] @ rank_one_vectors(self.poles, self.z, origin, offset)
        order = d.argsort(kind="stable")
        return Pairs(np.ldexp(d[order], self.exponent), q[:, order])


def _leaf_eigenpairs(t: Tridiagonal) -> Pairs:
    """For order 1 and 2 the paths are known in closed form."""
    if len(t.diagonal) == 1:
        return Pairs(t.diagonal, np.ones((1, 1)))
    (first, second), b = t.diagonal.tolist(), float(t.subdiagonal[0])
    gap = second - first
    tangent = 2 * b / (gap + math.copysign(math.hypot(gap, 2 * b), gap)) if b else 0.0
    cosine = 1 / math.hypot(1, tangent)
    values = np.array([first - tangent * b, second + tangent * b])
    q = np.array([[cosine, tangent * cosine], [-tangent * cosine, cosine]])
    return Pairs(values, q) if values[0] <= values[1] else Pairs(values[::-1], q[:, ::-1])
