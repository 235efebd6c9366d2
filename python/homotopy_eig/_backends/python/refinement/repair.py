"""Gives small residuals to the vectors that lack them, by Newton steps at their values. A vector of
an unresolved cluster may, and so may one that the balancing has spoiled. It proves nothing."""

import numpy as np
from scipy.linalg import blas, lapack

from ...._numerics.pairs import EPSILON, normalise, stability_limit, unit_scale
from ...._numerics.product import multiply
from ...._numerics.rounding import scaled, underflow_unit
from ...._types import Array
from ..certificate.cluster_basis import are_independent
from ..certificate.moebius import safe_reciprocal
from ..certificate.partition import shared_labels
from ..homotopy.context import Context
from ..homotopy.solve import solve_vectors
from ..linalg.eigenpairs import Layout
from ..linalg.types import largest_part, product_flops
from ..problem import Problem
from ..result import Result

_BUDGET = 1e12  # operations, for a factorisation at each value
_MOST_ATTEMPTS = 3
_LEAST_HESSENBERG = 9  # below this order the factorisations cost less than a reduction


class Repair:
    """Right vectors of (A, B), in the caller's coordinates. They are changed in place."""

    def __init__(
        self,
        a: Array,
        b: Array | None,
        uncertain: float,
        values: Array,
        vectors: Array,
        context: Context,
    ) -> None:
        """`uncertain` is the relative radius of the input, within which any matrix will do."""
        self.values, self.vectors, self.context, self.n = values, vectors, context, len(a)
        self.layout = Layout(values, np.isrealobj(a))
        self.a, exponent = unit_scale(a)
        self.b: Array | None = None
        b_exponent = 0
        if b is not None:
            self.b, b_exponent = unit_scale(b)
        # w = alpha / beta in the scaled problem, with neither above 1 for a pencil.
        w = scaled(values, b_exponent - exponent)
        large = np.isinf(w) if b is None else largest_part(w) > 1
        self.alpha = np.where(large, 1, w)
        self.beta = np.where(large, np.where(np.isinf(w), 0, safe_reciprocal(w)), 1)
        a_norm, b_norm = np.linalg.norm(self.a), 0 if self.b is None else np.linalg.norm(self.b)
        relative = stability_limit(self.n) + 4 * uncertain
        self.limit = relative * (abs(self.beta) * a_norm + abs(self.alpha) * b_norm)
        # A value beyond either end of the range has lost digits that no vector can make up for.
        overflow = np.where(np.isinf(values), np.ldexp(a_norm, exponent - b_exponent - 1023), 0)
        self.may_have_overflowed = overflow > self.limit
        self.limit += overflow + np.ldexp(underflow_unit(), b_exponent - exponent) * max(b_norm, 1)

    def unstable(self, columns: Array) -> Array:
        """Those of the columns that are not stable, or lack the symmetry of a real problem."""
        v, alpha, beta = self.vectors[:, columns], self.alpha[columns], self.beta[columns]
        images = v if self.b is None else multiply(self.b, v)
        residual = np.linalg.norm(multiply(self.a, v) * beta - images * alpha, axis=0)
        good = (residual <= self.limit[columns]) & (np.linalg.norm(v, axis=0) > 0.7)
        if self.layout.real:
            mirrored = v == self.vectors[:, self.layout.partner[columns]].conj()
            good &= mirrored.all(axis=0) | self.may_have_overflowed[columns]
        return np.asarray(columns[~good])

    def replace(self, columns: Array) -> bool:
        """False if they are still not stable."""
        if self.b is None and self.n >= _LEAST_HESSENBERG:
            columns = self._by_hessenberg(columns)
        for _ in range(_MOST_ATTEMPTS):
            leading = columns[self.layout.side[columns] >= 0]
            distinct = np.unique(self.values[leading])
            if len(distinct) * product_flops(self.vectors, self.n) / 3 > _BUDGET:
                return False
            for w in distinct:
                self._by_factorisation(leading[self.values[leading] == w])
            if not len(columns := self.unstable(columns)):
                return True
        return False

    def _put(self, columns: Array, x: Array) -> None:
        """For columns that are not the second of a pair."""
        if self.layout.real:
            x = np.where(self.layout.side[columns] == 0, x.real, x)
        usable = np.isfinite(x).all(axis=0) & (largest_part(x).max(axis=0) > 2.0**-1000)
        if not usable.any():
            return
        self.vectors[:, columns[usable]] = normalise(x[:, usable])
        first = columns[self.layout.side[columns] > 0]
        self.vectors[:, first + 1] = self.vectors[:, first].conj() + 0.0

    def _by_hessenberg(self, columns: Array) -> Array:
        """Returns the columns that are still not stable."""
        if np.isfinite(self.values).all():
            solution = solve_vectors(self.a, self.alpha, self.context)
            if solution is not None and solution.vectors is not None:
                x = scaled(solution.vectors, solution.balanced.diagonal[:, None])
                leading = columns[self.layout.side[columns] >= 0]
                self._put(leading, x[:, leading])
        return self.unstable(columns)

    def _by_factorisation(self, columns: Array) -> None:
        """For columns of one value, from random vectors. Pivots below rounding are raised to it."""
        b = np.eye(self.n) if self.b is None else self.b
        shifted = self.a * self.beta[columns[0]] - b * self.alpha[columns[0]]
        least = EPSILON / 4 * max(largest_part(shifted).max(), EPSILON)
        lu = lapack.zgetrf(shifted)[0]
        pivots = np.where(largest_part(lu.diagonal()) < least, least, lu.diagonal())
        x = blas.ztrsm(1, lu, self.context.noise(self.n, len(columns)), lower=1, diag=1)
        for i in reversed(range(self.n)):  # with rescaling, since many pivots may be small
            x[i] /= pivots[i]
            if (large := abs(x[i]) > 2.0**400).any():
                x[:, large] *= 2.0**-400
            x[:i] -= lu[:i, i, None] * x[i]
        self._put(columns, x)
        self.context.steps += len(columns)


