"""Chooses among the named matrices of a file."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from .content import ReadError, describe_shape, is_square, quote

_LONGEST_LIST = 12  # names in a message

# The shape of each variable, or None if it holds no numbers.
Shapes = Mapping[str, tuple[int, ...] | None]


class Wanted(NamedTuple):
    """The name that `option` gave, if any. `taken` is that of the pencil's other matrix.

    With `sparse`, a matrix that is given by its entries stays an array of SciPy's, in coordinates.
    """

    name: str | None = None
    option: str = "--variable"
    taken: str | None = None
    sparse: bool = False


def list_briefly(names: Iterable[str]) -> str:
    listed = list(names)
    more = f" and {len(listed) - _LONGEST_LIST} more" if len(listed) > _LONGEST_LIST else ""
    return (", ".join(listed[:_LONGEST_LIST]) or "nothing") + more


def choose_variable(shapes: Shapes, wanted: Wanted) -> tuple[str, tuple[str, ...]]:
    """The name of the variable to read, and notes."""
    listing = list_briefly(
        f"{quote(name)} ({'not numeric' if shape is None else describe_shape(shape)})"
        for name, shape in shapes.items()
    )
    if wanted.name is not None:
        if wanted.name not in shapes:
            raise ReadError(f"there is no variable {quote(wanted.name)}: the file holds {listing}")
        return wanted.name, ()
    if len(shapes) == 1 and wanted.taken not in shapes:
        return next(iter(shapes)), ()
    orders = {name: shape[-1] for name, shape in shapes.items() if shape and is_square(shape)}
    other = orders.pop(wanted.taken or "", 0)
    # MATLAB's scalars are matrices of order 1.
    names = [name for name, order in orders.items() if order > 1 or other == 1]
    if not (names := names if other else names or list(orders)):
        raise ReadError(
            f"there is no{' other' * bool(other)} square matrix: the file holds {listing}"
        )
    # A scalar is no choice where the matrix may be oblong by mistake, or within a cell.
    is_doubtful = orders[names[0]] == 1 != other and any(
        shape is None or math.prod(shape[-2:]) > 1 for shape in shapes.values()
    )
    if len(names) > 1 or is_doubtful:
        raise ReadError(f"choose a matrix with {wanted.option} NAME: the file holds {listing}")
    return names[0], (f"read the variable {quote(names[0])}",)


def refuse_variable(wanted: Wanted) -> None:
    if wanted.name is not None:
        raise ReadError(f"this format has no named variables: leave out {wanted.option}")
