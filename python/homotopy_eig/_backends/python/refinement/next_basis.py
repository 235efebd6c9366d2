"""The basis of the first round, and the step from one round to the next."""

import numpy as np

from ...._numerics.rounding import scaled
from ..basis.long_basis import Basis, column_exponents, guard_bits
from ..certificate.proved_basis import ProvedBasis
from ..homotopy.context import Context
from ..linalg.eigenpairs import Eigenpairs, Layout
from ..linalg.inverse import any_inverse
from ..linalg.long_matrix import LEAST_UNIT, digit_width, long_sum, shift_columns
from ..linalg.long_product import Work, long_product
from ..linalg.types import adjoint, exponent_of, largest_part
from ..prepare.coordinates import Coordinates
from .regroup import Regrouping

_FIRST_BITS = 60
_LARGEST_CANCELLATION = 60  # bits: about as many as one Z in doubles has


def first_basis(c: Coordinates, pairs: Eigenpairs, context: Context) -> Basis | None:
    """None if B V has no inverse at all."""
    (values, v), b = pairs, c.turned.b
    if not (np.isfinite(v).all() and (largest_part(values) < 2.0**400).all()):
        return None
    v = scaled(v, -column_exponents(v, Layout(values, c.scaled.is_real)))
    inverse = any_inverse(v if b is None else sum(b.tails, b.values) @ v, context.noise)
    if inverse is None:
        return None
    dual = adjoint(inverse)
    exponents = column_exponents(dual)
    # The small entries of a graded basis are worth keeping.
    least = -_FIRST_BITS - max(int(exponents.max()) - 16, 0)
    vectors, duals = (
        long_sum([x], digit_width(len(v)), least).redefined(least)
        for x in (v, scaled(dual, -exponents))
    )
    return Basis(values, vectors, duals, exponents)


def next_basis(
    proved: ProvedBasis, r: Regrouping, bits: int, work: Work, context: Context
) -> Basis | None:
    """V <- V (I + X) Z, exact enough for an E that errs by 2^-bits. Y stays, with its rows in their
    old order: the next proof improves it."""
    basis, n, growth = proved.basis, len(r.order), 0
    for _, z in r.mixes:
        if (inverse := any_inverse(z, context.noise)) is None:
            return None
        growth = max(growth, exponent_of(largest_part(inverse).max() * largest_part(z).max()))
    least = -(basis.condition_bits + growth + bits + guard_bits(n) // 2)
    finer = least - (min(basis.condition_bits, _LARGEST_CANCELLATION) if r.mixes else 0)
    terms = [r(np.eye(n, dtype=proved.steps.dtype)), r(proved.steps)]
    if finer < LEAST_UNIT or not np.isfinite(terms).all():
        return None
    v = long_product(basis.vectors, long_sum(terms, basis.vectors.width, finer), finer, work)
    exponents = column_exponents(v.rounded(), Layout(r.values, proved.layout.real))
    return Basis(r.values, shift_columns(v, -exponents, least), basis.dual, basis.dual_exponents)
