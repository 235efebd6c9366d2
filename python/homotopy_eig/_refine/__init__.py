"""Eigenpairs to any number of digits. See docs/refine.md."""

import operator
import threading
from typing import Any

from .._arrays import untraced
from .._input.one_matrix import one_matrix, some_pairs
from .._types import AnyArray

_PRECISION_LOCK = threading.RLock()  # python-flint has one working precision for all threads
_MOST_DIGITS = 10**8  # one product of such numbers takes seconds


def refine(a: AnyArray, w: AnyArray, v: AnyArray, digits: int = 50) -> tuple[Any, Any]:
    """Take simple eigenpairs to any number of digits by Newton's method, and prove the result.

    It needs python-flint: ``pip install "homotopy-eig[refine]"``.

    Parameters
    ----------
    a : (n, n) array_like
        Its entries are taken as exact. They may be machine numbers, integers of any size,
        fractions, decimals, or numbers of mpmath or python-flint.
    w, v : array_like
        One pair, or k values and their vectors in columns, from any solver. An ill-conditioned
        value must be clearly nearer to its eigenvalue than to any other.
    digits : int
        The radius of a value is at most ``10**-digits`` times its modulus, and that of a vector's
        entry at most ``10**-digits``. A modulus below ``10**-digits`` times the largest entry of
        `a` counts as that much, since 0 has no significant digits.

    Returns
    -------
    w : flint.acb, or a list of k of them
        Each ball holds a simple eigenvalue of `a`, and no two stand for the same.
    v : flint.acb_mat, of shape (n, 1) or (n, k)
        Each column holds its eigenvector of length 1 that is real and positive where the given
        vector is largest.

    Raises
    ------
    numpy.linalg.LinAlgError
        If a pair cannot be proved. The message names the pair and the reason.

    Notes
    -----
    ``0.1`` is the double nearest to 1/10, and ``Decimal("0.1")`` is 1/10. A ball in `a` must have
    radius 0, and an exponent must lie within 5000 of 0. A real pair of a real matrix is proved
    real. Of the given vector's entries within 1e-6 of the largest, one that is real and positive
    stays so.

    The next eigenvalue must be about 1.5 times as far from the given value as its own. Two
    eigenvalues that round to one double cannot be refined.

    Each pair costs one inverse in doubles, and a multiprecision product with `a` for about every
    13 digits. One whose condition is above about 1e7 to 1e13 needs two or more multiprecision
    inverses, which cannot be interrupted.

    Examples
    --------
    >>> from homotopy_eig import refine
    >>> w, v = refine([[0, 2], [1, 0]], 1.414, [1.414, 1], digits=40)
    >>> w.real.str(40, radius=False)
    '1.414213562373095048801688724209698078570'
    """
    return untraced(_refine)(a, w, v, digits)


def _refine(a: AnyArray, w: AnyArray, v: AnyArray, digits: int) -> tuple[Any, Any]:
    try:
        digits = operator.index(digits)
    except TypeError:
        raise TypeError(f"digits must be an integer, not {digits!r}") from None
    if not 1 <= digits <= _MOST_DIGITS:
        raise ValueError(f"digits must be from 1 to {_MOST_DIGITS}, not {digits}")
    matrix = one_matrix(a, exact=True)
    values, vectors, single = some_pairs(len(matrix), w, v)
    try:
        import flint  # noqa: F401
    except ImportError as error:
        raise ImportError(
            'refine needs python-flint: pip install "homotopy-eig[refine]"'
        ) from error
    from .pairs import refine_pairs

    with _PRECISION_LOCK:
        balls, columns = refine_pairs(matrix, values, vectors, digits)
    return balls[0] if single else balls, columns
