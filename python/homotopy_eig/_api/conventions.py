"""What the modules that follow NumPy and SciPy share."""

import functools
from typing import Any, Self

import numpy as np

from .._certificate import Certificate
from .._result import EigResult, Info, count_in
from .._types import Array
from .dominant import reordered_certificate

_NEGLIGIBLE = 2.0**-16  # of a vector's largest entry. The sign of a smaller one may be noise.


class Proved:
    """Lets another library's tuple carry our certificate and statistics."""

    info: Info | None = None
    _proof: tuple[Certificate | None, Array | None] = None, None

    def proved_by(self, result: EigResult, order: Array | None = None) -> Self:
        """The tuple has the result's pairs, in this order."""
        self._proof, self.info = (result.certificate, order), result.info
        return self

    @functools.cached_property
    def certificate(self) -> Certificate | None:
        """It is put in order when asked for, which takes longer than a small solve."""
        proof, order = self._proof
        return proof if proof is None or order is None else reordered_certificate(proof, order)

    def __getstate__(self) -> dict[str, Any]:
        state = {**vars(self), "certificate": self.certificate}
        return {name: x for name, x in state.items() if name != "_proof"}

    def count(self, region: Any, /) -> Any:
        """As `Certificate.count`, given a region."""
        return count_in(self, region)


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
