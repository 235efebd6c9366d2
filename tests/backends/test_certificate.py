"""Every field of the certificate is true, and tight where it should be."""

import dataclasses

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import soundness
import ways
from checks import assert_conventions, assert_stable, assert_true, assert_true_of_planted
from families import FAMILIES, gaussian, hidden, rescaled
from homotopy_eig import Certificate, homotopy_eig
from planted import plant
from truth import Truth, precision


@pytest.mark.parametrize("is_complex", [False, True])
def test_every_field_is_proved_for_a_gaussian_matrix(eig, is_complex):
    a = gaussian(np.random.default_rng(0), 12, is_complex)
    result = eig(a, method="homotopy")
    certificate = result.certificate
    assert_true(certificate, a)
    assert_conventions(*result, real=not is_complex)
    assert certificate.certified.all()
    assert certificate.approximate_eigenpair.all()
    assert len(set(certificate.cluster)) == 12
    with precision(a):
        truth = Truth(a)
        assert certificate.condition.max() < 30 * max(map(truth.condition, range(12)))


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize(("n", "vector_radius"), [(100, 1e-14), (400, 1e-13)])
def test_radii_are_about_the_last_bit(eig, n, vector_radius, is_complex):
    a = gaussian(np.random.default_rng(n), n, is_complex)
    result = eig(a, method="homotopy")
    assert_stable(a, *result)
    assert result.certificate.certified.all()
    assert np.median(result.certificate.eigenvalue_radius / abs(result.eigenvalues)) <= 1e-15
    assert np.median(result.certificate.eigenvector_radius) <= vector_radius
    assert result.info.steps <= 80 * n


def test_a_large_planted_spectrum_lies_in_the_discs(eig):
    rng = np.random.default_rng(1)
    planted = rng.permutation(np.arange(-120, 130)) + 1j * rng.integers(-9, 9, 250)
    result = eig(hidden(rng, np.diag(planted), steps=600))
    order = np.argsort(result.eigenvalues.real)
    error = abs(result.eigenvalues[order] - np.sort(planted))
    assert (error <= result.certificate.eigenvalue_radius[order]).all()
    assert result.certificate.certified.all()


@pytest.mark.parametrize(
    ("field", "factor"),
    [
        ("eigenvalue_radius", 0.5),
        ("eigenvector_radius", 0.01),
        ("basis_radius", 0.01),
        ("condition", 0.1),
    ],
)
def test_the_check_catches_a_false_field(eig, field, factor):
    a = gaussian(np.random.default_rng(2), 5)
    certificate = eig(a).certificate
    with pytest.raises(AssertionError):
        assert_true(
            dataclasses.replace(certificate, **{field: factor * getattr(certificate, field)}), a
        )


@settings(max_examples=150)
@given(
    family=st.sampled_from(FAMILIES),
    seed=st.integers(0, 2**32),
    n=st.integers(1, 7),
    is_complex=st.booleans(),
    single=st.booleans(),
    position=st.sampled_from([0, 0.02, 0.3, 0.5, 0.9, 1]),
)
def test_true_over_structure_scale_and_precision(
    eig, family, seed, n, is_complex, single, position
):
    a = rescaled(family(np.random.default_rng(seed), n, is_complex), single, position)
    result = eig(a)
    assert_true(result.certificate, a)
    assert_stable(a, *result)


@settings(max_examples=60)
@given(arrays(float, (3, 3), elements=st.floats(-1e300, 1e300)))
@pytest.mark.filterwarnings("ignore::homotopy_eig.AccuracyWarning")
def test_true_for_any_entries(eig, a):
    result = eig(a)
    assert_true(result.certificate, a, vectors=False)
    assert_stable(a, *result)


def test_the_start_of_the_soundness_run(backend):
    for seed in range(150):
        soundness.small_trial(seed, backend)


def test_given_pairs_of_small_pencils(backend):
    certified = 0
    for seed, family in enumerate(FAMILIES):
        rng = np.random.default_rng(seed)
        a = family(rng, 4, seed % 3 == 0)
        certified += soundness.take(ways.given_pencil, rng, a, backend).certified.sum()
    assert certified >= len(FAMILIES)


