"""The default call's time over scipy.linalg.eig's, on problems of mixed kinds and orders.

python bench/mixed.py [--count N] [--seed FIRST]

Prints a Markdown table. Times are processor times on one thread. Each problem has a seed of its
own, so `--seed S --count 1` repeats one.
"""

import argparse
import time
import warnings
from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np
import scipy.linalg
from threadpoolctl import threadpool_limits

from homotopy_eig import Certificate, homotopy_eig
from mixed_problems import KINDS, draw
from timing import print_table

T = TypeVar("T")
TURNS = 3
BATCH_SECONDS = 1e-3  # short calls are timed in batches, so that reading the clock costs nothing
LONG_SECONDS = 0.1  # a call that takes longer runs once
SIX_DIGITS = 1e-6
NEGLIGIBLE = 1e-10  # of the largest value: no disc about a 0 has six digits


class Measurement(NamedTuple):
    ratio: float
    kind: str
    order: int
    seed: int
    is_short: bool


def timed(call: Callable[[], T], repeats: int = 1) -> tuple[float, T]:
    """The mean time, and the last result."""
    start = time.process_time()
    for _ in range(repeats):
        result = call()
    return (time.process_time() - start) / repeats, result


def least_time(call: Callable[[], object], first: float) -> float:
    """`first` is the time of one call."""
    if first > LONG_SECONDS:
        return first
    repeats = int(BATCH_SECONDS / max(first, 1e-5)) + 1
    return min(timed(call, repeats)[0] for _ in range(TURNS))


def is_short(proof: Certificate) -> bool:
    """Whether a finite value lacks six digits, or an infinite one may be among the finite."""
    finite = ~np.isinf(proof.eigenvalues)
    size = abs(proof.eigenvalues[finite])
    largest = size.max(initial=0)
    allowed = np.maximum(SIX_DIGITS * size, NEGLIGIBLE * largest)
    has_digits = (proof.eigenvalue_radius[finite] <= allowed).all()
    return not (has_digits and (proof.least_modulus[~finite] > largest).all())


def measure(seed: int) -> Measurement:
    kind, a, b = draw(seed)
    ours, theirs = partial(homotopy_eig, a, b), partial(scipy.linalg.eig, a, b)
    first, result = timed(ours)
    ratio = least_time(ours, first) / least_time(theirs, timed(theirs)[0])
    return Measurement(ratio, kind, len(a), seed, is_short(result.certificate))


def row(name: str, found: list[Measurement]) -> list[object]:
    worst = max(found)
    ratios = np.percentile([x.ratio for x in found], [50, 99, 100])
    figures = [f"{x:.2f}" if x < 10 else f"{x:.0f}" for x in ratios]
    return [name, len(found), *figures, worst.order, worst.seed, sum(x.is_short for x in found)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=80 * len(KINDS))
    parser.add_argument("--seed", type=int, default=0, help="that of the first problem")
    options = parser.parse_args()
    if options.count < 1 or options.seed < 0:
        parser.error("--count must be positive, and --seed not negative")
    warnings.simplefilter("ignore", scipy.linalg.LinAlgWarning)
    homotopy_eig(np.eye(2))  # loads the core, and so its BLAS, before the threads are limited
    with threadpool_limits(1):
        found = [measure(options.seed + k) for k in range(options.count)]
    kinds = sorted({x.kind for x in found})
    rows = [row(kind, [x for x in found if x.kind == kind]) for kind in kinds]
    header = ["kind", "problems", "median", "99th percentile", "worst", "its order", "its seed"]
    print_table([*header, "short of six digits"], [*rows, row("**all**", found)])


if __name__ == "__main__":
    main()
