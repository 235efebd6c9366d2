"""Eigenvalues with their vectors, in the arithmetic of the matrix.

For a real matrix the values are closed under conjugation, each pair adjacent with its positive
imaginary part first. The vectors x + iy and x - iy of a pair are stored as the real columns x, y.
"""

from typing import NamedTuple

import numpy as np

from ...._types import Array


class Eigenpairs(NamedTuple):
    values: Array
    vectors: Array  # stored, of any length; without rows if they were not asked for


class Layout:
    """Which columns are pairs. A complex problem has none."""

    def __init__(self, values: Array, real: bool) -> None:
        self.real = real
        # 1 for the first of a pair, -1 for the second, and 0 for all others.
        self.side: Array = ((values.imag > 0).astype(int) - (values.imag < 0)) * real
        self.partner: Array = np.arange(len(values)) + self.side
        self.first: Array = np.flatnonzero(self.side > 0)
        self.second: Array = self.first + 1

    def load_vectors(self, x: Array) -> Array:
        """The complex vectors of stored columns, exactly. Columns are along the last axis."""
        z = x.astype(complex, order="C")
        if self.real:
            z.imag[..., self.first] = x[..., self.second]
            z[..., self.second] = z[..., self.first].conj()
        return z

    def store_vectors(self, z: Array) -> Array:
        if not self.real:
            return z
        x = z.real.copy()
        x[:, self.second] = z[:, self.first].imag
        return x

    def load_coordinates(self, m: Array) -> Array:
        """For a matrix like V^-1 R, whose rows a, b of a pair stand for (a -+ ib) / 2."""
        z = self.load_vectors(m)
        a, turned = z[self.first], 1j * z[self.second]
        z[self.first], z[self.second] = (a - turned) * 0.5, (a + turned) * 0.5
        return z

    def store_coordinates(self, z: Array) -> Array:
        if not self.real:
            return z
        z = z.copy()
        upper, lower = z[self.first], z[self.second]
        z[self.first], z[self.second] = upper + lower, 1j * (upper - lower)
        return self.store_vectors(z)

    def mirrored(self, z: Array) -> Array:
        """Values, or vectors in columns, with the exact symmetry of the layout and no -0."""
        z = z + 0j
        if self.real:
            z[..., self.second] = z[..., self.first].conj() + 0.0
            z.imag[..., self.side == 0] = 0
        return z

    def add_within_pairs(self, sums: Array) -> Array:
        """Turns sums over stored columns into sums over complex vectors, as for squared norms."""
        return np.where(self.side == 0, sums, sums + sums[..., self.partner])
