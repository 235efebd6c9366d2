"""A matrix or pencil as the caller gave it, and as the backends take it."""

from typing import NamedTuple

import numpy as np

from .._types import AnyArray, Array
from .exact import to_exact
from .operand import Operand, as_square


class GivenProblem(NamedTuple):
    """Its shapes are checked, and no entry has been read."""

    shape: tuple[int, ...]
    inputs: tuple[Array | Operand, ...]  # a, and b if there is one

    @property
    def given(self) -> list[Array]:
        return [x.values if isinstance(x, Operand) else x for x in self.inputs]

    def operands(self) -> tuple[Operand, Operand | None]:
        """Of one shape and one type."""
        pairs = zip(self.inputs, "ab", strict=False)
        found = [x if isinstance(x, Operand) else to_exact(x, name) for x, name in pairs]
        if len(found) == 1:
            return found[0], None
        kind = np.result_type(*(x.values for x in found))
        a, b = (x.astype(kind).broadcast(self.shape) for x in found)
        return a, b


def as_problem(a: AnyArray, b: AnyArray | None) -> GivenProblem:
    first = a if isinstance(a, Operand) else as_square(a, exact=True)
    if b is None:
        return GivenProblem(first.shape, (first,))
    second = b if isinstance(b, Operand) else as_square(b, "b", exact=True)
    return GivenProblem(common_shape(first, second), (first, second))


def common_shape(a: Array | Operand, b: Array | Operand) -> tuple[int, ...]:
    if a.shape == b.shape:
        return a.shape
    mismatch = f"a and b must have the same shape, but they have {a.shape} and {b.shape}"
    if a.shape[-1] != b.shape[-1]:
        raise ValueError(mismatch)
    try:
        return np.broadcast_shapes(a.shape, b.shape)
    except ValueError:
        raise ValueError(mismatch + ", which do not broadcast") from None


def flatten(a: Operand) -> Operand:
    """With one leading axis at most."""
    return a if a.values.ndim <= 3 else a.map(lambda x: x.reshape(-1, *x.shape[-2:]))
