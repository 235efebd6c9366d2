"""Orthonormal bases for the invariant subspaces of defective clusters, with no eigensolver.

Nearly parallel eigenvectors prove nothing, and spoil the proofs of the others. The good vectors
are deflated, and what remains is split into clusters by contour integrals of its resolvent.
Nothing here needs to be rigorous: the proof checks the result.
"""

import numpy as np
import scipy.linalg
from scipy.linalg import lapack

from ...._numerics.discs import label_components
from ...._numerics.pairs import EPSILON
from ...._numerics.product import multiply
from ...._types import Array
from .blocks import Block
from .problem import Problem

# Eigenvalue condition numbers: from the first on a cluster gains by a block, and from the second on
# one vector would spoil the inverse of the whole basis.
_ILL, _HOPELESS = 100.0, 1e10
_MOST_ROUNDS = 4
# The trapezoidal rule at half the gap errs by 2^-32, and is applied twice.
_CONTOUR = np.exp(2j * np.pi * (np.arange(32) + 0.5) / 32)


class Resolvent:
    """Solves (z - T) X = C in O(m^2) for each z and column, by way of the Hessenberg form."""

    def __init__(self, t: Array) -> None:
        m = len(t)
        h, self.q = scipy.linalg.hessenberg(t, calc_q=True, check_finite=False)
        self.band = np.zeros((m + 2, m), dtype=complex, order="F")
        for j in range(m):
            self.band[m - j : m + min(2, m - j), j] = -h[: j + 2, j]

    def solve(self, z: complex, c: Array) -> Array:
        """C and X are in the coordinates of the Hessenberg form. X is infinite at an eigenvalue."""
        m = len(c)
        band = self.band.copy(order="F")
        band[m] += z
        *_, x, singular = lapack.zgbsv(1, m - 1, band, c, overwrite_ab=1)
        return np.full(c.shape, np.inf + 0j) if singular else np.asarray(x)


@np.errstate(all="ignore")
def cluster_basis(
    problem: Problem, values: Array, v: Array, pole: complex | None
) -> tuple[Array, list[Block]] | None:
    """`v` with other columns for the defective clusters, and their blocks, if there are any."""
    try:
        a = _operator(problem, pole)
        bad = _spoiled(a, values, v)
        if not bad.any():
            return None
        x, bad = _complement(a, values, v, bad)
        columns = np.flatnonzero(bad)
        basis, blocks = v.copy(), []
        norm = float(np.linalg.norm(a))
        for members, part in _split(x.conj().T @ multiply(a, x), values[bad], norm):
            basis[:, columns[members]] = q = x @ part
            t = q.conj().T @ multiply(a, q)
            centre = complex(np.trace(t)) / len(t)
            blocks.append(Block(columns[members], centre, t - centre * np.eye(len(t))))
    except np.linalg.LinAlgError:
        return None
    return (basis, blocks) if all(np.isfinite(block.offset).all() for block in blocks) else None


def _operator(problem: Problem, pole: complex | None) -> Array:
    """The matrix whose eigenvalues the proof encloses."""
    a = problem.a.values
    if problem.b is None:
        return a
    b = problem.b.values
    return np.linalg.solve(b, a) if pole is None else np.linalg.solve(a - pole * b, b)


def _spoiled(a: Array, values: Array, v: Array) -> Array:
    """Which vectors are to be replaced."""
    noise = EPSILON * np.random.default_rng(0).standard_normal(v.shape)  # V may be exactly singular
    condition = np.linalg.norm(np.linalg.inv(v + noise / len(v) ** 0.5), axis=1)
    residual = np.linalg.norm(multiply(a, v) - v * values, axis=0)
    distance = abs(values[:, None] - values)
    np.fill_diagonal(distance, np.inf)
    crowded = distance.min(axis=1) <= 16 * condition * residual
    spoiled: Array = ~(condition < _HOPELESS) | (crowded & (condition > _ILL))
    return spoiled


