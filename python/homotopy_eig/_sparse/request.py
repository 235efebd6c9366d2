"""Which eigenvalues are wanted, and where none may be missing for that list to be right."""

import itertools
from typing import NamedTuple

import numpy as np

from .._types import Array

# With a sigma, `which` speaks of offset + (1 or multiple * sigma) / (w - sigma), as in SciPy.
MODES = {"normal": (0, 0), "buckling": (1, 1), "cayley": (1, 2)}
WHICH = "LM", "SM", "LA", "SA", "BE"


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

    @np.errstate(all="ignore")
    def _keys(self, w: Array) -> Array:
        offset, factor, sigma = self._map()
        return w if self.sigma is None else offset + factor / (w - sigma)

    def _anchor(self) -> float:
        """The point at which the wanted values begin. It is infinite for the spectrum's ends."""
        offset, factor, sigma = self._map()
        if self.sigma is None or (self.which == "SM" and not offset):
            return np.inf
        return sigma - factor / offset if self.which == "SM" else sigma

    def _shares(self) -> list[tuple[str, int]]:
        halves = [("LA", self.k - self.k // 2), ("SA", self.k // 2)]
        return [s for s in halves if s[1]] if self.which == "BE" else [(self.which, self.k)]

    def _merits(self, which: str, w: Array) -> Array:
        z = self._keys(w)
        return np.asarray({"LM": abs(z), "SM": -abs(z), "LA": z, "SA": -z}[which])

    def _slopes(self, which: str, w: Array) -> Array:
        """The signs of the merits' derivatives. They break ties so that no index is skipped."""
        sign, ones = np.where(self._keys(w) < 0, -1, 1), np.ones(len(w))
        rising = 1 if self.sigma is None else -np.sign(self._map()[1])
        return np.asarray(rising * {"LM": sign, "SM": -sign, "LA": ones, "SA": -ones}[which])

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

    def choose(self, w: Array, blur: Array) -> tuple[Array, list[Span]]:
        """The places of the wanted values. One within `blur` of sigma or an end is on it."""
        if self.interval is not None:
            low, high = self.interval
            chosen = np.flatnonzero((w + blur >= low) & (w - blur <= high))
            middle = Source(low / 2 + high / 2, 0) if np.isfinite([low, high]).all() else None
            source = middle or (LOWEST if low == -np.inf else HIGHEST)
            return chosen, [Span(low, high, (source,), (True, True))]
        rank = np.argsort(np.argsort(w, kind="stable"))
        if self.sigma is not None:
            w = np.where(abs(w - self.sigma) <= blur, self.sigma, w)
        chosen, pieces = np.zeros(0, dtype=np.int64), []
        for which, number in self._shares():
            order = np.lexsort((-self._slopes(which, w) * rank, -self._merits(which, w)))
            best = order[~np.isin(order, chosen)][:number]
            chosen = np.concatenate([chosen, best])
            pieces += self._better_than(which, w[best[-1]]) + [(x, x) for x in w[best]]
        return np.sort(chosen), [self._span(*ends) for ends in _joined(pieces, self.sigma)]

    @np.errstate(all="ignore")
    def _better_than(self, which: str, last: float) -> list[tuple[float, float]]:
        """The merit passes that of `last` only there, at its mirror image and at sigma."""
        offset, factor, sigma = self._map()
        mirror = -last
        if self.sigma is not None:
            mirror = float(sigma - factor / (self._keys(np.array(last)) + offset))
        points = [last, *[mirror] * (which in ("LM", "SM")), *[sigma] * (self.sigma is not None)]
        cuts = np.unique([x for x in points if np.isfinite(x)])
        reach = 1 + abs(cuts).max()
        trials = np.concatenate([[-2 * reach], cuts[1:] / 2 + cuts[:-1] / 2, [2 * reach]])
        is_better = self._merits(which, trials) > self._merits(which, np.array(last))
        return list(itertools.compress(itertools.pairwise([-np.inf, *cuts, np.inf]), is_better))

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


def _joined(pieces: list[tuple[float, float]], sigma: float | None) -> list[tuple[float, float]]:
    """Two that meet at a last value stay apart, since not all of its copies are wanted."""
    joined: list[tuple[float, float]] = []
    for low, high in sorted(pieces):
        start, end = joined[-1] if joined else (np.nan, np.nan)
        if low < end or (low == end and (low in (high, start, sigma))):
            low, high = start, max(high, joined.pop()[1])
        joined.append((float(low), float(high)))
    return joined
