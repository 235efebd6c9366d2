"""The problems A B v = w v and B A v = w v. See docs/hermitian.md, "Types 2 and 3".

For any invertible X and P = B X, the definite pencil (P^H A P, X^H P) has their eigenvalues. Its
vector y gives X y for the first and P y for the second. X is near L^-H, so X^H P is near I.
"""

from dataclasses import replace

import numpy as np

from ..._input.operand import Operand, require_finite
from ..._numerics.discs import whole_clusters
from ..._numerics.pairs import settle_pivots
from ..._numerics.rounding import UNIT_ROUNDOFF, product_error, rounds_to_nearest, up
from ..._result import EigResult
from ..._types import Array
from ..options import Options
from .ascending import solve_ascending
from .operand_product import operand_product
from .stretch import adjoint, lengths_above, stretch
from .triangle import cholesky, from_triangle

# Of the products. With rtol, radii may have to go down to eps^2 of the norm.
_BITS, _BITS_FOR_RTOL = 106, 212


def solve_product(a: Operand, b: Operand, kind: int, options: Options) -> EigResult:
    require_finite(a.values, "a")
    require_finite(b.values, "b")
    factor = cholesky(b.values)
    x = Operand(np.triu(np.linalg.inv(adjoint(factor))))
    if options.certify or options.rtol is not None:
        if not rounds_to_nearest():
            raise FloatingPointError("types 2 and 3 need a thread that rounds to nearest")
        bits = _BITS if options.rtol is None else _BITS_FOR_RTOL
        p = operand_product(b, x, bits)
        left = _hermitian(operand_product(_adjoint(p), operand_product(a, p, bits), bits))
        right = _hermitian(operand_product(_adjoint(x), p, bits))
        result = solve_ascending(left, right, options)
        if options.right:
            result = stretch(result, right.values)
    else:  # P = L and X^H P = I but for rounding
        with np.errstate(all="ignore"):
            p, left = Operand(factor), _hermitian(Operand(adjoint(factor) @ a.values @ factor))
        result = solve_ascending(left, None, options._replace(definite=False))
    return _mapped(result, x if kind == 2 else p) if options.right else result


def _hermitian(x: Operand) -> Operand:
    if not (np.isfinite(x.values).all() and (x.error is None or np.isfinite(x.error).all())):
        raise ValueError("the product of a and b is beyond the range of double precision: scale it")
    return from_triangle(x, lower=True)


def _adjoint(x: Operand) -> Operand:
    error = None if x.error is None else adjoint(x.error)
    return Operand(adjoint(x.values), error, tuple(map(adjoint, x.tails)))


@np.errstate(all="ignore")
def _mapped(result: EigResult, t: Operand) -> EigResult:
    """From the vectors y to T y."""
    v, rounding = _multiply(t, result.eigenvectors)
    if (proof := result.certificate) is not None:
        same = proof.basis is result.eigenvectors
        basis, basis_rounding = (v, rounding) if same else _multiply(t, proof.basis)
        norm = lengths_above(lengths_above(abs(t.values) + _rest(t))[..., None])  # Frobenius
        proof = replace(
            proof,
            basis=basis,
            eigenvector_radius=_telling(up(norm * proof.eigenvector_radius + rounding), v),
            basis_radius=_telling(up(norm * proof.basis_radius + basis_rounding), basis),
        )
        proof.basis_radius = whole_clusters(proof.basis_radius, proof.cluster)
    return EigResult(result.eigenvalues, v, None, proof, result.info)


def _rest(t: Operand) -> Array | float:
    """At least the distance of each entry of T from its double, but for rounding."""
    return sum(map(abs, t.tails), start=0.0 if t.error is None else t.error)


def _multiply(t: Operand, y: Array) -> tuple[Array, Array]:
    """T y with its largest entry made real and positive, and how far that is from a multiple."""
    product = t.values @ y
    pivots = abs(product).argmax(axis=-2)[..., None, :]
    largest = np.take_along_axis(product, pivots, axis=-2)
    turned = product * (largest.conj() / abs(largest))
    v = settle_pivots(turned.copy(), pivots)
    errors = (product_error(y.shape[-1]) * abs(t.values) + _rest(t)) @ abs(y)
    return v, lengths_above(errors + 3 * UNIT_ROUNDOFF * abs(product) + abs(v - turned))


def _telling(radius: Array, v: Array) -> Array:
    """A ball that holds 0 says nothing."""
    return np.where(radius < lengths_above(v) / 2, radius, np.inf)
