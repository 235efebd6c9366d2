"""SuperLU's factorisations, and whether they are likely to fit into memory."""

import contextlib
import functools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.sparse import csgraph

from .._system.memory import available_memory
from .._types import Array
from .hermitian import Sparse, rows_of
from .policy import STABLE_SOLVE

Solve = Callable[[Array], Array]
_ALWAYS_FITS = 2**26  # bytes, for which the system is not asked
_MOST_ENTRIES = 2**31  # SuperLU counts them in 32 bits
_FILL = 16  # entries for the square of a separator: 10 to 20 for solids and spin chains
_HUB = 10  # a row with so many times sqrt(n) entries is eliminated last, and joins no others


def require_bytes(needed: float, what: str) -> None:
    if needed > _ALWAYS_FITS and needed > (room := available_memory()):
        raise MemoryError(
            f"{what} would need about {needed / 2**30:,.1f} GiB of memory, "
            f"and {room / 2**30:,.1f} GiB are available"
        )


def _is_plain(a: Sparse) -> Array:
    return np.asarray(np.diff(a.indptr) <= _HUB * np.sqrt(a.shape[0]))


def estimated_fill(a: Sparse) -> int:
    """Of the entries of both factors."""
    return int(min(_FILL * _separator_size(a) ** 2, a.shape[0] ** 2 // 4) + a.nnz)


def _separator_size(a: Sparse) -> int:
    """The border of the largest piece in the far half of a breadth-first search."""
    is_plain = _is_plain(a)
    graph = abs(a) if is_plain.all() else abs(a)[is_plain][:, is_plain]
    if not graph.nnz:
        return 0
    labels = csgraph.connected_components(graph, connection="strong")[1]
    order = np.array([(labels == np.bincount(labels).argmax()).argmax()])
    for _ in range(2):  # the second starts from an extreme row
        order = csgraph.breadth_first_order(graph, order[-1], return_predecessors=False)
    far = order[len(order) // 2 :]
    labels = csgraph.connected_components(graph[far][:, far], connection="strong")[1]
    is_inside = np.zeros(graph.shape[0], dtype=bool)
    is_inside[far[labels == np.bincount(labels).argmax()]] = True
    crosses = is_inside[rows_of(graph)] & ~is_inside[graph.indices]
    sides = graph.indices[crosses], rows_of(graph)[crosses]
    return min(len(np.unique(side)) for side in sides)


def require_factors(a: Sparse, copies: int) -> None:
    """Refuses before the work, which could take hours until it ran out of memory."""
    each = copies * (a.dtype.itemsize + 4)
    if each * a.shape[0] ** 2 > _ALWAYS_FITS:
        entries = estimated_fill(a)
        require_bytes(each * entries, "the sparse factors")
        if entries > _MOST_ENTRIES:
            raise MemoryError(f"the sparse factors would have about {entries:.1e} entries")


@contextlib.contextmanager
def _superlu_errors() -> Iterator[None]:
    """It ends in silence for a singular matrix. SuperLU has several ways to lack memory."""
    try:
        yield
    except (RuntimeError, MemoryError, SystemError) as error:
        if "singular" not in str(error) and "failed to factorize" not in str(error):
            raise MemoryError("the sparse factors do not fit into memory") from error


def factor(a: Sparse, on_diagonal: bool) -> Any:
    """SuperLU's object, or None for a singular matrix."""
    from scipy.sparse.linalg import splu  # it takes a while to import

    with _superlu_errors():
        if not on_diagonal:
            return splu(sp.csc_array(a))
        options = {"SymmetricMode": True, "Equil": False}
        order: Any = "MMD_AT_PLUS_A" if _is_plain(a).all() else "COLAMD"  # hubs make the first slow
        return splu(sp.csc_array(a), order, diag_pivot_thresh=0, options=options)
    return None


@np.errstate(all="ignore")
def stable_solver(a: Sparse) -> Solve | None:
    """With pivots on the diagonal, which fill less, if a trial shows that they will do."""
    right = np.random.default_rng(0).standard_normal(a.shape[0]).astype(a.dtype)
    for on_diagonal in True, False:
        if (factors := factor(a.T, on_diagonal)) is not None:
            x = factors.solve(right, "T")  # SuperLU's transposed solve is the faster for a vector
            residual, size = abs(a @ x - right).max(), (abs(a) @ abs(x)).max()
            if np.isfinite(size) and (residual <= STABLE_SOLVE * size or not on_diagonal):
                return functools.partial(factors.solve, trans="T")
        del factors
    return None
