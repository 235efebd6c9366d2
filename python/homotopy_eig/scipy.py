"""`scipy.linalg`'s eigensolvers, with SciPy's own conventions.

Signatures, types and exceptions are those of the installed SciPy. Each function also takes the
keywords of `homotopy_eig` that follow its ``*``. A tuple that it returns has ``.certificate`` and
``.info``.

These details differ from LAPACK's, here and in `homotopy_eig.numpy`:

- The first real part of a right vector is positive, unless it is negligible. For a real
  eigenvalue, the sign of ``vl`` makes ``vl @ vr`` positive.
- The finite value of largest modulus comes first, and of several the rightmost. The order of the
  others is not LAPACK's. A triangular matrix or pencil has the order of its diagonal instead.
- NaN that is read raises an error, also in `eigh` and with ``check_finite=False``.
- A singular pencil has its true values, and NaN with columns of the identity for the rest.
- A pencil's `eigvals` are those of `eig` to the bit, and take as long.
- A defective double value is split, so that its vectors are independent, where six digits stay
  proved and there is no `b` or `rtol`.

From NumPy 2.5 on, `eig` and `eigvals` there always give complex types, and `roots` still gives real
roots a real type. From SciPy 1.18 on, `eigvals` here has `overwrite_b` as its fourth argument, and
`eig` and `eigvals` take a stack of no matrices.

Examples
--------
>>> from homotopy_eig.scipy import eig
>>> w, v = result = eig([[2, 1], [0, 3]])
>>> v.dtype, result.certificate.certified
(dtype('float64'), array([ True,  True]))
"""

import inspect
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.linalg

from ._api.conventions import Proved, real_parts, with_steady_signs
from ._api.definiteness import require_definite
from ._api.dominant import dominant_first, reordered
from ._api.double_poles import with_split_poles
from ._api.eig import homotopy_eig, homotopy_eigvals
from ._api.eigh import homotopy_eigh, homotopy_eigvalsh
from ._api.shortfall import warns_only_for_rtol
from ._arrays import is_foreign, never_traced
from ._input.operand import as_numbers, require_finite
from ._types import AnyArray, Array

__all__ = ["eig", "eigh", "eigvals", "eigvalsh"]


def _takes_empty_stacks(solver: Callable[..., object]) -> bool:
    try:
        solver(np.empty((0, 1, 1)))
    except ValueError:
        return False
    return True


# SciPy 1.18 changed these for the general solvers. None of the questions leaves it work to do.
_EMPTY_STACKS = {name: _takes_empty_stacks(getattr(scipy.linalg, name)) for name in ("eig", "eigh")}
_HAS_OVERWRITE_B = "overwrite_b" in inspect.signature(scipy.linalg.eigvals).parameters


class Result(Proved, tuple[Array, ...]):
    """SciPy's plain tuple, with a certificate."""


@never_traced
@warns_only_for_rtol
def eig(
    a: AnyArray,
    b: AnyArray | None = None,
    left: bool = False,
    right: bool = True,
    overwrite_a: bool = False,
    overwrite_b: bool = False,
    check_finite: bool = True,
    homogeneous_eigvals: bool = False,
    **options: Any,
) -> Any:
    """As `scipy.linalg.eig`. The two vectors of a real eigenvalue have ``vl @ vr >= 0``."""
    if not (left or right):
        options.pop("certify", None)
        return _eigvals(a, b, homogeneous_eigvals, options)
    a, b = _admit("eig", a, b)
    result = homotopy_eig(a, b, left, right, homogeneous_eigvals=homogeneous_eigvals, **options)
    if b is None and right and not homogeneous_eigvals:
        result = with_split_poles(result, a, options)
    w, *vectors = with_steady_signs(result)
    if b is not None:
        for v in vectors:  # SciPy gives unit vectors also to the NaN values of a singular pencil
            if (missing := np.isnan(v[..., :1, :])).any():
                np.copyto(v, np.eye(v.shape[-1]), where=missing)
    if left and right:
        is_real = (w[..., 0, :] if homogeneous_eigvals else w).imag == 0
        opposed = is_real & ((vectors[0].conj() * vectors[1]).real.sum(axis=-2) < 0)
        np.subtract(0, vectors[0], out=vectors[0], where=opposed[..., None, :])
    if a.dtype.kind != "c" and (b is None or b.dtype.kind != "c"):
        _, *vectors = real_parts(w, *vectors)
    order = _order(w, a, b, homogeneous_eigvals)
    return Result([reordered(x, order) for x in (w, *vectors)]).proved_by(result, order)


