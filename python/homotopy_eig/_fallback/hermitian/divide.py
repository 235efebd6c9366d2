"""The eigenpairs of a real symmetric tridiagonal matrix, from those of its halves (Cuppen).

With the middle subdiagonal entry b, T = diag(T1, T2) + |b| u u^T for u = e_last + sign(b) e_first.
In the eigenvectors of the halves that is D + rho z z^T, and the homotopy is D + t rho z z^T.
"""

import math

import numpy as np

from ..._types import Array
from ..context import Context
from .deflation import deflate
from .secular import rank_one_eigenpairs


def tridiagonal_eigenpairs(
    diagonal: Array, subdiagonal: Array, vectors: bool, context: Context
) -> tuple[Array, Array]:
    """Ascending values and their vectors, or only the first and last rows of these."""
    n = len(diagonal)
    if n <= 2:
        return _leaf_eigenpairs(diagonal, subdiagonal)
    k = max(n // 4 * 2, 2)  # even, so that the leaves have order 2
    b = float(subdiagonal[k - 1])
    torn = diagonal.copy()
    torn[k - 1 : k + 1] -= abs(b)
    d1, q1 = tridiagonal_eigenpairs(torn[:k], subdiagonal[: k - 1], vectors, context)
    d2, q2 = tridiagonal_eigenpairs(torn[k:], subdiagonal[k:], vectors, context)
    d, z = np.concatenate([d1, d2]), np.concatenate([q1[-1], math.copysign(1, b) * q2[0]])
    if not vectors:
        q1, q2 = q1[:1], q2[-1:]
    q = np.zeros((len(q1) + len(q2), n))
    q[: len(q1), :k], q[len(q1) :, k:] = q1, q2
    # In these units nothing underflows, however small this part of a graded matrix is.
    exponent = math.frexp(max(abs(d).max(), abs(b)))[1]
    d, rho = np.ldexp(d, -exponent), math.ldexp(abs(b), -exponent)
    moving = deflate(d, z, rho, q)
    if len(moving):
        d[moving], x = rank_one_eigenpairs(d[moving], math.sqrt(rho) * z[moving], context)
        q[:, moving] = q[:, moving] @ x
    order = d.argsort(kind="stable")
    return np.ldexp(d[order], exponent), q[:, order]


def _leaf_eigenpairs(diagonal: Array, subdiagonal: Array) -> tuple[Array, Array]:
    """For order 1 and 2 the paths are known in closed form."""
    if len(diagonal) == 1:
        return diagonal, np.ones((1, 1))
    (first, second), b = diagonal.tolist(), float(subdiagonal[0])
    gap = second - first
    tangent = 2 * b / (gap + math.copysign(math.hypot(gap, 2 * b), gap)) if b else 0.0
    cosine = 1 / math.hypot(1, tangent)
    values = np.array([first - tangent * b, second + tangent * b])
    q = np.array([[cosine, tangent * cosine], [-tangent * cosine, cosine]])
    return (values, q) if values[0] <= values[1] else (values[::-1], q[:, ::-1])
