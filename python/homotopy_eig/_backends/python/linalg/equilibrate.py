"""Scalings of rows and of columns apart, which take the units of measure out of a pencil.

See docs/rounds.md, "Coordinates".
"""

from typing import NamedTuple

import numpy as np

from ...._types import Array
from .balance import HARMLESS_BITS
from .block_triangular import block_triangular_form
from .matching import cheapest_matching
from .max_balance import levels_of, max_balance
from .types import largest_part

_EVEN_ENOUGH = 2.0**-6  # the ratio of the largest entries of rows and columns
_ALL_LEVELS = 4200  # twice the bits that doubles span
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


def is_even(a: Array) -> bool:
    """Whether the rows and columns that are not 0 have largest entries of one size."""
    size = largest_part(a)
    largest = np.concatenate([size.max(axis=0), size.max(axis=1)])
    return bool(((largest == 0) | (largest > _EVEN_ENOUGH * largest.max())).all())


class _Term(NamedTuple):
    """The largest term of det(A - z B) at some |z| = 2^g. It has the level constant + degree g."""

    rows: Array  # of its entry in each column
    degree: int
    constant: float

    def meets(self, other: "_Term") -> float:
        return (self.constant - other.constant) / (other.degree - self.degree)


class PencilLevels:
    """The sizes of the entries of a pencil whose pattern has a perfect matching."""

    def __init__(self, a: Array, b: Array) -> None:
        self.a, self.b = levels_of(a), levels_of(b)

    def scales(self) -> list[float]:
        """The levels of the least and the largest eigenvalue and the mean level, but for
        cancellation: the corners of the determinant's Newton polygon. Near ones count once."""
        far = _ALL_LEVELS * len(self.a)
        first, last = self._term(-far), self._term(far)
        if first.degree == last.degree:
            return [float(np.nan_to_num(self.a.max() - self.b.max(), posinf=0, neginf=0))]
        mean = first.meets(last)
        ends = self._corner(mean, last, 1), self._corner(mean, first, -1)
        return list(dict.fromkeys([*sorted(ends, key=lambda g: abs(g - mean)), mean]))

    def scaling(self, g: float) -> Scaling:
        """Gives the largest term at 2^g entries of level 0, and max-balances the others below."""
        rows = self._term(g).rows
        w = np.maximum(self.a, self.b + g)[rows]
        matched = w.diagonal()
        d = max_balance(w - matched[:, None], block_triangular_form(w > -np.inf), 0)
        return Scaling(rounded_exponents(-matched - d)[np.argsort(rows)], rounded_exponents(d))

    def _term(self, g: float) -> _Term:
        w = np.maximum(self.a, self.b + g)
        rows = cheapest_matching(w.max(axis=0) - w)
        assert rows is not None
        a, b = (x[rows, np.arange(len(w))] for x in (self.a, self.b))
        return _Term(rows, int((b + g > a).sum()), float(np.where(b + g > a, b, a).sum()))

    def _corner(self, g: float, end: _Term, side: int) -> float:
        """Newton's method towards the level from which on `end` is the largest term."""
        while side * (end.degree - (term := self._term(g + side * HARMLESS_BITS)).degree) > 0:
            g = term.meets(end)
        return g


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
