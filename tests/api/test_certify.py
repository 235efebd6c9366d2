"""Certificates for other solvers' pairs, for uncertain entries, and counts in regions."""

import itertools
from fractions import Fraction
from unittest import mock

import numpy as np
import pytest
import scipy.linalg

from checks import assert_true
from families import gaussian, hidden, jordan
from homotopy_eig import Disc, HalfPlane, homotopy_eig
from homotopy_eig._backends.python.backend import PythonBackend

A = gaussian(np.random.default_rng(0), 6)
W, V = scipy.linalg.eig(A)


@pytest.mark.parametrize("radius", [0, 1e-9])
def test_each_backend_gives_its_own_proof(certify, backend, radius):
    proof = PythonBackend.certify
    with mock.patch.object(PythonBackend, "certify", autospec=True, side_effect=proof) as spy:
        certify(A, W, V, radius=radius)
    assert spy.called == (backend == "python")


def test_lapacks_pairs_are_certified_as_given(certify):
    certificate = certify(A, W, V * np.logspace(-200, 200, 6))
    assert np.array_equal(certificate.eigenvalues, W)
    assert certificate.certified.all()
    assert certificate.approximate_eigenpair.all()
    assert certificate.eigenvalue_radius.max() < 1e-14
    assert_true(certificate, A)


@pytest.mark.parametrize("error", [1e-12, 1e-6, 1e-2, 10])
def test_a_spoiled_value_widens_its_disc(certify, error):
    certificate = certify(A, W + error * np.eye(6)[0], V)
    assert certificate.eigenvalue_radius[0] > 0.9 * error
    assert certificate.certified[0] == (error < 1)
    assert_true(certificate, A)


@pytest.mark.parametrize("error", [1e-12, 1e-6, 1e-2])
def test_a_spoiled_vector_widens_its_ball(certify, error):
    v = V.copy()
    v[:, 0] += error * V[:, 3]
    certificate = certify(A, W, v)
    assert 0.1 * error < certificate.eigenvector_radius[0] < 10 * error
    assert_true(certificate, A)


@pytest.mark.parametrize(
    ("w", "v"),
    [
        (W, V[:, ::-1]),
        (W[[0, 0, 2, 3, 4, 5]], V[:, [0, 0, 2, 3, 4, 5]]),
        (W, 0 * V),
        (1e300 * W, V),
    ],
    ids=["mismatched", "one pair twice", "zero vectors", "far away"],
)
def test_wrong_pairs_are_refused(certify, w, v):
    certificate = certify(A, w, v)
    assert not (certificate.certified & certificate.approximate_eigenpair).all()
    assert_true(certificate, A)


def test_lapacks_defective_cluster_gets_a_basis(certify):
    a = hidden(np.random.default_rng(1), scipy.linalg.block_diag(jordan(3, 1), np.diag([3, 4, 5])))
    certificate = certify(a, *scipy.linalg.eig(a))
    assert certificate.certified.sum() == 3
    assert certificate.basis_radius.max() < 1e-9
    assert_true(certificate, a)


def test_hermitian_pairs_in_any_order(certify):
    a = np.kron(np.eye(2), (A + A.T)[:3, :3])
    w, v = np.linalg.eigh(a)
    order = [3, 0, 5, 1, 4, 2]
    certificate = certify(a, w[order], v[:, order])
    assert np.bincount(certificate.cluster).tolist() == [2, 2, 2]
    assert certificate.basis_radius.max() < 1e-13
    assert_true(certificate, a)


def test_pencils_and_stacks(certify):
    certificate = certify(A, *scipy.linalg.eig(A, A.T @ A), A.T @ A)
    assert certificate.certified.all()
    assert_true(certificate, A, A.T @ A)
    stack = np.stack([A, A.T, 2 * A]).astype(np.float32)
    assert certify(stack, *np.linalg.eig(stack)).certified.tolist() == [[True] * 6] * 3


@pytest.mark.parametrize("radius", [2.0**-10, 2.0**-10 * np.array([[0, 1], [4, 0]])])
def test_a_radius_covers_every_corner(certify, radius):
    a = np.array([[1.0, 2.0], [0.5, -1.0]])
    certificate = certify(a, *np.linalg.eig(a), radius=radius)
    assert certificate.certified.all()
    assert certificate.eigenvalue_radius.max() < 10 * np.max(radius)
    for turns in itertools.product([1, -1, 1j], repeat=4):
        assert_true(certificate, a + radius * np.reshape(turns, (2, 2)))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"w": W[:3]}, "w must have shape"),
        ({"v": V[:, :3]}, "v must have shape"),
        ({"w": W * np.nan}, "but w does"),
        ({"radius": -1}, "not negative"),
        ({"radius": np.nan}, "finite"),
        ({"radius": np.ones((2, 2))}, "broadcast"),
        ({"b": np.eye(2)}, "same shape"),
    ],
)
def test_bad_input(certify, change, cause):
    with pytest.raises(ValueError, match=cause):
        certify(**{"a": A, "w": W, "v": V, **change})


@pytest.mark.parametrize(
    ("region", "expected"),
    [
        (HalfPlane(), (3, 4)),
        (HalfPlane(0.25), (4, 4)),
        (HalfPlane(-1.5, 1), (4, 4)),
        (HalfPlane(1j, 1j), (1, 1)),
        (HalfPlane(0, 1e-320 + 1e-320j), (1, 2)),
        (Disc(), (1, 3)),
        (Disc(-1, 0.5), (2, 2)),
        (Disc(9, 1), (0, 0)),
    ],
)
def test_counts_of_a_planted_spectrum(eig, region, expected):
    t = scipy.linalg.block_diag(jordan(2, -1), np.diag([-2 + 0.5j, 0, 2 + 2j]))
    certificate = eig(hidden(np.random.default_rng(2), t)).certificate
    assert certificate.count(region) == expected


def test_counts_of_a_stack_and_bad_regions():
    certificate = homotopy_eig(np.stack([np.eye(2), -np.eye(2)])).certificate
    assert [x.tolist() for x in certificate.count(HalfPlane())] == [[0, 2], [0, 2]]
    with pytest.raises(TypeError, match="Disc or a HalfPlane"):
        certificate.count("left")
    for make in lambda: Disc(0, -1), lambda: Disc(Fraction(1, 3)), lambda: HalfPlane(0, 0):
        with pytest.raises(ValueError, match="must"):
            make()
