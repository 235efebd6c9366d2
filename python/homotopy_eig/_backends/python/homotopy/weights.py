"""The weights of the homotopy at distinct nodes d, for a stack of matrices:

    w_j = det(d_j - H) / prod_{k != j} (d_j - d_k),

for which det(z - H) = (1 + sum_j w_j / (z - d_j)) prod_k (z - d_k).
"""

from collections.abc import Callable

import numpy as np

from ...._numerics.pairs import EPSILON
from ...._types import Array
from .context import Context
from .hyman import Scaled, hyman

# `hyman` or `twofold_hyman`.
Recurrence = Callable[[Array, Array], Scaled]

# Weights are cut off near 2^this, so that their squares stay finite.
_LARGEST_EXPONENT = 200
# A product of this many numbers between 1/2 and 1 cannot underflow.
_FACTORS = 512


def weights_at(
    h: Array, norm: Array, nodes: Array, count: int, recurrence: Recurrence, context: Context
) -> Array:
    """The weights of the first `count` nodes, which it moves apart where they coincide."""
    # Nodes closer than this count as one: an ulp, and near 0 a floor far below any ulp of H.
    spacing = EPSILON * np.maximum(abs(nodes[:, :count]), EPSILON * norm[:, None])
    differences, distances = _differences(nodes, count)
    if (distances.min(axis=2) < spacing).any():
        _separate(nodes, np.triu(distances < spacing[:, :, None]).any(axis=2), spacing, context)
        differences, distances = _differences(nodes, count)
    p = recurrence(h, nodes[:, :count])
    above = _normalised(p.mantissa, abs(p.mantissa))
    below, subdiagonal = _product(differences, distances), _subdiagonal_product(h)
    exponent = p.exponent + above.exponent + subdiagonal.exponent - below.exponent
    exponent = np.maximum(np.minimum(exponent, _LARGEST_EXPONENT), -2 * _LARGEST_EXPONENT)
    weights: Array = above.mantissa * subdiagonal.mantissa / below.mantissa * np.exp2(exponent)
    return weights


def log_determinant(h: Array, z: complex) -> float:
    """log2 |det(z - H)| for one matrix."""
    p = hyman(h[None], np.array([[z]]))
    return float(
        np.log2(abs(p.mantissa[0, 0])) + p.exponent[0, 0] + np.log2(abs(h.diagonal(-1))).sum()
    )


def _differences(nodes: Array, count: int) -> tuple[Array, Array]:
    """d_j - d_k, with 1 for k = j, and their moduli."""
    differences = nodes[:, :count, None] - nodes[:, None]
    differences.reshape(len(nodes), -1)[:, :: nodes.shape[1] + 1] = 1
    return differences, abs(differences)


def _normalised(x: Array, size: Array) -> Scaled:
    """With mantissas of modulus between 1/2 and 1, unless x is about to underflow."""
    exponent = np.maximum(np.frexp(size)[1], -1000)
    return Scaled(x * np.ldexp(1.0, -exponent), exponent)


def _product(factors: Array, sizes: Array) -> Scaled:
    """Over the last axis."""
    mantissas, exponents = _normalised(factors, sizes)
    product, exponent = np.ones(factors.shape[:-1]), exponents.sum(axis=-1)
    for first in range(0, factors.shape[-1], _FACTORS):
        partial = product * mantissas[..., first : first + _FACTORS].prod(axis=-1)
        product, shift = _normalised(partial, abs(partial))
        exponent += shift
    return Scaled(product, exponent)


def _subdiagonal_product(h: Array) -> Scaled:
    subdiagonal = h.diagonal(-1, 1, 2)[:, None].real
    return _product(subdiagonal, abs(subdiagonal))


def _separate(nodes: Array, crowded: Array, spacing: Array, context: Context) -> None:
    """Moves nodes by a few ulps. Larger moves would leave a long way back to a multiple root."""
    rows, columns = np.nonzero(crowded)
    origin, least, reach = nodes[rows, columns], spacing[rows, columns], 2.0
    while len(rows):
        nodes[rows, columns] = moved = origin + reach * least * context.complex_noise(len(rows))
        still = (abs(moved[:, None] - nodes[rows]) < least[:, None]).sum(axis=1) > 1
        rows, columns, origin, least = rows[still], columns[still], origin[still], least[still]
        reach *= 1.25
