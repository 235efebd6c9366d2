"""The proof in doubles for Hermitian matrices and definite pencils: residuals and gaps, after one
Newton step. See docs/hermitian.md, "The bounds"."""

import numpy as np

from ...._numerics.rounding import (
    UNDERFLOW_FLOOR,
    UNIT_ROUNDOFF,
    abs2,
    down,
    norm_above,
    product_error,
    root_above,
    up,
)
from ...._types import Array
from .enclosure import KEEPS_ORTHOGONAL, Enclosure
from .frame import Frame
from .projection import Projection
from .runs import enclose_runs


def enclose_hermitian(
    frame: Frame, w: Array, v: Array, p: Projection, lengths: Array
) -> tuple[Enclosure | None, Array]:
    """`lengths` are at least those of the columns of D V. Also returns the part of each residual
    that better pairs could remove."""
    shift, distance, root = p.coupling.diagonal().real, w[:, None] - w, np.sqrt(1 - p.defect)
    x = np.where(p.are_close(w, KEEPS_ORTHOGONAL), p.skew / -2, p.newton_steps(w))
    sizes = root_above(abs2(x))
    t = x * (distance - shift) - np.diag(shift)
    removable = norm_above(p.coupling + t, 0) + p.defect * norm_above(t, 0) + p.size @ sizes
    rounding = 6 * UNIT_ROUNDOFF * (norm_above(t, 0) + abs(shift))
    residuals = up((removable + rounding + p.error) / root)
    least = down(root * (1 - norm_above(sizes)))
    if not (least > 0.25 and np.isfinite(residuals).all()):
        return None, removable
    bounds = enclose_runs(w, shift, residuals, least)
    error = bounds.vector_error
    if frame.problem.b is not None:  # f = x - P x is small along the columns whose values are far
        whole = up(error / root)
        weighted = up(residuals / root + norm_above(p.size) * whole / root**2)
        reach = np.minimum(weighted / np.maximum(down(abs(distance)) - up(abs(shift)), 0), whole)
        error = np.where(
            error < np.inf, np.sqrt(2) * norm_above(reach * lengths[:, None], 0), error
        )
    e = Enclosure(frame, w + 0j, (v + v @ x).astype(complex))
    e.shift, e.radius, e.step_terms = shift + 0j, bounds.radius, np.zeros(len(w))
    rounding = product_error(len(w)) * (lengths @ sizes) + UNIT_ROUNDOFF * lengths * 2
    e.vector_error = up(error + rounding, UNDERFLOW_FLOOR**2)
    gap = np.where(bounds.is_alone, np.minimum(bounds.gap, 2.0**200), 0)
    e.clearance = np.maximum(down(gap - up(abs(shift))), 0)
    # mu / |A|_F is the reciprocal of the distance to the next eigenvalue.
    e.inverse_norm = np.where(gap > e.radius, up(1 / (gap - e.radius)), np.inf)
    return e, removable
