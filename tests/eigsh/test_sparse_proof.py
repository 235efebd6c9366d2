"""The sparse bounds against exact arithmetic, and `certify` on pairs from elsewhere."""

from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp
import scipy.sparse.linalg
from flint import acb
from hypothesis import given, settings
from hypothesis import strategies as st

from eigsh import models
from eigsh.models import assert_holds
from homotopy_eig import AccuracyWarning, certify, homotopy_eigsh
from homotopy_eig._sparse.hermitian import as_hermitian
from homotopy_eig._sparse.inertia import Bound, count_negative
from modes import FLUSH, floating_point_mode
from truth import BITS, Truth, precision

TRUTHS_ERROR = 2.0 ** (100 - BITS)  # it shows where a cluster is the whole space
UPWARD = 0x4000


def random_pencil(rng, n, is_complex, kind):
    def hermitian():
        x = rng.integers(-9, 10, (n, n)) * (rng.random((n, n)) < 0.3) / 8
        x = x * 1j ** rng.integers(4, size=(n, n)) if is_complex else x
        return x + x.conj().T

    k, m = hermitian() / 3, None
    if kind == "massless":
        k += np.diag(rng.uniform(-3, 3, n))
        m = np.diag(np.r_[1, rng.integers(0, 3, n - 1)] / 3)
    elif kind == "mass":
        m = (root := hermitian()) @ root + np.eye(n) / 2.0 ** rng.integers(20)
    if m is not None:
        units = np.outer(*[2.0 ** rng.integers(-4, 5, n)] * 2)
        k, m = k * units, m * units
    return k, m


def assert_true(proof, k, m):
    """Every claim of the certificate."""
    with precision(k, m):
        truth = Truth(k, m)
        finite = [j for j, z in enumerate(truth.values) if z is not None]
        finite.sort(key=lambda j: truth.values[j].real.mid())
        for j, index in enumerate(proof.indices):
            centre, radius = acb(complex(proof.eigenvalues[j])), float(proof.eigenvalue_radius[j])
            held = [i for i in finite if not abs(truth.values[i] - centre) > radius]
            assert held if index < 0 else finite[index] in held
            if proof.certified[j]:
                assert len(held) == 1
                (distance,) = truth.distances(held, proof.basis[:, [j]])
                assert not distance > float(proof.eigenvector_radius[j])
        for label in set(proof.cluster[np.isfinite(proof.basis_radius)]):
            members = proof.cluster == label
            own = [finite[index] for index in proof.indices[members]]
            distances = truth.distances(own, proof.basis[:, members])
            assert not any(
                x - TRUTHS_ERROR > float(r)
                for x, r in zip(distances, proof.basis_radius[members], strict=True)
            )


@settings(max_examples=40)
@given(
    st.integers(0, 2**32),
    st.integers(1, 7),
    st.booleans(),
    st.sampled_from(["plain", "mass", "massless"]),
    st.sampled_from([1e-12, 1e-6, 1e-2]),
)
def test_every_claim_is_true_of_found_and_of_spoiled_pairs(seed, n, is_complex, kind, noise):
    rng = np.random.default_rng(seed)
    k, m = random_pencil(rng, n, is_complex, kind)
    finite = n if m is None else np.count_nonzero(m.diagonal())
    count, which = rng.integers(1, finite + 1), rng.choice(["LM", "SM", "LA", "SA", "BE"])
    w, v = result = homotopy_eigsh(sp.csr_array(k), count, m, which=str(which))
    assert (result.certificate.indices >= 0).all()
    assert_true(result.certificate, k, m)
    w = w + noise * rng.standard_normal(count) * (1 + 1j * is_complex if is_complex else 1)
    v = (v + noise * rng.standard_normal(v.shape)) * 10.0 ** rng.integers(-9, 9, count)
    assert_true(certify(sp.csr_array(k), w, v, m), k, m)


@pytest.mark.parametrize("offset", [1e-3, 1e-8, 1e-13, 1e-16, 0])
def test_a_count_beside_an_eigenvalue_is_never_false(offset):
    a, _, spectrum = models.lattice(7, 7)
    a = as_hermitian(a, "a")
    for value in spectrum[[0, 10, 24, 40]]:
        for point in float(value) - offset, float(value) + offset:
            most, least = (count_negative(a.shifted(point), bound, offset / 8) for bound in Bound)
            below, upto = (sum(x - point < tie for x in spectrum) for tie in (-1e-40, 1e-40))
            assert most is None or most >= upto
            assert least is None or least <= below
            assert offset < 1e-3 or least == below == most


