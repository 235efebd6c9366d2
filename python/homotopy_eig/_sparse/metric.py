"""Bounds that turn 2-norms into the norms of the pencil. See "The metric" in the docs."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._numerics.rounding import down, rounds_to_nearest, up
from .factors import stable_solver
from .hermitian import Hermitian
from .inertia import UNDERFLOW, Bound, count_negative, dominance
from .pencil import Pencil, not_definite
from .probe import ritz_values

_SHARE = 1 / 4  # of an estimate, for the bound that is tried
_LEAST = 2.0**-100  # a smaller bound is of no use, and the floors for underflow would not hold
_CLEAR_DOMINANCE = 2.0**-6  # of the diagonal: Gershgorin's bound is then near enough to the best


class Metric(NamedTuple):
    """Index p is for the rows with mass, and z for the others. A bound not proved is 0 or inf."""

    least_mass: float = 0.0  # at most the least eigenvalue of M_pp
    least_stiffness: float = np.inf  # at most the least singular value of K_zz
    coupling: float = 0.0  # at least the norm of K_zz^-1 K_zp
    negative: int = 0  # eigenvalues of K_zz
    lacks_memory: bool = False

    @property
    def is_proved(self) -> bool:
        return self.least_mass > 0 and self.least_stiffness > 0

    @property
    def stretch(self) -> float:
        """At least the 2-norm of a vector with unit mass and no force on its massless rows."""
        return float(up((1 + self.coupling) / np.sqrt(self.least_mass)))


def prove_metric(pencil: Pencil) -> Metric:
    if not rounds_to_nearest():
        return Metric()
    try:
        least_mass, negative = distance_from_singular(pencil.mass.block(pencil.has_mass))
        if negative or not least_mass:
            raise not_definite()
        if pencil.has_mass.all():
            return Metric(least_mass)
        least, negative = distance_from_singular(pencil.stiffness.block(~pencil.has_mass))
    except MemoryError:
        return Metric(lacks_memory=True)
    size = abs(pencil.stiffness.values) + pencil.stiffness.error
    size = size[~pencil.has_mass][:, pencil.has_mass]
    sums = (up(size.sum(axis=axis).max(initial=0), UNDERFLOW) for axis in (0, 1))
    norm = np.prod(np.sqrt(list(sums)))  # the 2-norm is at most the mean of the 1- and inf-norm
    return Metric(least_mass, least, float(up(norm / least)) if least else np.inf, negative)


def distance_from_singular(a: Hermitian) -> tuple[float, int]:
    """At most the least modulus of an eigenvalue, and the number of negative ones; or (0, 0)."""
    diagonal, clear = a.values.diagonal().real, dominance(a)
    if (clear > np.maximum(_CLEAR_DOMINANCE * abs(diagonal), _LEAST)).all():
        return float(clear.min(initial=np.inf)), int(np.count_nonzero(diagonal < 0))
    for estimate in _estimates(a):
        if not _LEAST < (least := _SHARE * estimate) < np.inf:
            continue
        most = count_negative(a.shifted(least), Bound.AT_MOST, least / 2)
        if most == 0 or (
            most is not None
            and most == count_negative(a.shifted(-least), Bound.AT_LEAST, least / 2)
        ):
            return float(down(least)), most
    return 0.0, 0


def _estimates(a: Hermitian) -> Iterator[float]:
    """Of that least modulus: one without factors, and one with them."""
    start = np.random.default_rng(0).standard_normal(a.order).astype(a.values.dtype)
    yield float(ritz_values(a.values.dot, start).min(initial=np.inf))
    if (solve := stable_solver(a.values)) is not None:
        largest = abs(ritz_values(solve, start)).max(initial=0)
        del solve
        if largest:
            yield float(1 / largest)
