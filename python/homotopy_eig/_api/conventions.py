"""What the modules that follow NumPy and SciPy share."""

from typing import Self

import numpy as np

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
    parts = w, *vectors
    for x in parts:
        if np.count_nonzero(x.imag):  # several times faster than `any` on a small array
            return parts
    return tuple([x.real.copy(order="K") for x in parts])
