"""homotopy_polyeig against planted roots and exact arithmetic."""

import dataclasses
import functools
import runpy
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from flint import acb, acb_mat, arb
from hypothesis import given, settings
from hypothesis import strategies as st

from checks import assert_true
from families import gaussian
from homotopy_eig import Certificate, Disc, HalfPlane, homotopy_polyeig
from truth import Truth, adjoint, ball_matrix, norm, precision

EPS = np.finfo(float).eps


@pytest.fixture(scope="module")
def polyeig(backend):
    return functools.partial(homotopy_polyeig, backend=backend)


def other_companion(coefficients):
    """With the highest power first and no scaling, unlike the package's."""
    n, order = len(coefficients[0]), len(coefficients[0]) * (len(coefficients) - 1)
    a, b = (np.eye(order, k=k, dtype=np.result_type(*coefficients)) for k in (-n, 0))
    a[:n], b[:n, :n] = -np.hstack(coefficients[-2::-1]), coefficients[-1]
    return a, b


def assert_proved(result, coefficients):
    (w, v), proof, (a, b) = result, result.certificate, other_companion(coefficients)
    assert_true(proof, a, b, vectors=False)
    with precision(a, b):
        truth = Truth(a, b)
        for i in np.flatnonzero(np.isfinite(proof.eigenvector_radius) & np.isfinite(w)):
            far = [arb(1e308) if z is None else abs(z - acb(complex(w[i]))) for z in truth.values]
            k = min(range(len(w)), key=lambda k, far=far: far[k].mid())
            x, found = acb_mat(truth.subspace([k]).tolist()[-len(v) :]), ball_matrix(v[:, [i]])
            x = x.mid() / norm(x)
            assert norm(found - x * (adjoint(x) * found)).mid() <= float(
                proof.eigenvector_radius[i]
            )


def backward_errors(coefficients, w, v):
    residual = sum(x @ v * w**k for k, x in enumerate(coefficients))
    size = sum(np.linalg.norm(x) * abs(w) ** k for k, x in enumerate(coefficients))
    return np.linalg.norm(residual, axis=0) / size


@settings(max_examples=30)
@given(st.integers(0, 2**32), st.integers(1, 3), st.integers(1, 3), st.booleans(), st.booleans())
def test_the_certificate_is_true_in_any_units(polyeig, seed, n, degree, is_complex, single):
    rng = np.random.default_rng(seed)
    unit, size = 10.0 ** rng.uniform(-5, 5, 2)
    coefficients = [gaussian(rng, n, is_complex) * size * unit**k for k in range(degree + 1)]
    if single:
        coefficients = [x.astype("F" if is_complex else "f") for x in coefficients]
    w, v = result = polyeig(*coefficients)
    eps = np.finfo(w.dtype).eps
    assert (w.shape, v.shape, v.dtype.char) == ((n * degree,), (n, n * degree), "DF"[single])
    assert abs(np.linalg.norm(v, axis=0) - 1).max() < 4 * eps
    assert (v[abs(v).argmax(axis=0), range(len(w))].imag == 0).all()
    assert (result.certificate.eigenvalue_radius < 10 * eps * abs(w)).all()
    assert result.certificate.eigenvector_radius.max() < 100 * eps
    assert_proved(result, coefficients)


@pytest.mark.parametrize("certify", [True, False])
@pytest.mark.parametrize("sizes", [(1e12, 1e3, 1e-5), (1e-9, 1e-9, 1e9), (1, 0, 1e-20), (1, 30, 1)])
def test_pairs_are_stable_for_the_polynomial(polyeig, sizes, certify):
    rng = np.random.default_rng(0)
    coefficients = [size * gaussian(rng, 12) for size in sizes]
    damping = 1 if certify else max(1, sizes[1] / np.sqrt(sizes[0] * sizes[2]))  # as documented
    errors = backward_errors(coefficients, *polyeig(*coefficients, certify=certify))
    assert errors.max() < 240 * EPS * damping


def test_wilkinsons_polynomial_has_its_roots(polyeig):
    coefficients = np.array([1], dtype=object)
    for root in range(1, 21):  # the coefficients exceed 2^53
        coefficients = np.append(0, coefficients) - root * np.append(coefficients, 0)
    result = polyeig(*coefficients[:, None, None], rtol=1e-15)
    order = np.argsort(result.eigenvalues.real)
    radius = result.certificate.eigenvalue_radius[order]
    assert (abs(result.eigenvalues[order] - np.arange(1, 21)) <= radius).all()
    assert radius.max() <= 2e-14


def test_fractions_beside_doubles(polyeig):
    result = polyeig([[Fraction(1, 9)]], [[0.0]], [[-1.0]], rtol=1e-15)
    for w, radius in zip(result.eigenvalues, result.certificate.eigenvalue_radius, strict=True):
        assert 0 < abs(abs(Fraction(w.real)) - Fraction(1, 3)) <= Fraction(radius) < 1e-16


