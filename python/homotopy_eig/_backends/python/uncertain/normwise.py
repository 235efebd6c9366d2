"""Discs from the norm of the errors. See docs/questions-proof.md, "Discs from norms"."""

from typing import NamedTuple

import numpy as np

from ...._certificate import Certificate
from ...._numerics.rounding import (
    UNIT_ROUNDOFF,
    norm_above,
    product_error,
    scaled,
    scaled_above,
    underflow_unit,
    up,
)
from ...._types import Array
from ..certificate.partition import shared_labels
from ..linalg.inverse import approximate_inverse
from ..linalg.spectral_norm import spectral_norm_above
from .box import Box, covered
from .pairing import Pairing, components


class Similarity(NamedTuple):
    """With any Y, an eigenpair (z, V c) has (I - G) (z - W) c = (F + Y Delta V) c."""

    v: Array
    y: Array
    defect: Array  # at least |G|, for G = I - Y B V
    coupling: Array  # at least |F|, for F = Y (A V - B V W)


class Norms(NamedTuple):
    """Of E, where every matrix of the box is similar to W + E."""

    spectral: float
    frobenius: float


def _similarity(box: Box, w: Array, basis: Array, cluster: Array) -> Similarity | None:
    """For finite values in the box's coordinates, and the caller's basis."""
    v, gamma = box.vectors(basis)[0], product_error(len(w))
    for members in shared_labels(cluster):
        v[:, members] = np.linalg.qr(v[:, members]).Q
    v /= np.linalg.norm(v, axis=0)
    images, lost = v, np.zeros(v.shape)
    if box.b is not None:
        images = box.b.centre @ v
        lost = covered(covered(box.b.error + gamma * abs(box.b.centre)) @ abs(v))
    if (y := approximate_inverse(images)) is None:
        return None
    lost = covered(lost + gamma * abs(images))
    residual = box.a.centre @ v - images * w
    error = covered(gamma * (abs(box.a.centre) @ abs(v) + 2 * abs(residual)) + lost * abs(w))
    defect = abs(np.eye(len(w)) - y @ images) + abs(y) @ lost
    return Similarity(v, y, covered(defect), covered(abs(y @ residual) + abs(y) @ error))


def _weighted_norms(s: Similarity, errors: Norms, p: Array, q: Array) -> Norms:
    """Of P E Q, for positive diagonal weights."""
    alpha = norm_above(covered(s.defect * (p[:, None] / p)))
    if not alpha < 0.5:
        return Norms(np.inf, np.inf)
    sides = [p[:, None] * s.y, s.v * q]
    # Weighting a side rounds each of its entries.
    left, right = (spectral_norm_above(x) + UNIT_ROUNDOFF * norm_above(x) for x in sides)
    coupling = covered(s.coupling * (p[:, None] * q))
    own = spectral_norm_above(coupling), norm_above(coupling)
    return Norms(
        *(up((f + left * right * e) / (1 - alpha)) for f, e in zip(own, errors, strict=True))
    )


def _one_disc(box: Box, w: Array) -> Array:
    """Radii of discs that each hold every eigenvalue of a matrix: |z - c| <= |A + Delta - c|."""
    centre = box.a.centre.diagonal().mean()
    shifted = box.a.centre - centre * np.eye(len(w))
    error = covered(box.a.error + UNIT_ROUNDOFF * abs(shifted))
    reach = spectral_norm_above(shifted) + spectral_norm_above(error)
    return covered(abs(w - centre) + reach)


def _kahan(w: Array, norms: Norms, start: Array) -> list[tuple[Array, Array]]:
    """Groups of paths whose ends also pair off within these radii, since Re W is Hermitian."""
    off, floor = abs(w.imag), 2 * underflow_unit()
    radius = up(np.sqrt(2) * (norms.frobenius + np.hypot.reduce(off)) + off, len(w) * floor)
    labels = components(w.real, up(np.maximum(norms.spectral, start) + off, floor))
    return [(members, radius) for members in shared_labels(labels) if np.isfinite(radius).all()]


def bound_by_norms(box: Box, exact: Certificate, pairing: Pairing) -> list[tuple[Array, Array]]:
    """Bounds the paths, and gives the groups that may be exchanged afterwards."""

    def unscaled(radius: Array | Norms) -> Array:
        return scaled_above(np.asarray(radius), box.exponent)

    w = exact.eigenvalues
    if not np.isfinite(z := scaled(w, -box.exponent)).all():
        return []
    if box.b is None:
        pairing.bound(unscaled(_one_disc(box, z)))
    if (s := _similarity(box, z, exact.basis, exact.cluster)) is None:
        return []
    # Bauer and Fike: some k has |z - w_k| p_k q_k <= |P E Q|. First each disc is in proportion to
    # its value's condition number, and then all have one radius.
    errors = Norms(spectral_norm_above(box.a.error), norm_above(box.a.error))
    p = 1 / np.linalg.norm(s.y, axis=1)
    own = _weighted_norms(s, errors, p, np.ones(len(w))).spectral
    pairing.bound_by_union(w, unscaled(up(own / p)))
    common = Norms(*unscaled(_weighted_norms(s, errors, np.sqrt(p), 1 / np.sqrt(p))))
    pairing.bound_by_union(w, np.full(len(w), common.spectral))
    return [group for turned in (w, 1j * w) for group in _kahan(turned, common, pairing.start)]
