"""The Python backend's time over that of scipy.linalg.eig: python bench/fallback.py."""

from functools import partial

import scipy.linalg

from homotopy_eig import homotopy_eig
from timing import best_times, duration, gaussian, print_table

ORDERS = 10, 100, 300, 1000


def row(n: int, real: bool, hermitian: bool) -> list[object]:
    a = gaussian((n, n), real)
    if hermitian:
        a = a + a.conj().T
    ours = partial(homotopy_eig, a, backend="python", method="homotopy")
    theirs, *times = best_times(
        partial(scipy.linalg.eig, a), ours, partial(ours, certify=False), seconds=1
    )
    kind = ("real" if real else "complex") + (" Hermitian" if hermitian else "")
    return [n, kind, duration(theirs), *(f"{time / theirs:.1f}" for time in times)]


if __name__ == "__main__":
    cases = [(n, real, False) for n in ORDERS for real in (True, False)]
    cases += [(300, real, True) for real in (True, False)]
    header = ["n", "Gaussian matrix", "SciPy", "ratio", "ratio with `certify=False`"]
    print_table(header, (row(*case) for case in cases))
