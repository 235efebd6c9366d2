"""Finds the matrices on which Osborne's iteration stalls or runs out of range, by comparing it with
max-balancing. See docs/rounds.md, "Coordinates"."""

from typing import NamedTuple

import numpy as np

from ...._types import Array
from .balance import HARMLESS_BITS, balance
from .block_triangular import block_triangular_form
from .equilibrate import rounded_exponents
from .max_balance import levels_of, max_balance
from .types import largest_part

_TIED = 2.0**-20  # of the largest entry. Gaussian matrices of any order hardly have smaller ones.
_HEADROOM = 30  # bits by which entries between blocks, which move no eigenvalue, may stand out
_UNEVEN = 2  # bits


class Rescaling(NamedTuple):
    exponents: Array  # log2 D
    evens_pairs: bool  # |b_ij| is near |b_ji| throughout, so that no other D can be better
    shrinks: bool  # the largest entry is far below what Osborne's iteration leaves


def is_tied(a: Array) -> bool:
    """Whether large entries tie every index to the first, both ways. Then no drift can build up."""
    size = largest_part(a)
    return bool(min(size[0].min(), size[:, 0].min()) > _TIED * size.max())


def find_rescaling(a: Array) -> Rescaling | None:
    """None where Osborne's iteration comes to nearly the same."""
    if is_tied(a):
        return None
    w, form = levels_of(a), block_triangular_form(a)
    d = max_balance(w, form, _HEADROOM)
    if np.ptp(d) <= HARMLESS_BITS:
        return None
    usual, w = balance(a, form), w + d - d[:, None]
    shrinks = usual.exponent - w.max() > HARMLESS_BITS
    beyond = (d - usual.diagonal)[form.order]
    if not shrinks and all(np.ptp(beyond[block]) <= HARMLESS_BITS for block in form.blocks):
        return None
    evens_pairs = (w <= w.T + _UNEVEN).all()
    return Rescaling(rounded_exponents(d), bool(evens_pairs), bool(shrinks))
