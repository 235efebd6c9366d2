"""The invariant subspace of a checked problem: from the certificate's basis, where that is good."""

from collections.abc import Iterator

import numpy as np

from .._backends.python.linalg.types import adjoint
from .._backends.python.policy import SIX_DIGITS
from .._backends.python.subspace.span import Span, orthonormal_span
from .._backends.python.uncertain.box import scaled_boxes
from .._backends.python.uncertain.edge import Edge, least_exponent
from .._input.operand import Operand
from .._numerics.pairs import unit_scale
from .._numerics.rounding import UNIT_ROUNDOFF, rounds_to_nearest, scaled
from .._regions import Disc, HalfPlane
from .._types import Array
from .dichotomy import by_dichotomy, guessed
from .settle import CHEAP_ORDER
from .sides import Sides, find_sides

# Times n^2 u: the proof without eigenvectors loses about as much, so it is not worth a try.
_GOOD_RADIUS = 2**8


def _require_placed(sides: Sides, region: Disc | HalfPlane) -> None:
    if not sides.unplaced.any():
        return
    i = sides.unplaced.argmax()
    w, radius = sides.proof.eigenvalues[i], sides.proof.eigenvalue_radius[i]
    where, remedy = f"{w:.16g} +/- {radius:.1e}", "move the edge"
    if np.isinf(w):
        where = f"that is infinite or at least {sides.proof.least_modulus[i]:.1e} in modulus"
        remedy = "a Disc can leave it out. If it is only too large for doubles, scale the problem"
    raise np.linalg.LinAlgError(
        f"the eigenvalue {where} cannot be placed on one side of the edge of {region}: {remedy}"
    )


def _from_basis(sides: Sides, is_real: bool) -> Span:
    proof, inside = sides.proof, sides.inside
    if (k := int(inside.sum())) in (0, len(inside)):
        return Span(np.eye(len(inside), k), 0.0)
    x, errors = np.nan_to_num(proof.basis[:, inside]), proof.basis_radius[inside]
    if np.isin(proof.cluster[inside], proof.cluster[~inside]).any():
        errors = errors + np.inf  # the basis of a cluster is proved only as a whole
    if is_real:  # the subspace is real, so both parts of a vector are as near to it as the whole
        x, errors = np.hstack([x.real, x.imag]), np.tile(errors, 2)
    return orthonormal_span(x, errors, k)


def _spans(
    a: Operand, b: Operand | None, region: Disc | HalfPlane, sides: Sides, is_real: bool
) -> Iterator[Span]:
    """From the certificate's basis, and then without it."""
    if not sides.unplaced.any():
        yield _from_basis(sides, is_real)
    elif sides.is_vague:
        sides = guessed(sides, region)
    else:
        return
    yield from filter(None, (by_dichotomy(box, region, sides) for box in scaled_boxes(a, b)))


def _candidates(
    a: Operand, b: Operand | None, region: Disc | HalfPlane, is_real: bool
) -> Iterator[Span]:
    """The cheapest first."""
    sides = find_sides(a, b, region)
    if np.isnan(sides.proof.eigenvalues).any():
        raise np.linalg.LinAlgError("the pencil is singular: det(a - w b) is 0 for every w")
    spans = []
    for span in _spans(a, b, region, sides, is_real):
        spans.append(span)
        yield span
    if spans and (min(x.radius for x in spans) <= SIX_DIGITS or len(sides.inside) > CHEAP_ORDER):
        return
    sides = find_sides(a, b, region, all_digits=True)
    if not spans:
        _require_placed(sides, region)
    yield from _spans(a, b, region, sides, is_real)


def enclose_subspace(a: Operand, b: Operand | None, region: Disc | HalfPlane) -> Span:
    is_real = np.isrealobj(a.values) and Edge(region, least_exponent(region) or 0).is_symmetric
    spans = []
    for span in _candidates(a, b, region, is_real):
        spans.append(span)
        if span.radius <= _GOOD_RADIUS * a.values.size * UNIT_ROUNDOFF:
            break
    basis, radius = min(spans, key=lambda span: span.radius)
    return Span(basis.astype(float if is_real else complex), radius if rounds_to_nearest() else 1.0)


def restricted(a: Array, b: Array | None, basis: Array) -> Array:
    """The T that makes A Q - B Q T least."""
    a, exponent = unit_scale(a)
    if b is None or not basis.size:
        return scaled(adjoint(basis) @ (a @ basis), exponent)
    b, b_exponent = unit_scale(b)
    q, r = np.linalg.qr(b @ basis)
    return scaled(np.linalg.solve(r, adjoint(q) @ (a @ basis)), exponent - b_exponent)
