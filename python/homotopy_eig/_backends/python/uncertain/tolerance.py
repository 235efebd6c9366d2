"""For which t no matrix within t R of the centre has an eigenvalue in a small disc, or on the edge
within one. See docs/questions-proof.md, "Margins entry by entry"."""

from typing import NamedTuple

import numpy as np

from ...._numerics.rounding import UNIT_ROUNDOFF, up
from ...._types import Array
from .box import Box, covered
from .edge import Edge
from .exclusion import SLACK, contracts, resolvent_at
from .one_value import bordered_system

_POWER_STEPS = 40
_BISECTIONS = 10  # of the logarithm of a level
_WIDENINGS, _WIDER = 40, 1.25  # of an island


def _perron_root(p: Array) -> float:
    """About that of a nonnegative matrix, from above. The shift breaks cycles."""
    s = np.ones(len(p))
    for _ in range(_POWER_STEPS):
        image = p @ s
        root = (image / s).max()
        s = s + image / (root / 4)
        s /= s.max()
    return float(root)


def _level(fixed: Array, moves: Array) -> float:
    """A t with rho(fixed + t moves) < 1, or 0."""
    try:
        ratio = np.linalg.solve((1 - SLACK) * np.eye(len(fixed)) - fixed, moves)
    except np.linalg.LinAlgError:
        return 0.0
    t = (1 - SLACK) / np.float64(_perron_root(abs(ratio)))
    return float(t) if t > 0 and contracts(covered(fixed + t * moves)) else 0.0


def levels_near(box: Box, radius: Array, z: complex, reach: float) -> tuple[float, float]:
    """The level for the disc of this reach about z, and that for z alone."""
    if (resolvent := resolvent_at(box, z)) is None:
        return 0.0, 0.0
    moves = covered(resolvent.size @ radius)
    return _level(resolvent.within(reach), moves), _level(resolvent.fixed, moves)


class Island(NamedTuple):
    """Up to this level, no real matrix has an eigenvalue on the edge within the disc."""

    centre: complex
    reach: float
    level: float

    def holds(self, z: complex, reach: float) -> bool:
        return bool(up(abs(z - self.centre) + reach) < self.reach)


def island(
    box: Box, radius: Array, edge: Edge, w: complex, x: Array, low: float, high: float
) -> Island | None:
    """About a simple eigenpair of a real matrix, with a level from `low` to `high`.

    Real errors move the value towards the edge by at most sum R_ij |Re(conj(d) y_i x_j)| and the
    remainder, which may be far less than the radius of its disc.
    """
    if (system := bordered_system(box, w, x)) is None:
        return None
    moves = covered(abs(system.inverse) @ radius)
    slopes = np.outer(system.inverse[-1] * edge.towards(w).conjugate(), system.x)
    rate = covered((radius * covered(abs(slopes.real) + 8 * UNIT_ROUNDOFF * abs(slopes))).sum())

    def reach_at(t: float) -> float | None:
        majorant = system.widened(covered(t * moves))
        if (s := majorant.enclose(0)) is None:
            return None
        along = covered(system.majorant.first[-1] + t * rate + majorant.remainder(s, s[-1])[-1])
        return float(s[-1]) if edge.clears(w, float(along), float(s[-1])) else None

    if (reach := reach_at(low)) is None:
        return None
    for _ in range(_BISECTIONS):
        if (found := reach_at(middle := float(np.sqrt(low) * np.sqrt(high)))) is None:
            high = middle
        else:
            low, reach = middle, found
    majorant = system.widened(covered(low * moves))
    for _ in range(_WIDENINGS):
        if majorant.enclose(_WIDER * reach) is None:
            break
        reach *= _WIDER
    return Island(w, reach, low)
