"""The paper's three algorithms, and their start matrix."""

import math
import operator
from typing import Any

import numpy as np

from .._arrays import never_traced
from .._input.one_matrix import as_complex, one_matrix, one_pair
from .._types import AnyArray, Array
from .continuation import continue_pairs
from .limits import Settings, check_settings
from .results import Eigenpair, Eigenpairs
from .sphere import OnSphere


@never_traced
def start_matrix(n: int) -> Array:
    """The diagonal matrix D_n: the first n points of a square grid with corners at ``+-1 +-i``.

    The grid has ``ceil(sqrt(n))`` points a side, in lexicographic order. D_1 is its first corner.

    Examples
    --------
    >>> from homotopy_eig.reference import start_matrix
    >>> start_matrix(3).diagonal()
    array([-1.-1.j, -1.+1.j,  1.-1.j])
    """
    if operator.index(n) < 1:
        raise ValueError(f"the order n must be at least 1, not {n}")
    k = max(math.isqrt(n - 1), 1)  # ceil(sqrt(n)) - 1
    p, q = np.divmod(np.arange(n), k + 1)
    return np.diag((-1 + 2 * p / k) + 1j * (-1 + 2 * q / k))


@never_traced
def path_follow(
    a: AnyArray,
    m: AnyArray,
    w: AnyArray,
    v: AnyArray,
    *,
    record: bool | int = False,
    polish: bool = True,
    max_steps: int | None = None,
    backend: str = "auto",
) -> Eigenpair:
    """Continue the eigenpair ``(w, v)`` of `m` along the segment from `m` to `a`.

    Each step turns the matrix by the angle ``0.001461 / mu^2`` and takes one Newton step.

    Parameters
    ----------
    a, m : (n, n) array_like
    w, v : complex and (n,) array_like
        A simple eigenpair of `m`.
    record : bool or int
        Keep the points of the path: all of them, or one in `record`.
    polish : bool
        End with up to three Newton steps, which are not counted. Without them the result is the
        paper's own: an approximate eigenpair with about six correct digits.
    max_steps : int, optional
        The budget of a path. The default allows the call about an hour of processor time.
    backend : {"auto", "native", "python"}

    Raises
    ------
    numpy.linalg.LinAlgError
        If the path meets a multiple eigenvalue, or needs more steps than the budget.

    Examples
    --------
    >>> from homotopy_eig.reference import path_follow
    >>> found = path_follow([[1, 2], [2, 4]], [[1, 0], [0, 4]], 4, [0, 1])
    >>> round(found.eigenvalue.real, 12)
    5.0
    """
    settings = check_settings(backend, max_steps, record, 1, polish)
    a, m = as_complex(one_matrix(a), "a"), as_complex(one_matrix(m, "m"), "m")
    if a.shape != m.shape:
        raise ValueError(f"a and m must have the same shape, but they have {a.shape} and {m.shape}")
    w, v = one_pair(len(a), w, v)
    if len(m) > 1 and not m.any():
        raise ValueError("m must not be the zero matrix, whose eigenvalue is multiple")
    return _only(continue_pairs(a, m, np.array([w]), v[:, None], settings, from_grid=False))


@never_traced
def single_eigenpair(
    a: AnyArray,
    rng: Any = None,
    *,
    record: bool | int = False,
    polish: bool = True,
    max_steps: int | None = None,
    backend: str = "auto",
) -> Eigenpair:
    """One eigenpair of `a`, by `path_follow` from a random eigenpair of ``D_n / |D_n|_F``.

    `rng` is a seed or a `numpy.random.Generator`; None is a fixed seed, so that results repeat.
    The options are those of `path_follow`. An order that would take over an hour raises
    `ValueError`, unless `max_steps` is given.
    """
    settings = check_settings(backend, max_steps, record, 1, polish)
    a = as_complex(one_matrix(a), "a")
    if not len(a):
        raise ValueError("a is empty, and has no eigenpair")
    j = np.random.default_rng(0 if rng is None else rng).integers(len(a))
    return _only(_from_grid(a, np.array([j]), settings))


@never_traced
def all_eigenpairs(
    a: AnyArray,
    *,
    record: bool | int = False,
    polish: bool = True,
    max_steps: int | None = None,
    backend: str = "auto",
    workers: int | None = None,
) -> Eigenpairs:
    """All eigenpairs of `a`, by `path_follow` from each eigenpair of ``D_n / |D_n|_F``.

    The native backend runs the paths on up to `workers` threads, as `homotopy_eig` counts them.
    The other options are those of `path_follow`. An order that would take over an hour raises
    `ValueError`, unless `max_steps` is given.

    Examples
    --------
    >>> from homotopy_eig.reference import all_eigenpairs
    >>> sorted(all_eigenpairs([[1, 2], [3, 2]]).eigenvalues.real.round(12).tolist())
    [-1.0, 4.0]
    """
    settings = check_settings(backend, max_steps, record, workers, polish)
    a = as_complex(one_matrix(a), "a")
    if not len(a):
        return Eigenpairs(a.diagonal().copy(), a, np.zeros(0, np.int64), [] if record else None)
    return _from_grid(a, np.arange(len(a)), settings)


def _from_grid(a: Array, indices: Array, settings: Settings) -> Eigenpairs:
    m = OnSphere(start_matrix(len(a))).unit
    w, v = m.diagonal()[indices], np.eye(len(a), dtype=complex)[:, indices]
    return continue_pairs(a, m, w, v, settings, from_grid=True)


def _only(found: Eigenpairs) -> Eigenpair:
    path = found.paths[0] if found.paths else None
    w, v, steps = found.eigenvalues[0], found.eigenvectors[:, 0], found.steps[0]
    return Eigenpair(complex(w), v, int(steps), path)
