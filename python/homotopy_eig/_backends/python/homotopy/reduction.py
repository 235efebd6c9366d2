"""A matrix in Hessenberg form, H = Q^H P^T B P Q, and the way back for its eigenvectors."""

import numpy as np
import scipy.linalg

from ...._numerics.product import multiply
from ...._types import Array
from ..linalg.block_triangular import BlockTriangularForm
from .context import Context
from .eigenvalues import deflate


class Reduction:
    """`mix` begins with a random reflection of each block, for other halves and so other paths."""

    def __init__(
        self, b: Array, form: BlockTriangularForm, mix: bool, vectors: bool, context: Context
    ) -> None:
        h = b[np.ix_(form.order, form.order)]
        normals = [_normal(block.stop - block.start, context) for block in form.blocks if mix]
        for block, u in zip(form.blocks, normals, strict=False):
            h[block] -= np.outer(u, u @ h[block])
            h[:, block] -= np.outer(h[:, block] @ u, u)
        # The reflectors have exact zeros outside their blocks, so that the form survives.
        if vectors:
            h, q = scipy.linalg.hessenberg(h, calc_q=True, overwrite_a=True, check_finite=False)
            for block, u in zip(form.blocks, normals, strict=False):
                q[block] -= np.outer(u, u @ q[block])
            self._back = q[np.argsort(form.order)]
        else:
            h = scipy.linalg.hessenberg(h, overwrite_a=True, check_finite=False)
        self.hessenberg: Array = np.ascontiguousarray(h)
        self.unreduced_blocks = deflate(self.hessenberg)

    def transform_back(self, x: Array) -> Array:
        """P Q X, if vectors were asked for."""
        return multiply(self._back, x)


def _normal(size: int, context: Context) -> Array:
    """u, for the reflection I - u u^T. Blocks that are solved in closed form are left alone."""
    if size <= 2:
        return np.zeros(size)
    u = context.noise(size)
    u[0] += np.linalg.norm(u)  # so that e_0, from which the reduction starts, turns far
    normal: Array = u * np.sqrt(2 / (u @ u))
    return normal
