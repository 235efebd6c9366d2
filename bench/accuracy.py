"""Problems that LAPACK gets wrong, beside SciPy, python-flint and mpmath. Prints Markdown tables.

python bench/accuracy.py [peers] [grcar]

python-flint and mpmath run at the least precision, in steps of 32 bits, that gives 15 digits. At
order 400 each try takes minutes, so the search starts at the precision that was found before.
"""

import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import flint
import mpmath
import numpy as np
import scipy.linalg

from homotopy_eig import homotopy_eig
from timing import best_times, duration, gaussian, print_table

RTOL = 1e-15
STEP = 32
LARGEST_FOR_MPMATH = 60

precise = partial(homotopy_eig, rtol=RTOL, atol=0)


def grcar(n: int) -> Any:
    return sum(np.eye(n, k=k) for k in range(4)) - np.eye(n, k=-1)


def frank(n: int) -> Any:
    i, j = np.indices((n, n))
    return np.where(j >= i - 1, n - np.maximum(i, j), 0.0)


def rotated(a: Any) -> Any:
    q = np.linalg.qr(gaussian(a.shape, real=True))[0]
    return q @ a @ q.T


def by_flint(a: Any, bits: int) -> bool:
    with flint.ctx.workprec(bits):
        values = flint.acb_mat(a.tolist()).eig(right=True, nonstop=True)[0]
        return all(z.rad() <= RTOL * abs(z) for z in values)


def by_mpmath(a: Any, bits: int) -> bool:
    """It proves nothing, so its values are held against ours."""
    with mpmath.workprec(bits):
        values = np.array(mpmath.eig(mpmath.matrix(a.tolist()))[0], dtype=complex)
    w = precise(a).eigenvalues
    return bool((abs(w[:, None] - values).min(axis=1) <= 2 * RTOL * abs(w)).all())


def least_precision(solve: Callable[[Any, int], bool], a: Any, bits: int = 64) -> tuple[int, float]:
    """The first precision that succeeds, and the time of that run alone."""
    while True:
        start = time.perf_counter()
        if solve(a, bits):
            return bits, time.perf_counter() - start
        bits += STEP


def peers() -> Iterator[list[object]]:
    yield ["matrix", "SciPy", "its digits", "default", "rtol=1e-15", "python-flint", "mpmath"]
    matrices = {
        "Wilkinson's polynomial, 20": scipy.linalg.companion(np.poly(np.arange(1.0, 21))),
        "Hilbert, 40": scipy.linalg.hilbert(40),
        "Frank, 50": frank(50),
        "rotated Jordan block, 60": rotated(np.eye(60) + np.eye(60, k=1)),
        "Grcar, 100": grcar(100),
    }
    for name, a in matrices.items():
        calls = (partial(solve, a) for solve in (scipy.linalg.eig, homotopy_eig, precise))
        theirs, *ours = best_times(*calls)
        w = precise(a).eigenvalues
        error = (abs(w[:, None] - scipy.linalg.eigvals(a)).min(axis=1) / abs(w)).max()
        rivals = [by_flint, by_mpmath] if len(a) <= LARGEST_FOR_MPMATH else [by_flint]
        found = [least_precision(solve, a) for solve in rivals]
        yield [
            name,
            duration(theirs),
            max(int(-np.log10(error)), 0),
            *(f"{seconds / theirs:.1f}" for seconds in ours),
            *(f"{seconds / theirs:.0f} ({bits} bits)" for bits, seconds in found),
        ]


def large_grcar() -> Iterator[list[object]]:
    yield ["order 400", "rtol=1e-15", "rounds", "python-flint", "times as long"]
    for name, a, bits in ("Grcar", grcar(400), 448), ("rotated", rotated(grcar(400)), 192):
        (ours,) = best_times(partial(precise, a))
        bits, theirs = least_precision(by_flint, a, bits)
        rival = f"{duration(theirs)} ({bits} bits)"
        yield [name, duration(ours), precise(a).info.rounds, rival, f"{theirs / ours:.0f}"]


if __name__ == "__main__":
    tables = {"peers": peers, "grcar": large_grcar}
    for table in sys.argv[1:] or tables:
        rows = tables[table]()
        print_table(list(map(str, next(rows))), rows)
