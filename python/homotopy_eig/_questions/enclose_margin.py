"""The two margins of a checked matrix, from the caller's units and back to them."""

import math

import numpy as np

from .._api.eig import homotopy_eig, homotopy_eigvals
from .._backends.python.linalg.spectral_norm import spectral_norm_above
from .._backends.python.uncertain.box import Box, Side, balancing, scaled_side
from .._backends.python.uncertain.edge import Edge, is_on_edge, least_exponent
from .._backends.python.uncertain.sweep import Sweep
from .._input.operand import Operand
from .._numerics.rounding import down, is_nonzero, scaled, scaled_above, underflow_unit
from .._regions import Disc, HalfPlane
from .._result import AccuracyWarning
from .._system.warn import warn
from .._types import Array
from .corners import MOST_LEVEL, Search, proved_level
from .level_sets import RESOLVED, LevelSets
from .settle import settled
from .sides import find_sides

_PROMISED = 1.001  # most over least


def _in_units(a: Operand, region: Disc | HalfPlane, diagonal: Array) -> tuple[Side, Edge]:
    side = scaled_side(a, diagonal, least_exponent(region))
    return side, Edge(region, side.exponent)


def _scaled_below(x: float, exponent: int) -> float:
    result = min(float(scaled(np.array(down(x)), exponent)), float(np.finfo(float).max))
    return max(result - underflow_unit(), 0.0)


def _scaled_point(z: complex, exponent: int) -> complex:
    return complex(scaled(np.array([z]), exponent)[0])


def in_norm(a: Operand, region: Disc | HalfPlane) -> tuple[float, float, complex]:
    side, edge = _in_units(a, region, diagonal := np.zeros(a.shape[0], dtype=int))
    least, most, point = LevelSets(side, edge).enclose(homotopy_eigvals(side.centre))
    is_promised = most > RESOLVED * (spectral_norm_above(side.centre) or 1)
    if is_promised and not least:  # no entry of a perturbation exceeds its norm
        least = Sweep(Box(side, None, diagonal), np.ones(a.shape), edge, None, most).level()
    if is_promised and most > _PROMISED * least:
        warn(
            "margin could not bring its bounds within 0.1% of each other. Both are true",
            AccuracyWarning,
        )
    e = side.exponent
    return (
        _scaled_below(least, e),
        float(scaled_above(np.array(most), e)),
        _scaled_point(point, e),
    )


def by_entries(
    a: Operand, region: Disc | HalfPlane, radius: Operand
) -> tuple[float, float, complex]:
    diagonal = balancing(a.values)
    side, edge = _in_units(a, region, diagonal)
    unit = scaled_side(radius, diagonal)
    above, exponent = unit.centre + unit.error, side.exponent - unit.exponent  # the levels' unit
    sides, nowhere = (
        settled(a, None, region, find_sides(a, None, region)),
        complex(math.nan, math.nan),
    )
    for z in sides.proof.eigenvalues[
        sides.unplaced & (sides.proof.eigenvalue_radius == 0)
    ].tolist():
        if is_on_edge(z, region):
            return 0.0, 0.0, z
    count = sides.proved_count
    is_clear = count.least == count.most
    if radius.error is None and not is_nonzero(radius.values).any():
        return math.inf if is_clear else 0.0, math.inf, nowhere

    w, v = homotopy_eig(side.centre, certify=False)
    least, _, weakest = LevelSets(side, edge).enclose(w)
    least = down(least / spectral_norm_above(above))
    corner = Search(side.centre, unit.centre, edge, w, least).corner(weakest, not is_clear)
    target = corner.level if corner else MOST_LEVEL
    if is_clear and least < target:
        pairs = (w, v) if np.isrealobj(a.values) else None
        least = max(least, Sweep(Box(side, None, diagonal), above, edge, pairs, target).level())

    most, point = math.inf, nowhere
    if corner is not None:
        below = (
            radius.values if radius.error is None else np.maximum(radius.values - radius.error, 0)
        )
        t = float(scaled(np.array(corner.level), exponent))
        if (most := proved_level(a, below, region, count, t, corner.signs)) < math.inf:
            point = _scaled_point(corner.point, side.exponent)
    return _scaled_below(least, exponent), most, point
