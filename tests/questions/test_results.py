"""What a result shows and answers, and the order of the modules that stand in for others."""

import pickle
import re
from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg

import homotopy_eig.numpy as our_numpy
import homotopy_eig.scipy as our_scipy
from checks import assert_true
from families import jordan
from homotopy_eig import HalfPlane, certify, homotopy_eig, homotopy_eigh, homotopy_polyeig
from homotopy_eig._arrays import to_host

A = np.random.default_rng(0).standard_normal((5, 5))


def lapacks_condition(a, w):
    values, left, right = scipy.linalg.eig(a, left=True)
    return (1 / abs((left.conj() * right).sum(axis=0)))[abs(values[:, None] - w).argmin(axis=0)]


def test_eigenvalue_condition(eig):
    b = np.eye(5) + A.T / 8
    for result, a in (eig(A), A), (eig(A, b), np.linalg.solve(b, A)), (eig(A.astype("f")), A):
        found = result.certificate.eigenvalue_condition
        assert np.allclose(found, lapacks_condition(a, result.eigenvalues), rtol=1e-4)
    stack = [scipy.linalg.block_diag(jordan(2, 1), 2), [[1, 1e8, 0], [0, 2, 0], [0, 0, 5]]]
    found = eig(stack).certificate.eigenvalue_condition
    assert np.allclose(found, [[np.inf, np.inf, 1], [1e8, 1e8, 1]])


def test_eigenvalue_condition_of_other_results():
    def condition(result):
        return result.certificate.eigenvalue_condition

    h, m = A + A.T, np.diag(np.arange(1.0, 6))
    assert np.allclose(condition(homotopy_eigh(h)), 1)
    assert condition(homotopy_eigh(h, subset_by_index=(0, 1))).tolist() == [1, 1]
    assert np.isnan(condition(homotopy_eigh(h, m, subset_by_index=(0, 1)))).all()
    assert np.isnan(condition(homotopy_polyeig(h, A, m))).all()
    assert condition(homotopy_eig(np.zeros((0, 3, 3)))).shape == (0, 3)


@pytest.mark.parametrize("library", ["array_api_strict", "dask.array"])
def test_eigenvalue_condition_in_other_libraries(library):
    a = pytest.importorskip(library).asarray(A)
    found = homotopy_eig(a).certificate.eigenvalue_condition
    assert type(found) is type(a)
    assert np.allclose(to_host(found), homotopy_eig(A).certificate.eigenvalue_condition)


@pytest.mark.parametrize("radius", [0, 1e-7, 0.1, 30])
@pytest.mark.parametrize("scale", [1, 1e-300, 1e40])
def test_a_printed_disc_holds_the_proved_one(scale, radius):
    a = scale * (A + A.T)
    proof = certify(a, *np.linalg.eigh(a), radius=radius * scale)
    rows = re.findall(r"\] +(\S+) +\+/- (\S+)", repr(proof))
    for (centre, reach), w, r in zip(rows, proof.eigenvalues, proof.eigenvalue_radius, strict=True):
        assert abs(Fraction(centre) - Fraction(w.real)) + Fraction(r) <= Fraction(reach)
        assert float(reach) <= 1.7 * r + 2.0**-52 * abs(w)


def test_reprs_tell_the_kinds_apart():
    a = scipy.linalg.block_diag(np.eye(2), [[0, 2], [1, 0]])
    result = homotopy_eig(a)
    for text in repr(result), result._repr_html_(), result.certificate._repr_html_():
        assert "2 certified, 2 in tight clusters" in text
        assert "-1.41421356237309" in text
    assert "3 in wide discs" in repr(certify(a, *result, radius=0.1))
    assert "1 certified, 1 infinite" in repr(homotopy_eig(np.eye(2), np.diag([1, 0])))
    assert "-1.4142136" in repr(homotopy_eig(a, certify=False))
    assert len(repr(homotopy_eig(np.array([A] * 9))).splitlines()) == 8


def test_a_result_counts():
    a = np.diag([-1.0, -2, 3])
    for result in homotopy_eig(a), our_numpy.eig(a), our_scipy.eig(a):
        assert result.count(HalfPlane()) == (2, 2)
        with pytest.raises(TypeError, match="Disc or a HalfPlane"):
            result.count("left")
    with pytest.raises(ValueError, match="certify=False"):
        homotopy_eig(a, certify=False).count(HalfPlane())


def values_of_each_function(a):
    yield from (our_numpy.eig(a)[0], our_numpy.eigvals(a), our_scipy.eigvals(a))
    yield our_scipy.eig(a, left=True, homogeneous_eigvals=True)[0][..., 0, :]
    yield our_scipy.eigvals(a, np.eye(a.shape[-1]))


def test_a_dominant_value_comes_first():
    stack = np.random.default_rng(1).standard_normal((12, 6, 6))
    for a in stack, stack.astype("f"), *stack[:5]:
        for w in values_of_each_function(a):
            assert (abs(w).argmax(axis=-1) == 0).all()
            upper = np.flatnonzero(w.imag > 0)
            assert (w.ravel()[upper + 1] == w.ravel()[upper].conj()).all()
    for n in range(2, 9):  # all roots of unity tie
        assert np.allclose([w[0] for w in values_of_each_function(np.roll(np.eye(n), 1, 0))], 1)


def test_a_triangular_matrix_keeps_its_order():
    upper = np.triu(np.ones((3, 3)), 1) + np.diag([1, 9, 5])
    for a in upper, upper.T, np.diag([1, 9, 5]), np.array([upper, upper.T]):
        for w in values_of_each_function(a):
            assert np.allclose(w, [1, 9, 5])


def test_the_certificate_and_the_vectors_follow_the_order():
    a = scipy.linalg.block_diag(jordan(2, 1), [[0, 7], [-6, 1]], 2)
    w, left, right = result = our_scipy.eig(a, left=True)
    assert np.allclose(a @ right, right * w)
    for proof in result.certificate, pickle.loads(pickle.dumps(result)).certificate:
        assert np.array_equal(proof.eigenvalues, w)
        assert proof.cluster.tolist() == [0, 1, 2, 2, 3]
        assert np.array_equal(proof.basis[:, :2], right[:, :2])
    assert_true(result.certificate, a, left=left)