@pytest.mark.parametrize("removed", range(7))
def test_the_proof_notices_a_pair_that_is_taken_out(removed):
    k, m, spectrum = models.membrane(13, 10)
    w, v = scipy.sparse.linalg.eigsh(k.tocsc(), 7, m.tocsc(), sigma=0, v0=np.arange(130.0) ** 2)
    kept = np.delete(np.argsort(w), removed)[::-1]
    proof = certify(k, w[kept], v[:, kept], m)
    assert_holds(proof, spectrum, np.delete(range(7), removed)[::-1])
    assert proof.certified.all()
    assert (proof.eigenvector_radius < 1e-9).all()


@pytest.mark.parametrize(
    ("make", "given"),
    [(lambda: models.rings(30), [0, 1, 3, 4]), (lambda: models.lattice(9, 9), [38, 39])],
    ids=["a double", "zero modes"],
)
def test_a_part_of_a_multiple_eigenvalue_is_placed_but_not_certified(make, given):
    a, _, spectrum = make()
    w, v = scipy.linalg.eigh(a.toarray())
    proof = certify(a, w[given], v[:, given])
    assert_holds(proof, spectrum)
    assert (proof.eigenvalue_radius < 1e-9).all()
    assert not proof.certified[1]
    assert proof.basis_radius[1] == np.inf


def test_a_spoiled_or_repeated_pair_leaves_the_others_their_proof():
    a, _, _ = models.diagonal(range(40))
    v = np.eye(40)[:, [2, 5, 5, 9, 11, 12]]
    v[:, 3], v[:, 5] = 1, 0
    proof = certify(a, [2, 5, 5, 9, 11, 12], v)
    assert proof.indices.tolist() == [2, -1, -1, -1, 11, -1]
    assert proof.certified.tolist() == [True, False, False, False, True, False]


def test_a_thread_that_flushes_to_zero_gets_true_radii():
    a = sp.diags_array([1e-310, 1e-305])
    with floating_point_mode(FLUSH):
        proof = certify(a, [0, 1e-305], np.eye(2))
    assert proof.indices.tolist() == [0, 1]
    assert 1e-310 <= proof.eigenvalue_radius[0] < 1e-306


def test_nothing_is_proved_under_another_rounding_mode():
    a = models.rings(30)[0]
    with floating_point_mode(UPWARD), pytest.warns(AccuracyWarning, match="round to nearest"):
        proof = homotopy_eigsh(a, 3).certificate
    assert proof.indices.tolist() == [-1] * 3
    assert np.isinf(proof.eigenvalue_radius).all()


def test_no_pairs_give_an_empty_certificate():
    assert certify(sp.eye_array(3), np.zeros(0), np.zeros((3, 0))).indices.shape == (0,)


@pytest.mark.parametrize(
    "entries",
    [np.array([1e16, 1, -1e16]), np.array([2**62 + 1, -(2**62)]), np.int8([100, 100]),
     np.float32([1, 2**-30]), np.array([5e-324, 5e-324])],
    ids=lambda x: x.dtype.name,
)  # fmt: skip
def test_repeated_entries_count_by_their_exact_sum(entries):
    a = sp.coo_array((entries, np.zeros((2, len(entries)), int)), shape=(1, 1))
    total = sum(map(Fraction, entries.tolist()))
    proof = certify(a, [float(a.astype(float).sum())], [[1]])
    assert abs(total - Fraction(proof.eigenvalues[0])) <= proof.eigenvalue_radius[0] < np.inf


def test_certify_takes_real_pairs_of_a_complex_pencil():
    a, _, _ = models.diagonal([1, 2, 3])
    m = sp.csr_array([[2, 1j, 0], [-1j, 2, 0], [0, 0, 1]])
    proof = certify(a, [3.0], np.eye(3)[:, 2:], m)
    assert proof.indices.tolist() == [2]
    assert proof.eigenvalue_radius[0] < 1e-14


def test_certify_gives_no_index_twice():
    a, _, w = models.diagonal([0.5, 1, 1.01, 1.1, 1.1, 1.1, 3])
    v = np.eye(7)[:, [2, 3]]
    v[6, 1] = 0.02
    assert certify(a, w[[2, 3]], v).indices.tolist() == [2, -1]
