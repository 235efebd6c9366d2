"""The calls that programs make, over the faster of NumPy and SciPy. Prints a Markdown table.

python bench/everyday.py
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import scipy.linalg
from threadpoolctl import threadpool_limits

from homotopy_eig import certify, homotopy_eig, homotopy_eigh, homotopy_eigvals
from timing import best_times, duration, print_table

Call = Callable[[], object]
rng = np.random.default_rng(0)


def real(*shape: int) -> Any:
    return rng.standard_normal(shape)


def eig(name: str, *problem: Any, left: bool = False) -> tuple[str, Call, Call]:
    plain = len(problem) == 1 and not left
    peer = np.linalg.eig if plain else partial(scipy.linalg.eig, left=left)
    return name, partial(homotopy_eig, *problem, left=left), partial(peer, *problem)


def eigh(name: str, *problem: Any, **keywords: Any) -> tuple[str, Call, Call]:
    return (
        name,
        partial(homotopy_eigh, *problem, **keywords),
        partial(scipy.linalg.eigh, *problem, **keywords),
    )


def free_beam(elements: int) -> Any:
    """The stiffness and the mass of cubic elements."""
    h, pencil = 1 / elements, np.zeros((2, 2 * elements + 2, 2 * elements + 2))
    bend = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]) / h**3
    mass = (
        np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]) * h
    )
    for i in range(0, 2 * elements, 2):
        pencil[:, i : i + 4, i : i + 4] += np.outer([1, h, 1, h], [1, h, 1, h]) * [bend, mass / 420]
    return pencil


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
    yield eig("tridiagonal, order 1000", np.triu(np.tril(real(1000, 1000), 1), -1))
    for n in 3, 30, 300, 1000:
        a = real(n, n)
        yield f"`eigh`, order {n}", partial(homotopy_eigh, a), partial(np.linalg.eigh, a)
    yield eigh("`eigh`, ten of order 1000", real(1000, 1000), subset_by_index=(0, 9))
    yield eigh("`eigh`, type 2, order 200", real(200, 200), np.cov(real(200, 600)), type=2)
    yield eigh("a free beam, order 400", *free_beam(199))
    yield eigh("its ten lowest modes, order 800", *free_beam(399), subset_by_index=(0, 9))


def rows() -> Iterator[list[str]]:
    for name, ours, peer in calls():
        own, theirs = best_times(ours, peer)
        with threadpool_limits(1):
            theirs = min(theirs, *best_times(peer))
        yield [name, duration(theirs), f"{own / theirs:.2f}"]


if __name__ == "__main__":
    print_table(["call", "NumPy or SciPy", "ours over it"], rows())
