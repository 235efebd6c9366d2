"""An estimate of each eigenvalue's condition number, from a basis of right vectors alone."""

import numpy as np

from .._types import Array
from .rounding import abs2, exponent_above, scaled

_MOST_DOUBT = 1  # of the estimate, for what rounding may do to it. It mostly does a tenth of that.


@np.errstate(all="ignore")
def projector_norms(basis: Array, epsilon: float) -> Array:
    """|v_i| |row i of V^-1| for a stack of square V, or NaN where V's rounding decides that."""
    v = basis.astype(complex)
    is_finite = np.isfinite(v).all(axis=(-2, -1))
    v[~is_finite] = np.eye(v.shape[-1])
    v = scaled(v, -exponent_above(v, axis=-2)[..., None, :])
    rows = exponent_above(v, axis=-1)  # so that the pivots do not depend on a grading
    even = scaled(v, -rows[..., None])
    is_usable = is_finite & (np.linalg.slogdet(even).sign != 0)
    even[~is_usable] = np.eye(v.shape[-1])
    y = scaled(np.linalg.inv(even), -rows[..., None, :])
    lengths = np.hypot.reduce(abs(y), axis=-1)
    # Errors dV move Y by Y dV Y, and are taken to add like random numbers.
    squares = abs2(y / lengths[..., None]) @ abs2(v)
    doubt = epsilon * np.hypot.reduce(np.sqrt(squares) * lengths[..., None, :], axis=-1)
    is_known = is_usable[..., None] & (doubt < _MOST_DOUBT)
    return np.where(is_known, np.maximum(lengths * np.linalg.norm(v, axis=-2), 1), np.nan)
