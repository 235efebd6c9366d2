"""How time, peak memory and radii grow with the order. Linux only.

python bench/growth.py [gaussian] [grcar]
"""

import multiprocessing
import re
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np

from accuracy import grcar, precise
from homotopy_eig import homotopy_eig
from timing import best_times, duration, gaussian, print_table

SHAPES = {
    "gaussian": [(n, n) for n in (100, 400, 1000, 2000, 4000)] + [(100_000, 8, 8)],
    "grcar": [(n, n) for n in (100, 200, 400, 800)],
}


def memory(field: str) -> int:
    match = re.search(rf"{field}:\s*(\d+) kB", Path("/proc/self/status").read_text())
    assert match
    return 1024 * int(match[1])


def measure(kind: str, shape: tuple[int, ...]) -> list[str]:
    a = gaussian(shape, real=False) if kind == "gaussian" else grcar(shape[0])
    solve = partial(homotopy_eig if kind == "gaussian" else precise, a)
    homotopy_eig(gaussian((30, 30), real=False))  # loads the code
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before = memory("VmRSS")
    start = time.perf_counter()
    result = solve()
    seconds = time.perf_counter() - start
    peak = memory("VmHWM") - before
    proof = result.certificate
    seconds = seconds if seconds > 3 else best_times(solve)[0]
    return [
        " by ".join(map(str, shape)),
        str(np.max(result.info.rounds)),
        duration(seconds),
        f"{1e9 * seconds / (a.size * shape[-1]):.2f}",
        f"{peak / a.nbytes:.1f}",
        f"{np.median(proof.eigenvalue_radius / abs(proof.eigenvalues)):.0e}",
        f"{np.median(proof.eigenvector_radius):.0e}",
    ]


if __name__ == "__main__":
    header = ["rounds", "time", "ns / n³", "peak memory / input", "value radius", "vector radius"]
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as fresh:
        for name in sys.argv[1:] or SHAPES:
            print_table([name, *header], fresh.imap(partial(measure, name), SHAPES[name]))
