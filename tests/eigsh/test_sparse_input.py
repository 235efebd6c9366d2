"""The kinds of input that the sparse functions take, and what they say where they cannot go on."""

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.linalg import LinAlgError
from scipy.sparse.linalg import aslinearoperator

from eigsh import models
from eigsh.models import assert_holds
from homotopy_eig import AccuracyWarning, certify, homotopy_eig, homotopy_eigh, homotopy_eigsh
from homotopy_eig._sparse import factors, inertia

A, _, SPECTRUM = models.rings(40)
LOWEST = {"k": 3, "which": "SA"}
FORMS = {
    **{name: lambda a, name=name: a.asformat(name) for name in ("bsr", "csc", "dia", "dok", "lil")},
    **{name: lambda a, name=name: a.astype(name) for name in ("int8", "int64", "f", "F", "g")},
    "matrix": sp.coo_matrix,
    "dense": lambda a: a.toarray(),
    "lists": lambda a: a.toarray().tolist(),
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_every_form_is_the_same_matrix(form):
    assert_holds(homotopy_eigsh(form(A), **LOWEST).certificate, SPECTRUM, range(3))


def test_the_input_is_not_changed():
    a = sp.csr_array(([4.0, 0, 2, 2], [1, 0, 0, 0], [0, 2, 4]), shape=(2, 2))
    np.testing.assert_allclose(homotopy_eigsh(a, 2).eigenvalues, [-4, 4])
    assert (a.data.tolist(), a.indices.tolist()) == ([4, 0, 2, 2], [1, 0, 0, 0])


def test_triangles_that_differ_by_rounding_give_the_hermitian_part():
    skew = 2.0**-50 * (sp.eye_array(40, k=1) - sp.eye_array(40, k=-1))
    assert_holds(homotopy_eigsh(A + skew, **LOWEST).certificate, SPECTRUM, range(3))


def test_scipys_other_keywords():
    keywords = {"v0": np.ones(40), "ncv": 15, "maxiter": 300, "tol": 1e-3, "OPinv": A, "rng": 5}
    w = homotopy_eigsh(A, 3, sigma=0, return_eigenvectors=False, **keywords)
    np.testing.assert_allclose(w, SPECTRUM[:3].astype(float), atol=1e-15)


REFUSED = {
    "not Hermitian.*homotopy_eig": (ValueError, sp.triu(A), {}),
    r"a\[0, 0\] is not the conjugate": (ValueError, A * 1j, {}),
    "LinearOperator": (TypeError, aslinearoperator(A), {}),
    "square": (ValueError, A[:3], {}),
    "infs or NaNs": (ValueError, A * np.nan, {}),
    "M has order 3": (ValueError, A, {"M": np.eye(3)}),
    "positive definite": (LinAlgError, A, {"M": A - 1.5 * sp.eye_array(40)}),
    "too near a singular": (LinAlgError, A, {"M": A}),
    "is zero": (ValueError, A, {"M": 0 * A}),
    "neither mass nor stiffness": (LinAlgError, np.diag([1, 0]), {"k": 1, "M": np.diag([1, 0])}),
    "only 40 are finite": (ValueError, A, {"k": 41}),
    "k must be positive": (ValueError, A, {"k": 0}),
    "k must be an integer": (TypeError, A, {"k": 2.5}),
    "which must be": (ValueError, A, {"which": "LR"}),
    "sigma must be a real": (ValueError, A, {"sigma": 1j}),
    "not 0": (ValueError, A, {"sigma": 0, "mode": "cayley"}),
    "lower end first": (ValueError, A, {"interval": (2, 1)}),
    "place of sigma": (ValueError, A, {"interval": (1, 2), "sigma": 1}),
    "v0 must have 40": (ValueError, A, {"v0": [1, 2]}),
    "beyond the range": (ValueError, np.full((2, 2), 1e308), {"k": 1}),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_an_error_names_its_cause(cause):
    error, a, keywords = REFUSED[cause]
    with pytest.raises(error, match=cause):
        homotopy_eigsh(a, **keywords)


def test_certify_refuses_what_it_cannot_prove():
    with pytest.raises(ValueError, match="takes no radius"):
        certify(A, [0], np.ones((40, 1)), radius=0.1)
    with pytest.raises(ValueError, match=r"\(40, k\)"):
        certify(A, [0], np.ones(40))


@pytest.mark.parametrize("solve", [homotopy_eig, homotopy_eigh])
def test_the_dense_functions_name_the_sparse_one(solve):
    with pytest.raises(ValueError, match="homotopy_eigsh"):
        solve(A)


@pytest.mark.parametrize("asked", [LOWEST, {"interval": (-1, 0.05)}], ids=["k", "interval"])
def test_values_keep_their_radii_where_the_count_does_not_fit(monkeypatch, asked):
    def too_large(*arguments, **keywords):
        raise MemoryError

    a, _, spectrum = models.lattice(12, 9)
    a, spectrum = a + 3.5 * sp.eye_array(108), spectrum + 3.5
    monkeypatch.setattr(inertia, "factor", too_large)
    with pytest.warns(AccuracyWarning, match="not proved complete.*memory"):
        result = homotopy_eigsh(a, **asked)
    proof = result.certificate
    assert result.info.stopped == "memory"
    assert proof.indices.tolist() == [-1] * 3
    assert not proof.certified.any()
    assert (abs(result.eigenvalues - spectrum[:3]) <= proof.eigenvalue_radius).all()
    assert (proof.eigenvalue_radius < 1e-12).all()


def test_an_end_of_the_spectrum_needs_no_factors(monkeypatch):
    a, _, spectrum = models.lattice(12, 9)
    monkeypatch.setattr(factors, "_ALWAYS_FITS", 0)
    monkeypatch.setattr(factors, "_MOST_ENTRIES", 0)
    with pytest.warns(AccuracyWarning, match="memory"):
        w, _ = homotopy_eigsh(a, **LOWEST)
    np.testing.assert_allclose(w, spectrum[:3].astype(float))
    with pytest.raises(MemoryError, match="sparse factors"):
        homotopy_eigsh(a, sigma=0)


def test_a_search_that_does_not_fit_is_refused_at_once(monkeypatch):
    monkeypatch.setattr(factors, "available_memory", lambda: 2**27)
    with pytest.raises(MemoryError, match="a search for 2003 eigenvectors"):
        homotopy_eigsh(sp.eye_array(10000), 2000)


def test_constraints_give_values_but_no_proof():
    c = sp.eye_array(1, 41)
    k = sp.block_array([[models.band(41, -1, 2, -1), c.T], [c, None]])
    with pytest.warns(AccuracyWarning, match="singular on the rows without mass"):
        result = homotopy_eigsh(k, 3, sp.diags_array(np.r_[np.ones(41), 0]), 0)
    np.testing.assert_allclose(result.eigenvalues, 4 * np.sin(np.pi * np.arange(1, 4) / 82) ** 2)
    assert result.certificate.indices.tolist() == [-1] * 3