def _dependent(w: Array, vectors: Array) -> Array:
    """The columns of each multiple finite value whose vectors are dependent. The quotient of a
    pencil has rounding errors that can make such a value defective where it is not."""
    dependent = np.zeros(len(w), dtype=bool)
    for group in shared_labels(np.unique(w, return_inverse=True)[1]):
        dependent[group] = np.isfinite(w[group[0]]) and not are_independent(vectors[:, group])
    return np.flatnonzero(dependent)


def repair_vectors(problem: Problem, r: Result, may_replace: bool, context: Context) -> bool:
    """Checks the vectors that are not proved near exact ones, and withdraws the claims about those
    that it replaces. False if some stay unstable."""
    w, a, b = r.eigenvalues, problem.a.values, problem.b and problem.b.values
    sharp = r.eigenvalue_radius <= 4 * EPSILON * largest_part(w)
    for left, vectors, radius in (
        (False, r.eigenvectors, r.eigenvector_radius),
        (True, r.left_eigenvectors, r.left_eigenvector_radius),
    ):
        columns = np.flatnonzero(~(sharp & (radius <= stability_limit(len(w)) / 2)))
        if not (len(vectors) and len(columns)):
            continue
        if left:
            repair = Repair(
                a.T, b if b is None else b.T, problem.uncertainty, w, vectors.conj(), context
            )
        else:
            repair = Repair(a, b, problem.uncertainty, w, vectors.copy(), context)
        unstable = repair.unstable(columns)
        if b is not None and may_replace:
            unstable = np.append(unstable, _dependent(w, vectors))
        if not len(unstable):
            continue
        # Kept and new vectors of one eigenspace might be dependent.
        chosen = np.isin(w, w[unstable])
        chosen |= chosen[repair.layout.partner]
        if not (may_replace and repair.replace(np.flatnonzero(chosen))):
            return False
        radius[chosen] = np.inf
        if left:
            r.left_eigenvectors = repair.vectors.conj() + 0.0
            continue
        r.basis = np.where(chosen & np.isinf(r.basis_radius), repair.vectors, r.basis_vectors)
        r.eigenvectors = repair.vectors
        r.approximate_eigenpair[chosen] = False
    return True
