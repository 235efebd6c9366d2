"""What the modules that follow NumPy and SciPy share."""

from typing import Self

import numpy as np

from .._certificate import Certificate
from .._result import EigResult, Info
from .._types import Array

_NEGLIGIBLE = 2.0**-16  # of a vector's largest entry. The sign of a smaller one may be noise.


class Proved:
    """Lets another library's tuple carry our certificate and statistics."""

    certificate: Certificate | None = None
    info: Info | None = None

    def proved_by(self, result: EigResult) -> Self:
        self.certificate, self.info = result.certificate, result.info
        return self


def with_steady_signs(result: EigResult) -> EigResult:
    """Makes the first real part of each right vector positive, in place, unless it is negligible.

    Programs average the vectors of nearby matrices, on which LAPACK's signs seldom change. Ours
    would wherever the two largest entries tie, as they do in a symmetric structure.
    """
    v = result.eigenvectors
    if v is not None and v.size:
        turned = v.real[..., :1, :] < -_NEGLIGIBLE * np.maximum.reduce(v.real, -2, keepdims=True)
        np.subtract(0, v, out=v, where=turned)
        if result.certificate is not None and (basis := result.certificate.basis) is not v:
            np.subtract(0, basis, out=basis, where=turned)
    return result


def real_parts(w: Array, *vectors: Array) -> tuple[Array, ...]:
    """All in real types if that changes no number, and otherwise all as they are."""
    parts = w, *vectors
    for x in parts:
        if np.count_nonzero(x.imag):  # several times faster than `any` on a small array
            return parts
    return tuple([x.real.copy(order="K") for x in parts])
