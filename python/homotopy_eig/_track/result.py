"""What `track` returns."""

from dataclasses import dataclass

import numpy as np

from .._certificate import Certificate
from .._types import AnyArray, public


@public()
@dataclass(frozen=True, slots=True)
class Event:
    """A stretch of the path on which some branches are not told apart. It is a report, not a proof.

    Attributes
    ----------
    kind
        ``"crossing"``: the values coincide to rounding, and the vectors stay independent.
        ``"exceptional point"``: the vectors coalesce too, as when a real pair turns complex.
        ``"cluster"``: the values stay together, or too close to be told apart.
        ``"unresolved"``: the proof failed, and shorter steps were not affordable.
    branches
        Their columns in the result.
    t
        An estimate of where they meet. For the last two kinds, the start of the interval.
    interval
        The parameter's values at the start and the end of the stretch.
    """

    kind: str
    branches: tuple[int, ...]
    t: float
    interval: tuple[float, float]


@public()
@dataclass(eq=False, repr=False, slots=True)
class TrackResult:
    """The branches of a family of matrices of order n, at m samples.

    Attributes
    ----------
    t : (m,)
        The parameter. For a function it includes the samples that were added.
    eigenvalues : (m, n)
        Column j is one branch. The first row is sorted by real part, then by imaginary part.
    eigenvectors : (m, n, n)
        ``[k, :, j]`` is the unit vector of branch j, with a continuous phase.
    certificate : Certificate
        For these values and vectors at each sample.
    certified : (m - 1, n)
        Proved: on the straight segment from sample k to sample k + 1, the eigenvalue in disc j
        stays simple, and ends in disc j.
    events : tuple of Event
        Where branches meet, in the order of the path.
    permutation : (n,) or None
        If the last matrix is the first, to rounding: branch j ends where branch
        ``permutation[j]`` began.
    """

    t: AnyArray
    eigenvalues: AnyArray
    eigenvectors: AnyArray
    certificate: Certificate
    certified: AnyArray
    events: tuple[Event, ...]
    permutation: AnyArray | None

    def __repr__(self) -> str:
        m, n = self.eigenvalues.shape
        parts = [f"{n} branches", f"{m} samples"]
        if isinstance(self.certified, np.ndarray):
            parts.append(f"{self.certified.sum()} of {self.certified.size} segments certified")
        parts.append("1 event" if len(self.events) == 1 else f"{len(self.events)} events")
        return f"TrackResult({', '.join(parts)})"
