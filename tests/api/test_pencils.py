import numpy as np
import pytest
import scipy.linalg

from checks import assert_conventions, assert_stable, assert_true
from families import gaussian, hidden, jordan, unitary
from homotopy_eig import Disc, HalfPlane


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


def cantilever(elements, length):
    """Stiffness and mass of a beam, with a deflection and a slope at each node."""
    h = length / elements
    units = np.outer([1, h, 1, h], [1, h, 1, h])
    stiff = [[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]
    heavy = [[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]
    k, m = np.zeros((2, 2 * elements + 2, 2 * elements + 2))
    for i in range(0, 2 * elements, 2):
        k[i : i + 4, i : i + 4] += stiff * units / h**3
        m[i : i + 4, i : i + 4] += heavy * units * h / 420
    return k[2:, 2:], m[2:, 2:]


@pytest.mark.parametrize("length", [2.0**-30, 1.0, 2.0**30])
def test_a_beam_has_its_frequencies_in_any_units(eig, length):
    result = eig(*cantilever(8, length), method="homotopy")
    assert result.certificate.certified.all()
    expected = scipy.linalg.eigh(*cantilever(8, 1.0), eigvals_only=True)
    assert np.sort(result.eigenvalues.real) * length**4 == pytest.approx(expected, rel=1e-9)


def test_a_descriptor_system_is_proved_stable_in_one_line(eig):
    a, b = np.diag([-1.0, -2, 3]), np.diag([1.0, 1, 0])
    assert eig(a, b).certificate.count(Disc(0, 10)) == (2, 2)
    a = gaussian(np.random.default_rng(0), 6) - 9 * np.eye(6)
    certificate = eig(a, np.diag([1.0, 1, 0, 1, 0, 1])).certificate
    assert certificate.count(HalfPlane()) == (4, 4)
    assert np.isinf(certificate.least_modulus).sum() == 2


def test_a_value_that_overflows_single_precision_is_not_certified(eig):
    certificate = eig(np.float32([[1e30]]), np.float32([[1e-30]])).certificate
    assert np.isinf(certificate.eigenvalues[0])
    assert not certificate.certified[0]
    assert 1e38 < certificate.least_modulus[0] < np.inf


def singular_pencil(rng, is_complex, infinite):
    """Kronecker's form with the values 1, 2 ± i and `infinite` more, and a block of each side."""
    right = np.eye(2, 3, k=1), np.eye(2, 3)
    left = np.eye(2, 1, k=-1), np.eye(2, 1)
    regular = [[1, 0, 0], [0, 2, 1], [0, -1, 2]], np.eye(3)
    at_infinity = np.eye(infinite), np.eye(infinite, k=1)
    q, z = (unitary(rng, 7 + infinite, is_complex) for _ in "qz")
    blocks = zip(regular, at_infinity, right, left, strict=True)
    return [q @ scipy.linalg.block_diag(*parts) @ z for parts in blocks]


@pytest.mark.parametrize("infinite", [0, 1, 2])
@pytest.mark.parametrize("is_complex", [False, True])
def test_a_singular_pencil_has_its_true_values_and_no_others(eig, is_complex, infinite):
    rng = np.random.default_rng(infinite)
    units = 2.0 ** rng.integers(-20, 20, (7 + infinite, 1))
    a, b = (x * units for x in singular_pencil(rng, is_complex, infinite))
    result = eig(a, b, left=True, method="homotopy")
    w, u, v = result
    assert np.isnan(w).tolist() == [False] * (3 + infinite) + [True] * 4
    finite = np.isfinite(w)
    assert w[finite][np.argsort(w[finite].imag)] == pytest.approx([2 - 1j, 1, 2 + 1j], rel=1e-9)
    assert abs(a @ v - b @ v * np.where(finite, w, 0))[:, finite].max() < 1e-9 * units.max()
    assert np.isnan(u[:, -4:]).all()
    assert not result.info.rescued
    assert not result.certificate.certified.any()
    assert np.isinf(result.certificate.eigenvalue_radius).all()


@pytest.mark.parametrize(
    ("a", "b", "values"),
    [
        (np.diag([6, 0]), np.diag([2, 0]), [3, np.nan]),
        ([[3, 6], [3, 6]], [[1, 2], [1, 2]], [3, np.nan]),
        (np.zeros((2, 2)), np.zeros((2, 2)), [np.nan, np.nan]),
    ],
)
def test_plainly_singular_pencils_alone_and_in_a_stack(eig, a, b, values):
    assert eig(a, b, right=False) == pytest.approx(values, nan_ok=True)
    certificate = eig([a, np.diag([1, 2])], [b, np.eye(2)]).certificate
    assert certificate.eigenvalues[0] == pytest.approx(values, nan_ok=True)
    assert certificate.certified.tolist() == [[False, False], [True, True]]
    assert not certificate.least_modulus.any()


def test_a_semisimple_double_value_has_two_vectors(eig):
    a = np.outer([1.0, 1, -1], [-2, 0, 1])
    b = np.array([[1.0, 2, -1], [-2, 2, -1], [-1, 1, -1]])
    w, v = eig(a, b)
    assert_stable(a, w, v, b)
    assert np.linalg.cond(v) < 1e3


@pytest.mark.parametrize("n", [4, 10])
def test_the_infinite_vectors_of_a_singular_pencil_are_null_vectors(eig, n):
    a, b = np.diag([1.0] * (n - 1) + [0]), np.diag([1.0] * (n - 2) + [0], 1)
    w, u, v = eig(a, b, left=True)
    assert (infinite := np.isinf(w)).sum() == n - 1
    assert abs(b @ v[:, infinite]).max() < 1e-14
    assert abs(b.T @ u[:, infinite]).max() < 1e-14
