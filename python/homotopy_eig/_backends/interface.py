"""The small interface behind which the mathematics exists twice."""

from enum import IntEnum
from typing import NamedTuple, Protocol

from .._certificate import Certificate
from .._input.operand import Operand
from .._result import EigResult
from .._result import Stop as Stop
from .._types import Array

SINGLE_SHARE = 1 / 4  # of the tolerances, for the solve. Rounding to single precision has the rest.


class Status(IntEnum):
    """What became of a problem that was not simply solved. The values are those of the C++ core."""

    WIDE = 1  # the certificate is true, but short of the goal
    # After the others nothing was written.
    UNSTABLE = 2
    NOT_FINITE = 3
    SINGULAR = 4  # det(A - z B) is 0 for all z, as far as doubles tell
    NOT_DEFINITE = 5
    # Remarks on a result that is written.
    NEARLY_SINGULAR = 6  # B is definite, if at all, by less than its rounding
    OUT_OF_RANGE = 7  # of single precision, which has cost what rtol asks for


class Hermitian(NamedTuple):
    """One triangle defines each matrix, and B is positive definite but for rows of zeros.

    The values come in a real type, and the vectors in that of the input. With a subset the result
    has room for all pairs. A backend may leave out others than the subset's, unless `whole`: their
    values are then infinite, on their own sides.
    """

    lower: bool = True
    type: int = 1  # a v = w b v, a b v = w v or b a v = w v
    indices: tuple[int, int] | None = None  # the first and the last
    interval: tuple[float, float] | None = None  # (low, high]
    whole: bool = False

    @property
    def has_subset(self) -> bool:
        return self.indices is not None or self.interval is not None


class Request(NamedTuple):
    vectors: bool = True
    left: bool = False  # needs the vectors
    certify: bool = True  # needs the vectors
    hermitian: Hermitian | None = None
    rtol: float | None = None
    atol: float | None = None
    workers: int | None = None
    seed: int = 0
    stable: bool = True  # false where only the certificate is used, so residuals do not count
    thrifty: bool = False  # nobody asked for the proof, so its budget does not grow with the order
    single: bool = False  # the result is to have single precision

    @property
    def definite(self) -> bool:
        return self.hermitian is not None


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
