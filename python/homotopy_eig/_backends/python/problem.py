"""A matrix or pencil as the caller means it."""

from typing import NamedTuple

import numpy as np

from ..._input.operand import Operand
from ..._types import Array
from .linalg.types import largest_part


class Problem(NamedTuple):
    """A v = w B v. Without b, B = I."""

    a: Operand
    b: Operand | None = None

    @property
    def order(self) -> int:
        return len(self.a.values)

    @property
    def is_real(self) -> bool:
        return np.isrealobj(self.a.values)

    @property
    def is_finite(self) -> bool:
        return all(np.isfinite(x.values).all() for x in self if x is not None)

    @property
    def is_plain(self) -> bool:
        """Whether its doubles are all there is to it."""
        return all(x.error is None and not x.tails for x in self if x is not None)

    @property
    def has_radius(self) -> bool:
        return any(x.error is not None for x in self if x is not None)

    @property
    def is_plain_matrix(self) -> bool:
        return self.b is None and self.is_plain

    @property
    def uncertainty(self) -> float:
        """The largest norm of a radius over that of its values, roughly, and 1 at most."""
        ratios = [0.0]
        for x in self:
            if x is not None and x.error is not None:
                unit = max(x.error.max(), abs(x.values).max(), 2.0**-1000)
                ratio = np.linalg.norm(x.error / unit) / np.linalg.norm(x.values / unit)
                ratios.append(float(np.fmin(ratio, 1)))
        return max(ratios)

    def without_zero_terms(self) -> "Problem":
        """So that a result does not depend on its neighbours in a stack, or on other blocks."""

        def lean(x: Operand) -> Operand:
            error = x.error if x.error is not None and x.error.any() else None
            return Operand(x.values, error, tuple(tail for tail in x.tails if tail.any()))

        return Problem(lean(self.a), self.b and lean(self.b))


def mirrored(x: Array, lower: bool) -> Array:
    """The Hermitian matrices of one triangle."""
    is_lower = np.tri(x.shape[-1], dtype=bool)
    whole: Array = np.where(is_lower if lower else is_lower.T, x, x.swapaxes(-1, -2).conj())
    if whole.dtype.kind == "c":
        np.einsum("...ii->...i", whole.imag)[...] = 0
    return whole


def arrays_of(a: Operand) -> list[Array]:
    return [a.values, *a.tails, *([] if a.error is None else [a.error])]


def sizes_of(a: Operand) -> Array:
    """The largest part of each entry's terms."""
    return np.asarray(np.maximum.reduce([largest_part(x) for x in arrays_of(a)]))


def may_be_nonzero(a: Operand) -> Array:
    present: Array = np.logical_or.reduce([x != 0 for x in arrays_of(a)])
    return present
