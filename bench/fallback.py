"""The Python backend's time over that of scipy.linalg.eig: python bench/fallback.py."""

from functools import partial

import scipy.linalg

from homotopy_eig import homotopy_eig
from timing import best_times, duration, gaussian, print_table

ORDERS = 10, 100, 300, 1000
KINDS = "Hermitian", "pencil", "with left vectors"


def row(n: int, real: bool, kind: str = "") -> list[object]:
    a, b = gaussian((2, n, n), real)
    problem = {"Hermitian": (a + a.conj().T,), "pencil": (a, b)}.get(kind, (a,))
    left = kind == "with left vectors"
    ours = partial(homotopy_eig, *problem, left=left, backend="python", method="homotopy")
    scipys = partial(scipy.linalg.eig, *problem, left=left)
    theirs, *times = best_times(scipys, ours, partial(ours, certify=False), seconds=1)
    name = f"{'real' if real else 'complex'} {kind}".strip()
    return [n, name, duration(theirs), *(f"{time / theirs:.1f}" for time in times)]


if __name__ == "__main__":
    cases = [(n, real, "") for n in ORDERS for real in (True, False)]
    cases += [(300, real, kind) for kind in KINDS for real in (True, False)]
    header = ["n", "Gaussian matrix", "SciPy", "ratio", "ratio with `certify=False`"]
    print_table(header, (row(*case) for case in cases))