def _complement(a: Array, values: Array, v: Array, bad: Array) -> tuple[Array, Array]:
    """An orthonormal basis X of the invariant subspace that the good vectors leave over.

    If A X = X T + V C, then X + V Z is invariant for Z T - diag(w) Z = C. That is Newton's method
    for X. A value for which z - T is nearly singular belongs to the cluster, and joins it.
    """
    bad, norm = bad.copy(), np.linalg.norm(a)
    x, steps = None, 0
    for rounds_left in reversed(range(_MOST_ROUNDS + 2)):
        if bad.all():
            return np.eye(len(a), dtype=complex), bad
        good = np.flatnonzero(~bad)
        if x is None:
            x, steps = _unit_complement(v[:, good]), 0
        image = multiply(a, x)
        t = x.conj().T @ image
        residual = image - x @ t
        if steps == 2 or (steps == 1 and np.linalg.norm(residual) <= 4 * EPSILON * norm):
            break
        coordinates = np.linalg.solve(np.hstack([v[:, good], x]), residual)
        resolvent = Resolvent((t + coordinates[len(good) :]).T)
        c = np.empty((len(good), len(t), 2), dtype=complex)
        c[..., 0] = coordinates[: len(good)] @ resolvent.q.conj()
        c[..., 1] = np.random.default_rng(0).standard_normal(len(t)) / len(t) ** 0.5
        solved = np.array(list(map(resolvent.solve, values[good], c)))
        joining = ~(np.linalg.norm(solved[..., 1], axis=1) * norm < 1e3 * _HOPELESS)
        joining |= ~(np.linalg.norm(solved[..., 0], axis=1) < _HOPELESS)
        if joining.any() and rounds_left >= 2:
            bad[good[joining]], x = True, None
            continue
        x, steps = np.linalg.qr(x - v[:, good] @ (solved[..., 0] @ resolvent.q.T))[0], steps + 1
    assert x is not None
    return x, bad


def _unit_complement(v: Array) -> Array:
    """The coordinate vectors of the rows in which an LU factorisation of V finds no pivot."""
    rows = np.arange(len(v))
    for k, pivot in enumerate(lapack.zgetrf(v)[1]):
        rows[k], rows[pivot] = rows[pivot], rows[k]
    return np.eye(len(v), dtype=complex)[:, rows[v.shape[1] :]]


def _split(t: Array, values: Array, norm: float) -> list[tuple[Array, Array]]:
    """The members and the orthonormal basis of each cluster of T that can be told from the rest."""
    m = len(t)
    whole = [(np.arange(m), np.eye(m))]
    distance = abs(values[:, None] - values)
    nearest = np.where(np.eye(m, dtype=bool), np.inf, distance).min(axis=1)
    labels = label_components(distance <= 4 * np.maximum(nearest, nearest[:, None]))
    if not labels.any():
        return whole
    limit = 1e3 * m * EPSILON * norm
    right, left = Resolvent(t), Resolvent(t.conj().T)
    parts, duals, rest = [], [], np.ones(m, dtype=bool)
    for label in range(labels.max() + 1):
        members = np.flatnonzero(labels == label)
        centre = values[members].mean()
        gap = abs(values[labels != label] - centre).min()
        if gap < 4 * abs(values[members] - centre).max():
            continue
        x = _filtered(right, centre, gap / 2, len(members))
        dual = _filtered(left, centre.conjugate(), gap / 2, len(members))
        if _invariance_error(t, x) <= limit and _least_singular_value(dual.conj().T @ x) > 1e-6:
            parts.append((members, x))
            duals.append(dual)
            rest[members] = False
    if parts and rest.any():
        x = np.linalg.qr(np.hstack(duals), mode="complete")[0][:, -rest.sum() :]
        parts = [*parts, (np.flatnonzero(rest), x)] if _invariance_error(t, x) <= limit else []
    return parts or whole


def _filtered(resolvent: Resolvent, centre: complex, radius: float, count: int) -> Array:
    """The range of the spectral projector of a disc that holds `count` eigenvalues."""
    x: Array = np.random.default_rng(0).standard_normal((len(resolvent.q), count))
    for _ in range(2):
        total = sum(turn * resolvent.solve(centre + radius * turn, x) for turn in _CONTOUR)
        x = np.linalg.qr(total)[0]
    basis: Array = resolvent.q @ x
    return basis


def _invariance_error(t: Array, x: Array) -> float:
    image = t @ x
    return float(np.linalg.norm(image - x @ (x.conj().T @ image)))


def _least_singular_value(x: Array) -> float:
    return float(np.linalg.svd(x, compute_uv=False)[-1]) if np.isfinite(x).all() else 0.0
