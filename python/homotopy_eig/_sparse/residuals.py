"""All that the proof needs to know of given pairs, in matrices of their number."""

from typing import NamedTuple

import numpy as np

from .._numerics.rounding import UNIT_ROUNDOFF, norm_above, product_error, up
from .._types import Array
from .inertia import UNDERFLOW
from .metric import Metric
from .pencil import Pencil
from .product import Multiplier


class Pairs(NamedTuple):
    """The proof is about x + tail, whose residual can be far below that of any doubles."""

    w: Array
    x: Array
    tail: Array | None = None

    def take(self, which: Array) -> "Pairs":
        """Without the tail."""
        return Pairs(self.w[which], np.ascontiguousarray(self.x[:, which]))


class Residuals(NamedTuple):
    """For the condensed problem in the inner product of M, and columns x_j / length_j."""

    w: Array
    length: Array
    norm: Array  # at least that of each residual
    gram: Array  # X^H X, within `gram_error`
    gram_error: Array
    projection: Array  # at least |X^H R|
    offset: (
        Array  # at least the 2-norm distance of x from the vector with no force where no mass is
    )

    def take(self, which: Array) -> "Residuals":
        square = np.ix_(which, which)
        return Residuals(*(part[which] if part.ndim == 1 else part[square] for part in self))


@np.errstate(all="ignore")
def bound_residuals(pencil: Pencil, metric: Metric, pairs: Pairs) -> Residuals:
    w, head, tail = pairs
    head = head.astype(np.result_type(head, pencil.dtype), copy=False)
    x = head if tail is None else head + tail  # gamma covers this rounding too
    gamma, size = product_error(pencil.order), abs(x).T
    image, image_error = Multiplier(pencil.mass).with_error(head, tail)
    gram = x.conj().T @ image
    gram_error = size @ (image_error + gamma * abs(image))
    r, error = Multiplier(pencil.stiffness).with_error(head, tail)
    image *= w
    r -= image
    error += image_error * abs(w) + 2 * UNIT_ROUNDOFF * (abs(image) + abs(r))
    del image, image_error
    projection = abs(x.conj().T @ r) + size @ (error + gamma * abs(r))
    error += abs(r)
    norm, massless = norm_above(error, axis=0), np.zeros(len(w))
    if not pencil.has_mass.all():
        force = norm_above(error[~pencil.has_mass], axis=0)
        massless = force / metric.least_stiffness
        norm = norm + metric.coupling * force
        projection += np.outer(massless, force)
    offset = massless if tail is None else massless + norm_above(tail, axis=0)
    length = np.sqrt(gram.diagonal().real)
    both = np.outer(length, length)
    gram_error = up(up(gram_error + 4 * UNIT_ROUNDOFF * abs(gram), UNDERFLOW) / both)
    norm = up(norm / np.sqrt(metric.least_mass) / length)
    projection = up(up(projection, UNDERFLOW) / both)
    return Residuals(w, length, norm, gram / both, gram_error, projection, up(offset / length))
