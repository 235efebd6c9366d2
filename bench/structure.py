"""Roots and tridiagonal matrices: how the time grows, and the peers'. Prints Markdown tables.

python bench/structure.py [roots] [tridiagonal]

MPSolve is timed if `mpsolve` is on the path, as a process, so its start is included.
"""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import flint
import numpy as np
import scipy.linalg
from numpy.typing import NDArray

from homotopy_eig import homotopy_eigvals, homotopy_polyeig
from timing import best_times, duration, gaussian, print_table

DEGREES, ORDERS = (100, 1000, 10_000), (1000, 2000, 4000)
MOST_FOR_CUBIC_PEERS = 1000


def by_mpsolve(p: NDArray[np.int64], folder: Path) -> Callable[[], object]:
    path = folder / f"{len(p)}.pol"
    path.write_text(
        f"Degree={len(p) - 1};\nMonomial;\nReal;\nInteger;\n" + "\n".join(map(str, p)) + "\n"
    )
    command = ["mpsolve", "-as", "-Ga", "-o15", str(path)]
    return partial(subprocess.run, command, check=True, stdout=subprocess.DEVNULL)


def power(sizes: tuple[int, ...], times: list[float]) -> str:
    """Of n, from order 1000 to the last."""
    first = sizes.index(1000)
    return f"n^{np.log(times[-1] / times[first]) / np.log(sizes[-1] / sizes[first]):.2f}"


def roots() -> Iterator[list[object]]:
    """Integer coefficients, which every peer reads exactly."""
    yield ["degree", "proved roots", "over `numpy.roots`", "over python-flint", "over MPSolve"]
    times = []
    with tempfile.TemporaryDirectory() as folder:
        for degree in DEGREES:
            p = np.round(2**20 * gaussian((degree + 1,), real=True)).astype(np.int64)
            is_small = degree <= MOST_FOR_CUBIC_PEERS
            peers = [
                partial(np.roots, p[::-1]) if is_small else None,
                flint.fmpz_poly(p.tolist()).complex_roots if is_small else None,
                by_mpsolve(p, Path(folder)) if shutil.which("mpsolve") else None,
            ]
            ours = partial(homotopy_polyeig, *p[:, None, None])
            assert ours().certificate.certified.all()
            times += best_times(ours)
            ratios = [f"{times[-1] / best_times(peer)[0]:.2g}" if peer else "" for peer in peers]
            yield [degree, duration(times[-1]), *ratios]
    yield ["growth", power(DEGREES, times), "", "", ""]


def tridiagonal() -> Iterator[list[object]]:
    yield ["tridiagonal, values alone", *ORDERS, "growth", "over SciPy at 1000"]
    for kind in "real", "complex symmetric":
        times = []
        for n in ORDERS:
            below, diagonal, above = gaussian((3, n), real=True)
            if kind != "real":
                below, diagonal, above = np.ones(n), 1j * diagonal, np.ones(n)
            a = np.diag(diagonal) + np.diag(above[1:], 1) + np.diag(below[1:], -1)
            times += best_times(partial(homotopy_eigvals, a), seconds=1)
            if n == ORDERS[0]:
                ratio = times[0] / best_times(partial(scipy.linalg.eigvals, a))[0]
        yield [kind, *map(duration, times), power(ORDERS, times), f"{ratio:.2f}"]


if __name__ == "__main__":
    tables = {"roots": roots, "tridiagonal": tridiagonal}
    for table in sys.argv[1:] or tables:
        rows = tables[table]()
        print_table(list(map(str, next(rows))), rows)
