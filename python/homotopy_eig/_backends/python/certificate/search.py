"""Chooses the coordinates and the basis in which to run the proof.

Every choice gives a true certificate, so the tightest is kept. It is kept whole: two certificates
may pair off the eigenvalues differently, and the lesser of their radii need not be true.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...._certificate import Certificate
from ...._input.operand import Operand
from ...._numerics.pairs import is_hermitian, normalise, unit_scale
from ...._numerics.rounding import scaled
from ...._types import Array
from .cluster_basis import cluster_basis
from .corrections import correct
from .enclose import enclose
from .enclosure import Enclosure
from .measure import measure
from .problem import Problem, make_problem

_TIGHT = 5e-13  # of the norm; no other choice would give a cluster a much smaller radius
_CHEAP_ORDER = 100  # up to here every choice is tried
_DEFECTIVE = 1e-8  # of the norm; a block gives a defective cluster no smaller radius than this
_POLES = np.array([1, -1, 1j, -1j]) * np.array([[1], [2], [0.5], [4]])


def prove(
    a: Operand, b: Operand | None, w: Array, v: Array, known: Certificate | None = None
) -> Certificate:
    """The certificate of exactly these numbers. `known` treats no cluster as a block."""
    if known is not None and len(w) > _CHEAP_ORDER:
        values, exponent = unit_scale(a.values)
        if (
            scaled(known.eigenvalue_radius, -exponent) <= _DEFECTIVE * np.linalg.norm(values)
        ).all():
            return known
    return _search(a, b, w, v, known, improve=False)[2]


def improve_and_prove(
    a: Operand, b: Operand | None, w: Array, v: Array
) -> tuple[Array, Array, Certificate]:
    """The pairs after the proof's Newton step, and their certificate."""
    return _search(a, b, w, v, None, improve=True)


def improve(a: Array, b: Array | None, w: Array, v: Array) -> tuple[Array, Array]:
    """The proof's Newton step alone."""
    return correct(
        next(_enclosures(Operand(a), None if b is None else Operand(b), w, v)), a, b, w, v
    )


def _search(
    a: Operand, b: Operand | None, w: Array, v: Array, best: Certificate | None, improve: bool
) -> tuple[Array, Array, Certificate]:
    for enclosure in _enclosures(a, b, w, v, skip_first=best is not None):
        if improve:
            w, v = correct(enclosure, a.values, b and b.values, w, v)
            improve = False
        certificate = measure(enclosure, w, v)
        if best is None or _merit(certificate, v) > _merit(best, v):
            best = certificate
        settled = len(w) > _CHEAP_ORDER and enclosure.in_block.any() and best.certified.any()
        if settled or is_tight(enclosure):
            break
    assert best is not None
    return w, v, best


def is_tight(enclosure: Enclosure) -> bool:
    small = enclosure.radius <= _TIGHT * np.linalg.norm(enclosure.problem.a.values)
    return bool(((enclosure.clearance > 0) | (small & (enclosure.vector_error < np.inf))).all())


def _merit(certificate: Certificate, v: Array) -> tuple[int, float]:
    """Certified pairs count first. An enclosed basis is worth two digits of a radius, and one more
    if it is orthonormal in place of nearly parallel."""
    digits = -np.log10(np.clip(certificate.eigenvalue_radius, 1e-320, 1e308))
    enclosed = np.isfinite(certificate.basis_radius)
    digits += enclosed * (2 + (certificate.basis != v).any(axis=0))
    return int(certificate.certified.sum()), float(digits.sum())


def _enclosures(
    a: Operand, b: Operand | None, w: Array, v: Array, skip_first: bool = False
) -> Iterator[Enclosure]:
    """The likeliest to be tight comes first."""
    if b is None and a.error is None and not w.imag.any() and is_hermitian(a.values):
        yield _enclose_hermitian(make_problem(a, None, balance=False), w, v)
    for balance in (True, False):
        problem = make_problem(a, b, balance)
        values = scaled(w, -problem.exponent)
        basis = _unit_columns(scaled(v, -problem.diagonal[:, None]))
        for pole in _poles(problem, values):
            with np.errstate(all="ignore"):
                centres = values if pole is None else 1 / (values - pole)
            centres = np.where(np.isfinite(centres) & np.isfinite(values), centres, 0)
            if not (skip_first and balance):
                yield enclose(problem, centres, basis, [], pole)
            if clustered := cluster_basis(problem, centres, basis, pole):
                yield enclose(problem, centres, *clustered, pole)
        if b is None and problem.is_plain:
            return


def _unit_columns(v: Array) -> Array:
    """The proof may use any basis: the caller's vectors are measured against it."""
    return np.nan_to_num(normalise(v))


def _poles(problem: Problem, values: Array) -> list[complex | None]:
    """A pencil whose B may be singular is proved for 1 / (w - s), with s away from the values."""
    if problem.b is None:
        return [None]
    finite = values[np.isfinite(values)]
    distance = abs(_POLES.reshape(-1, 1) - finite).min(axis=1, initial=1e3) / abs(_POLES.ravel())
    pole = complex(_POLES.ravel()[np.minimum(distance, 0.25).argmax()])
    return [None, pole] if len(finite) == len(values) else [pole]


def _enclose_hermitian(problem: Problem, w: Array, v: Array) -> Enclosure:
    """The proof wants the values in ascending order."""
    order = np.argsort(w.real, kind="stable")
    values, basis = scaled(w.real[order], -problem.exponent), _unit_columns(v[:, order])
    if np.isrealobj(problem.a.values) and not basis.imag.any():
        basis = basis.real.copy()
    ascending = enclose(problem, values, basis, [], hermitian=True)
    enclosure, back = replace(ascending), np.argsort(order)
    for name, field in vars(ascending).items():
        if isinstance(field, np.ndarray):
            setattr(enclosure, name, field[..., back])
    return enclosure
