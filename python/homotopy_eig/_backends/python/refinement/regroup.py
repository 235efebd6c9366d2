"""Solves the block of each group by the homotopy in doubles, about its own centre and at its own
scale. Nothing here needs a proof."""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from ...._numerics.rounding import scaled
from ...._types import Array
from ..basis.long_basis import column_exponents
from ..certificate.proved_basis import ProvedBasis
from ..homotopy.context import Context
from ..homotopy.hermitian.solve import solve_hermitian
from ..homotopy.solve import Solution, solve_general
from ..linalg.balance import Balanced, balance
from ..linalg.block_triangular import block_triangular_form
from ..linalg.cholesky import inverse_cholesky
from ..linalg.eigenpairs import Eigenpairs, Layout
from ..linalg.types import abs1, adjoint

_ATTEMPTS = 3
_NOISE = 2.0**-47
_LEAST_IMAGINARY = 2.0**-950  # keeps a pair a pair


def unbalanced(solution: Solution) -> Eigenpairs:
    """Eigenpairs of the matrix itself, with columns whose largest part is about 1."""
    b, values, vectors = solution
    values = scaled(values.astype(complex), b.exponent)
    if vectors is None:
        return Eigenpairs(values, b.matrix[:0])
    layout = Layout(solution.values, np.isrealobj(b.matrix))
    x = scaled(layout.store_vectors(vectors), b.diagonal[:, None])
    return Eigenpairs(values, scaled(x, -column_exponents(x, layout)))


def solve_with_noise(a: Array, level: float, context: Context) -> Eigenpairs | None:
    """Eigenpairs of A with noise of `level` times its norm, after balancing. The noise splits a
    Jordan block, whose vectors would be equal. More is added if the homotopy fails."""
    n, (matrix, exponent, diagonal) = len(a), balance(a, block_triangular_form(a))
    size = level * np.linalg.norm(matrix) / n
    for attempt in range(_ATTEMPTS):
        matrix = matrix + size * 64**attempt * context.noise(n, n)
        if (solution := solve_general(matrix, True, context)) is not None:
            b = solution.balanced
            both = Balanced(b.matrix, b.exponent + exponent, b.diagonal + diagonal)
            return unbalanced(solution._replace(balanced=both))
    return None


def solve_in_basis(matrix: Array, c: Array, context: Context) -> Eigenpairs | None:
    """Of C^H M C, which is Hermitian but for its errors, with the vectors multiplied by C."""
    m = adjoint(c) @ (matrix @ c)
    if not np.isfinite(m).all():
        return None
    solution = solve_hermitian(m / 2 + adjoint(m) / 2, True, context)
    assert solution.vectors is not None
    values = scaled(solution.values.astype(complex), solution.balanced.exponent)
    return Eigenpairs(values, c @ solution.vectors)


class Regrouping(NamedTuple):
    """New values, and their vectors as combinations of the decoupled columns."""

    order: Array  # the columns are first put in this order, so that each group is a range
    values: Array
    mixes: list[tuple[slice, Array]]  # a range of columns, and the Z that multiplies it

    def __call__(self, x: Array) -> Array:
        """The columns in their new order, and each group's mixed."""
        x = x[:, self.order]
        for columns, z in self.mixes:
            x[:, columns] = x[:, columns] @ z
        return x


class Treatment(Enum):
    KEEP = auto()  # the values and the columns stay
    FLATTEN = auto()  # all get the mean value, and their columns are taken for eigenvectors
    SOLVE = auto()  # or flatten, if the block is no larger than its errors or is negligible


