"""Time and peak memory of homotopy_eigsh beside scipy's eigsh, each in a process of its own.

python bench/sparse.py [nodes along a side of the largest membrane]

The peak is that of the whole process, with the matrices. It needs a Unix.
"""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import eigsh
from threadpoolctl import threadpool_limits

from homotopy_eig import homotopy_eigsh
from timing import duration, print_table

MODES = 10
PEAK_UNIT = 1 if sys.platform == "darwin" else 1024  # bytes


def box(side: int, dimensions: int) -> tuple[sp.csc_array, sp.csc_array]:
    """K and M of linear elements, with fixed edges."""
    k, m = (
        sp.diags_array(row, offsets=[-1, 0, 1], shape=(side, side))
        for row in ([-1.0, 2.0, -1.0], [1.0, 4.0, 1.0])
    )
    stiffness, mass = k, m
    for _ in range(dimensions - 1):
        stiffness = sp.kron(stiffness, m, "csc") + sp.kron(mass, k, "csc")
        mass = sp.kron(mass, m, "csc")
    return stiffness, mass


def measure(side: int, dimensions: int, is_ours: bool) -> tuple[float, float, str]:
    stiffness, mass = box(side, dimensions)
    with threadpool_limits(1):
        start = time.perf_counter()
        result = (homotopy_eigsh if is_ours else eigsh)(stiffness, MODES, mass, sigma=0)
        seconds = time.perf_counter() - start
    peak, proved = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * PEAK_UNIT, "no"
    if is_ours and np.array_equal(result.certificate.indices, range(MODES)):
        proved = f"{(result.certificate.eigenvalue_radius / result.eigenvalues).max():.0e}"
    return seconds, peak, proved


def row(name: str, side: int, dimensions: int) -> list[str]:
    figures = []
    for is_ours in True, False:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            figures.append(pool.submit(measure, side, dimensions, is_ours).result())
    times, peaks, proved = zip(*figures, strict=True)
    memory = (f"{peak / 2**30:.2f} GiB" for peak in peaks)
    return [name, f"{side**dimensions:,}", *map(duration, times), *memory, proved[0]]


if __name__ == "__main__":
    largest = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    problems = [("cube", 30, 3), ("membrane", 200, 2), ("membrane", largest, 2)]
    print_table(
        ["problem", "unknowns", "time", "eigsh", "peak memory", "eigsh", "relative radius"],
        (row(*problem) for problem in problems),
    )
