"""`scipy.linalg`'s eigensolvers, with SciPy's own conventions.

Signatures, types and exceptions are SciPy's. Only the order of general eigenvalues and the signs of
the vectors differ. Each function also takes the keywords of `homotopy_eig` that follow its ``*``,
and a tuple that it returns has ``.certificate`` and ``.info``.

Examples
--------
>>> from homotopy_eig.scipy import eig
>>> w, v = result = eig([[2, 1], [0, 3]])
>>> v.dtype, result.certificate.certified
(dtype('float64'), array([ True,  True]))
"""

from typing import Any

import numpy as np

from ._api.conventions import Proved, real_parts, with_steady_signs
from ._api.eig import homotopy_eig, homotopy_eigvals
from ._api.eigh import homotopy_eigh, homotopy_eigvalsh
from ._arrays import is_foreign
from ._input.operand import as_numbers, require_finite
from ._types import AnyArray, Array

__all__ = ["eig", "eigh", "eigvals", "eigvalsh"]


class Result(Proved, tuple[Array, ...]):
    """SciPy's plain tuple, with a certificate."""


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
        return eigvals(a, b, homogeneous_eigvals=homogeneous_eigvals, **options)
    a, b = _admit(a, "a"), _admit(b, "b")
    result = homotopy_eig(a, b, left, right, homogeneous_eigvals=homogeneous_eigvals, **options)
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
    return Result((w, *vectors)).proved_by(result)


def eigvals(
    a: AnyArray,
    b: AnyArray | None = None,
    overwrite_a: bool = False,
    check_finite: bool = True,
    homogeneous_eigvals: bool = False,
    **options: Any,
) -> Array:
    """As `scipy.linalg.eigvals`. As there, a pencil's values are those of `eig` to the bit."""
    a, b = _admit(a, "a"), _admit(b, "b")
    solver = homotopy_eigvals if b is None else homotopy_eig
    found = solver(a, b, homogeneous_eigvals=homogeneous_eigvals, **options)
    w: Array = found if b is None else found.eigenvalues
    return w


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
    result = homotopy_eigh(
        _admit(a, "a", check_finite),
        _admit(b, "b", check_finite),
        lower=lower,
        eigvals_only=eigvals_only,
        type=type,
        subset_by_index=subset_by_index,
        subset_by_value=subset_by_value,
        driver=driver,
        **options,
    )
    return result if eigvals_only else Result(with_steady_signs(result)).proved_by(result)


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
    w: Array = homotopy_eigvalsh(
        _admit(a, "a", check_finite),
        _admit(b, "b", check_finite),
        lower=lower,
        type=type,
        subset_by_index=subset_by_index,
        subset_by_value=subset_by_value,
        driver=driver,
        **options,
    )
    return w


def _admit(x: AnyArray | None, name: str, check_both_triangles: bool = False) -> AnyArray:
    """SciPy answers in NumPy, whatever the library of the input."""
    if x is None and name == "b":
        return None
    numbers = as_numbers(np.asarray(x) if type(x) is not np.ndarray and is_foreign(x) else x, name)
    if 0 in numbers.shape[:-2]:
        raise ValueError(f"SciPy does not support zero-size batches. {name} has {numbers.shape}")
    if check_both_triangles and numbers.dtype.kind in "fc":
        require_finite(numbers, name)
    return numbers
