"""The certificate for eigenpairs from any solver."""

import functools
from typing import Any

import numpy as np

from .._arrays import Job, Parts, home_of, is_foreign, run, untraced, widen_exactly
from .._backends.choose import choose_backend
from .._backends.interface import Backend
from .._certificate import FIELDS, Certificate, blank_certificate
from .._input.exact import from_exact
from .._input.operand import Operand, as_numbers, require_finite, to_double
from .._input.problem import as_problem, flatten
from .._numerics.rounding import flushes_to_zero, is_nonzero, underflow_unit, up
from .._system.memory import require_memory
from .._system.threads import limit_blas_for
from .._types import AnyArray, Array
from .eig import quick_solver
from .eigsh import certify_sparse, is_sparse
from .foreign import admit, problem_shape
from .hermitian.some_pairs import certify_some
from .narrow import narrow_certificate
from .stacks import reshape_certificate


def certify(
    a: AnyArray, w: AnyArray, v: AnyArray, b: AnyArray | None = None, *, radius: AnyArray = 0
) -> Certificate:
    """Prove how accurate given eigenpairs are. The proof is about exactly the numbers given.

    Parameters
    ----------
    a : (..., n, n) array_like
        A matrix, or a stack of them. A sparse Hermitian matrix takes any number of pairs, and no
        `radius`.
    w : (..., n) array_like
        All its eigenvalues, from any solver and in any order. If `a` is Hermitian, and `b`
        positive definite, there may be only k of them. Each disc then holds an eigenvalue of its
        own, and ``indices`` says which.
    v : (..., n, n) or (..., n, k) array_like
        Their right eigenvectors, in columns of any length.
    b : (..., n, n) array_like, optional
        The right-hand matrix of a pencil. Then ``w`` may hold infinities.
    radius : float or array_like
        The certificate holds for every matrix, real or complex, within this entrywise distance
        of `a`. Exact numbers are rounded up.

    Returns
    -------
    Certificate
        In the array library of the input, and in double precision if its device has that. Poor
        pairs get wide radii and false flags, never an error.

    Examples
    --------
    >>> import numpy as np
    >>> from homotopy_eig import certify
    >>> a = np.array([[1.0, 2.0], [3.0, 4.0]])
    >>> proof = certify(a, *np.linalg.eig(a), radius=0.01)
    >>> proof.certified, bool((proof.eigenvalue_radius < 0.03).all())
    (array([ True,  True]), True)
    """
    if type(radius) is int and radius == 0 and w is not None and (quickly := quick_solver()):
        certificate: Certificate | None = quickly(a, b, True, False, True, w, v, 0, True)
        if certificate is not None:
            return certificate
    if is_sparse(a) or is_sparse(b):
        return certify_sparse(a, w, v, b, radius)
    return untraced(_certify)(a, w, v, b, radius)


def _certify(
    a: AnyArray, w: AnyArray, v: AnyArray, b: AnyArray | None, radius: AnyArray
) -> Certificate:
    if not is_foreign(radius):
        radius = _in_machine_numbers(radius)
    if (home := home_of(a, w, v, b, radius)) is None:
        return _certify_any(a, w, v, b, radius)
    matrices = [admit(a, "a")] if b is None else [admit(a, "a"), admit(b, "b")]
    w, v, radius = admit(w, "w"), admit(v, "v"), admit(radius, "radius")
    shape = problem_shape(*matrices)
    count = min((*v.shape[-1:], shape[-1]))
    _require_shape(w, "w", (*shape[:-2], count))
    _require_shape(v, "v", (*shape[:-1], count))
    _require_broadcast(radius, shape)
    xp = home.namespace if is_foreign(radius) else np
    radius = xp.broadcast_to(radius, (*radius.shape[:-2], *shape[-2:]))
    function = functools.partial(_certify_parts, home.holds("complex128"))
    job = Job(function, (1, 2, 2, *(2,) * len(matrices)), FIELDS)
    return Certificate(**run(job, home, w, v, radius, *matrices))


def _certify_any(
    a: AnyArray, w: AnyArray, v: AnyArray, b: AnyArray | None, radius: AnyArray
) -> Certificate:
    shape, w, v = as_problem(a, b).shape, as_numbers(w, "w"), as_numbers(v, "v")
    if not (w.ndim and v.ndim and w.shape[-1] == v.shape[-1] < shape[-1]):
        return certify_on_host(a, w, v, b, radius)
    w = _exact(w, "w", (*shape[:-2], w.shape[-1]))
    return certify_some(a, w, _exact(v, "v", (*shape[:-1], w.shape[-1])), b, radius)


def _certify_parts(
    has_double: bool, w: Array, v: Array, radius: Array, a: Array, b: Array | None = None
) -> Parts:
    proof = _certify_any(a, w, v, b, radius)
    proof = proof if has_double else narrow_certificate(proof, w)
    return {name: getattr(proof, name) for name in FIELDS}


