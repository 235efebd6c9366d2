"""What `homotopy_eig` returns."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np
import scipy.linalg

from ._arrays import Parts, is_concrete, to_host
from ._certificate import FIELDS, Certificate, describe
from ._numerics.listing import Row, as_html, as_text, bare_rows
from ._regions import Disc, HalfPlane
from ._types import AnyArray, public


@public()
class AccuracyWarning(scipy.linalg.LinAlgWarning):
    """A result is short of its goal. Its certificate is true, and `Info.stopped` says why."""


class Stop(IntEnum):
    """Why the work ended. Of two reasons the greater is given. The values are the C++ core's."""

    UNKNOWN = -1  # in a pickle of release 0.1 or 0.2
    GOAL = 0
    INPUT = 1
    STALLED = 2
    BUDGET = 3
    MEMORY = 4


_STOP_NAMES = np.array([stop.name.lower() for stop in Stop])


@public()
@dataclass(eq=False, repr=False, slots=True)
class Info:
    """How a result was found.

    Attributes
    ----------
    backend
        ``"native"`` or ``"python"``.
    rescued
        True where LAPACK's eigensolver had to finish the work. An array for a stack.
    steps
        The Newton corrections of single paths, in all. An array for a stack.
    rounds
        The passes of the homotopy, each in the basis that the last one found. An array for a stack.
    stopped
        Why the work ended: ``"goal"``, or short of it by ``"budget"``, ``"memory"``, ``"input"``
        (which allows no more) or ``"stalled"``. A NumPy array of these for a stack.
    """

    backend: str
    rescued: AnyArray
    steps: AnyArray
    rounds: AnyArray = 1
    _stop: AnyArray = 0  # a number, since other libraries' arrays hold no words

    @property
    def stopped(self) -> Any:
        """It is ``"unknown"`` in a pickle of release 0.1 or 0.2."""
        names = _STOP_NAMES[np.asarray(to_host(self._stop)) - Stop.UNKNOWN]
        return names if names.ndim else str(names)

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        """Pickles of release 0.1 have no `rounds`, and those of 0.2 no reason either."""
        zero = state[1]["steps"] * 0
        for name, value in {"rounds": zero + 1, "_stop": zero - 1, **state[1]}.items():
            setattr(self, name, value)

    def __repr__(self) -> str:
        parts = [f"{name}={getattr(self, name)!r}" for name in ("backend", *COUNTS[:-1])]
        if isinstance(self._stop, int | np.ndarray):  # nothing lazy or traced is computed
            parts.append(f"stopped={self.stopped!r}")
        return f"Info({', '.join(parts)})"


COUNTS = "rescued", "steps", "rounds", "_stop"


@public()
class EigResult(tuple[AnyArray, ...]):
    """SciPy's tuple ``(w, [vl], [vr])``, with names for its parts, a certificate and statistics.

    Attributes
    ----------
    eigenvalues, eigenvectors, left_eigenvectors
        ``w``, ``vr`` and ``vl``; None where not asked for.
    certificate : Certificate or None
        None with ``certify=False``.
    info : Info
        How the result was found, and why the work ended.
    """

    eigenvalues: AnyArray
    eigenvectors: AnyArray
    left_eigenvectors: AnyArray
    certificate: Certificate | None
    info: Info

    def __new__(
        cls,
        eigenvalues: AnyArray,
        eigenvectors: AnyArray,
        left_eigenvectors: AnyArray,
        certificate: Certificate | None,
        info: Info,
    ) -> "EigResult":
        parts = (eigenvalues, left_eigenvectors, eigenvectors)
        self = super().__new__(cls, [part for part in parts if part is not None])
        self.eigenvalues = eigenvalues
        self.eigenvectors = eigenvectors
        self.left_eigenvectors = left_eigenvectors
        self.certificate = certificate
        self.info = info
        return self

    @property
    def _fields(self) -> tuple[str, ...]:
        """The names of the parts of the tuple, as a named tuple has them."""
        names = "eigenvalues", "left_eigenvectors", "eigenvectors"
        return tuple(name for name in names if getattr(self, name) is not None)

    def _asdict(self) -> dict[str, AnyArray]:
        return dict(zip(self._fields, self, strict=True))

    def __reduce__(self) -> tuple[Any, ...]:
        vectors = self.eigenvectors, self.left_eigenvectors
        return type(self), (self.eigenvalues, *vectors, self.certificate, self.info)

    def count(self, region: Any, /) -> Any:
        """The proved least and greatest number of eigenvalues in a region: `Certificate.count`."""
        return count_in(self, region)

    def _shown(self) -> tuple[str, list[Row]]:
        w = self.eigenvalues
        if self.certificate is not None:
            proof, rows = describe(self.certificate)
        else:
            proof, rows = "no certificate", bare_rows(to_host(w)) if is_concrete(w) else []
        rescued = ", rescued" if self.info.rescued is True else ""
        backend = f"{self.info.backend} backend{rescued}"
        return f"EigResult(eigenvalues {tuple(w.shape)} {w.dtype}, {proof}, {backend})", rows

    def __repr__(self) -> str:
        return as_text(*self._shown())

    def _repr_html_(self) -> str:
        return as_html(*self._shown())


def count_in(result: Any, region: Any) -> Any:
    """For a tuple with a certificate. What is no region is counted as in any tuple."""
    if isinstance(region, Disc | HalfPlane):
        if result.certificate is None:
            raise ValueError("count needs the certificate: solve without certify=False")
        return result.certificate.count(region)
    try:
        return tuple.count(result, region)
    except ValueError:  # an array compares entry by entry
        raise TypeError(f"region must be a Disc or a HalfPlane, not {region!r}") from None


def to_parts(result: EigResult) -> Parts:
    """All the arrays of a result, by name."""
    parts = {"w": result.eigenvalues, "v": result.eigenvectors, "u": result.left_eigenvectors}
    if result.certificate is not None:
        parts |= {name: getattr(result.certificate, name) for name in FIELDS}
    parts |= {name: getattr(result.info, name) for name in COUNTS}
    return {name: x for name, x in parts.items() if x is not None}


def from_parts(parts: Parts, backend: str, kind: type[EigResult] = EigResult) -> EigResult:
    certificate = Certificate(*(parts[name] for name in FIELDS)) if "certified" in parts else None
    info = Info(backend, *(parts[name] for name in COUNTS))
    return kind(parts["w"], parts.get("v"), parts.get("u"), certificate, info)
