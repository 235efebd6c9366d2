"""The small interface behind which the hot path exists, and the choice of an implementation."""

from enum import IntEnum
from typing import NamedTuple, Protocol

from .._types import Array


class Status(IntEnum):
    """Why a matrix needs more work. The values are those of the C++ enumeration."""

    LOOSE = 1  # solved; the certificate is true, but one made for clusters may be tighter
    UNSTABLE = 2  # nothing was written
    NOT_FINITE = 3  # nothing was written


class Solved(NamedTuple):
    """Arrays with the leading axis of the input, if it has one."""

    values: Array
    vectors: Array | None
    fields: tuple[Array, ...] | None  # of the certificate, from eigenvalue_radius on
    steps: Array | int
    unfinished: list[tuple[int, int]]  # (index in the stack, Status)


class Backend(Protocol):
    """Works on float64 or complex128 arrays of order 1 or more, and never changes them."""

    name: str

    def solve(
        self, a: Array, vectors: bool, certify: bool, workers: int | None, seed: int
    ) -> Solved:
        """Eigenpairs of a matrix (n, n) or a stack (m, n, n). `certify` needs `vectors`."""

    def vectors_at(self, a: Array, values: Array, workers: int | None, seed: int) -> Array | None:
        """Eigenvectors of one matrix for known eigenvalues, or None if they are not stable."""
