"""A problem in the coordinates in which the rounds solve it: scaled by powers of two, and for a
pencil turned so that its right matrix is invertible. See docs/rounds.md, "Coordinates"."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...._input.operand import Operand
from ...._numerics.rounding import scaled
from ...._types import Array
from ...interface import Status
from ..certificate.moebius import Moebius
from ..linalg.balance import HARMLESS_BITS
from ..linalg.equilibrate import PencilLevels, Scaling, is_even, rounded_exponents
from ..linalg.inverse import approximate_inverse
from ..linalg.types import exponent_of, largest_part
from ..policy import GOOD_INVERSE, USABLE_INVERSE
from ..problem import Problem, sizes_of
from ..result import UnsolvedError

# Unlikely to be eigenvalues, and real, so that a real pencil stays real. Each has two nonzero bits.
_POLES = -1.0625, 0.53125, 2.015625, -0.140625


class Coordinates(NamedTuple):
    # Its right vectors are diag(2^-columns) times the caller's, its left ones diag(2^-rows) times,
    # and its eigenvalues 2^-exponent times.
    scaled: Problem
    scaling: Scaling
    exponent: int
    turned: Problem  # the scaled problem, unless `moebius` turns it
    moebius: Moebius = Moebius()
    inverse_size: float = 1.0  # the largest part of the inverse of its right matrix
    hermitian: bool = False  # or definite, in the values alone
    least_mass: float = 1.0  # about the least eigenvalue of a definite B

    @property
    def keeps_all_digits(self) -> bool:
        """Those of the small values and of the large ones."""
        return not self.moebius.pole and self.inverse_size <= GOOD_INVERSE

    def is_better_than(self, other: "Coordinates") -> bool:
        """By a margin. A pole spoils the values far above it, so the higher of two is better."""
        if all(c.moebius.pole and c.inverse_size <= GOOD_INVERSE for c in (self, other)):
            return self.exponent > other.exponent + HARMLESS_BITS
        own, theirs = (
            max(c.inverse_size, USABLE_INVERSE if c.moebius.pole else 0) for c in (self, other)
        )
        return own * (1 if other.moebius.pole else 2.0**HARMLESS_BITS) < theirs


def scale_entries(a: Operand, scaling: Scaling) -> tuple[Operand, int]:
    """Multiplies by 2^(rows[i] + columns[j] - e), for the e that takes every part below 1. It is
    exact but for underflow, which the floor of every long number's error covers."""
    shift = scaling.rows[:, None] + scaling.columns if np.any(scaling) else 0
    size = sizes_of(a)
    if not size.any():
        return a, 0
    exponent = int((np.frexp(size)[1] + shift)[size > 0].max())
    return a.map(lambda x: scaled(x, shift - exponent)), exponent


def scaled_coordinates(problem: Problem, scaling: Scaling) -> Coordinates:
    a, exponent = scale_entries(problem.a, scaling)
    b, b_exponent = (None, 0) if problem.b is None else scale_entries(problem.b, scaling)
    return Coordinates(Problem(a, b), scaling, exponent - b_exponent, Problem(a, b))


def mass_levels(b: Array) -> Array:
    """log2 D, where D B D has an even diagonal. That of B must be positive."""
    diagonal = b.diagonal().real
    if not (diagonal > 0).all():
        raise UnsolvedError(Status.NOT_DEFINITE)
    return rounded_exponents(np.frexp(diagonal)[1] / -2)


def similarity_scaling(exponents: Array) -> Scaling:
    """D^-1 A D, from log2 D."""
    return Scaling(-exponents, exponents)


def turn_pencil(c: Coordinates) -> tuple[Coordinates, Array | None]:
    """Keeps (A, B) if B is well-conditioned. (B, A) is next best, as it too keeps the digits of
    values of every size. Otherwise the pencil is (A, A - s B). Also inverts the right matrix."""
    a, b = c.scaled
    assert b is not None
    moebius, inverse, size = Moebius(), None, np.inf

    def offer(turn: Moebius, denominator: Array) -> None:
        nonlocal moebius, inverse, size
        found = approximate_inverse(denominator)
        if found is not None and (largest := largest_part(found).max()) < size:
            moebius, inverse, size = turn, found, largest

    offer(Moebius(), b.values)
    if size > GOOD_INVERSE:
        offer(Moebius(is_turned=True), a.values)
    for pole in _POLES if size > USABLE_INVERSE else ():
        if size > GOOD_INVERSE:
            offer(Moebius(True, pole), a.values - pole * b.values)
    if moebius.pole:
        c = c._replace(turned=Problem(a, _shifted(a, b, moebius.pole)))
    elif moebius.is_turned:
        c = c._replace(turned=Problem(b, a))
    return c._replace(moebius=moebius, inverse_size=size), inverse


def pencil_coordinates(problem: Problem) -> tuple[Coordinates, Array | None]:
    """The first scaling with a good right matrix, or else the best, and that matrix's inverse."""
    assert problem.b is not None
    a, b = sizes_of(problem.a), sizes_of(problem.b)

    def scalings() -> Iterator[Scaling]:
        if is_even(a) and is_even(b):
            yield similarity_scaling(np.zeros(len(a), dtype=int))
        levels = PencilLevels(a, b)
        yield from map(levels.scaling, levels.scales())

    best = None
    for scaling in scalings():
        c, inverse = turn_pencil(scaled_coordinates(problem, scaling))
        if c.keeps_all_digits:
            return c, inverse
        if best is None or c.is_better_than(best[0]):
            best = c, inverse
    assert best is not None
    return best


def _shifted(a: Operand, b: Operand, pole: float) -> Operand:
    """A - s B as a sum of matrices, for a pole whose two bits make each product exact."""
    high = math.copysign(2.0 ** (exponent_of(pole) - 1), pole)
    tails = (-bit * x for bit in (high, pole - high) for x in (b.values, *b.tails))
    error = a.error
    if b.error is not None:  # the rounding of this is within the slack of the bounds
        error = abs(pole) * b.error + (0 if error is None else error)
    return Operand(a.values, error, (*a.tails, *tails))
