"""The paper's condition numbers, distance and Newton map."""

import math
from typing import Any

import numpy as np

from .._api.eig import homotopy_eig
from .._arrays import never_traced
from .._input.one_matrix import as_complex, one_matrix, one_pair, some_pairs
from .._numerics.pairs import unit_scale
from .._numerics.rounding import scaled
from .._paper.kernel import choose_kernel
from .._paper.sphere import OnSphere, unit_vector
from .._types import AnyArray, Array

_Triple = tuple[AnyArray, AnyArray, AnyArray]
_LARGEST_NATIVE = 16  # above this order LAPACK's SVD is faster than Eigen's


@never_traced
def condition_number(a: AnyArray, w: AnyArray, v: AnyArray, *, backend: str = "auto") -> Any:
    """The condition number ``mu = |A|_F |A_{w,v}^-1|``, computed in floating point.

    ``A_{w,v}`` is ``A - w`` restricted and projected to the orthogonal complement of ``v``.

    Parameters
    ----------
    a : (n, n) array_like
    w, v : array_like
        One pair, or k values and their vectors in columns. They need not be eigenpairs.
    backend : {"auto", "native", "python"}

    Returns
    -------
    float or (k,) ndarray
        It is inf where ``A_{w,v}`` is singular, and 0 at order 1.

    Examples
    --------
    >>> from homotopy_eig.reference import condition_number
    >>> round(condition_number([[3, 0], [0, 4]], 3, [1, 0]), 12)
    5.0
    """
    matrix = as_complex(one_matrix(a), "a")
    module = _formulas(backend, len(matrix))
    values, vectors, single = some_pairs(len(matrix), w, v)
    mu = np.zeros(len(values))
    for j in range(len(values) if len(matrix) > 1 else 0):
        small, value, _ = _scaled_together(matrix, values[j])
        mu[j] = module.condition_number(small, value, unit_vector(vectors[:, j]))
    return float(mu[0]) if single else mu


@never_traced
def max_condition_number(a: AnyArray, *, backend: str = "auto") -> float:
    """The largest mu of the eigenpairs of `a`, which the fast homotopy finds."""
    return float(_all_conditions(a, backend).max())


@never_traced
def mean_square_condition_number(a: AnyArray, *, backend: str = "auto") -> float:
    """The paper's mu_av: the root of the mean of mu^2 over the eigenpairs of `a`."""
    mu = _all_conditions(a, backend)
    return math.hypot(*mu) / math.sqrt(len(mu))


def _all_conditions(a: AnyArray, backend: str) -> Array:
    matrix = one_matrix(a)
    if not len(matrix):
        raise ValueError("a is empty, and has no eigenpair")
    matrix, _ = unit_scale(as_complex(matrix, "a"))
    w, v = homotopy_eig(matrix, certify=False, backend=backend)
    return np.asarray(condition_number(matrix, w, v, backend=backend))


@never_traced
def dist(first: _Triple, second: _Triple) -> float:
    """The paper's distance between two triples ``(A, w, v)`` and ``(B, z, x)``.

    Its square is ``|A/|A|_F - B/|B|_F|_F^2 + |w/|A|_F - z/|B|_F|^2 + angle(v, x)^2``.

    Examples
    --------
    >>> from homotopy_eig.reference import dist
    >>> a = [[3, 0], [0, 4]]
    >>> round(dist((a, 3, [1, 0]), (a, 4, [2j, 0])), 12)
    0.2
    """
    (a, w, v), (b, z, x) = _on_sphere(first), _on_sphere(second)
    if a.shape != b.shape:
        raise ValueError(f"the matrices must have one shape, but have {a.shape} and {b.shape}")
    cosine = np.vdot(v, x)
    angle = math.atan2(np.linalg.norm(x - cosine * v), abs(cosine))  # arccos would lose 8 digits
    return math.hypot(np.linalg.norm(a - b), abs(w - z), angle)


def _on_sphere(triple: _Triple) -> tuple[Array, complex, Array]:
    if len(triple) != 3:
        raise ValueError(f"expected a triple (a, w, v), not {len(triple)} items")
    a = OnSphere(as_complex(one_matrix(triple[0]), "a"))
    w, v = one_pair(len(a.unit), *triple[1:])
    if not a.norm:
        raise ValueError("the distance is not defined for the zero matrix")
    return a.unit, complex(a.shrink(w)[0]), unit_vector(v)


@never_traced
def newton_step(
    a: AnyArray, w: AnyArray, v: AnyArray, *, backend: str = "auto"
) -> tuple[complex, Array]:
    """One step of Newton's method for an eigenpair: ``(w + dw, v - dv)``.

    Here ``dv = A_{w,v}^-1 P (A - w) v`` is orthogonal to ``v``, and
    ``dw = <(A - w)(v - dv), v> / <v, v>``. The new vector is not normalised.

    Raises
    ------
    numpy.linalg.LinAlgError
        If ``A_{w,v}`` is singular.

    Examples
    --------
    >>> from homotopy_eig.reference import newton_step
    >>> w, v = newton_step([[2, 1], [1, 2]], 3.01, [1, 1.01])
    >>> round(w.real, 6)
    3.0
    """
    matrix = as_complex(one_matrix(a), "a")
    module = _formulas(backend, len(matrix))
    value, vector = one_pair(len(matrix), w, v)
    if len(matrix) == 1:
        return complex(matrix[0, 0]), vector
    matrix, value, exponent = _scaled_together(matrix, value)
    vector, vector_exponent = unit_scale(vector)
    with np.errstate(all="ignore"):
        value, vector = module.newton_step(matrix, value, vector)
    if not (np.isfinite(value) and np.isfinite(vector).all()):
        raise np.linalg.LinAlgError(
            "Newton's map is undefined here: a - w is singular on the complement of v, as it is "
            "at a multiple eigenvalue"
        )
    return complex(scaled(np.array([value]), exponent)[0]), scaled(vector, vector_exponent)


def _formulas(backend: str, n: int) -> Any:
    return choose_kernel("python" if backend == "auto" and n > _LARGEST_NATIVE else backend).module


def _scaled_together(a: Array, w: complex) -> tuple[Array, complex, int]:
    """A 2^-e and w 2^-e with parts below 1, and e."""
    both, exponent = unit_scale(np.append(a, w))
    return both[:-1].reshape(a.shape), complex(both[-1]), exponent
