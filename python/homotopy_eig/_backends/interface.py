"""The small interface behind which the mathematics exists twice."""

from enum import IntEnum
from typing import NamedTuple, Protocol

from .._certificate import Certificate
from .._input.operand import Operand
from .._result import EigResult
from .._result import Stop as Stop
from .._types import Array


class Status(IntEnum):
    """What became of a problem that was not simply solved. The values are those of the C++ core."""

    WIDE = 1  # the certificate is true, but short of the goal
    # After the others nothing was written.
    UNSTABLE = 2
    NOT_FINITE = 3
    SINGULAR = 4  # det(A - z B) is 0 for all z, as far as doubles tell
    NOT_DEFINITE = 5


class Request(NamedTuple):
    vectors: bool = True
    left: bool = False  # needs the vectors
    certify: bool = True  # needs the vectors
    definite: bool = False  # A is Hermitian, and B Hermitian and positive definite
    rtol: float | None = None
    atol: float | None = None
    workers: int | None = None
    seed: int = 0
    stable: bool = True  # false where only the certificate is used, so residuals do not count
    thrifty: bool = False  # nobody asked for the proof, so its budget does not grow with the order


class Solved(NamedTuple):
    result: EigResult  # its arrays have the leading axis of the input, if it has one
    unfinished: list[tuple[int, int]]  # (index in the stack, Status)
    short: int  # how many values miss the goal, in all


class Backend(Protocol):
    """Operands are one matrix (n, n) or a stack (m, n, n), with n >= 1, and are never changed.

    All their arrays have one shape. Values and tails are all float64 or all complex128, and all
    but the values are finite.
    """

    name: str

    def solve(self, a: Operand, b: Operand | None, request: Request) -> Solved:
        """Eigenpairs, with the parts that the request asks for."""

    def certify(self, a: Operand, b: Operand | None, w: Array, v: Array) -> Certificate:
        """The certificate of exactly these pairs, which are complex128. All input is finite, but
        for infinite values of a pencil."""
