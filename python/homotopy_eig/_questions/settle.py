"""Decides the sides of the eigenvalues whose discs meet the edge."""

from .._backends.python.uncertain.box import scaled_boxes
from .._input.operand import Operand
from .._regions import Disc, HalfPlane
from .dichotomy import by_dichotomy, guessed
from .sides import Sides, find_sides

CHEAP_ORDER = 96  # beyond it, all digits of values that the default budget left vague take minutes


def settled(a: Operand, b: Operand | None, region: Disc | HalfPlane, sides: Sides) -> Sides:
    """Only its count is proved, and not which value is on which side."""
    if not sides.unplaced.any():
        return sides
    if sides.is_vague:
        guess = guessed(sides, region)
        for box in scaled_boxes(a, b):
            if by_dichotomy(box, region, guess) is not None:
                return guess._replace(unplaced=guess.unplaced & False)
        if len(sides.inside) > CHEAP_ORDER:
            return sides
    return find_sides(a, b, region, all_digits=True)
