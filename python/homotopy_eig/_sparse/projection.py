"""Rayleigh-Ritz: the best pairs in a space of vectors. The homotopy solves the small problem."""

from collections.abc import Callable

import numpy as np

from .._numerics.rounding import UNIT_ROUNDOFF
from .._types import Array
from .factors import Solve
from .pencil import Pencil
from .policy import BLOCK_STEPS, CONVERGED, POLISHED, PROMISING, STIFF
from .product import Multiplier
from .residuals import Pairs

# Ascending values and vectors of a dense Hermitian matrix, or of a definite pencil.
DenseSolver = Callable[[Array, Array | None], tuple[Array, Array]]
_DEPENDENT = 2.0**-40  # a direction with a smaller share of a Gram matrix is mostly rounding


class Projector:
    def __init__(self, pencil: Pencil, solve_dense: DenseSolver) -> None:
        self.pencil, self.solve_dense = pencil, solve_dense
        self.stiffness, self.mass = Multiplier(pencil.stiffness), pencil.mass.values

    def without(self, known: Array, x: Array) -> Array:
        """The part of x that is orthogonal to the orthonormal columns `known`."""
        for _ in range(2 if known.size else 0):
            x = x - known @ (known.conj().T @ (self.mass @ x))
        return x

    @np.errstate(all="ignore")
    def orthonormal(self, x: Array) -> Array:
        """Dependent directions are dropped."""
        gram = x.conj().T @ (self.mass @ x)
        lengths = np.sqrt(gram.diagonal().real)
        if not (is_usable := np.isfinite(lengths) & (lengths > 0)).all():
            return self.orthonormal(x[:, is_usable])
        gram /= np.outer(lengths, lengths)
        if abs(gram - np.eye(len(gram))).sum(axis=0).max(initial=0) < 1 / 2:
            return np.asarray(x / lengths)  # near enough, since `pairs` solves with the Gram matrix
        shares, directions = self.solve_dense(gram, None)
        kept = shares > _DEPENDENT * shares[-1]
        return np.asarray(x @ (directions[:, kept] / np.sqrt(shares[kept]) / lengths[:, None]))

    def pairs(self, x: Array) -> Pairs:
        if not x.size:
            return Pairs(np.zeros(0), x)
        adjoint = x.conj().T
        w, y = self.solve_dense(adjoint @ self.stiffness.times(x), adjoint @ (self.mass @ x))
        return Pairs(w, x @ y)

    def checked(self, pairs: Pairs) -> tuple[Pairs, Array, Array]:
        """With Rayleigh quotients for values, and with residuals and backward errors."""
        x = pairs.x
        r, image = self.stiffness.times(x), self.mass @ x
        w = np.einsum("ij,ij->j", x.conj(), r).real / np.einsum("ij,ij->j", x.conj(), image).real
        r -= image * w
        sums = abs(self.pencil.stiffness.values).sum(axis=1) + self.pencil.typical
        size = np.linalg.norm(sums[:, None] * x, axis=0) + abs(w) * np.linalg.norm(x, axis=0)
        return Pairs(w, x), r, np.linalg.norm(r, axis=0) / size

    def merged(self, known: Pairs, x: Array, solve: Solve | None) -> Pairs:
        """Adds the converged pairs in the span of x, after steps of inverse iteration if needed."""
        pairs, r, error = self.checked(self.pairs(self.orthonormal(self.without(known.x, x))))
        if known.w.size or (error > PROMISING).any():
            x = np.hstack([known.x, pairs.x[:, error <= PROMISING]])
            pairs, r, error = self.checked(self.pairs(self.orthonormal(x)))
        for _ in range(BLOCK_STEPS):
            if solve is None or not (is_rough := error > POLISHED).any():
                break
            x = pairs.x.copy()
            x[:, is_rough] -= self.without(pairs.x, solve(r[:, is_rough]))
            better, r, new_error = self.checked(self.pairs(self.orthonormal(x)))
            if len(new_error) < len(error) or not new_error.max() < error.max():
                break
            pairs, error, is_stalled = better, new_error, new_error.max() > error.max() / 2
            if is_stalled:
                break
        pairs = pairs.take(np.flatnonzero(error <= CONVERGED))
        return pairs if solve is None else self._with_tail(pairs, solve)

    def _with_tail(self, pairs: Pairs, solve: Solve) -> Pairs:
        """Where K is so stiff that the rounding of a vector would cost its value digits."""
        rounding = UNIT_ROUNDOFF * self.pencil.typical
        if not pairs.w.size or rounding < STIFF * np.median(abs(pairs.w)):
            return pairs
        r = self.checked(pairs)[1]
        tail = -self.without(pairs.x, solve(r))
        left = r + self.stiffness.times(tail) - self.mass @ tail * pairs.w
        is_better = np.linalg.norm(left, axis=0) < np.linalg.norm(r, axis=0)
        is_better &= np.linalg.norm(tail, axis=0) < STIFF * np.linalg.norm(pairs.x, axis=0)
        return pairs._replace(tail=np.where(is_better, tail, 0))
