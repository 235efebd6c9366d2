"""Probes how far a function leaves its straight segments. This is an estimate, and no proof."""

from typing import NamedTuple

import numpy as np

from .._types import Array
from .family import Family
from .sides import Side

# Where a function is compared with its segment: off the centre, where odd terms vanish.
_PROBES = 0.29, 0.68
# A function is first probed in this many segments, since its samples may all be 0.
_SCOUTS = 8
# A function within this many of its rounding errors of the segment is straight.
_STRAIGHT = 16
# A function may leave its segment by this part of the extent of the whole path.
_LARGEST_SAG = 1 / 64


class Chords(NamedTuple):
    """One side of k segments, as stacks."""

    first: Array
    last: Array
    size: Array  # of the entries


class Bends(NamedTuple):
    sides: list[Array]  # (k, probes, n, n): the function less its segment, over s (1 - s), or 0
    sags: Array  # (k,): the segment is a poor model, whatever its proof says


def parameter(family: Family, start: float, end: float, s: float) -> float:
    t = family.representable((1 - s) * start + s * end)
    return min(max(t, min(start, end)), max(start, end))


def scouts(family: Family) -> list[list[Array]]:
    if not family.is_curve:
        return []
    t = family.t.tolist()
    segments = range(0, len(t) - 1, len(t) // _SCOUTS + 1)
    return [family.at(parameter(family, t[k], t[k + 1], _PROBES[0])) for k in segments]


def probe(family: Family, sides: list[Side], t: list[float], chords: list[Chords]) -> Bends:
    """For the segments between successive values of `t`."""
    places = np.full((len(t) - 1, len(_PROBES), 1, 1), np.nan)  # where no number lies between
    found = []
    for k, j in np.ndindex(places.shape[:2]):
        inner = parameter(family, t[k], t[k + 1], _PROBES[j])
        if inner not in t[k : k + 2]:
            places[k, j] = (inner - t[k]) / (t[k + 1] - t[k])
        found.append(family.at(inner))
    bends, sags = [], np.zeros(len(places), dtype=bool)
    for side, matrices, chord in zip(sides, zip(*found, strict=True), chords, strict=True):
        first, last, size = (x[:, None] for x in chord)
        off = side.in_units(np.array(matrices)).reshape(*places.shape[:2], *side.peak.shape)
        off = off - ((1 - places) * first + places * last)
        is_bent = (abs(off) > _STRAIGHT * side.epsilon * size).any(axis=(2, 3), keepdims=True)
        bends.append(np.where(is_bent, off / (places * (1 - places)), 0))
        sags |= abs(bends[-1]).max(axis=(1, 2, 3)) / 4 > _LARGEST_SAG * side.extent
    return Bends(bends, sags)
