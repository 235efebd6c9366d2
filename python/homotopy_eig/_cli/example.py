"""The matrix of --example."""

import numpy as np

from .._types import Array

_ORDER, _COUPLING = 7, 10_000


def example_matrix() -> Array:
    """L^-1 T L, after Godunov. T is upper triangular with the diagonal 1, 2, ..., 7.

    All entries are integers, and so exact. But the large ones above T's diagonal let a change of
    one rounding error move the eigenvalues by more than their distances.
    """
    ones, identity = np.ones((_ORDER, _ORDER)), np.eye(_ORDER)
    triangular = np.diag(np.arange(1.0, _ORDER + 1)) + _COUPLING * np.triu(ones, 1)
    matrix: Array = (identity - np.eye(_ORDER, k=-1)) @ triangular @ np.tril(ones)
    return matrix


def describe_example() -> str:
    rows = "\n".join("".join(f"{x:7.0f}" for x in row) for row in example_matrix())
    return (
        f"this matrix has the eigenvalues 1 to {_ORDER}. "
        f"LAPACK's eigensolver returns complex numbers far from them.\n\n{rows}\n"
    )
