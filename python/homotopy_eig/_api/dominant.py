"""Puts a dominant eigenvalue first, as LAPACK mostly does and many programs assume."""

import functools

import numpy as np

from .._certificate import FIELDS, Certificate
from .._types import Array

# Of values whose moduli differ only by rounding, the rightmost wins: 1 for a periodic Markov chain.
_TIES = {"D": 2.0**-40, "F": 2.0**-20}
_SMALL_ORDER = 100  # up to it Python's own numbers are faster than NumPy's calls


def dominant_first(w: Array, a: Array, b: Array | None = None) -> Array | None:
    """The new order of the values, or None if it is the old one.

    The finite value of largest modulus moves to the front, with its conjugate. A triangular problem
    has the order of its diagonal.
    """
    if w.size == 0 or w.shape[-1] == 1:
        return None
    if b is None and w.ndim == 1 and len(w) <= _SMALL_ORDER and a[1, 0] and a[0, 1]:
        values, tie = w.tolist(), _TIES[w.dtype.char]
        scores = [abs(z / 2) + tie / 2 * z.real for z in values]  # halves do not overflow
        if not (first := scores.index(max(scores))):
            return None
        lead, *after = values[first : first + 2]
        return _order(len(w), first, lead.imag > 0 and after == [lead.conjugate()])
    return _any_order(w, a, b)


@np.errstate(all="ignore")
def _any_order(w: Array, a: Array, b: Array | None) -> Array | None:
    """For stacks, pencils and triangular matrices too."""
    score = abs(w) + _TIES[w.dtype.char] * w.real
    if b is not None:
        score[~np.isfinite(w)] = -1
    n, first = w.shape[-1], score.argmax(-1)[..., None]
    leads, nexts = (np.take_along_axis(w, np.minimum(first + k, n - 1), -1) for k in (0, 1))
    order = _orders(n, first, 1 + ((leads.imag > 0) & (nexts == leads.conj())))
    if (is_triangular := _is_triangular(a, b)).any():
        order = np.where(is_triangular[..., None], _by_diagonal(w, a, b), order)
    return None if (order == np.arange(n)).all() else order


def _orders(n: int, first: Array, width: Array) -> Array:
    k = np.arange(n)
    return np.where(k < width, first + k, np.where(k < first + width, k - width, k))


@functools.lru_cache(1024)
def _order(n: int, first: int, is_pair: bool) -> Array:
    return _orders(n, np.array(first), np.array(1 + is_pair))


def _is_triangular(a: Array, b: Array | None) -> Array:
    present = a != 0 if b is None else (a != 0) | (b != 0)
    below = np.tri(a.shape[-1], k=-1, dtype=bool)
    return np.asarray(~((present & below).any((-2, -1)) & (present & below.T).any((-2, -1))))


def _by_diagonal(w: Array, a: Array, b: Array | None) -> Array:
    """The k-th least value goes where the diagonal has its k-th least."""
    diagonal = a.diagonal(0, -2, -1).astype(w.dtype)
    if b is not None:
        below = b.diagonal(0, -2, -1).astype(w.dtype)
        diagonal = np.where(below == 0, np.inf, diagonal / below)
    ranks = np.broadcast_to(diagonal, w.shape).argsort(kind="stable").argsort()
    return np.take_along_axis(w.argsort(kind="stable"), ranks, -1)


def reordered(x: Array, order: Array | None) -> Array:
    """Values, or vectors in columns."""
    if order is None:
        return x
    if order.ndim == 1:
        return x.take(order, -1)
    return np.take_along_axis(x, order if x.ndim == order.ndim else order[..., None, :], -1)


def reordered_certificate(proof: Certificate, order: Array) -> Certificate:
    moved = Certificate(*(reordered(getattr(proof, name), order) for name in FIELDS))
    # The labels count up in the order of their first appearance.
    labels = moved.cluster
    earliest = (labels[..., None] == labels[..., None, :]).argmax(-1)
    numbers = (earliest == np.arange(labels.shape[-1])).cumsum(-1) - 1
    moved.cluster = np.take_along_axis(numbers, earliest, -1).astype(labels.dtype)
    return moved
