"""When the work is done. Nothing here is a proof: it decides only whether another round is run."""

from typing import NamedTuple

import numpy as np

from ..._numerics.rounding import abs2
from ..._types import Array
from ..interface import Request
from .linalg.equilibrate import scale_of_parts
from .linalg.types import product_flops
from .result import Result

SIX_DIGITS = 1e-6
# QR keeps nearly all digits of a graded Hermitian matrix, and we must not have fewer.
GRADED_DIGITS = 1e-13
NEGLIGIBLE = 1e-10  # of the scale of the parts
BASIS_TOLERANCE = 1e-10  # the radii of the basis of a cluster
VECTOR_IN_DOUBLES = 1e-8  # a radius that is not worth a round
# Beyond this order, a cluster that meets the goal is not worth rounds for its basis alone.
CHEAP_ORDER = 100
DEAR_ORDER = 400  # beyond this one, the budget may not reach to a second round
_GRADED = 1e-2  # a matrix is graded if the scale of its parts is below this share of its norm
_SMALL = 1e-5  # of the largest value
_FINEST_VECTOR = 1e-14
_SECOND = 3e10  # operations


class Goal(NamedTuple):
    """In the units of the caller."""

    rtol: float = SIX_DIGITS
    atol: float = 0.0
    # A radius of atol will do for values up to this. LAPACK may have eight digits of larger ones.
    small: float = np.inf
    vector_tolerance: float = 1e-10
    infinite: float = np.inf  # a value that may be infinite and is larger counts as infinite
    budget: float = np.inf  # operations
    graded: bool = False  # QR may have all digits of the simple values, so rounds go on to eleven

    def tolerance(self, size: Array) -> Array:
        return np.maximum(self.rtol * size, np.where(size <= self.small, self.atol, 0))

    def without_rounds(self) -> "Goal":
        """A round gives nearly all digits, so fewer might be less right than LAPACK's."""
        return self._replace(rtol=min(self.rtol, 1e-11), atol=self.atol * 1e-6)

    def is_met(self, w: Array, radius: Array, least_modulus: Array | float) -> Array:
        return np.where(
            np.isinf(w), least_modulus >= self.infinite, radius <= self.tolerance(abs(w))
        )

    def lacks_vectors(self, r: Result) -> Array:
        """Which certified values have a vector that is too uncertain."""
        radius = r.eigenvector_radius
        if len(r.left_eigenvectors):
            radius = np.maximum(radius, r.left_eigenvector_radius)
        return np.asarray(r.certified & (radius > self.vector_tolerance))

    def count_short(self, r: Result, vectors: bool) -> int:
        """The finite values that miss the goal, or whose vectors do if those count."""
        short = ~self.is_met(r.eigenvalues, r.eigenvalue_radius, np.inf)
        return int((short | (vectors & self.lacks_vectors(r))).sum())

    def is_met_by(self, r: Result, vectors: bool) -> bool:
        return self.count_short(r, vectors) == 0


def first_pass_flops(like: Array, n: int) -> float:
    """About what the first pass and its proof cost."""
    return 15 * product_flops(like, n)


def explicit_goal(request: Request) -> Goal:
    """The request has an rtol."""
    rtol = request.rtol or 0.0
    return Goal(rtol, request.atol or 0.0, vector_tolerance=max(rtol, _FINEST_VECTOR))


def make_goal(request: Request, a: Array, exponent: int, hermitian: bool) -> Goal:
    """For a scaled problem whose eigenvalues are 2^-exponent of the caller's, and whose B has a
    largest entry near 1."""
    if request.rtol is not None:
        return explicit_goal(request)
    scale = scale_of_parts(a)
    atol = np.ldexp(NEGLIGIBLE * scale, exponent)
    graded = bool(scale < _GRADED * np.linalg.norm(a))
    rtol = GRADED_DIGITS if hermitian and graded else SIX_DIGITS
    budget = max(_SECOND, 0 if request.thrifty else 10 * first_pass_flops(a, len(a)))
    return Goal(rtol, atol, 100 * atol, budget=budget, graded=graded and not hermitian)


def may_have_lost_digits(a: Array, values: Array) -> bool:
    """Whether one pass, which is stable at the scale of the norm, has small values that the grading
    of the matrix determines better."""
    sizes = abs2(values)
    return bool(
        sizes.min() < _SMALL**2 * sizes.max() and scale_of_parts(a) < _GRADED * np.linalg.norm(a)
    )
