"""homotopy_polyeig against scipy.linalg.eig on the linearised pencil.

python bench/polynomials.py [ORDER ...], where ORDER is that of the pencil of a quadratic.
"""

import sys
from functools import partial

import numpy as np
import scipy.linalg

from homotopy_eig import homotopy_polyeig
from timing import best_times, duration, gaussian, print_table

ORDERS = [4, 10, 20, 30, 50, 100, 200]


def row(order: int, real: bool) -> list[object]:
    """SciPy is given its pencil ready made. Our time includes making it."""
    k, c, m = gaussian((3, order // 2, order // 2), real)
    identity, zero = np.eye(len(k)), np.zeros(k.shape)
    pencil = np.block([[zero, identity], [-k, -c]]), np.block([[identity, zero], [zero, m]])
    peer, certified, plain, peer_values, values = best_times(
        partial(scipy.linalg.eig, *pencil),
        partial(homotopy_polyeig, k, c, m),
        partial(homotopy_polyeig, k, c, m, certify=False),
        partial(scipy.linalg.eigvals, *pencil),
        partial(homotopy_polyeig, k, c, m, right=False),
    )
    ratios = certified / peer, plain / peer, values / peer_values
    entries = "real" if real else "complex"
    return [entries, 2 * len(k), duration(peer), *(f"{x:.2f}" for x in ratios)]


if __name__ == "__main__":
    orders = [int(word) for word in sys.argv[1:]] or ORDERS
    print_table(
        ["entries", "order", "`eig`", "certified", "`certify=False`", "values over `eigvals`"],
        (row(order, real) for real in (True, False) for order in orders),
    )
