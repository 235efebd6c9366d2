"""From a SciPy sparse matrix, whose indices came from a file, to a dense one."""

from typing import Any

import numpy as np

from .content import Content, ReadError, check_shape


def densify(matrix: Any) -> Content:
    check_shape(matrix.shape)
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)  # the conversions trust the indices
    matrix = matrix.tocoo()
    places = matrix.row.astype(np.int64) * matrix.shape[1] + matrix.col
    if len(np.unique(places)) < len(places):  # their sum would be rounded
        raise ReadError(
            "the sparse matrix has repeated entries: call sum_duplicates() and save again"
        )
    return Content(matrix.toarray())
