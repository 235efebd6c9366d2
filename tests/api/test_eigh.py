"""homotopy_eigh against exact arithmetic."""

import dataclasses
import functools
from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg
from hypothesis import given, settings
from hypothesis import strategies as st

from checks import assert_true
from families import gaussian, unitary
from homotopy_eig import Certificate, Disc, HalfPlane, homotopy_eigh, homotopy_eigvalsh

EPS = np.finfo(float).eps
SEEDS = st.integers(0, 2**32)


@pytest.fixture(scope="module")
def eigh(backend):
    return functools.partial(homotopy_eigh, backend=backend)


def hermitian(rng, n, is_complex=False):
    a = gaussian(rng, n, is_complex)
    return a + a.conj().T


def with_spectrum(rng, values, is_complex=False):
    q = unitary(rng, len(values), is_complex)
    a = q * values @ q.conj().T
    return (a + a.conj().T) / 2


def definite(rng, n, is_complex=False, condition=10):
    return with_spectrum(rng, np.geomspace(1, condition, n), is_complex)


@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.complex64, np.complex128])
@pytest.mark.parametrize("has_b", [False, True])
@pytest.mark.parametrize("n", [1, 3, 9])
def test_types_lengths_and_proof(eigh, dtype, has_b, n):
    rng, is_complex, eps = np.random.default_rng(n), dtype().dtype.kind == "c", np.finfo(dtype).eps
    a = hermitian(rng, n, is_complex).astype(dtype)
    b = (1e4 * definite(rng, n, is_complex)).astype(dtype) if has_b else None
    w, v = result = eigh(a, b)
    proof = result.certificate
    assert (w.dtype, v.dtype) == (eps.dtype, dtype)
    assert (proof.eigenvalues.dtype, proof.basis.dtype) == (w.dtype, v.dtype)
    assert (np.diff(w) > 0).all()
    assert abs(v.conj().T @ (b @ v if has_b else v) - np.eye(n)).max() < 50 * eps
    assert proof.certified.all()
    assert (proof.eigenvector_radius < 100 * eps * np.linalg.norm(v, axis=0)).all()
    assert np.array_equal(proof.basis, v)
    assert not np.shares_memory(proof.eigenvalues, w)
    assert_true(proof, a, b)
    assert np.allclose(homotopy_eigvalsh(a, b), w, rtol=0, atol=100 * eps * abs(w).max())


@pytest.mark.parametrize("lower", [True, False])
@pytest.mark.parametrize("dtype", [np.complex64, np.complex128])
@pytest.mark.parametrize("kind", [None, 1, 2, 3])
def test_one_triangle_is_read(eigh, lower, dtype, kind):
    rng = np.random.default_rng(0)
    whole = [hermitian(rng, 4, True), definite(rng, 4, True)][: 1 + bool(kind)]
    whole = [x.astype(dtype) for x in whole]
    read = np.tri(4, dtype=bool) if lower else np.tri(4, dtype=bool).T
    halves = [np.where(read, x + 1j * np.eye(4), np.nan).astype(dtype) for x in whole]
    found, expected = eigh(*halves, lower=lower, type=kind or 1), eigh(*whole, type=kind or 1)
    assert all(map(np.array_equal, found, expected))
    assert np.isnan(halves[0]).sum() == 6


@settings(max_examples=25)
@given(SEEDS, st.integers(1, 5), st.booleans(), st.sampled_from([2, 3]), st.integers(0, 9))
def test_products(eigh, seed, n, is_complex, kind, grade):
    """Integers, so that the product is exact."""
    rng = np.random.default_rng(seed)
    a, root = (
        (4 * hermitian(rng, n, is_complex)).round(),
        (4 * gaussian(rng, n, is_complex)).round(),
    )
    units = 2.0 ** rng.integers(-grade * 10, grade * 10 + 1, n)
    b = (root @ root.conj().T + np.eye(n)) * np.outer(units, units)
    a = a / np.outer(units, units)
    w, v = result = eigh(a, b, type=kind)
    proof = result.certificate
    assert_true(proof, a @ b if kind == 2 else b @ a)
    assert (proof.eigenvalue_radius <= 4 * EPS * abs(w).max() + 1e-100).all()
    assert grade or np.isfinite(proof.basis_radius).all()
    plain, y = b / np.outer(units, units), v * units[:, None] ** (1 if kind == 2 else -1)
    gram = y.conj().T @ (plain @ y if kind == 2 else np.linalg.solve(plain, y))
    assert abs(gram - np.eye(n)).max() < 1e-12
    assert (v[abs(v).argmax(axis=0), range(n)].imag == 0).all()