if TYPE_CHECKING or _HAS_OVERWRITE_B:

    @never_traced
    def eigvals(
        a: AnyArray,
        b: AnyArray | None = None,
        overwrite_a: bool = False,
        overwrite_b: bool = False,
        check_finite: bool = True,
        homogeneous_eigvals: bool = False,
        **options: Any,
    ) -> Array:
        """As `scipy.linalg.eigvals`. As there, a pencil's values are those of `eig` to the bit."""
        return _eigvals(a, b, homogeneous_eigvals, options)

else:

    @never_traced
    def eigvals(
        a: AnyArray,
        b: AnyArray | None = None,
        overwrite_a: bool = False,
        check_finite: bool = True,
        homogeneous_eigvals: bool = False,
        **options: Any,
    ) -> Array:
        """As `scipy.linalg.eigvals`. As there, a pencil's values are those of `eig` to the bit."""
        return _eigvals(a, b, homogeneous_eigvals, options)


def _eigvals(a: AnyArray, b: AnyArray | None, homogeneous: bool, options: dict[str, Any]) -> Array:
    a, b = _admit("eig", a, b)
    solver = homotopy_eigvals if b is None else homotopy_eig
    found = solver(a, b, homogeneous_eigvals=homogeneous, **options)
    w: Array = found if b is None else found.eigenvalues
    return reordered(w, _order(w, a, b, homogeneous))


def _order(w: Array, a: Array, b: Array | None, homogeneous: bool) -> Array | None:
    return dominant_first(
        np.where(w[..., 1, :] == 0, np.inf, w[..., 0, :]) if homogeneous else w, a, b
    )


@never_traced
@warns_only_for_rtol
def eigh(
    a: AnyArray,
    b: AnyArray | None = None,
    *,
    lower: bool = True,
    eigvals_only: bool = False,
    overwrite_a: bool = False,
    overwrite_b: bool = False,
    type: int = 1,
    check_finite: bool = True,
    subset_by_index: Any = None,
    subset_by_value: Any = None,
    driver: str | None = None,
    **options: Any,
) -> Any:
    """As `scipy.linalg.eigh`."""
    a, b = _admit_hermitian(a, b, check_finite, lower)
    result = homotopy_eigh(
        a,
        b,
        lower=lower,
        eigvals_only=eigvals_only,
        type=type,
        subset_by_index=subset_by_index if a.size else None,
        subset_by_value=subset_by_value,
        driver=driver,
        **options,
    )
    return result if eigvals_only else Result(with_steady_signs(result)).proved_by(result)


@never_traced
@warns_only_for_rtol
def eigvalsh(
    a: AnyArray,
    b: AnyArray | None = None,
    *,
    lower: bool = True,
    overwrite_a: bool = False,
    overwrite_b: bool = False,
    type: int = 1,
    check_finite: bool = True,
    subset_by_index: Any = None,
    subset_by_value: Any = None,
    driver: str | None = None,
    **options: Any,
) -> Array:
    """As `scipy.linalg.eigvalsh`."""
    a, b = _admit_hermitian(a, b, check_finite, lower)
    w: Array = homotopy_eigvalsh(
        a,
        b,
        lower=lower,
        type=type,
        subset_by_index=subset_by_index if a.size else None,
        subset_by_value=subset_by_value,
        driver=driver,
        **options,
    )
    return w


def _admit_hermitian(
    a: AnyArray, b: AnyArray | None, check_finite: bool, lower: bool
) -> tuple[Array, Array | None]:
    """SciPy raises wherever LAPACK's factorisation of b breaks down, as at a massless freedom."""
    a, b = _admit("eigh", a, b, check_finite)
    if b is not None and b.ndim > 1 and b.shape[-2:] == (a.shape[-1:] * 2) and b.size:
        require_definite(b, lower)
    return a, b


def _admit(
    solver: str, a: AnyArray, b: AnyArray | None, check_both_triangles: bool = False
) -> tuple[Array, Array | None]:
    """SciPy answers in NumPy, whatever the library of the input."""

    def admit(x: AnyArray, name: str) -> Array:
        x = np.asarray(x) if type(x) is not np.ndarray and is_foreign(x) else x
        numbers = as_numbers(x, name)
        if 0 in numbers.shape[:-2] and not _EMPTY_STACKS[solver]:
            raise ValueError(
                f"SciPy {scipy.__version__} does not support zero-size batches in {solver}, and "
                f"{name} has shape {numbers.shape}"
            )
        if check_both_triangles and numbers.dtype.kind in "fc":
            require_finite(numbers, name)
        return numbers

    return admit(a, "a"), None if b is None else admit(b, "b")