class Regrouper:
    """negligible(|centre|) is the size of a block that has no vectors of its own."""

    def __init__(
        self,
        proved: ProvedBasis,
        hermitian: bool,
        negligible: Callable[[float], float],
        context: Context,
    ) -> None:
        self.proved, self.hermitian = proved, hermitian
        self.negligible, self.context = negligible, context

    def run(self, treat: Callable[[Array], Treatment]) -> Regrouping:
        """treat(columns) says what becomes of a group."""
        proved, d, layout = self.proved, self.proved.decoupling, self.proved.layout
        # A group off the real axis goes with its mirror image, and their columns alternate.
        labels = np.minimum(d.labels, d.labels[layout.partner])
        order = np.argsort(labels, kind="stable")
        values = np.where(proved.is_single, proved.centres.high, proved.basis.values)
        values, mixes = self._settled(values, layout)[order], []
        for group in d.groups:
            if layout.side[group[0]] < 0 or (treatment := treat(group)) is Treatment.KEEP:
                continue
            off_axis = bool((layout.side[group] > 0).all())
            first = int(np.count_nonzero(labels < labels[group[0]]))
            columns = slice(first, first + len(group) * (1 + off_axis))
            if (found := self._solve(group, off_axis, treatment is Treatment.FLATTEN)) is None:
                continue
            values[columns] = found.values
            if len(found.vectors):
                mixes.append((columns, found.vectors))
        return Regrouping(order, values, mixes)

    def _settled(self, values: Array, layout: Layout) -> Array:
        """Real values, or pairs with the positive imaginary part first, where the layout says."""
        values = values.real + 0j if self.hermitian else values.copy()
        values.imag[layout.first] = np.maximum(abs(values.imag[layout.first]), _LEAST_IMAGINARY)
        return layout.mirrored(values)

    def _solve(self, group: Array, off_axis: bool, flatten: bool) -> Eigenpairs | None:
        """It has no vectors if the columns stay as they are."""
        d, real, k = self.proved.decoupling, self.proved.layout.real, len(group)
        block, error = (x[np.ix_(group, group)] for x in d.blocks)
        centres, own = d.centres[group], block.diagonal().copy()
        offsets = own + (centres - centres.high[0])
        centre = centres.high[0] + offsets.mean()
        if self.hermitian or (real and not off_axis):
            centre = centre.real + 0j
        np.fill_diagonal(block, offsets - offsets.mean())
        flatten |= abs1(block).max() <= max(4 * error.max(), self.negligible(abs(centre)))
        np.fill_diagonal(block, own + (centres - centre))
        layout = Layout(self.proved.basis.values[group], real and not off_axis)
        pairs: Eigenpairs | None = None
        if self.hermitian:
            pairs = self._solve_orthonormal(layout.store_coordinates(block), group, flatten)
        elif not flatten:
            # Entries below their errors would lead the balancing astray. The trace is to stay.
            noise = error * self.context.noise(k, k) * (1 - np.eye(k))
            block = layout.store_coordinates(block + noise)
            if np.isfinite(block).all():
                pairs = solve_with_noise(block, _NOISE, self.context)
        if pairs is None and not flatten:
            return None
        offsets, z = pairs or (np.zeros(k, dtype=complex), block[:0])
        if not off_axis:
            return Eigenpairs(self._settled(centre + offsets, Layout(offsets, real)), z)
        # (x + i y) Z and its conjugate, as combinations of the stored x and y.
        z = np.kron(z.real, np.eye(2)) + np.kron(z.imag, [[0, 1], [-1, 0]])
        layout = Layout(np.tile([1j, -1j], k), real)
        return Eigenpairs(self._settled((centre + offsets).repeat(2), layout), z)

    def _solve_orthonormal(self, block: Array, group: Array, flatten: bool) -> Eigenpairs | None:
        """With G = V^H B V on the decoupled columns and C^H G C = I, the block is C^H G M C."""
        proved = self.proved
        v, u = (
            x[:, group] + x @ proved.steps[:, group]
            for x in (proved.vectors, proved.vectors if proved.images is None else proved.images)
        )
        gram = adjoint(v) @ u
        if (c := inverse_cholesky(gram)) is None:
            return None
        if flatten:
            return Eigenpairs(np.zeros(len(c), dtype=complex), c)
        return solve_in_basis(gram @ block, c, self.context)