@pytest.mark.parametrize("kind", [1, 2, 3])
@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("certify", [False, True])
def test_vectors_of_a_multiple_eigenvalue_are_orthonormal(eigh, kind, is_complex, certify):
    rng, values = np.random.default_rng(3), np.array([-1.0, 2, 2, 2, 5, 5])
    b = definite(rng, 6, is_complex)
    root = np.linalg.cholesky(b)
    side = root if kind == 1 else np.linalg.inv(root).conj().T
    a = side @ with_spectrum(rng, values, is_complex) @ side.conj().T
    w, v = eigh(a, b, type=kind, certify=certify)
    left, right = {1: (a @ v, b @ v), 2: (a @ b @ v, v), 3: (b @ a @ v, v)}[kind]
    assert abs(w - values).max() < 1e-13
    assert abs(left - right * w).max() < 1e-12
    gram = v.conj().T @ (np.linalg.solve(b, v) if kind == 3 else b @ v)
    assert abs(gram - np.eye(6)).max() < 1e-13
    assert abs(eigh(a, b, type=kind, eigvals_only=True) - values).max() < 1e-13


@pytest.mark.parametrize("kind", [1, 2, 3])
def test_a_nearly_singular_b(eigh, kind):
    root = np.eye(6) - np.triu(np.full((6, 6), 8.0), 1)
    a, b = np.diag(np.arange(1.0, 7)) + 1, root.T @ root  # cond(b) is 1e12
    result = eigh(a, b, type=kind, rtol=1e-14)
    assert (result.certificate.eigenvalue_radius <= 1e-14 * result.eigenvalues).all()
    assert_true(result.certificate, *{1: (a, b), 2: (a @ b,), 3: (b @ a,)}[kind])


@pytest.mark.parametrize("complex_parts", ["", "a", "ab"])
@pytest.mark.parametrize("unit", [1, 2.0**400])
def test_a_pencil_beyond_the_small_orders(eigh, complex_parts, unit):
    rng = np.random.default_rng(4)
    a, b = hermitian(rng, 40, "a" in complex_parts), definite(rng, 40, "b" in complex_parts)
    w, v = result = eigh(a * unit**2, b * unit**2)
    v = v * unit
    assert abs(v.conj().T @ b @ v - np.eye(40)).max() < 50 * EPS
    assert abs(v.conj().T @ a @ v - np.diag(w)).max() < 50 * EPS * abs(w).max()
    assert (result.certificate.eigenvector_radius * unit < 1e-12).all()


