"""Small Hermitian matrices, which the core solves and proves in SIMD lanes."""

import dataclasses

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from checks import assert_conventions, assert_stable, assert_true
from homotopy_eig import Certificate

EPS = np.finfo(float).eps


def hard_stack(rng, count, n, is_complex):
    """Dense, nearly diagonal, nearly multiple and partly zero matrices, of any size."""
    a = rng.normal(size=(count, n, n)) + (1j * rng.normal(size=(count, n, n)) if is_complex else 0)
    a[1::4] *= 10.0 ** (-30 * rng.random(a[1::4].shape) ** 3 * (1 - np.eye(n)))
    a[2::4] = a[2::4] * 10.0 ** -rng.uniform(0, 5, (len(a[2::4]), 1, 1)) + np.eye(n)
    a[3::4] = a[3::4].round()
    a = rng.permutation(a * 2.0 ** rng.choice([0, 0, 0, -895, 895, -990], (count, 1, 1)))
    return a + a.conj().swapaxes(1, 2)


@settings(max_examples=60)
@given(st.integers(0, 2**32), st.integers(2, 8), st.booleans())
def test_the_certificate_is_true(eig, seed, n, is_complex):
    a = hard_stack(np.random.default_rng(seed), 4, n, is_complex)[0]
    result = eig(a)
    assert_true(result.certificate, a)
    assert_conventions(*result, real=not is_complex)


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("n", [2, 3, 5, 8])
def test_one_pass_is_stable_and_orthogonal(eig, n, is_complex):
    a = hard_stack(np.random.default_rng(n), 100, n, is_complex)
    w, v = eig(a, certify=False)
    assert abs(v.conj().swapaxes(1, 2) @ v - np.eye(n)).max() < 4 * n * EPS
    assert (np.diff(w.real) >= 0).all()
    for one in zip(a, w, v, strict=True):
        assert_stable(*one)


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("n", [2, 3, 8])
def test_neighbours_do_not_matter(eig, n, is_complex):
    a = hard_stack(np.random.default_rng(n), 19, n, is_complex)
    a[::5, 0, 1] *= 2  # these are not Hermitian
    stack = eig(a, left=True)
    for k, matrix in enumerate(a):
        alone = eig(matrix, left=True)
        assert stack.info.steps[k] == alone.info.steps
        assert np.array_equal(stack.left_eigenvectors[k], alone.left_eigenvectors)
        for field in dataclasses.fields(Certificate):
            found = getattr(stack.certificate, field.name)[k]
            assert np.array_equal(found, getattr(alone.certificate, field.name))
