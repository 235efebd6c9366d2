"""A long hunt for false certificates: python tests/soundness.py [--count N] [--first SEED].

Each seed gives a matrix or pencil at the edge of what can be proved, and a way to get its
certificate. Every field is checked against exact arithmetic. The exit status is 1 after any fault.
"""

import argparse
import collections
import sys
import traceback
import warnings

import numpy as np
import scipy.linalg

from checks import assert_conventions, assert_stable, assert_true
from families import FAMILIES, gaussian, rescaled
from homotopy_eig import certify, homotopy_eig, homotopy_eigh


def draw(rng, n, is_complex):
    return rng.choice(FAMILIES)(rng, n, is_complex)


def solved(rng, a, b, backend):
    """With or without left vectors, and with the default goal or one that needs rounds."""
    options = {"left": rng.random() < 0.3, "backend": backend}
    if rng.random() < 0.3:
        options |= {"rtol": 5 * np.finfo(a.dtype).eps, "atol": rng.choice([None, None, None, 0])}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", scipy.linalg.LinAlgWarning)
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
    try:
        assert_true(result.certificate, a, b, left=result.left_eigenvectors)
    except ZeroDivisionError:
        assert np.isinf(result.certificate.eigenvalue_radius).all(), (
            "a singular pencil has no values"
        )
    else:
        if is_regular or not np.isnan(result.eigenvalues).any():
            assert_stable(a, result.eigenvalues, result.eigenvectors, b)
    return result.certificate


def definite_pencil(rng, a, backend):
    root = draw(rng, len(a), np.iscomplexobj(a))
    b = root @ root.conj().T
    b += 10 ** -rng.uniform(0, 12) * np.diag(b.diagonal() + (b.diagonal() == 0))
    a, b = a + a.conj().T, b + b.conj().T
    certificate = homotopy_eigh(a, b, backend=backend).certificate
    assert_true(certificate, a, b)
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


def spoiled_pairs(rng, a, backend):
    w, v = scipy.linalg.eig(a)
    w = w + 10 ** -rng.uniform(0, 18) * abs(a).max() * rng.standard_normal(len(a))
    v = v + 10 ** -rng.uniform(0, 18) * gaussian(rng, len(a), True)
    certificate = certify(a, w, v * 2.0 ** rng.integers(-9, 9, len(a)))
    assert_true(certificate, a)
    return certificate


def uncertain_entries(rng, a, backend):
    nearby = a + 10 ** -rng.uniform(1, 16) * abs(a).max() * np.sign(gaussian(rng, len(a)))
    radius = abs(nearby - a) * (1 + 1e-15)
    certificate = certify(a, *homotopy_eig(a, certify=False, backend=backend), radius=radius)
    assert_true(certificate, nearby)
    return certificate


def trial(seed, backend="auto"):
    rng = np.random.default_rng(seed)
    a = draw(rng, int(rng.choice([1, 2, 2, 3, 3, 4, 4, 5, 6, 8, 10, 13])), rng.random() < 0.3)
    ways = (
        [solved_matrix] * 5
        + [solved_pencil] * 3
        + [definite_pencil, subset, spoiled_pairs, uncertain_entries]
    )
    return rng.choice(ways)(rng, a, backend)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=100_000)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--backend", default="auto")
    options = parser.parse_args()
    warnings.simplefilter("error")
    tally = collections.Counter(faults=0)
    for seed in range(options.first, options.first + options.count):
        try:
            certified = trial(seed, options.backend).certified
        except Exception:
            tally["faults"] += 1
            print(f"seed {seed}:", traceback.format_exc(limit=-2), flush=True)
        else:
            kind = "all" if certified.all() else "some" if certified.any() else "no"
            tally[f"with {kind} pairs certified"] += 1
    print(
        f"{options.count} problems:", ", ".join(f"{n} {what}" for what, n in sorted(tally.items()))
    )
    return tally["faults"] > 0


if __name__ == "__main__":
    sys.exit(main())
