"""The ways to a certificate that the soundness run takes. Each checks it, and returns it."""

from fractions import Fraction

import numpy as np
import scipy.linalg

from checks import (
    assert_conventions,
    assert_stable,
    assert_true,
    assert_true_of_planted,
    assert_true_of_polynomial,
)
from families import FAMILIES, gaussian, rescaled
from homotopy_eig import homotopy_eig, homotopy_eigh, homotopy_polyeig
from proofs import certify_on


def draw(rng, n, is_complex):
    return rng.choice(FAMILIES)(rng, n, is_complex)


def solved(rng, a, b, backend):
    """With or without left vectors, and with the default goal or one that needs rounds."""
    options = {"left": rng.random() < 0.3, "backend": backend}
    if rng.random() < 0.3:
        options |= {"rtol": 5 * np.finfo(a.dtype).eps, "atol": rng.choice([None, None, None, 0])}
    return homotopy_eig(a, b, **options)


def solved_matrix(rng, a, backend):
    if rng.random() < 0.3:
        a = rescaled(a, rng.random() < 0.5, rng.choice([0, 0.02, 1, rng.random()]))
    elif rng.random() < 0.2:
        units = 2.0 ** rng.integers(-100, 100, len(a))
        a = a * units / units[:, None]
    result = solved(rng, a, None, backend)
    w, v = result.eigenvalues, result.eigenvectors
    assert_true(result.certificate, a, left=result.left_eigenvectors)
    has_radius = np.isfinite(result.certificate.eigenvector_radius)
    assert np.array_equal(v[:, has_radius], result.certificate.basis[:, has_radius])
    assert_stable(a, w, v)
    if result.left_eigenvectors is not None:
        assert_stable(a.T, w, result.left_eigenvectors.conj())
    # Underflow can take the imaginary part of a value, and not that of its vector.
    real = np.isrealobj(a) and abs(a).max() > 1e4 * np.finfo(a.dtype).tiny ** 0.5
    assert_conventions(w, v, real)
    return result.certificate


def solved_pencil(rng, a, backend):
    b = draw(rng, len(a), np.iscomplexobj(a) and rng.random() < 0.5)
    generic = a / (abs(a).max() or 1) - (0.6 + 0.7j) * b / (abs(b).max() or 1)
    is_regular = np.linalg.matrix_rank(generic, 1e-10) == len(a)
    if rng.random() < 0.3:
        units = 2.0 ** rng.integers(-60, 60, (len(a), 1)) * 2.0 ** rng.integers(-60, 60, len(a))
        a, b = a * units, b * units
    result = solved(rng, a, b, backend)
    has_values = _assert_true_of_pencil(result.certificate, a, b, result.left_eigenvectors)
    if has_values and (is_regular or not np.isnan(result.eigenvalues).any()):
        assert_stable(a, result.eigenvalues, result.eigenvectors, b)
    return result.certificate


def _assert_true_of_pencil(certificate, a, b, left=None):
    """Returns whether it is regular."""
    try:
        assert_true(certificate, a, b, left=left)
    except ZeroDivisionError:
        assert np.isinf(certificate.eigenvalue_radius).all(), "a singular pencil has no values"
        return False
    return True


def definite_pencil(rng, a, backend):
    root = draw(rng, len(a), np.iscomplexobj(a))
    b = root @ root.conj().T
    b += 10 ** -rng.uniform(0, 12) * np.diag(b.diagonal() + (b.diagonal() == 0))
    a, b = a + a.conj().T, b + b.conj().T
    certificate = homotopy_eigh(a, b, backend=backend).certificate
    assert_true(certificate, a, b)
    return certificate


