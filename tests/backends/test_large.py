"""Orders at which the core's proof takes three real products and single precision."""

from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg

from homotopy_eig import homotopy_eig

ORDER = 512


def planted(rng, is_complex):
    """H T H / n for Hadamard's H is exact, and has the vectors H X for those of T.

    T has blocks [[p, 1], [0, q]], whose vectors are (1, 0) and (1, q - p).
    """
    real, imag = (rng.permutation(ORDER) + rng.integers(2**26, size=ORDER) / 2**28 for _ in "ri")
    values = real + 1j * imag if is_complex else real
    t, x = np.diag(values), np.eye(ORDER, dtype=values.dtype)
    even = np.arange(0, ORDER, 2)
    t[even, even + 1] = x[even, even + 1] = 1
    x[even + 1, even + 1] = values[even + 1] - values[even]
    h = scipy.linalg.hadamard(ORDER) * rng.choice([-1.0, 1.0], (ORDER, 1))
    return h @ t @ h.T / ORDER, values, h @ x


@pytest.mark.parametrize("left", [False, True])
@pytest.mark.parametrize("is_complex", [False, True])
def test_planted_pairs_lie_within_their_radii(instruction_set, is_complex, left):
    a, values, vectors = planted(np.random.default_rng(0), is_complex)
    result = homotopy_eig(a, left=left)
    proof, order = result.certificate, np.argsort(result.eigenvalues.real)
    truth = np.argsort(values.real)
    assert proof.certified.all()
    assert proof.eigenvalue_radius.max() < 1e-15 * abs(values).max()
    for w, z, radius in zip(
        result.eigenvalues[order], values[truth], proof.eigenvalue_radius[order], strict=True
    ):
        parts = Fraction(w.real) - Fraction(z.real), Fraction(w.imag) - Fraction(z.imag)
        assert parts[0] ** 2 + parts[1] ** 2 <= Fraction(radius) ** 2
    v, x = result.eigenvectors[:, order].astype(np.clongdouble), vectors[:, truth]
    x = x.astype(np.clongdouble)
    distance = np.linalg.norm(v - x * (x.conj() * v).sum(0) / (abs(x) ** 2).sum(0), axis=0)
    assert (distance <= proof.eigenvector_radius[order] + 4 * np.finfo(np.longdouble).eps).all()
    assert proof.eigenvector_radius.max() < 1e-12
