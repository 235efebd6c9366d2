"""When the work is done, and which work is worth doing: every threshold of the ladder, with its
reason. Nothing here is a proof. Any other values would give true certificates too."""

from typing import NamedTuple

import numpy as np

from ..._numerics.rounding import abs2
from ..._types import Array
from .linalg.equilibrate import scale_of_parts
from .linalg.types import product_flops
from .result import Result

# The default goal.
SIX_DIGITS = 1e-6
# QR keeps nearly all digits of a graded Hermitian matrix, and we must not have fewer.
GRADED_DIGITS = 1e-13
# Where the first pass may be less right than LAPACK, fewer digits do not rule that out.
DOUBTED_DIGITS = 1e-11
NEGLIGIBLE = 1e-10  # of the scale of the parts: a radius that will do for a value near 0
GRADED = 1e-2  # a matrix is graded if the scale of its parts is below this share of its norm
SMALL_VALUE = 1e-5  # of the largest: one pass leaves smaller ones with fewer than eleven digits
TIGHT = 5e-13  # of the norm: a cluster no wider, which has a basis, is as good as doubles make it
# Of the scale: a value that may be infinite and is larger counts as that. A pole costs digits.
INFINITE, INFINITE_AT_POLE = 2.0**60, 2.0**40

# Of the norm: input with a larger radius has no eleven digits to prove in doubles.
MOST_UNCERTAINTY = 1e-13

# Radii of vectors and bases.
VECTOR_IN_DOUBLES = 1e-8  # not worth a round
VECTOR_IN_ROUNDS = 1e-10  # not worth one more
FINEST_VECTOR = 1e-14  # the normalisation alone costs a tenth of it

# Which values share the block.
SPOILED = 1e-11  # of the norm: no stable solver leaves such a residual
LEAST_GAP = 1e-8  # of the norm: rounding splits a double value so far
MOST_CONDITION = 1e5  # the block's proof must bear its square
MOST_BLOCKS = 2  # each costs a proof, and a third seldom isolates more
ROOMY = 2.0**27  # a distance from it, over p, that gives radii of 1e-8
# Where only vectors are at stake, a few with tight radii are worth more than many with wide ones.
MOST_VECTOR_CONDITION = 1e3

# Budgets, in operations.
LEAST_BUDGET = 3e10  # about a second
MOST_FIRST_PASSES = 10  # for a larger problem
FOR_VECTORS = 1.5e6  # alone: what a few calls cost anyway
FOR_MORE_ROUNDS = 1e7  # for them, once the values have taken rounds
QUIET = 1e8  # too little time and memory to ask the caller
# Beyond this order, a cluster that meets the goal is not worth more work for its basis alone.
CHEAP_ORDER = 100
DEAR_ORDER = 400  # beyond this one, the budget may not reach to a second round
# The diagonal blocks' discs cost claims about vectors, so they must gain this factor in bits.
WORTH_CLAIMS = 1.25
# The largest part of the inverse of a pencil's right matrix.
GOOD_INVERSE = 1e6  # the proof's one Newton step removes its errors
USABLE_INVERSE = 1e12  # the rounds do, and a pole would cost digits
# A pencil whose right matrix has a larger inverse gets no proof of its vectors.
HOPELESS_INVERSE = 2.0**100

MOST_HERMITIAN_PASSES = 5  # each doubles the digits, or resolves a cluster

# Rounds.
MOST_ROUNDS = 64  # as many as numbers of 960 bits can use
MOST_VECTOR_ROUNDS = 4  # four times as many for those that rtol promises
MOST_IDLE_ROUNDS = 6  # that make no disc narrower, as at the end of the range

# Long columns for a block.
FIRST_BITS = 104  # ten digits of a Jordan block of order 3
MOST_BITS = 832  # long numbers end at 960, and need some to spare


