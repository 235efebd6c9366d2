"""A file's numbers as sums of doubles. See docs/command.md, "Decimal input"."""

import itertools

import numpy as np

from ..._input.exact import from_exact, to_exact
from ..._input.operand import Operand
from ..._numerics.rounding import underflow_unit, up
from ..._types import Array
from .content import Content, Decimals
from .first_tail import RELATIVE_ERROR, first_tail
from .room import require_room
from .rounding import exact_value

_SMALL = 2**12  # entries, up to which the expansion takes less time than the start of the command
_TAIL_ENTRIES, _LEAST_TAILS = 2**24, 2  # of all tails together, each a whole matrix


def as_operand(content: Content, demanding: bool) -> Operand:
    """A large matrix gets one tail, unless the caller is `demanding` of accuracy."""
    values, decimals = content.values, content.decimals
    if decimals is None:
        return to_exact(values)
    if demanding or values.size <= _SMALL:
        most = max(_TAIL_ENTRIES // values.size, _LEAST_TAILS)
        tails, error = _expand(decimals.cells, decimals.nearest, most)
    else:
        tails, error = _one_tail(decimals)
    require_room((len(tails) + 2) * values.nbytes)
    # A matrix is real if its imaginary parts round to 0, and then their tails are 0 too.
    arranged = (decimals.arrange(tail) for tail in tails if tail.any())
    matrices = tuple(x if np.iscomplexobj(values) else x.real for x in arranged)
    if not error.any():
        return Operand(values, None, matrices)
    parts = decimals.arrange(error)
    # |x + iy| <= |x| + |y|, and a sum that is subnormal is exact.
    return Operand(values, up(abs(parts.real) + abs(parts.imag), floor=0), matrices)


def _one_tail(decimals: Decimals) -> tuple[Array, Array]:
    tail, known = first_tail(decimals.cells, decimals.nearest)
    error = RELATIVE_ERROR * abs(decimals.nearest)
    if (others := ~known).any():
        cells = list(itertools.compress(decimals.cells, others.tolist()))
        tails, error[others] = _expand(cells, decimals.nearest[others], most=1)
        tail[others] = tails.sum(axis=0)  # of one row or none
    return tail[None], error


def _expand(cells: list[str], nearest: Array, most: int) -> tuple[Array, Array]:
    """At most so many tails, as rows, and a bound on what they leave."""
    places: dict[str, int] = {}
    # The exponent of a number that underflows may be too long for a Decimal.
    spelled = (cell if x else "0" for cell, x in zip(cells, nearest.tolist(), strict=True))
    where = np.array([places.setdefault(cell, len(places)) for cell in spelled])
    numbers = np.array(list(map(exact_value, places)), dtype=object)
    _, error, tails = from_exact(numbers, most=most + 1)
    left = 0.0 if error is None else error[where]
    kept = np.reshape(tails, (-1, len(places)))
    return kept[:, where], np.where(nearest == 0, underflow_unit(), left)
