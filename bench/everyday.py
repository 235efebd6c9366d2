"""The calls that programs make, over the faster of NumPy and SciPy. Prints a Markdown table.

python bench/everyday.py
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import scipy.linalg
from threadpoolctl import threadpool_limits

from homotopy_eig import certify, homotopy_eig, homotopy_eigvals
from timing import best_times, duration, print_table

Call = Callable[[], object]
rng = np.random.default_rng(0)


def real(*shape: int) -> Any:
    return rng.standard_normal(shape)


def eig(name: str, *problem: Any, left: bool = False) -> tuple[str, Call, Call]:
    plain = len(problem) == 1 and not left
    peer = np.linalg.eig if plain else partial(scipy.linalg.eig, left=left)
    return name, partial(homotopy_eig, *problem, left=left), partial(peer, *problem)


def rotor(n: int) -> Any:
    """A free chain of damped masses, whose rigid motion is a defective eigenvalue 0."""
    difference = np.eye(n - 1, n) - np.eye(n - 1, n, 1)
    k = difference.T * rng.uniform(1, 2, n - 1) @ difference
    return np.block([[0 * k, np.eye(n)], [-k, -0.01 * k]])


def calls() -> Iterator[tuple[str, Call, Call]]:
    for n in 3, 10, 30:
        yield eig(f"`eig`, order {n}", real(n, n))
    for n in 3, 10, 30:
        a = scipy.linalg.companion(real(n + 1))
        name = f"`eigvals` of a companion matrix, order {n}"
        yield name, partial(homotopy_eigvals, a), partial(np.linalg.eigvals, a)
    for n in 4, 30, 500:
        yield eig(f"`left=True`, order {n}", real(n, n), left=True)
    for n in 4, 30, 400:
        yield eig(f"pencil, order {n}", real(n, n), real(n, n))
    yield eig("2000 pencils of order 4", real(2000, 4, 4), real(2000, 4, 4))
    for n in 6, 100:
        yield eig(f"singular b, order {n}", real(n, n), np.diag(1.0 * (np.arange(n) % 3 > 0)))
    for n in 4, 100:
        a = real(n, n)
        pairs = scipy.linalg.eig(a)
        yield f"`certify`, order {n}", partial(certify, a, *pairs), partial(np.linalg.eig, a)
    cart = np.diag([1.0, -1, 1], 1)
    cart[3, 2] = 11
    yield eig("cart and pole, order 4", cart)
    yield eig("a double root, order 4", scipy.linalg.companion(np.poly([-1, -1, -2, -3])))
    yield eig("rigid-body modes, order 36", rotor(18))
    yield eig("convection, order 100", 1.3 * np.eye(100, k=-1) + 0.7 * np.eye(100, k=1))
    yield eig("triangular, order 200", np.triu(real(200, 200)))
    yield eig("rank 5, order 200", real(200, 5) @ real(5, 200))


def rows() -> Iterator[list[str]]:
    for name, ours, peer in calls():
        own, theirs = best_times(ours, peer)
        with threadpool_limits(1):
            theirs = min(theirs, *best_times(peer))
        yield [name, duration(theirs), f"{own / theirs:.2f}"]


if __name__ == "__main__":
    print_table(["call", "NumPy or SciPy", "ours over it"], rows())
