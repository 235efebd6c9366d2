"""Hessenberg matrices with many zeros, and the tiny entries of their vectors."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
import scipy.linalg

from checks import assert_conventions, assert_stable, assert_true
from homotopy_eig import homotopy_eig, homotopy_eigh

N = 70  # enough for the sparse kernels
ANGLES = np.arange(1, N + 1, dtype=np.longdouble) * 4 * np.arctan(np.longdouble(1))
ORDERS = {
    "given": np.arange(N),
    "reversed": np.arange(N)[::-1],
    "shuffled": np.random.default_rng(0).permutation(N),
}


def toeplitz(below, above):
    a = below * np.eye(N, k=-1) + above * np.eye(N, k=1)
    return a, 2 * np.sqrt(np.clongdouble(below * above)) * np.cos(ANGLES / (N + 1))


def comrade():
    """The colleague matrix of T_N."""
    a = (np.eye(N, k=1) + np.eye(N, k=-1)) / 2
    a[0, 1] = 1
    return a, np.cos((ANGLES - ANGLES[0] / 2) / N)


def leslie():
    """Its polynomial is 1 + x + ... + x^N."""
    return scipy.linalg.companion(np.ones(N + 1)), np.exp(2j * ANGLES / (N + 1))


KINDS = {
    "convection": toeplitz(4.0, 1.0),
    "skew": toeplitz(-1.0, 1.0),
    "complex": toeplitz(3 + 4j, 1j),
    "comrade": comrade(),
    "leslie": leslie(),
    "cycle": (np.roll(np.eye(N), 1, axis=0) * 1j, 1j * np.exp(2j * ANGLES / N)),
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("transposed", [False, True])
def test_known_spectra(kind, order, transposed):
    a, truth = KINDS[kind]
    a = (a.T if transposed else a)[np.ix_(ORDERS[order], ORDERS[order])]
    w, v = result = homotopy_eig(a, method="homotopy")
    radius = result.certificate.eigenvalue_radius
    assert (abs(w[:, None] - truth).min(axis=1) <= radius + 1e-17).all()
    assert result.certificate.certified.all()
    assert radius.max() < 1e-12
    assert_stable(a, w, v)
    assert_conventions(w, v, np.isrealobj(a))
    assert abs(homotopy_eig(a, right=False)[:, None] - truth).min(axis=0).max() < 1e-12


def test_a_long_recurrence_stays_in_range():
    """The vectors fall by 2^-20 a row, and the full first row reads entries of every scale."""
    a = np.diag(np.arange(200.0)) + np.eye(200, k=-1) * 2.0**-14 + np.eye(200, k=1) * 2.0**-14
    a[0, 2:] = 2.0**-30
    w, v = result = homotopy_eig(a, method="homotopy")
    assert abs(np.sort(w.real) - np.arange(200)).max() < 1e-8
    assert result.certificate.certified.all()
    assert_stable(a, w, v)


def laguerre_weights(nodes, n):
    """From the definition, with 50 digits."""
    with mpmath.workdps(50):
        roots = [
            mpmath.findroot(lambda x: mpmath.laguerre(n, 0, x) * mpmath.exp(-x / 2), x)
            for x in nodes
        ]
        return np.array([float(x / ((n + 1) * mpmath.laguerre(n + 1, 0, x)) ** 2) for x in roots])


@pytest.mark.parametrize("keywords", [{}, {"certify": False}, {"subset_by_index": (57, 63)}])
@pytest.mark.parametrize("step", [1, -1])
def test_gauss_laguerre_weights(backend, keywords, step):
    k = np.arange(64.0)
    a = (np.diag(2 * k + 1) + np.diag(k[1:], 1) + np.diag(k[1:], -1))[::step, ::step]
    w, v = homotopy_eigh(a, backend=backend, **keywords)
    assert abs(v[::step][0, ::3] ** 2 / laguerre_weights(w[::3], 64) - 1).max() < 1e-10
    assert abs(v.T @ v - np.eye(len(w))).max() < 1e-14


def test_tiny_entries_without_symmetry_keep_true_radii(eig):
    n = 10
    a = np.diag(np.arange(n) * 1.0) + np.eye(n, k=1) * 2.0**-9 - np.eye(n, k=-1) * 2.0**-12
    w, v = result = eig(a)
    assert_true(result.certificate, a)
    j = w.real.argmax()
    x, value = [Fraction(0), Fraction(1)], Fraction(w[j].real)
    for i in range(n - 1):  # the recurrence is stable in this direction
        x.append(((value - i) * x[-1] + x[-2] / 2**12) * 2**9)
    assert abs(v[0, j] / v[-1, j] * float(x[-1]) - 1) < 1e-12
