"""Gives eigenvectors other lengths than 1. See docs/hermitian.md, "Pencils"."""

from dataclasses import replace

import numpy as np

from ..._numerics.rounding import UNIT_ROUNDOFF, exponent_above, norm_above, scaled, up
from ..._result import EigResult
from ..._types import Array


def adjoint(x: Array) -> Array:
    return x.swapaxes(-1, -2).conj()


def lengths_above(x: Array) -> Array:
    """At least the norms of the columns, whose squares may be out of range."""
    exponent = exponent_above(x, axis=-2)
    return scaled(norm_above(scaled(x, -exponent[..., None, :]), -2), exponent)


@np.errstate(all="ignore")
def stretch(result: EigResult, images: Array) -> EigResult:
    """Divides each unit vector by the norm of that column of `images`."""
    exponent = exponent_above(images, axis=-2)
    lengths = np.linalg.norm(scaled(images, -exponent[..., None, :]), axis=-2)
    factor = scaled(1 / lengths, -exponent)
    v, proof = result.eigenvectors * factor[..., None, :], result.certificate
    if proof is not None:
        # The exact vector takes the same factor. A product errs by u of a column of length 1.
        proof = replace(
            proof,
            basis=v if proof.basis is result.eigenvectors else proof.basis * factor[..., None, :],
            eigenvector_radius=up(factor * (proof.eigenvector_radius + 2 * UNIT_ROUNDOFF)),
            basis_radius=up(factor * (proof.basis_radius + 2 * UNIT_ROUNDOFF)),
        )
    return EigResult(result.eigenvalues, v, None, proof, result.info)
