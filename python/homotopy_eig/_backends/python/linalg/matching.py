"""The cheapest perfect matching of rows with columns."""

import numpy as np

from ...._types import Array


def cheapest_matching(cost: Array) -> Array | None:
    """The row of each column, or None if every matching costs infinity. No cost is negative."""
    if not cost.diagonal().any():
        return np.arange(len(cost))
    from scipy.optimize import linear_sum_assignment  # it takes a while to import

    try:
        return np.asarray(linear_sum_assignment(cost.T)[1])
    except ValueError:
        return None