@pytest.mark.parametrize(
    ("way", "n", "kind"),
    [
        (ways.solved_planted, 66, {"is_complex": True}),
        (ways.solved_planted, 70, {"is_pencil": True}),
        (ways.solved_planted, 129, {"is_reducible": True}),
        (ways.given_planted, 67, {"is_reducible": True}),
        (ways.given_planted, 65, {"is_pencil": True}),
        (ways.uncertain_planted, 68, {}),
    ],
)
def test_planted_jordan_structures(backend, way, n, kind):
    rng = np.random.default_rng(n)
    certificate = soundness.take(way, rng, plant(rng, n, **kind), backend)
    assert 0 < certificate.certified.sum() < n


@pytest.fixture(scope="module")
def planted():
    problem = plant(np.random.default_rng(7), 66)
    result = homotopy_eig(problem.a, left=True, rtol=1e-12)
    assert_true_of_planted(result.certificate, problem, result.left_eigenvectors)
    return problem, result


@pytest.mark.parametrize(
    ("field", "of_clusters", "fault"),
    [
        ("eigenvalue_radius", False, "outside its disc"),
        ("eigenvector_radius", False, "a vector lies outside"),
        ("left_eigenvector_radius", False, "a left vector lies outside"),
        ("basis_radius", True, "basis"),
    ],
)
def test_the_planted_truth_catches_a_shrunken_radius(planted, field, of_clusters, fault):
    problem, result = planted
    proof = result.certificate
    shrunken = getattr(proof, field) * np.where(proof.certified != of_clusters, 1e-3, 1)
    with pytest.raises(AssertionError, match=fault):
        assert_true_of_planted(
            dataclasses.replace(proof, **{field: shrunken}), problem, result.left_eigenvectors
        )


def test_the_planted_truth_catches_a_false_condition(planted):
    problem, result = planted
    condition = np.where(result.certificate.certified, 10, np.inf)
    with pytest.raises(AssertionError, match="below mu"):
        assert_true_of_planted(
            dataclasses.replace(result.certificate, condition=condition), problem
        )


def test_the_planted_truth_catches_a_cluster_that_is_called_simple(planted):
    problem, result = planted
    false = dataclasses.replace(result.certificate, certified=np.ones(66, dtype=bool))
    with pytest.raises(AssertionError, match="holds several"):
        assert_true_of_planted(false, problem)


@pytest.mark.parametrize(("count", "fault"), [((66, 66), "counted in"), ((0, 0), "counted out")])
def test_the_planted_truth_catches_a_false_count(planted, monkeypatch, count, fault):
    problem, result = planted
    monkeypatch.setattr(Certificate, "count", lambda *_: count)
    with pytest.raises(AssertionError, match=fault):
        assert_true_of_planted(result.certificate, problem)


@pytest.mark.parametrize("single", [False, True])
@pytest.mark.parametrize("position", [0.06, 0.5, 1])
def test_extreme_scales_stay_certified(eig, single, position):
    a = rescaled(gaussian(np.random.default_rng(3), 5), single, position)
    assert eig(a).certificate.certified.all()


def test_an_eigenvalue_that_overflows_is_not_certified(eig):
    a = np.full((3, 3), 1.5e308)
    result = eig(a)
    overflowed = np.isinf(result.eigenvalues)
    assert overflowed.sum() == 1
    assert np.isinf(result.certificate.eigenvalue_radius[overflowed]).all()
    assert not result.certificate.certified.any()


@pytest.mark.parametrize(
    "a",
    [
        np.array([[2**62 + 1, 3], [5, -(2**61) - 77]]),
        np.array([[2**64 - 1, 1], [0, 2**63 + 1025]], dtype=np.uint64),
        np.array([[1, 2], [3, 4]], dtype=np.longdouble) / 3,
        np.diag(np.array([1, 2], dtype=np.clongdouble) / 7),
    ],
)
def test_input_that_does_not_convert_exactly_is_covered(eig, a):
    certificate = eig(a).certificate
    assert_true(certificate, a)
    assert certificate.certified.all()


def test_a_large_integer_among_floats_is_covered(eig):
    result = eig([[2**60 + 1, 0.0], [0.0, 0.5]])
    k = result.eigenvalues.real.argmax()
    assert (
        abs(int(result.eigenvalues[k].real) - (2**60 + 1))
        <= result.certificate.eigenvalue_radius[k]
    )
