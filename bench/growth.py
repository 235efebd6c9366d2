"""How time, peak memory and radii grow with the order, on complex Gaussian matrices. Linux only.

python bench/growth.py
"""

import multiprocessing
import re
from pathlib import Path

import numpy as np

from homotopy_eig import homotopy_eig
from timing import best_times, duration, gaussian, print_table

SHAPES = [(n, n) for n in (100, 400, 1000, 2000, 4000)] + [(100_000, 8, 8)]


def memory(field: str) -> int:
    match = re.search(rf"{field}:\s*(\d+) kB", Path("/proc/self/status").read_text())
    assert match
    return 1024 * int(match[1])


def measure(shape: tuple[int, ...]) -> list[str]:
    a = gaussian(shape, real=False)
    homotopy_eig(gaussian((30, 30), real=False))  # loads the code
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before = memory("VmRSS")
    result = homotopy_eig(a)
    peak = memory("VmHWM") - before
    proof = result.certificate
    (seconds,) = best_times(lambda: homotopy_eig(a))
    return [
        " by ".join(map(str, shape)),
        duration(seconds),
        f"{1e9 * seconds / (a.size * shape[-1]):.2f}",
        f"{peak / a.nbytes:.1f}",
        f"{np.median(proof.eigenvalue_radius / abs(proof.eigenvalues)):.0e}",
        f"{np.median(proof.eigenvector_radius):.0e}",
    ]


if __name__ == "__main__":
    header = ["shape", "time", "ns / n³", "peak memory / input", "value radius", "vector radius"]
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as fresh:
        print_table(header, fresh.imap(measure, SHAPES))
