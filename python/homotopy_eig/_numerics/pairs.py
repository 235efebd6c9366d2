"""The form in which eigenpairs are returned, and the test of their backward stability."""

import numpy as np

from .._types import Array
from .rounding import exponent_above, scaled

EPSILON = float(np.finfo(np.float64).eps)


def stability_limit(n: int) -> float:
    """The largest backward error, relative to the Frobenius norm, that counts as stable."""
    return 3 * max(n, 10) * EPSILON


def is_hermitian(a: Array) -> bool:
    return bool(np.array_equal(a, a.conj().T))


def is_real(a: Array, b: Array | None) -> bool:
    return np.isrealobj(a) and (b is None or np.isrealobj(b))


def unit_scale(a: Array) -> tuple[Array, int]:
    """A 2^-e with parts below 1, and e."""
    exponent = int(exponent_above(a))
    return scaled(a, -exponent), exponent


def normalise(v: Array) -> Array:
    """Columns of unit length whose largest entry is real and positive. Takes a stack too."""
    v = scaled(v.astype(np.complex128, copy=False), -exponent_above(v, axis=-2)[..., None, :])
    largest = np.take_along_axis(v, abs(v).argmax(axis=-2)[..., None, :], axis=-2)
    with np.errstate(invalid="ignore", divide="ignore"):
        factor = largest.conj() / (abs(largest) * np.linalg.norm(v, axis=-2, keepdims=True))
        return settle_pivots(v * factor, abs(v).argmax(axis=-2)[..., None, :])


def settle_pivots(v: Array, pivots: Array) -> Array:
    """Makes the given entry of each column real, and clearly the largest where another ties."""
    size = abs(v)
    own = np.take_along_axis(size, pivots, axis=-2)
    np.put_along_axis(size, pivots, 0, axis=-2)
    others = size.max(axis=-2, keepdims=True) * v.imag.any(axis=-2, keepdims=True)
    np.put_along_axis(v, pivots, np.maximum(own, others * (1 + 2 * np.finfo(v.dtype).eps)), axis=-2)
    v += 0.0  # -0 becomes 0
    return v


def mirror(layout: Array, *arrays: Array) -> None:
    """Gives values, or vectors in columns, the exact symmetry of a real matrix's eigenpairs.

    `layout` has a positive imaginary part at the first of each pair, and none at a real value.
    """
    first = np.flatnonzero(layout.imag > 0)
    for x in arrays:
        x[..., first + 1] = x[..., first].conj()
        x.imag[..., layout.imag == 0] = 0
        x += 0.0


def backward_errors(a: Array, b: Array | None, w: Array, v: Array) -> Array:
    """|A v - w B v| / (|A|_F + |w| |B|_F) for unit vectors; with no B, over |A|_F alone."""
    a, exponent = unit_scale(a)
    norm = np.linalg.norm(a) or 1.0
    with np.errstate(all="ignore"):
        if b is None:
            return np.asarray(np.linalg.norm(a @ v - v * scaled(w, -exponent), axis=0) / norm)
        b, b_exponent = unit_scale(b)
        w = scaled(w, b_exponent - exponent)
        large = ~(abs(w) <= 1)
        alpha, beta = np.where(large, 1, w), np.where(large, np.where(np.isinf(w), 0, 1 / w), 1)
        scale = abs(beta) * norm + abs(alpha) * (np.linalg.norm(b) or 1.0)
        return np.asarray(np.linalg.norm(a @ v * beta - b @ v * alpha, axis=0) / scale)


def is_stable(a: Array, b: Array | None, w: Array, v: Array) -> bool:
    return bool((backward_errors(a, b, w, v) <= stability_limit(len(a))).all())


def keeps_traces(a: Array, w: Array) -> bool:
    """Whether w has the first two power sums of A. Small residuals alone do not ensure that."""
    a, exponent = unit_scale(a)
    w, norm = scaled(w, -exponent), np.linalg.norm(a)
    limit = stability_limit(len(a)) * norm
    return bool(
        abs(w.sum() - np.trace(a)) <= limit and abs((w * w).sum() - (a * a.T).sum()) <= limit * norm
    )
