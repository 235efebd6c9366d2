"""Matrices that a file gives by their entries. They become dense, unless few values are wanted."""

from typing import Any

import numpy as np

from .content import Content, ReadError, check_shape, is_square
from .room import require_room

_PER_ROW = 400  # bytes that the least search takes: its basis and a few more vectors


def check_sparse_shape(shape: tuple[int, ...], stays_sparse: bool) -> None:
    """To be called on what a header claims, before anything is allocated."""
    if stays_sparse and is_square(shape) and len(shape) == 2:
        require_room(_PER_ROW * shape[0])
        return
    try:
        check_shape(shape)
    except MemoryError as error:
        raise MemoryError(
            f"{error}. If the matrix is Hermitian, --count K or --interval LOW HIGH finds a few "
            "eigenvalues and keeps it sparse"
        ) from None


def checked_entries(matrix: Any) -> Content:
    """From a SciPy sparse matrix whose indices came from a file, and whose shape is checked."""
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)  # the conversions trust the indices
    matrix = matrix.tocoo()
    places = matrix.row.astype(np.int64) * matrix.shape[1] + matrix.col
    if len(np.unique(places)) < len(places):  # their sum would be rounded
        raise ReadError(
            "the sparse matrix has repeated entries: call sum_duplicates() and save again"
        )
    return Content(matrix)


def densify(content: Content) -> Content:
    return content.arranged(lambda matrix: matrix.toarray())
