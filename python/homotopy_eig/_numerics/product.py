"""Matrix products."""

import numpy as np

from .._types import Array


def multiply(a: Array, v: Array) -> Array:
    """A V, in real arithmetic where A is real."""
    if np.isrealobj(a) and np.iscomplexobj(v):
        return (a @ np.ascontiguousarray(v).view(np.float64)).view(np.complex128)
    product: Array = a @ v
    return product
