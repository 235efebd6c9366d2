"""Checks of one matrix and some of its eigenpairs, for the functions that take no stacks."""

import numpy as np

from .._arrays import to_host
from .._types import AnyArray, Array
from .operand import as_numbers, as_square, require_finite, to_double


def one_matrix(a: AnyArray, name: str = "a", exact: bool = False) -> Array:
    """A finite, square NumPy array of the caller's dtype, or with `exact` one of unread objects."""
    matrix = as_square(to_host(a), name, exact)
    if matrix.ndim != 2:
        raise ValueError(f"{name} must be one matrix, not a stack, but has shape {matrix.shape}")
    if matrix.dtype.kind != "O":
        require_finite(matrix, name)
    return matrix


def as_complex(x: Array, name: str) -> Array:
    """A copy in complex128."""
    return to_double(x, name).values.astype(complex)


def some_pairs(n: int, w: AnyArray, v: AnyArray) -> tuple[Array, Array, bool]:
    """Values (k,) and vectors (n, k) in complex128, and whether one pair came without that axis."""
    values, vectors = as_numbers(to_host(w), "w"), as_numbers(to_host(v), "v")
    single = values.ndim == 0
    if single and vectors.shape == (n, 1):
        vectors = vectors[:, 0]
    if values.ndim > 1 or vectors.shape != (n, *values.shape):
        raise ValueError(
            f"w and v must have shapes () and ({n},) for one pair, or (k,) and ({n}, k) for "
            f"several, but they have {values.shape} and {vectors.shape}"
        )
    require_finite(values, "w")
    require_finite(vectors, "v")
    values = as_complex(values.reshape(values.size), "w")
    vectors = as_complex(vectors.reshape(n, values.size), "v")
    if not np.all(vectors.any(axis=0)):
        raise ValueError("an eigenvector must not be zero, but v has such a column")
    return values, vectors, single


def one_pair(n: int, w: AnyArray, v: AnyArray) -> tuple[complex, Array]:
    values, vectors, single = some_pairs(n, w, v)
    if not single:
        raise ValueError(f"w must be one number, but has shape {values.shape}")
    return complex(values[0]), vectors[:, 0]
