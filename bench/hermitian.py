"""Hermitian matrices against scipy.linalg.eigh: python bench/hermitian.py [ORDER ...]."""

import sys
from functools import partial

import scipy.linalg

from homotopy_eig import homotopy_eigh, homotopy_eigvalsh
from timing import best_times, duration, gaussian, print_table

ORDERS = [100, 200, 500, 1000, 2000]


def row(n: int, real: bool) -> list[object]:
    a = gaussian((n, n), real)
    a = a + a.conj().T
    peer, certified, plain, divided, peer_values, values = best_times(
        partial(scipy.linalg.eigh, a),
        partial(homotopy_eigh, a),
        partial(homotopy_eigh, a, certify=False),
        partial(scipy.linalg.eigh, a, driver="evd"),
        partial(scipy.linalg.eigvalsh, a),
        partial(homotopy_eigvalsh, a),
    )
    ratios = certified / peer, plain / peer, plain / divided, values / peer_values
    return ["real" if real else "complex", n, duration(peer), *(f"{x:.2f}" for x in ratios)]


if __name__ == "__main__":
    orders = [int(word) for word in sys.argv[1:]] or ORDERS
    ratios = ["certified", "`certify=False`", 'that over `driver="evd"`', "values over `eigvalsh`"]
    print_table(
        ["entries", "n", "`eigh`", *ratios],
        (row(n, real) for real in (True, False) for n in orders),
    )
