"""Which eigenvalues are wanted, and where none may be missing for that list to be right."""

import functools
import itertools
import math
import sys
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from .._types import Array

# With a sigma, `which` speaks of offset + (1 or multiple * sigma) / (w - sigma), as in SciPy.
MODES = {"normal": (0, 0), "buckling": (1, 1), "cayley": (1, 2)}
WHICH = "LM", "SM", "LA", "SA", "BE"
_MODULI = "LM", "SM"  # for these the side of sigma on which a value lies does not matter


class Source(NamedTuple):
    """The eigenvalues nearest to a point: above it for side 1, below for -1, and either for 0."""

    point: float
    side: int


LOWEST, HIGHEST = Source(-np.inf, 1), Source(np.inf, -1)


class Span(NamedTuple):
    """An edge is firm if all eigenvalues on it are wanted, and not only some of a tie."""

    low: float
    high: float
    sources: tuple[Source, ...]
    is_firm: tuple[bool, bool] = (False, False)


class Request(NamedTuple):
    k: int
    which: str = "LM"
    sigma: float | None = None
    mode: str = "normal"
    interval: tuple[float, float] | None = None

    def _map(self) -> tuple[float, float, float]:
        offset, multiple = MODES[self.mode]
        sigma = self.sigma or 0.0
        return offset, multiple * sigma if multiple else 1.0, sigma

    def _key(self, w: float | Fraction) -> float | Fraction:
        """Exactly, since the offset may swallow all digits of the quotient."""
        if self.sigma is None:
            return w
        offset, factor, sigma = map(Fraction, self._map())
        if w == sigma:
            return math.copysign(math.inf, factor)
        return offset + factor / (Fraction(w) - sigma)

    def _anchor(self) -> float:
        """The point at which the wanted values begin. It is infinite for the spectrum's ends."""
        offset, factor, sigma = self._map()
        if self.sigma is None or (self.which == "SM" and not offset):
            return np.inf
        return sigma - factor / offset if self.which == "SM" else sigma

    def _shares(self) -> list[tuple[str, int]]:
        halves = [("LA", self.k - self.k // 2), ("SA", self.k // 2)]
        return [s for s in halves if s[1]] if self.which == "BE" else [(self.which, self.k)]

    def _merit(self, which: str, w: float | Fraction) -> tuple[float | Fraction, int]:
        """With the sign of its derivative, which breaks ties so that no index is skipped."""
        z = self._key(w)
        sign = -1 if z < 0 and which in _MODULI else 1
        sign *= 1 if which.startswith("L") else -1
        is_rising = self.sigma is None or self._map()[1] < 0
        return sign * z, sign if is_rising else -sign

    def _best_first(self, which: str, w: Array, rank: Array) -> Array:
        merits = [self._merit(which, x) for x in w.tolist()]
        keys = [(merit, slope * r) for (merit, slope), r in zip(merits, rank.tolist(), strict=True)]
        return np.array(sorted(range(len(w)), key=keys.__getitem__, reverse=True))

    def starts(self, diagonal: Array) -> list[tuple[Source, int]]:
        """The first searches. The diagonal of K hints at the end that has the large moduli."""
        if self.interval is not None:
            return []
        anchor, starts = self._anchor(), []
        for which, number in self._shares():
            side = {"LA": 1, "SA": -1}.get(which, 0) * (1 if self._map()[1] > 0 else -1)
            if np.isfinite(anchor):
                sources = [Source(anchor, side)]
            elif side:
                sources = [HIGHEST if side > 0 else LOWEST]
            else:
                signs = np.sign(diagonal - (self.sigma or 0))
                sources = [LOWEST] * bool(signs.min() < 1) + [HIGHEST] * bool(signs.max() > -1)
            starts += [(source, number) for source in sources]
        return starts

    def choose(self, w: Array, radius: Array) -> tuple[Array, list[Span]]:
        """The places of the wanted values. One whose disc holds sigma or an end is on it."""
        if self.interval is not None:
            low, high = self.interval
            chosen = np.flatnonzero((w + radius >= low) & (w - radius <= high))
            middle = Source(low / 2 + high / 2, 0) if np.isfinite([low, high]).all() else None
            source = middle or (LOWEST if low == -np.inf else HIGHEST)
            return chosen, [Span(low, high, (source,), (True, True))]
        rank, placed = np.argsort(np.argsort(w, kind="stable")), w
        if self.sigma is not None:
            placed = np.where(abs(w - self.sigma) <= radius, self.sigma, w)
        chosen, pieces = np.zeros(0, dtype=np.int64), []
        for which, number in self._shares():
            order = self._best_first(which, w if which in _MODULI else placed, rank)
            best = order[~np.isin(order, chosen)][:number]
            chosen, points = np.concatenate([chosen, best]), placed[best].tolist()
            worst = min(points, key=functools.partial(self._merit, which))
            pieces += self._better_than(which, worst) + [(x, x) for x in points]
        return np.sort(chosen), [self._span(*ends) for ends in _joined(pieces, self.sigma)]

    def _better_than(self, which: str, last: float) -> list[tuple[float, float]]:
        """The merit passes that of `last` only there, at its mirror image and at sigma."""
        offset, factor, sigma = map(Fraction, self._map())
        points = {Fraction(last)} if self.sigma is None else {Fraction(last), sigma}
        if which in _MODULI and self.sigma is None:
            points.add(-Fraction(last))
        elif which in _MODULI and last != sigma and (total := Fraction(self._key(last)) + offset):
            points.add(sigma - factor / total)
        cuts, merit = sorted(points), self._merit(which, last)[0]
        trials = [cuts[0] - 1, *((a + b) / 2 for a, b in itertools.pairwise(cuts)), cuts[-1] + 1]
        ends = [-math.inf, *map(_nearest, cuts), math.inf]
        return [
            (low, high)
            for (low, high), trial in zip(itertools.pairwise(ends), trials, strict=True)
            if low < high and self._merit(which, trial)[0] > merit
        ]

    def _span(self, low: float, high: float) -> Span:
        anchor = self._anchor()
        if low < anchor < high and self.which == "BE":
            sources = [Source(anchor, 1), Source(anchor, -1)]
        elif low <= anchor <= high and np.isfinite(anchor):
            sources = [Source(anchor, int(anchor < high) - int(low < anchor))]
        else:
            sources = []
        if not sources or self.which != "LM":
            sources += [LOWEST] * (low == -np.inf) + [HIGHEST] * (high == np.inf)
        sources = sources or [Source(low / 2 + high / 2, 0)]
        return Span(low, high, tuple(sources), (low == self.sigma and self.which != "SM", False))


def _nearest(x: Fraction) -> float:
    return float(x) if abs(x) <= sys.float_info.max else math.inf if x > 0 else -math.inf


def _joined(pieces: list[tuple[float, float]], sigma: float | None) -> list[tuple[float, float]]:
    """Two that meet at a last value stay apart, since not all of its copies are wanted."""
    joined: list[tuple[float, float]] = []
    for low, high in sorted(pieces):
        start, end = joined[-1] if joined else (np.nan, np.nan)
        if low < end or (low == end and (low in (high, start, sigma))):
            low, high = start, max(high, joined.pop()[1])
        joined.append((float(low), float(high)))
    return joined
