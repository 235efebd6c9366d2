"""Multiple eigenvalues, and the matrices that are known to trouble eigensolvers."""

import numpy as np
import pytest
import scipy.linalg

from checks import assert_conventions, assert_stable, assert_true
from families import FAMILIES, gaussian, hidden, jordan, unitary

EPSILON = np.finfo(float).eps


@pytest.mark.parametrize("k", [2, 3, 4, 5])
@pytest.mark.parametrize("seed", range(3))
def test_a_hidden_jordan_block(eig, k, seed):
    others = np.r_[-20:0, 1:21]
    a = hidden(np.random.default_rng(seed), scipy.linalg.block_diag(jordan(k), np.diag(others)))
    result = eig(a)
    certificate, members = result.certificate, abs(result.eigenvalues) < 0.5
    assert_stable(a, *result)
    assert_true(certificate, a, vectors=False)
    assert np.array_equal(certificate.certified, ~members)
    assert (certificate.cluster == certificate.cluster[members][0]).sum() == k
    assert certificate.eigenvalue_radius.max() <= 100 * EPSILON ** (1 / k) * np.linalg.norm(a)
    # The subspace is the null space of A^k.
    basis, radius = certificate.basis[:, members], certificate.basis_radius[members]
    assert radius.max() < 1e-6
    power = np.linalg.matrix_power(a, k)
    assert (np.linalg.norm(power @ basis, axis=0) <= (radius + 1e-14) * np.linalg.norm(power)).all()


def test_several_jordan_blocks_get_a_cluster_each(eig):
    t = scipy.linalg.block_diag(jordan(3, -2), jordan(2, 1), [[1]], jordan(4, 4), np.diag([7, 9]))
    a = hidden(np.random.default_rng(0), t)
    certificate = eig(a).certificate
    assert sorted(np.bincount(certificate.cluster)) == [1, 1, 3, 3, 4]
    assert certificate.basis_radius.max() < 1e-6
    assert_true(certificate, a)


def test_good_pairs_stay_certified_beside_a_hopeless_cluster(eig):
    rng = np.random.default_rng(1)
    q = unitary(rng, 50)
    a = q @ scipy.linalg.block_diag(jordan(40), np.diag(np.arange(3, 13))) @ q.T
    result = eig(a)
    assert_stable(a, *result)
    assert result.certificate.certified[result.eigenvalues.real > 2].tolist() == [True] * 10
    assert_true(result.certificate, a, vectors=False)


@pytest.mark.parametrize("values", [[1, 1, 1, 2, 2, 3], [0] * 12 + [1j] * 7 + [5], [-1, 1] * 20])
def test_semisimple_clusters(eig, values):
    a = hidden(np.random.default_rng(2), np.diag(values))
    result = eig(a, method="homotopy")
    certificate = result.certificate
    assert_stable(a, *result)
    assert np.linalg.cond(result.eigenvectors) < 1e4
    assert sorted(np.bincount(certificate.cluster)) == sorted(map(values.count, set(values)))
    assert certificate.eigenvalue_radius.max() <= 1e-12 * np.linalg.norm(a)
    assert certificate.basis_radius.max() < 1e-10
    assert_true(certificate, a, vectors=len(a) <= 20)


def _laplacian(m):
    line = 2 * np.eye(m) - np.eye(m, k=1) - np.eye(m, k=-1)
    return np.kron(line, np.eye(m)) + np.kron(np.eye(m), line)


def _frank(n):
    return np.triu(n - np.maximum.outer(np.arange(n), np.arange(n)), -1).astype(float)


def _kahan(n):
    rows = np.sin(1.2) ** np.arange(n)[:, None]
    return rows * (np.eye(n) - np.cos(1.2) * np.triu(np.ones((n, n)), 1))


def _markov(n):
    weights = abs(gaussian(np.random.default_rng(3), n)) ** 4
    return weights / weights.sum(axis=1, keepdims=True)


# Each with the least number of pairs that must be certified.
CLASSICS = {
    "wilkinson": (np.diag(abs(np.arange(-10.0, 11))) + np.eye(21, k=1) + np.eye(21, k=-1), 19),
    "frank": (_frank(12), 12),
    "large frank": (_frank(40), 15),
    "grcar": (sum(np.eye(40, k=k) for k in range(4)) - np.eye(40, k=-1), 40),
    "kahan": (_kahan(25), 25),
    "companion": (scipy.linalg.companion(np.poly(np.arange(1, 11))), 10),
    "cyclic shift": (np.roll(np.eye(64), 1, axis=0), 64),
    "hadamard": (scipy.linalg.hadamard(16).astype(float), 0),
    "hilbert": (scipy.linalg.hilbert(12), 11),
    "dft": (scipy.linalg.dft(12), 0),
    "laplacian": (_laplacian(6), 6),
    "markov": (_markov(20), 20),
    "identity": (np.eye(9), 0),
    "zero": (np.zeros((9, 9)), 0),
}


@pytest.mark.parametrize("name", CLASSICS)
def test_classics(eig, name):
    a, least = CLASSICS[name]
    result = eig(a, method="auto" if name == "large frank" else "homotopy")
    assert_stable(a, *result)
    assert_conventions(*result, real=np.isrealobj(a))
    assert_true(result.certificate, a, vectors=len(a) <= 16)
    assert result.certificate.certified.sum() >= least
    if np.allclose(a @ a.conj().T, a.conj().T @ a):
        assert np.linalg.cond(result.eigenvectors) < 100
        assert result.certificate.eigenvalue_radius.max() <= 1e-12 * np.linalg.norm(a)


@pytest.mark.parametrize("name", ["rotated jordan", "frank"])
def test_the_spectrum_is_stable_as_a_set_without_a_certificate(eig, name):
    q = unitary(np.random.default_rng(4), 100)
    a = _frank(100) if name == "frank" else q @ jordan(100) @ q.T
    assert_stable(a, *eig(a, certify=False))
    assert_stable(a, eig(a, right=False))


@pytest.mark.parametrize("family", FAMILIES)
def test_only_ill_conditioned_matrices_need_the_rescue(eig, family):
    for seed, n in enumerate([9, 24, 45]):
        a = family(np.random.default_rng(seed), n, seed == 1)
        result = eig(a, certify=False)
        assert_stable(a, *result)
        assert_conventions(*result, real=np.isrealobj(a))
        if (theirs := np.linalg.cond(np.linalg.eig(a)[1])) < 1e6:
            assert not result.info.rescued
            assert np.linalg.cond(result.eigenvectors) <= 1e3 * theirs


def test_a_newton_step_beside_defective_clusters_keeps_the_residual_small(eig):
    """The inverse of this eigenbasis is too rough for the step of the one simple pair."""
    a = np.array(
        [
            [2.0, 0, 0, -1, -3, 0, 0, 1],
            [-2, -1, 0, 0, 2, 1, 0, -2],
            [-2, 0, -1, 1, 2, 0, 0, -1],
            [-2, 1, 0, 0, 2, 0, 0, 1],
            [3, 0, 0, -1, -4, 0, 0, 1],
            [-3, -1, 1, 0, 3, 1, 1, -1],
            [2, 0, 1, -1, -2, 0, 0, 3],
            [0, 0, 0, 0, 0, 0, 0, 1],
        ]
    )
    assert_stable(a, *eig(a))