def product(rng, a, backend):
    """Types 2 and 3, with entries so short that the product is exact."""
    n, kind, units = len(a), int(rng.integers(2, 4)), 2.0 ** rng.integers(-40, 41, len(a))
    a, root = (
        np.round(x / (abs(x).max() or 1) * 2 ** rng.integers(1, 12))
        for x in (a, draw(rng, n, np.iscomplexobj(a)))
    )
    units = np.outer(units, units) ** (rng.random() < 0.3)
    a, b = (a + a.conj().T) / units, (root @ root.conj().T + np.eye(n)) * units
    rtol = rng.choice([None, 1e-15])
    certificate = homotopy_eigh(a, b, type=kind, rtol=rtol, backend=backend).certificate
    assert_true(certificate, a @ b if kind == 2 else b @ a)
    return certificate


def massless(rng, a, backend):
    """A stiffness that may be singular, and masses of which some are 0."""
    n, has_mass = len(a), rng.random(len(a)) < 0.6
    root = gaussian(rng, n, np.iscomplexobj(a)) * (rng.random() < 0.5)
    b = (root @ root.conj().T + np.eye(n)) * np.outer(has_mass, has_mass)
    a = a + a.conj().T
    a += np.diag(~has_mass) * (abs(a).sum() or 1) * 10 ** -rng.uniform(0, 8)
    units = 2.0 ** (rng.integers(-20, 21, n) * (rng.random() < 0.3))
    a, b = (x * np.outer(units, units) for x in (a, (b + b.conj().T) / 2))
    certificate = homotopy_eigh(a, b, backend=backend).certificate
    assert_true(certificate, a, b)
    assert np.isposinf(certificate.least_modulus).sum() == (~has_mass).sum()
    return certificate


def polynomial(rng, a, backend):
    """Coefficients of any sizes, or close and multiple roots, beside a ring of simple ones."""
    n = len(a) + 1
    p = gaussian(rng, n + 1, np.iscomplexobj(a))[0] * 2.0 ** (
        rng.integers(-9, 10, n + 1) * rng.integers(4)
    )
    if rng.random() < 0.5:
        p = np.poly(rng.integers(-4, 5, n) / 2 + 10.0 ** -rng.integers(2, 40, n))[::-1]
    if rng.random() < 0.1 and np.isrealobj(p):
        p = np.convolve(p, np.r_[1, np.zeros(99), 2.0 ** rng.integers(-9, 9)])
    else:
        p = (
            p
            * (rng.random(n + 1) < 0.9)
            * 2.0 ** (rng.integers(-30, 31) * rng.integers(2) * np.arange(n + 1))
        )
        p[-1] = p[-1] or 1
    certificate = homotopy_polyeig(*p[:, None, None], backend=backend).certificate
    assert_true_of_polynomial(certificate, p)
    return certificate


def definite_planted(rng, problem, backend):
    """All pairs or a few, of a problem from `plant_definite`."""
    n = len(problem.a)
    first = int(rng.choice([0, rng.integers(n), n - 3]))
    ends = (first, min(first + int(rng.integers(8)), n - 1)) if rng.random() < 0.6 else None
    options = {"subset_by_index": ends, "rtol": rng.choice([None, None, 1e-12]), "backend": backend}
    certificate = homotopy_eigh(problem.a, problem.b, **options).certificate
    assert_true_of_planted(certificate, problem, first=ends and first)
    return certificate


def subset(rng, a, backend):
    """Of a matrix, or of a pencil with masses so unlike that some values may overflow."""
    n, a, b = len(a), a + a.conj().T, None
    single = rng.random() < 0.3
    if rng.random() < 0.7:
        root = gaussian(rng, n, np.iscomplexobj(a)) * (rng.random() < 0.5)
        bits = rng.choice([2, 20, 50])
        masses = 2.0 ** (rng.integers(-bits, 1, n) * (rng.random(n) < 0.5))
        b = (root @ root.conj().T + np.eye(n)) * masses * masses[:, None]
        b = rescaled(b + b.conj().T, single, 0.55 if single else 0.5)
    # Exact arithmetic is slow on a pencil whose values all lie near an end of double precision.
    extreme = single or b is None or (n <= 3 and np.isrealobj(a))
    a = rescaled(a, single, rng.choice([0.5, 0.5, 0.1, 0.95]) if extreme else 0.5)
    first, last = sorted(rng.integers(0, n, 2))
    certificate = homotopy_eigh(a, b, subset_by_index=(first, last), backend=backend).certificate
    assert_true(certificate, a, b, first=first)
    return certificate


