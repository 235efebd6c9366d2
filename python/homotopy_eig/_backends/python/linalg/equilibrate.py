"""Scalings of rows and of columns apart, which take the units of measure out of a problem."""

from typing import NamedTuple

import numpy as np

from ...._types import Array
from .types import largest_part

_MOST_SWEEPS = 24
_EVEN_ENOUGH = 2.0**-3  # the ratio of the largest entries of rows and columns
_PART_SWEEPS = 12  # each halves the logarithms
_PART_MARGIN = 2.0**10


class Scaling(NamedTuple):
    """Entry (i, j) is to be multiplied by 2^(rows[i] + columns[j])."""

    rows: Array
    columns: Array


def rounded_exponents(levels: Array) -> Array:
    """The nearest integers, after a shift that makes the largest 0."""
    exponents: Array = -np.floor(levels.max() - levels + 0.5).astype(int)
    return exponents


def equilibrate(a: Array, b: Array) -> Scaling:
    """For a pencil with no row or column of zeros in both matrices. Sweeps on the logarithms (Ward)
    take out units of any size. Then sweeps on the sums (Sinkhorn) let the large entries decide.
    Those drift on a pattern with many zeros, so they are few. B keeps the size of A throughout."""
    n, sizes = len(a), largest_part(np.stack([a, b]))
    rows, columns = np.zeros(n), np.zeros(n)

    def each(x: Array) -> Array:
        return np.asarray(x.sum(axis=(1, 2), keepdims=True))

    relative = sizes / np.maximum(sizes.max(axis=(1, 2), keepdims=True), 2.0**-1000)
    if any(map(_is_even, sizes)) and _is_even(relative.max(axis=0)):
        return Scaling(rows.astype(int), columns.astype(int))
    present = sizes > 0
    levels = np.where(present, np.frexp(sizes)[1] - 0.5, 0)
    in_row, in_column, in_matrix = (
        np.maximum(count, 1) for count in (present.sum((0, 2)), present.sum((0, 1)), each(present))
    )
    for _ in range(_MOST_SWEEPS):
        down = -levels.sum(axis=(0, 2)) / in_row
        levels += present * down[:, None]
        across = -levels.sum(axis=(0, 1)) / in_column
        levels += present * across
        levels -= present * (each(levels) / in_matrix)
        rows, columns = rows + down, columns + across
        if max(abs(down).max(), abs(across).max()) < 0.25:
            break
    levels -= levels.max(axis=(1, 2), keepdims=True)
    sizes = present * np.exp2(np.trunc(np.maximum(levels, -400)))
    for _ in range(_MOST_SWEEPS):
        sizes *= n / 2 / (each(sizes) + 2.0**-900)
        down = 1 / np.maximum(sizes.sum(axis=(0, 2)), 2.0**-900)
        sizes *= down[:, None]
        across = 1 / np.maximum(sizes.sum(axis=(0, 1)), 2.0**-900)
        sizes *= across
        rows, columns = rows + np.log2(down), columns + np.log2(across)
        if across.max() < 1.5 * across.min():
            break
    return Scaling(rounded_exponents(rows), rounded_exponents(columns))


def _is_even(size: Array) -> bool:
    return bool(min(size.max(axis=0).min(), size.max(axis=1).min()) > _EVEN_ENOUGH * size.max())


def scale_of_parts(b: Array) -> float:
    """The Frobenius norm or, for a graded matrix, the smaller scale of its smallest parts. Those
    are the factors that give each row and column a largest entry of 1 (Ruiz). The parts of B are
    below 1."""
    size, factors = largest_part(b), np.ones((2, len(b)))
    for _ in range(_PART_SWEEPS):
        largest = np.stack([size.max(axis=1), size.max(axis=0)])
        roots = np.where(largest > 0, np.sqrt(largest), 1)
        factors *= roots
        if roots.min() > 0.4:
            break
        size = size / roots[0][:, None] / roots[1]
    return float(np.linalg.norm(b) * min(1.0, _PART_MARGIN * factors.min(axis=1).prod()))
