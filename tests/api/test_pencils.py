import numpy as np
import pytest
import scipy.linalg

from checks import assert_conventions, assert_stable, assert_true
from families import gaussian, hidden, jordan, unitary


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("n", [1, 2, 9, 60])
def test_gaussian_pencils(eig, n, is_complex):
    rng = np.random.default_rng(n)
    a, b = gaussian(rng, n), gaussian(rng, n, is_complex)
    result = eig(a, b, left=True, method="homotopy")
    w, u, v = result
    assert_stable(a, w, v, b)
    assert_stable(a.T, w.conj(), u, b.conj().T)
    assert_stable(a, *eig(a, b, certify=False, method="homotopy"), b)
    assert_conventions(w, v, real=not is_complex)
    assert result.certificate.certified.all()
    assert np.median(result.certificate.eigenvalue_radius / abs(w)) < 1e-15
    if n < 10:
        assert_true(result.certificate, a, b)


@pytest.mark.parametrize("smallest", [1e-6, 1e-10, 1e-14])
def test_an_ill_conditioned_b(eig, smallest):
    rng = np.random.default_rng(0)
    a, b = gaussian(rng, 8), unitary(rng, 8) * np.geomspace(1, smallest, 8) @ unitary(rng, 8)
    result = eig(a, b, method="homotopy")
    assert_stable(a, *result, b)
    assert result.certificate.certified[abs(result.eigenvalues) < 1e5].all()
    assert_true(result.certificate, a, b)


@pytest.mark.parametrize("nilpotent", [np.zeros((2, 2)), jordan(2), jordan(3)])
def test_a_singular_b_gives_infinite_values(eig, nilpotent):
    k = len(nilpotent)
    pencil = np.diag([1, 2, -3] + [1] * k), scipy.linalg.block_diag(np.eye(3), nilpotent)
    a, b = (hidden(np.random.default_rng(1), x, steps=6) for x in pencil)
    result = eig(a, b, left=True, method="homotopy")
    w, u, v = result
    assert np.sort(w) == pytest.approx([-3, 1, 2] + [np.inf] * k)
    assert_stable(a, w, v, b)
    assert_stable(a.T, w.conj(), u, b.T)
    assert np.array_equal(result.certificate.certified, np.isfinite(w))
    assert_true(result.certificate, a, b)
    alpha, beta = eig(a, b, right=False, homogeneous_eigvals=True)
    assert (beta == 0).sum() == k
    assert (alpha != 0).all()


def test_a_zero_b(eig):
    assert eig(np.eye(3), np.zeros((3, 3)), right=False).tolist() == [np.inf] * 3


@pytest.mark.parametrize("exponents", [(500, -400), (-1000, -1000), (900, 900)])
def test_extreme_scales(eig, exponents):
    a, b = (
        np.ldexp(gaussian(np.random.default_rng(abs(e) + i), 4), e) for i, e in enumerate(exponents)
    )
    certificate = eig(a, b).certificate
    assert certificate.certified.all()
    assert_true(certificate, a, b, vectors=False)


def test_stacks_broadcast_and_precisions_promote(eig):
    rng = np.random.default_rng(2)
    a, b = rng.standard_normal((2, 1, 3, 3), np.float32), rng.standard_normal((4, 3, 3), np.float32)
    w, v = eig(a, b)
    assert (w.shape, w.dtype) == ((2, 4, 3), np.complex64)
    assert_stable(a[1, 0], w[1, 2], v[1, 2], b[2])
    assert eig(a, b.astype(float))[0].dtype == np.complex128


@pytest.mark.parametrize(
    ("b", "cause"),
    [(np.eye(2), "same shape"), (np.ones((3, 2)), "square"), (np.full((3, 3), np.nan), "but b")],
)
def test_a_bad_b(eig, b, cause):
    with pytest.raises(ValueError, match=cause):
        eig(np.eye(3), b)