def _lapacks_pairs(a, b):
    """A singular pencil's 0 / 0 becomes 0, since `certify` refuses NaN."""
    with np.errstate(all="ignore"):
        w, v = scipy.linalg.eig(a, b)
    return np.where(np.isinf(w), np.inf, np.nan_to_num(w)), np.nan_to_num(v)


def _spoiled(rng, w, v, size):
    w = w + 10 ** -rng.uniform(0, 18) * size * rng.standard_normal(len(w))
    v = v + 10 ** -rng.uniform(0, 18) * gaussian(rng, len(w), True)
    return w, v * 2.0 ** rng.integers(-9, 9, len(w))


def _nearby(rng, a, size):
    """A matrix, and a radius about either that just reaches the other."""
    nearby = a + 10 ** -rng.uniform(1, 16) * size * np.sign(gaussian(rng, len(a)))
    return nearby, abs(nearby - a) * (1 + 1e-15)


def spoiled_pairs(rng, a, backend):
    certificate = certify_on(backend, a, *_spoiled(rng, *scipy.linalg.eig(a), abs(a).max()))
    assert_true(certificate, a)
    return certificate


def uncertain_entries(rng, a, backend):
    nearby, radius = _nearby(rng, a, abs(a).max())
    pairs = homotopy_eig(a, certify=False, backend=backend)
    certificate = certify_on(backend, a, *pairs, radius=radius)
    assert_true(certificate, nearby)
    return certificate


def given_pencil(rng, a, backend):
    """LAPACK's pairs, as they are or spoiled, for a first matrix that is exact or uncertain."""
    b = draw(rng, len(a), np.iscomplexobj(a) and rng.random() < 0.5)
    pairs = _lapacks_pairs(a, b)
    if rng.random() < 0.5:
        pairs = _spoiled(rng, *pairs, abs(a).max() / (abs(b).max() or 1))
    nearby, radius = _nearby(rng, a, abs(a).max()) if rng.random() < 0.3 else (a, 0)
    certificate = certify_on(backend, a, *pairs, b, radius=radius)
    _assert_true_of_pencil(certificate, nearby, b)
    return certificate


def solved_planted(rng, problem, backend):
    result = solved(rng, problem.a, problem.b, backend)
    assert_true_of_planted(result.certificate, problem, result.left_eigenvectors)
    assert_stable(problem.a, result.eigenvalues, result.eigenvectors, problem.b)
    return result.certificate


def exact_planted(rng, problem, backend):
    """A real problem as a pencil with both matrices over 3, so that its entries are no doubles."""
    if np.iscomplexobj(problem.a):
        return solved_planted(rng, problem, backend)
    pair = problem.a, np.eye(len(problem.a)) if problem.b is None else problem.b
    a, b = (np.vectorize(Fraction)(x) / 3 for x in pair)
    certificate = homotopy_eig(a, b, backend=backend).certificate
    assert_true_of_planted(certificate, problem)
    return certificate


def given_planted(rng, problem, backend):
    """LAPACK's pairs, with none, a few or all of them spoiled."""
    w, v = _lapacks_pairs(problem.a, problem.b)
    chosen = rng.random(len(w)) < rng.choice([0, 0.05, 1])
    spoiled_w, spoiled_v = _spoiled(rng, w, v, 1)
    w, v = np.where(chosen, spoiled_w, w), np.where(chosen, spoiled_v, v)
    certificate = certify_on(backend, problem.a, w, v, problem.b)
    assert_true_of_planted(certificate, problem)
    return certificate


def uncertain_planted(rng, problem, backend):
    """The proof is given a neighbour with the same pattern, which lacks the Jordan structure."""
    a, radius = _nearby(rng, problem.a, 1e-4 * abs(problem.a))
    certificate = certify_on(backend, a, *_lapacks_pairs(a, problem.b), problem.b, radius=radius)
    assert_true_of_planted(certificate, problem)
    return certificate