def next_bits(bits: int, shortfall: float) -> int:
    """Those to try after a block's radii have had too few by this factor, or 0 for no more. A
    radius falls as a root of the error. Each try costs rounds, so it aims beyond the goal."""
    if shortfall == 0 or bits == MOST_BITS:
        return 0
    return int(min(bits * max(1.15 * shortfall, 1.5), MOST_BITS))


def is_worth_deflating(k: int, n: int) -> bool:
    """Whether long arithmetic on k columns and a block costs less than on all n. Below order 12 the
    time goes to setting up, which the block has twice."""
    return n >= 12 and 2 * k <= n


def is_singular(inverse_size: float, n: int) -> bool:
    """Whether no matrix within rounding of a pencil's right one is invertible."""
    return inverse_size > 2.0**47 / n


def congruence_bits(rtol: float | None) -> int:
    """Of its products. With rtol, radii may have to go down to eps^2 of the norm."""
    return 112 if rtol is None else 224


def is_singular_mass(least_eigenvalue: float, single: bool) -> bool:
    """Whether the rounding of its entries could make a B with an even diagonal singular."""
    return least_eigenvalue < (2.0**-22 if single else 2.0**-49)


class Goal(NamedTuple):
    """In the units of the caller."""

    rtol: float = SIX_DIGITS
    atol: float = 0.0
    # A radius of atol will do for values up to this. LAPACK may have eight digits of larger ones.
    small: float = np.inf
    vector_tolerance: float = VECTOR_IN_ROUNDS  # infinite where only values are wanted
    infinite: float = np.inf  # a value that may be infinite and is larger counts as infinite
    budget: float = np.inf  # operations
    graded: bool = False  # QR may have all digits of the simple values, so they are doubted

    def tolerance(self, size: Array) -> Array:
        return np.maximum(self.rtol * size, np.where(size <= self.small, self.atol, 0))

    def doubted(self) -> "Goal":
        """What a proof must show by default where the first pass is in doubt."""
        return self._replace(rtol=min(self.rtol, DOUBTED_DIGITS), atol=self.atol * SIX_DIGITS)

    def is_met(self, w: Array, radius: Array, least_modulus: Array | float) -> Array:
        return np.where(
            np.isinf(w), least_modulus >= self.infinite, radius <= self.tolerance(abs(w))
        )

    def lacks_values(self, r: Result) -> Array:
        return ~self.is_met(r.eigenvalues, r.eigenvalue_radius, r.least_modulus)

    def lacks_vectors(self, r: Result) -> Array:
        """Which certified values have a vector that is too uncertain."""
        radius = r.eigenvector_radius
        if len(r.left_eigenvectors):
            radius = np.maximum(radius, r.left_eigenvector_radius)
        return np.asarray(r.certified & (radius > self.vector_tolerance))


def first_pass_flops(like: Array, n: int) -> float:
    """About what the first pass and its proof cost."""
    return 15 * product_flops(like, n)


def default_goal(a: Array, exponent: int, hermitian: bool, thrifty: bool) -> Goal:
    """For a scaled problem whose eigenvalues are 2^-exponent of the caller's, and whose B has a
    largest entry near 1."""
    scale = scale_of_parts(a)
    atol = np.ldexp(NEGLIGIBLE * scale, exponent)
    graded = bool(scale < GRADED * np.linalg.norm(a))
    rtol = GRADED_DIGITS if hermitian and graded else SIX_DIGITS
    budget = max(LEAST_BUDGET, 0 if thrifty else MOST_FIRST_PASSES * first_pass_flops(a, len(a)))
    return Goal(rtol, atol, 100 * atol, budget=budget, graded=graded and not hermitian)


def may_have_lost_digits(a: Array, values: Array) -> bool:
    """Whether one pass, which is stable at the scale of the norm, has small values that the grading
    of the matrix determines better."""
    sizes = abs2(values)
    is_spread = sizes.min() < SMALL_VALUE**2 * sizes.max()
    return bool(is_spread and scale_of_parts(a) < GRADED * np.linalg.norm(a))
