"""Proved roots of one polynomial, against python-flint and closed forms."""

import tracemalloc

import flint
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import soundness
import ways
from homotopy_eig import Disc, homotopy_polyeig
from homotopy_eig._backends import native
from homotopy_eig.numpy import roots

needs_the_core = pytest.mark.skipif(native.load() is None, reason="the pencil takes n^3")
PI = 4 * np.arctan(np.longdouble(1))


def solve(p, **keywords):
    return homotopy_polyeig(*np.asarray(p)[:, None, None], **keywords)


@settings(max_examples=60)
@given(st.integers(0, 2**32))
def test_discs_hold_the_roots(seed):
    soundness.take(ways.polynomial, np.random.default_rng(seed), np.eye(2 + seed % 9), "auto")


@needs_the_core
@pytest.mark.parametrize("unit", [1.0, 1j, 2.0**-700, 2.0**700])
def test_roots_of_unity_in_little_memory(unit):
    n = 1500
    tracemalloc.start()
    w, v = result = solve(np.ones(n + 1) * unit)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    truth = np.exp(2j * PI * np.round(np.angle(w) * (n + 1) / (2 * np.pi)) / (n + 1))
    assert (abs(w - truth) <= result.certificate.eigenvalue_radius + 2e-19).all()
    assert result.certificate.certified.all()
    assert result.certificate.eigenvalue_radius.max() < 3e-16
    assert v.tolist() == [[1] * n]
    assert peak < n * n


@needs_the_core
@pytest.mark.parametrize("power", [2, 3])
def test_multiple_roots_get_clusters(power):
    """(x - 2)^power (x^400 + 1) x^2, with a leading zero."""
    p = (flint.fmpz_poly([-2, 1]) ** power * flint.fmpz_poly([1, *[0] * 399, 1])).coeffs()
    w, _ = result = solve([0, 0, *map(float, p), 0])
    proof, near = result.certificate, abs(w - 2) < 0.1
    assert (abs(w[near] - 2) <= proof.eigenvalue_radius[near]).all()
    assert proof.count(Disc(2, 1e-4)) == (power, power)
    assert proof.count(Disc(0, 0.5)) == (2, 2)
    assert proof.certified.sum() == 400
    assert proof.least_modulus[-1] == np.inf


@pytest.mark.parametrize("dtype", [float, np.float32, complex, int])
def test_the_drop_in_keeps_its_types(dtype):
    p = np.array([1, -6, 11, -6], dtype)
    w = roots(p)
    assert w.dtype == np.roots(p).dtype
    assert abs(np.sort(w) - [1, 2, 3]).max() < 1e-25
    assert solve(p[::-1], certify=False).certificate is None
