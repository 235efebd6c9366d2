"""Gives eigenvectors other lengths than 1. See docs/hermitian.md, "Pencils"."""

from dataclasses import replace

import numpy as np

from ..._numerics.rounding import UNIT_ROUNDOFF, exponent_above, norm_above, scaled, up
from ..._result import EigResult
from ..._types import Array
from .triangle import cholesky

# Up to this order the core scales the vectors of one pencil itself. A stack must get the same bits.
_QUICK_ORDER = 32


def adjoint(x: Array) -> Array:
    return x.swapaxes(-1, -2).conj()


def lengths_above(x: Array) -> Array:
    """At least the norms of the columns, whose squares may be out of range."""
    exponent = exponent_above(x, axis=-2)
    return scaled(norm_above(scaled(x, -exponent[..., None, :]), -2), exponent)


def _weights_in_order(b: Array, v: Array) -> Array:
    """v^H b v for each column, in the steps of the core's `normalise_in_metric`."""
    x, y, rows = v.real, v.imag, range(v.shape[-1])
    p, q = b.real[..., None], b.imag[..., None]
    real = sum(x[..., [i], :] * p[..., i, :, :] + y[..., [i], :] * q[..., i, :, :] for i in rows)
    imag = sum(x[..., [i], :] * q[..., i, :, :] - y[..., [i], :] * p[..., i, :, :] for i in rows)
    return np.cumsum(real * x - imag * y, axis=-2)[..., -1, :]


def _weights(b: Array, v: Array) -> Array:
    """v^H b v for each column. The vectors of a real b may be complex."""
    if np.isrealobj(b) and not v.imag.any():
        v = v.real.copy(order="K")
    weights: Array = (v.conj() * (b @ v)).real.sum(axis=-2)
    return weights


def _factors(b: Array, v: Array) -> Array:
    """1 / sqrt(v^H b v) for each column."""
    weight = (_weights_in_order if v.shape[-1] <= _QUICK_ORDER else _weights)(b, v)
    factor: Array = 1 / np.sqrt(weight)
    if (in_range := (weight > 2.0**-500) & (weight < 2.0**500)).all():
        return factor
    images = adjoint(cholesky(b)) @ v  # whose squares may be out of range
    exponent = exponent_above(images, axis=-2)
    lengths = np.linalg.norm(scaled(images, -exponent[..., None, :]), axis=-2)
    return np.where(in_range, factor, scaled(1 / lengths, -exponent))


@np.errstate(all="ignore")
def stretch(result: EigResult, b: Array) -> EigResult:
    """Gives each unit vector the length 1 in the metric of b."""
    factor = _factors(b, result.eigenvectors)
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
