"""From the caller's entries to a Hermitian matrix of doubles, with a bound on what that loses."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
import scipy.sparse as sp

from .._input.operand import require_finite, to_double
from .._numerics.rounding import UNIT_ROUNDOFF, flushes_to_zero, underflow_unit, up
from .._types import Array
from .policy import ASYMMETRY

Sparse: TypeAlias = Any  # an array of SciPy's in compressed rows


class Hermitian(NamedTuple):
    """The matrix meant is Hermitian, and within `error` of `values`, entry by entry."""

    values: Sparse
    error: Sparse

    @property
    def order(self) -> int:
        return int(self.values.shape[0])

    def block(self, rows: Array) -> "Hermitian":
        if rows.all():
            return self
        return Hermitian(self.values[rows][:, rows], self.error[rows][:, rows])

    def shifted(self, shift: float, other: "Hermitian | None" = None) -> "Hermitian":
        """self - shift other. A product and a difference are rounded."""
        other = identity(self.order) if other is None else other
        rounding = 3 * UNIT_ROUNDOFF * (abs(self.values) + abs(shift) * abs(other.values))
        error = self.error + abs(shift) * other.error + rounding
        return Hermitian(self.values - shift * other.values, error)


class NotHermitianError(ValueError):
    """`place` names two entries that differ."""

    def __init__(self, name: str, row: int, column: int) -> None:
        super().__init__(name, row, column)
        self.name, self.place = name, (row, column)

    def __str__(self) -> str:
        name, (i, j) = self.name, self.place
        return (
            f"{name} is not Hermitian: {name}[{i}, {j}] is not the conjugate of {name}[{j}, {i}]. "
            f"Call homotopy_eig({name}.toarray()), or scipy.sparse.linalg.eigs, which proves "
            f"nothing. If its Hermitian part is meant, pass ({name} + {name}.conj().T) / 2"
        )


def identity(n: int) -> Hermitian:
    return Hermitian(sp.eye_array(n, format="csr"), sp.csr_array((n, n)))


def with_entries(pattern: Sparse, entries: Array) -> Sparse:
    return sp.csr_array((entries, pattern.indices, pattern.indptr), shape=pattern.shape)


def rows_of(a: Sparse) -> Array:
    """The row of each stored entry."""
    return np.repeat(np.arange(a.shape[0]), np.diff(a.indptr))


def largest_in_rows(a: Sparse) -> Array:
    largest: Array = abs(a).max(axis=1).toarray().ravel()
    return largest


@np.errstate(under="ignore", over="ignore")
def as_hermitian(a: Any, name: str, error: Array | None = None) -> Hermitian:
    """The Hermitian part of `a`, which must be near `a`. `error` has the order of a COO's data."""
    entries = sp.coo_array(a)
    if entries.dtype.kind == "b":  # their sum is "or"
        entries = sp.coo_array(entries.tocsr())
    require_finite(entries.data, name)
    precision = np.finfo(entries.dtype if entries.dtype.char in "fF" else float).eps
    values, bound = _summed(entries, name, error)
    mirror = values.conj().T.tocsr()
    if (skew := abs(values - mirror)).nnz:
        size = np.sqrt(np.maximum(largest_in_rows(values), largest_in_rows(mirror)))
        rows = rows_of(skew)
        wrong = skew.data > ASYMMETRY * float(precision) * size[rows] * size[skew.indices]
        if wrong.any():
            raise NotHermitianError(name, rows[wrong.argmax()], skew.indices[wrong.argmax()])
        stored = abs(values).maximum(abs(mirror))
        values = values / 2 + mirror / 2
        rounding = up(UNIT_ROUNDOFF * stored.data, floor=2 * underflow_unit())
        bound = bound + with_entries(stored, rounding)
    return Hermitian(values, bound.maximum(bound.T).tocsr())


def _summed(entries: Any, name: str, error: Array | None) -> tuple[Sparse, Sparse]:
    """A sum of c repeated entries errs by at most (c - 1) u times the sum of their moduli."""

    def gather(data: Array) -> Sparse:
        return sp.csr_array((data, (entries.row, entries.col)), shape=entries.shape)

    data, lost, _ = to_double(np.ascontiguousarray(entries.data), name)
    values = gather(data)
    if not np.isfinite(abs(values.data)).all():
        raise ValueError(f"{name} has entries beyond the range of double precision: scale it")
    bound = sp.csr_array(entries.shape)
    flushed = np.full(len(data), 2 * underflow_unit()) if flushes_to_zero() else None
    if flushed is not None:  # by their bits, since such a thread takes subnormal numbers for 0
        flushed *= data.view(np.uint64).reshape(len(data), data.itemsize // 8).any(axis=1)
    for part in error, lost, flushed:
        bound = bound if part is None else bound + gather(part)
    if values.nnz < len(data):
        repeats, moduli = gather(np.ones(len(data))), gather(abs(data))
        rounding = up((repeats.data - 1) * UNIT_ROUNDOFF * moduli.data, floor=underflow_unit())
        bound = bound + with_entries(moduli, rounding * (repeats.data > 1) * (moduli.data > 0))
    values.eliminate_zeros()
    bound.eliminate_zeros()
    return values, up(bound, floor=0)