@pytest.mark.parametrize("exponent", [-1000, -500, 500, 1000])
def test_b_at_the_ends_of_the_range(eigh, exponent):
    rng = np.random.default_rng(1)
    a, b = hermitian(rng, 3), definite(rng, 3)
    w, v = result = eigh(np.ldexp(a, exponent), np.ldexp(b, exponent))
    v = np.ldexp(v, exponent // 2)
    assert abs(v.T @ b @ v - np.eye(3)).max() < 50 * EPS
    assert abs(a @ v - b @ v * w).max() < 100 * EPS
    assert_true(result.certificate, np.ldexp(a, exponent), np.ldexp(b, exponent))


def test_exact_input(eigh):
    hilbert = [[Fraction(1, i + j + 1) for j in range(14)] for i in range(14)]
    result = eigh(hilbert, rtol=1e-14, atol=0, subset_by_index=(0, 0))
    inverse = scipy.linalg.invhilbert(14, exact=True).astype(float)
    assert result.eigenvalues * np.linalg.norm(inverse, 2) == pytest.approx([1], rel=1e-13, abs=0)
    assert result.certificate.eigenvalue_radius <= 1e-14 * result.eigenvalues


@pytest.mark.parametrize("kind", [1, 2, 3])
def test_exact_pencils(eigh, kind):
    """With a = b or a = b^-1 every eigenvalue is 1. Rounding b would move them by 1e-7."""
    b = np.array([[Fraction(1, i + j + 1) for j in range(8)] for i in range(8)])
    a = b if kind == 1 else scipy.linalg.invhilbert(8, exact=True)
    unread = np.where(np.tri(8, dtype=bool), b, None)
    result = eigh([a, 3 * a], unread, type=kind, rtol=1e-15)
    radius = result.certificate.eigenvalue_radius
    assert (abs(result.eigenvalues - [[1], [3]]) <= radius).all()
    assert (radius <= 1e-15 * result.eigenvalues).all()


@settings(max_examples=40)
@given(SEEDS, st.integers(2, 6), st.booleans(), st.booleans(), st.sampled_from("df"))
def test_subsets_prove_their_indices(eigh, seed, n, is_complex, has_b, code):
    rng, dtype = np.random.default_rng(seed), code.upper() if is_complex else code
    values = rng.integers(-1, 3, n) + 10.0 ** -rng.integers(5, 18, n)
    a = with_spectrum(rng, values, is_complex).astype(dtype)
    b = np.eye(n, dtype=dtype) * 3 if has_b else None
    first, last = sorted(rng.integers(0, n, 2))
    whole, part = eigh(a, b), eigh(a, b, subset_by_index=(first, last))
    for found, expected in zip(part, whole, strict=True):
        assert np.array_equal(found, expected[..., first : last + 1])
    for field in dataclasses.fields(Certificate):
        assert getattr(part.certificate, field.name).shape[-1] == last + 1 - first
    assert_true(part.certificate, a, b, first=first)


def test_part_of_a_cluster_has_no_basis(eigh):
    a = np.ones((3, 3)) + np.eye(3)  # 1, 1, 4
    assert np.isfinite(eigh(a, subset_by_index=(0, 1)).certificate.basis_radius).all()
    proof = eigh(a, subset_by_index=(1, 2)).certificate
    assert np.isfinite(proof.basis_radius).tolist() == proof.certified.tolist() == [False, True]
    assert proof.count(Disc(1, 0.5)) == (1, 2)
    assert proof.indices.tolist() == [1, 2]


def test_a_subset_counts_the_whole_spectrum(eigh):
    a = np.diag([-1.0, 2, 3, 4, 9])
    proof = eigh(a, subset_by_index=(1, 3)).certificate
    assert proof.count(HalfPlane()) == (0, 1)
    assert proof.count(Disc(3, 0.5)) == (1, 1)  # between the ends
    assert proof.count(Disc(3, 1.5)) == (3, 5)
    assert proof.count(HalfPlane(2.5)) == (2, 2)
    assert eigh(a, subset_by_value=(5, 6)).certificate.count(Disc(9, 1)) == (0, 5)
    stack = eigh([a, a + np.eye(5)], subset_by_index=(1, 3)).certificate
    assert stack.count(Disc(4, 0.5)).most.tolist() == [2, 1]


@pytest.mark.parametrize("mass", [1e-17, 1e-20, 1e-60, 1e-200])
@pytest.mark.parametrize("sign", [-1, 1])
def test_a_light_mass_keeps_its_value_and_its_place(eigh, mass, sign):
    a, b = sign * np.array([[1.0, -2, 2], [-2, 2, 1], [2, 1, 1]]), np.diag([mass, 1, 1])
    expected = np.sort(sign * np.array([1 / mass, (101**0.5 - 5) / 2, -(101**0.5 + 5) / 2]))
    result = eigh(a, b)
    assert result.eigenvalues == pytest.approx(expected, rel=1e-14, abs=0)
    assert not result.info.rescued
    assert eigh(a, b, eigvals_only=True) == pytest.approx(expected, rel=1e-13, abs=0)
    for k in range(3):
        assert_true(eigh(a, b, subset_by_index=(k, k)).certificate, a, b, first=k)


@pytest.mark.parametrize(("dtype", "large"), [(np.float64, 1e160), (np.float32, 1e25)])
def test_a_value_that_overflows_keeps_its_sign(eigh, dtype, large):
    a, b = np.diag([large, large, -large]).astype(dtype), np.diag([1 / large, 1, 1 / large])
    w = eigh(a, b.astype(dtype)).eigenvalues
    assert w == pytest.approx([-np.inf, large, np.inf])
    assert eigh(a, b.astype(dtype), subset_by_value=(-np.inf, 0)).eigenvalues == [-np.inf]


def test_subsets_by_value(eigh):
    a = np.diag([1.0, 2.0, 3.0, 4.0])
    assert eigh(a, subset_by_value=(1, 3)).eigenvalues.tolist() == [2, 3]
    assert eigh(a, subset_by_value=(5, np.inf)).eigenvectors.shape == (4, 0)
    w, v = eigh([a, a - np.eye(4)], subset_by_value=(1, 3))
    assert w.tolist() == [[2, 3], [2, 3]]
    assert v.argmax(axis=1).tolist() == [[1, 2], [2, 3]]
    with pytest.raises(ValueError, match="from 1 to 2 eigenvalues"):
        eigh([a, 2 * a], subset_by_value=(1, 3))


@pytest.mark.parametrize("kind", [None, 1, 2, 3])
@pytest.mark.parametrize("is_complex", [False, True])
def test_a_stack_has_the_bits_of_its_matrices(eigh, kind, is_complex):
    rng = np.random.default_rng(2)
    a = np.array([hermitian(rng, 3, is_complex) for _ in range(9)] + [np.eye(3)]).reshape(
        2, 5, 3, 3
    )
    b = definite(rng, 3) if kind else None
    stack = eigh(a, b, type=kind or 1)
    assert stack.info.steps.shape == (2, 5)
    for index in np.ndindex(2, 5):
        alone = eigh(a[index], b, type=kind or 1)
        for field in dataclasses.fields(Certificate):
            found = getattr(stack.certificate, field.name)[index]
            assert np.array_equal(found, getattr(alone.certificate, field.name)), field.name


@pytest.mark.parametrize("shape", [(0, 0), (0, 3, 3), (2, 0, 0)])
@pytest.mark.parametrize("kind", [None, 1, 3])
def test_nothing_to_solve(eigh, shape, kind):
    w, v = eigh(np.zeros(shape), np.zeros(shape) if kind else None, type=kind or 1)
    assert (w.shape, v.shape, w.dtype, v.dtype) == (shape[:-1], shape, float, float)


@pytest.mark.parametrize("dtype", [float, np.float32])
@pytest.mark.parametrize("kind", [1, 2])
def test_b_must_be_definite(eigh, dtype, kind):
    good, bad = np.eye(3, dtype=dtype), np.diag([1, -(kind == 1), 1]).astype(dtype)
    with pytest.raises(np.linalg.LinAlgError, match="order 2 of b is not positive definite"):
        eigh(good, bad, type=kind)
    with pytest.raises(np.linalg.LinAlgError, match="order 2 of b is not positive definite"):
        eigh(good, 2 - good, type=kind, eigvals_only=True)
    with pytest.raises(np.linalg.LinAlgError, match=r"order 1 of b\[1\] is not"):
        eigh(np.array([good, good]), np.array([good, -good]), type=kind)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"a": np.ones((2, 3))}, "square"),
        ({"a": np.diag([1, np.nan])}, "but a does"),
        ({"b": np.diag([1, np.inf])}, "but b does"),
        ({"b": np.eye(3)}, "same shape"),
        ({"type": 4}, "type must be"),
        ({"subset_by_index": (0, 2)}, "only 2 eigenvalues"),
        ({"subset_by_index": (1, 0)}, "first <= last"),
        ({"subset_by_index": (0.5, 1)}, "two integers"),
        ({"subset_by_index": 1}, "two integers"),
        ({"subset_by_value": (0, np.nan)}, "low < high"),
        ({"subset_by_value": (0, 1), "subset_by_index": (0, 1)}, "not both"),
        ({"driver": "gvd"}, "without b"),
        ({"driver": "evd", "subset_by_index": (0, 0)}, "takes no subset"),
        ({"method": "reference"}, "symmetry"),
    ],
)
def test_bad_input(eigh, keywords, message):
    with pytest.raises(ValueError, match=message):
        eigh(**{"a": np.eye(2)} | keywords)
