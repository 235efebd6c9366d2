"""Gives as many values as it can afford a disc of their own, the most promising first."""

import numpy as np

from ...._certificate import Certificate
from ...._numerics.rounding import norm_above, scaled, scaled_above, up
from ...._types import Array
from ..linalg.inverse import approximate_inverse
from ..linalg.types import product_flops
from ..policy import LEAST_BUDGET, MOST_FIRST_PASSES, first_pass_flops
from .box import Box, covered
from .one_value import bordered_system
from .pairing import Pairing

_PRODUCTS = 2.5  # that one value costs
_MOST_FAILURES = 8  # in a row. The values that follow promise less still.
_LEAST_BUDGET = 4 * LEAST_BUDGET  # plain products are some four times faster than long rounds


def _crowding(box: Box, w: Array, x: Array) -> Array:
    """An estimate of each first-order radius over the distance to the next value."""
    gaps = np.nan_to_num(abs(w[:, None] - w), nan=np.inf, posinf=np.inf)
    np.fill_diagonal(gaps, np.inf)
    images = x if box.b is None else np.where(np.isinf(w), box.a.centre @ x, box.b.centre @ x)
    if (y := approximate_inverse(images)) is None:
        return np.asarray(1 / gaps.min(axis=1))
    return np.asarray(((abs(y) @ box.a.error) * abs(x.T)).sum(axis=1) / gaps.min(axis=1))


def isolate(box: Box, exact: Certificate, v: Array, wanted: Array, pairing: Pairing) -> None:
    """`exact` is the certificate of the box's centre, and v has the caller's vectors."""
    w, (x, exponents) = scaled(exact.eigenvalues, -box.exponent), box.vectors(v)
    start, n = covered(scaled(pairing.start, -box.exponent)), len(w)
    budget = max(_LEAST_BUDGET, MOST_FIRST_PASSES * first_pass_flops(box.a.centre, n))
    order = np.argsort(_crowding(box, w, box.vectors(exact.basis)[0]), kind="stable")
    failures, is_real = 0, np.isrealobj(box.a.centre)
    found: dict[int, Array | None] = {}
    for i in order[(wanted & exact.certified)[order]].tolist():
        if budget < 0 or failures == _MOST_FAILURES:
            break
        # The box of a real problem holds the conjugate of each of its matrices.
        mirrors = [k for k in (i - 1, i + 1) if is_real and k in found and start[k] >= start[i]]
        mirrors = [k for k in mirrors if w[k] == w[i].conj() and (x[:, k] == x[:, i].conj()).all()]
        if mirrors:
            s = found[mirrors[0]]
        else:
            system = bordered_system(box, w[i], x[:, i])
            s = found[i] = system and system.majorant.enclose(start[i])
            failures = failures + 1 if s is None else 0
            budget -= _PRODUCTS * product_flops(system.inverse if system else x, n)
        if s is not None:
            pairing.radius[i] = min(pairing.radius[i], scaled_above(up(s[-1:]), box.exponent)[0])
            pairing.simple[i] = True
            distance = up(norm_above(scaled(s[:-1], box.diagonal)))
            if 2 * distance < np.linalg.norm(scaled(x[:, i], box.diagonal)):  # or it says nothing
                pairing.vector_radius[i] = scaled_above(np.array(distance), exponents[i])