def test_a_singular_mass_gives_infinite_values(polyeig):
    coefficients = [np.array([[2.0, -1], [-1, 2]]), np.eye(2), np.diag([1.0, 0])]
    w, v = result = polyeig(*coefficients)
    assert np.isinf(w).sum() == 1
    assert abs(v[:, np.isinf(w)].ravel()) == pytest.approx([0, 1], abs=1e-15)
    assert result.certificate.count(HalfPlane()) == (3, 3)
    assert_proved(result, coefficients)


def test_a_singular_polynomial_has_its_true_values_and_no_proof(polyeig):
    w, _ = result = polyeig(*np.array([2.0, -3, 1])[:, None, None] * np.ones((2, 2)))
    assert np.sort(w[np.isfinite(w)]) == pytest.approx([1, 2], abs=1e-12)
    assert np.isnan(w).any()
    assert not result.certificate.certified.any()


def test_zero_and_multiple_roots(polyeig):
    proof = polyeig(*np.array([0.0, 0, 4, -4, 1])[:, None, None]).certificate  # w^2 (w - 2)^2
    assert proof.count(Disc(0, 1e-5)) == proof.count(Disc(2, 1e-5)) == (2, 2)
    assert not proof.certified.any()


@pytest.mark.parametrize("shape", [(1, 1), (1, 1, 1)])
@pytest.mark.parametrize(
    "entries", [(1e-300, 1.0, 1e300), (1e300, 5e-324, 1e-300), (1e300, 1e-310, 3e300)]
)
def test_scaling_rounds_nothing(polyeig, entries, shape):
    proof = polyeig(*np.reshape(entries, (3, *shape))).certificate
    with precision(np.array([entries])):
        c, b, a = map(acb, entries)
        for w, radius in zip(proof.eigenvalues.flat, proof.eigenvalue_radius.flat, strict=True):
            root = (int(np.sign(w.imag)) * (b * b - 4 * a * c).sqrt() - b) / (2 * a)
            assert abs(root - acb(complex(w))) <= float(radius) < 1e-15 * abs(w)


def test_a_constant_has_infinite_values_alone(polyeig):
    proof = polyeig([[1.0]], [[0]], [[0]]).certificate
    assert proof.eigenvalues.tolist() == proof.least_modulus.tolist() == [np.inf, np.inf]


def test_the_beam_has_the_frequencies_of_the_theory(tmp_path, capsys):
    pytest.importorskip("matplotlib").use("Agg")
    example = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "beam.py"))
    example["main"](tmp_path / "beam.png")
    example["plt"].close()
    verdict, _, *rows = capsys.readouterr().out.splitlines()
    undamped, _, ratio, _ = np.loadtxt(rows).T
    length, height, density = (example[name] for name in ("LENGTH", "HEIGHT", "DENSITY"))
    roots = np.array([1.875104, 4.694091, 7.854757, 10.995541])  # of cos x cosh x = -1
    omega = (roots / length) ** 2 * height * np.sqrt(example["YOUNG"] / (12 * density))
    modal_mass = density * example["WIDTH"] * height * length / 4
    assert verdict.startswith("80 of 80 modes")
    assert undamped == pytest.approx(omega / (2 * np.pi), rel=1e-4)
    assert ratio == pytest.approx(example["DASHPOT"] / (2 * modal_mass * omega), rel=0.01)


def test_a_stack_has_the_bits_of_its_polynomials(polyeig):
    rng = np.random.default_rng(1)
    k, c, m = rng.normal(size=(2, 3, 2, 2)), rng.normal(size=(3, 2, 2)), np.eye(2)
    k[1] *= 1e6
    stack = polyeig(k, c, m)
    for i, j in np.ndindex(2, 3):
        alone = polyeig(k[i, j], c[j], m).certificate
        for field in dataclasses.fields(Certificate):
            assert np.array_equal(
                getattr(stack.certificate, field.name)[i, j], getattr(alone, field.name)
            )
    assert polyeig(k, c, m, right=False).shape == (2, 3, 4)


@pytest.mark.parametrize("shape", [(0, 0), (0, 3, 3)])
def test_nothing_to_solve(polyeig, shape):
    assert polyeig(*np.zeros((3, *shape))).eigenvectors.shape == (*shape[:-1], 2 * shape[-1])


@pytest.mark.parametrize(
    ("coefficients", "message"),
    [
        ([np.ones((3, 2, 2))], "two coefficients"),
        ([1, 2], "a0 has shape"),
        ([np.eye(2), np.eye(3)], "same shape"),
        ([np.ones((2, 1, 1)), np.ones((3, 1, 1))], "do not broadcast"),
        ([[[1]], [[np.nan]], [[1]]], "but a1 does"),
    ],
)
def test_bad_input(polyeig, coefficients, message):
    with pytest.raises(ValueError, match=message):
        polyeig(*coefficients)
