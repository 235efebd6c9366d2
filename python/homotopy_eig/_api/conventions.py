"""What the modules that follow NumPy and SciPy share."""

from typing import Self

from .._certificate import Certificate
from .._result import EigResult, Info
from .._types import Array


class Proved:
    """Lets another library's tuple carry our certificate and statistics."""

    certificate: Certificate | None = None
    info: Info | None = None

    def proved_by(self, result: EigResult) -> Self:
        self.certificate, self.info = result.certificate, result.info
        return self


def real_parts(w: Array, *vectors: Array) -> tuple[Array, ...]:
    """All in real types if that changes no number, and otherwise all as they are."""
    if w.imag.any() or any(v.imag.any() for v in vectors):
        return w, *vectors
    return w.real.copy(), *(v.real.copy(order="K") for v in vectors)