def certify_on_host(
    a: AnyArray, w: AnyArray, v: AnyArray, b: AnyArray | None, radius: AnyArray
) -> Certificate:
    problem = as_problem(a, b)
    shape = problem.shape
    backend = choose_backend("auto")
    require_memory(shape, 2, certify=True, native=backend.name == "native" and b is None)
    w, v = _exact(w, "w", shape[:-1], infinite=b is not None), _exact(v, "v", shape)
    first, second = problem.operands()
    for operand, name in (first, "a"), (second, "b"):
        if operand is not None:
            require_finite(operand.values, name)
    wide = _widened(first, radius)
    if not w.size:
        return blank_certificate(w, v)
    if len(shape) > 3:
        w, v = w.reshape(-1, shape[-1]), v.reshape(-1, *shape[-2:])
    second = second and flatten(second)
    certificate = backend.certify(flatten(wide), second, w, v)
    if wide is not first:
        _tighten(certificate, backend, flatten(first), flatten(wide), second, v)
    return reshape_certificate(certificate, shape[:-2])


def _tighten(
    proof: Certificate, backend: Backend, a: Operand, wide: Operand, b: Operand | None, v: Array
) -> None:
    """In place, for each problem whose discs are crowded. `wide` is `a` with the radius."""
    from .._backends.python.uncertain.tighten import is_loose, tighten  # few programs need them

    index: Any
    for index in map(tuple, np.argwhere(is_loose(proof).any(axis=-1))):
        part = Certificate(*(getattr(proof, name)[index] for name in FIELDS))
        right = b and b.at(index)
        exact = backend.certify(a.at(index), right, part.eigenvalues, v[index])
        with limit_blas_for(v.shape[-1]):
            part = tighten(wide.at(index), right, v[index], part, exact)
        for name in FIELDS:
            getattr(proof, name)[index] = getattr(part, name)


def _require_shape(x: AnyArray, name: str, shape: tuple[int, ...]) -> None:
    if (found := tuple(x.shape)) != shape:
        raise ValueError(f"{name} must have shape {shape}, for all eigenpairs, but has {found}")


def _require_broadcast(radius: AnyArray, shape: tuple[int, ...]) -> None:
    try:
        np.broadcast_to(np.broadcast_to(0, found := tuple(radius.shape)), shape)
    except ValueError:
        raise ValueError(f"radius has shape {found}, which does not broadcast to {shape}") from None


def _exact(x: AnyArray, name: str, shape: tuple[int, ...], infinite: bool = False) -> Array:
    """A copy in complex128."""
    x = widen_exactly(as_numbers(x, name))
    _require_shape(x, name, shape)
    is_infinite = np.isinf(x) & infinite
    x = np.where(is_infinite, np.zeros_like(x), x)
    require_finite(x, name)
    values, error, _ = to_double(x, name)
    if error is not None:
        raise ValueError(f"{name} has more digits than double precision holds: round it first")
    return np.where(is_infinite, np.inf, values).astype(complex)


def as_radius(radius: AnyArray, shape: tuple[int, ...]) -> Operand:
    """Checked, in doubles and of this shape."""
    radius, lost = as_numbers(radius, "radius", exact=True), None
    if radius.dtype.kind == "O":
        values, error, _ = from_exact(radius.ravel(), "radius", most=1)
        lost = None if error is None else error.reshape(radius.shape)
        radius = values.reshape(radius.shape)
    radius = widen_exactly(radius)
    if radius.dtype.kind == "c" or not (np.isfinite(radius) & (radius >= 0)).all():
        raise ValueError("radius must be real, finite and not negative")
    _require_broadcast(radius, shape)
    return (to_double(radius, "radius") if lost is None else Operand(radius, lost)).broadcast(shape)


def _in_machine_numbers(radius: AnyArray) -> Array:
    """Exact numbers are rounded up."""
    given = as_numbers(radius, "radius", exact=True)
    if given.dtype.kind != "O":
        return given
    values, error, _ = as_radius(given, given.shape)
    return values if error is None else np.where(error > 0, up(values + error, floor=0), values)


def _widened(a: Operand, radius: AnyArray) -> Operand:
    distance = as_radius(radius, a.shape)
    if flushes_to_zero():  # the thread takes a subnormal radius for 0
        floor = np.where(is_nonzero(distance.values), underflow_unit(), 0)
        distance = distance._replace(values=up(distance.values, floor))
    if distance.error is None and not distance.values.any():
        return a
    terms = [term for term in (distance.values, distance.error, a.error) if term is not None]
    with np.errstate(over="ignore"):
        total = terms[0] if len(terms) == 1 else up(sum(terms), floor=0)
    if not np.isfinite(total).all():
        raise ValueError("radius is at the end of the range of double precision: scale the problem")
    return a._replace(error=total)
