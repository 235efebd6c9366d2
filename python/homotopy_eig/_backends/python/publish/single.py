"""Rounds a result to single precision, and widens its certificate by what that moves.

Such input is solved and proved in double. See docs/certificate.md, "The numbers returned".
"""

from dataclasses import replace

import numpy as np

from ...._certificate import Certificate
from ...._numerics.basin import is_approximate
from ...._numerics.discs import relabel, whole_clusters
from ...._numerics.pairs import EPSILON, settle_pivots
from ...._numerics.rounding import down, flushes_to_zero, norm_above, underflow_unit, up
from ...._result import EigResult, Stop
from ...._types import Array
from ...interface import SINGLE_SHARE, Request


@np.errstate(all="ignore")
def round_to_single(
    result: EigResult, a: Array, b: Array | None, request: Request
) -> tuple[EigResult, Array]:
    """Also says in which problems the range has cost what rtol asks for."""
    w = result.eigenvalues.astype(np.complex64)
    v, u = _round_vectors(result.eigenvectors), _round_vectors(result.left_eigenvectors)
    certificate = result.certificate
    if certificate is not None:
        same = certificate.basis is result.eigenvectors
        basis = v if same else _round_vectors(certificate.basis)
        assert basis is not None
        moved = np.inf if u is None else norm_above(u - result.left_eigenvectors, -2)
        certificate = widen_certificate(certificate, w.copy(), basis, a, moved)
    rounded = EigResult(w, v, u, certificate, result.info)
    if (lost := _leaves_the_range(result, rounded, a, b, request)).any():
        stop = np.maximum(result.info._stop, lost * int(Stop.INPUT))
        rounded.info = replace(result.info, _stop=stop if lost.ndim else int(stop))
    return rounded, lost


def _leaves_the_range(
    double: EigResult, single: EigResult, a: Array, b: Array | None, request: Request
) -> Array:
    """In which problems the rounding costs a value the accuracy that was asked for and reached."""
    if request.rtol is None:
        return np.zeros((), dtype=bool)
    w, atol = double.eigenvalues, request.atol
    if atol is None:
        norm_a, norm_b = (1 if x is None else _norms(x) for x in (a, b))
        largest = abs(w).max(axis=-1, keepdims=True, where=np.isfinite(w), initial=0)
        atol = request.rtol * EPSILON * np.fmax(norm_a / norm_b, largest)
    share = np.maximum(request.rtol * abs(w), atol)
    if double.certificate is None or single.certificate is None:
        before, after = share, abs(single.eigenvalues - w) + share
    else:
        before, after = (x.eigenvalue_radius for x in (double.certificate, single.certificate))
    return np.asarray(((before <= share) & (after > share / SINGLE_SHARE)).any(axis=-1))


def _norms(a: Array) -> Array:
    return np.asarray(np.linalg.norm(a.astype(complex), axis=(-2, -1)))[..., None]


def _round_vectors(v: Array | None) -> Array | None:
    if v is None or v.size == 0:
        return None if v is None else v.astype(np.complex64)
    # The pivot is the positive one: a negative entry may be as large.
    return settle_pivots(v.astype(np.complex64), v.real.argmax(axis=-2)[..., None, :])


def _single_above(x: Array) -> Array:
    if flushes_to_zero():
        x = x + 2 * underflow_unit(np.float32)
    rounded = x.astype(np.float32)
    return np.where(rounded < x, np.nextafter(rounded, np.float32(np.inf)), rounded)


def single_below(x: Array) -> Array:
    """A lower bound that is not negative, rounded down. Only infinity stays infinite."""
    rounded = np.where(x > np.finfo(np.float32).tiny, x, 0).astype(np.float32)
    return np.where(rounded > x, np.nextafter(rounded, np.float32(0)), rounded)


def widen_certificate(
    double: Certificate, w: Array, basis: Array, a: Array, left_moved: Array | float = np.inf
) -> Certificate:
    old_w, old_radius = double.eigenvalues, double.eigenvalue_radius
    radius = up(abs(w - old_w) + old_radius, floor=0)
    radius = _single_above(np.where(radius < np.inf, radius, np.inf))
    centres, radii = w.astype(complex), radius.astype(float)
    labels, apart = relabel(old_w, old_radius, double.cluster, centres, radii)
    certified = double.certified & apart & np.isfinite(radius)
    moved = norm_above(basis - double.basis, -2)
    vector_radius = _single_above(
        np.where(certified, up(double.eigenvector_radius + moved), np.inf)
    )
    basis_radius = _single_above(whole_clusters(up(double.basis_radius + moved), labels))
    condition = _single_above(np.where(certified, double.condition, np.inf))
    least_norm = down(_norms(a))
    chord = up(vector_radius.astype(float))  # the length of a vector is 1 but for a few ulps
    approximate = is_approximate(radii, least_norm, chord, condition.astype(float))
    left_radius = np.where(certified, up(double.left_eigenvector_radius + left_moved), np.inf)
    # A value that overflows is infinite, and its eigenvalue is known to be large.
    overflowed = np.isinf(w) & np.isfinite(old_w)
    least = np.where(overflowed, down(down(abs(old_w)) - old_radius), double.least_modulus)
    fields = radius, labels, certified, vector_radius, condition, approximate, basis_radius
    last = _single_above(left_radius), single_below(least), double.indices
    return Certificate(w, basis, *fields, *last)
