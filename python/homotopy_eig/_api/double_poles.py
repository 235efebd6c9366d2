"""Independent vectors for a defective double value, as LAPACK's rounding errors give them.

Programs invert the vectors, or span an invariant subspace by them. Ours are equal where the value
has all its digits. So the modules that stand in for NumPy and SciPy give up all but six of those.
"""

from typing import Any

import numpy as np

from .._certificate import wide_radii
from .._input.exact import to_exact
from .._input.operand import Operand
from .._numerics.pairs import EPSILON
from .._result import EigResult
from .._types import Array
from .options import check_options
from .stacks import put_result

_LEAST_ANGLE = 1e-9  # between the vectors of a cluster. LAPACK's are some ten times farther apart.


def with_split_poles(result: EigResult, a: Array, keywords: dict[str, Any]) -> EigResult:
    """`result` is that of the matrix or stack `a`, with right vectors."""
    proof = result.certificate
    if proof is None or np.count_nonzero(proof.certified) == proof.certified.size:
        return result
    if a.dtype.char not in "dDlLqQ" or any(keywords.get(k) is not None for k in ("rtol", "atol")):
        return result
    inexact = ~proof.certified & (proof.eigenvalue_radius > 0)  # LAPACK does not split the others
    index: Any
    for index in map(tuple, np.argwhere(inexact.any(axis=-1))):
        v, labels = result.eigenvectors[index], np.where(inexact[index], proof.cluster[index], -1)
        groups = (v[:, labels == label] for label in np.unique(labels[labels >= 0]))
        if all(abs(np.linalg.qr(x).R.diagonal()).min() > _LEAST_ANGLE for x in groups):
            continue
        if (split := _nearby(a[index], result.left_eigenvectors is not None, keywords)) is None:
            continue
        if not index:
            return split
        put_result(result, index, split)
    return result


def _nearby(a: Array, left: bool, keywords: dict[str, Any]) -> EigResult | None:
    """The pairs of a matrix within rounding of A, if they have six digits for A itself."""
    backend, workers = keywords.get("backend", "auto"), keywords.get("workers")
    options = check_options(left, True, False, "auto", backend, workers, None)
    noise = np.random.default_rng(0).uniform(-4 * EPSILON, 4 * EPSILON, a.shape)
    given = to_exact(a, "a")
    found, unfinished, _ = options.backend.solve(
        Operand(given.values + given.values * noise), None, options.request()
    )
    if unfinished or not np.isfinite(found.eigenvalues).all():
        return None
    found.certificate = options.backend.certify(given, None, found.eigenvalues, found.eigenvectors)
    is_wide = wide_radii(found.eigenvalues, found.certificate.eigenvalue_radius).any()
    return None if is_wide else found
