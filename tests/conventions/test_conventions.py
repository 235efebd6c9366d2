"""What homotopy_eig.numpy and homotopy_eig.scipy promise beyond the libraries' own tests."""

import copy
import inspect
import pickle

import numpy as np
import pytest
import scipy.linalg

import homotopy_eig.numpy as like_numpy
import homotopy_eig.scipy as like_scipy
from checks import assert_true

NAMES = "eig", "eigvals", "eigh", "eigvalsh"
LIBRARIES = pytest.mark.parametrize(
    ("ours", "theirs"),
    [(like_numpy, np.linalg), (like_scipy, scipy.linalg)],
    ids=["numpy", "scipy"],
)


@LIBRARIES
@pytest.mark.parametrize("name", NAMES)
def test_signatures(ours, theirs, name):
    found, expected = (
        [
            (p.name, p.kind, p.default)
            for p in inspect.signature(getattr(x, name)).parameters.values()
        ]
        for x in (ours, theirs)
    )
    assert found[:-1] == expected


@LIBRARIES
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("dtype", "bhilfdFD")
@pytest.mark.parametrize("entries", [[[2, 1], [1, 3]], [[0, -1], [1, 0]]])
def test_types(ours, theirs, name, dtype, entries):
    found, expected = (getattr(x, name)(np.array(entries, dtype)) for x in (ours, theirs))
    assert isinstance(found, type(expected))
    assert [x.dtype for x in found] == [x.dtype for x in expected]


@LIBRARIES
@pytest.mark.parametrize("name", ["eig", "eigvals"])
@pytest.mark.parametrize("a", [[1.0, 2.0], [[1.0, 2.0]], [[1, np.nan], [0, 1]], [[np.inf]]])
def test_exceptions(ours, theirs, name, a):
    with pytest.raises(ValueError) as expected:  # noqa: PT011
        getattr(theirs, name)(np.array(a))  # for a list, SciPy 1.18 fails to word its error
    with pytest.raises(expected.type):
        getattr(ours, name)(a)


def outline(function, *arguments, **keywords):
    """The types and shapes of the result, or the type of the error."""
    try:
        result = function(*arguments, **keywords)
    except (TypeError, ValueError) as error:
        return type(error)
    return [(x.dtype, x.shape) for x in ([result] if isinstance(result, np.ndarray) else result)]


@LIBRARIES
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("dtype", "lfD")
@pytest.mark.parametrize("shape", [(0, 0), (0, 3, 3), (2, 0, 1, 1), (0, 0, 0)], ids=str)
def test_empty_input(ours, theirs, name, dtype, shape):
    a = np.zeros(shape, dtype)
    assert outline(getattr(ours, name), a) == outline(getattr(theirs, name), a)


EMPTY, SQUARE = np.zeros((0, 2, 2)), np.array([[2.0, 1], [1, 7]])
SCIPY_CALLS = [
    ("eig", (SQUARE, EMPTY), {"left": True, "homogeneous_eigvals": True}),
    ("eigvals", (EMPTY, SQUARE), {}),
    ("eigvals", (SQUARE, None, False, False, True), {}),
    ("eigvals", (SQUARE, None, False, False, True, True), {}),
    ("eigvals", (SQUARE,), {"overwrite_b": True}),
    ("eigh", (SQUARE, EMPTY), {}),
    ("eigh", (np.zeros((0, 0)),), {"subset_by_index": (0, 1)}),
    ("eigvalsh", (np.zeros((0, 0)),), {"subset_by_index": (0, 1)}),
]


@pytest.mark.parametrize(("name", "arguments", "keywords"), SCIPY_CALLS)
def test_arguments_mean_what_they_do_in_the_installed_scipy(name, arguments, keywords):
    found = outline(getattr(like_scipy, name), *arguments, **keywords)
    assert found == outline(getattr(scipy.linalg, name), *copy.deepcopy(arguments), **keywords)


@pytest.mark.parametrize("module", [like_numpy, like_scipy])
@pytest.mark.parametrize("name", ["eig", "eigh"])
def test_tuples_carry_the_certificate(module, name, backend):
    a = np.array([[2.0, 1.0], [1.0, 7.0]])
    result = pickle.loads(pickle.dumps(getattr(module, name)(a, rtol=1e-15, backend=backend)))
    assert result.info.backend == backend
    assert np.array_equal(result.certificate.eigenvalues, result[0])
    assert np.array_equal(result.certificate.basis, result[1])
    assert_true(result.certificate, a)
    assert getattr(module, name)(a, certify=False).certificate is None


def test_left_and_right_vectors_point_the_same_way():
    a = np.random.default_rng(0).standard_normal((50, 5, 5))
    w, vl, vr = like_scipy.eig(a, left=True)
    assert ((vl * vr).sum(axis=-2).real[w.imag == 0] > 0).all()
    assert np.allclose(a.swapaxes(1, 2) @ vl, vl * w.conj()[:, None])


@pytest.mark.parametrize("module", [like_numpy, like_scipy])
@pytest.mark.parametrize("dtype", "fd")
@pytest.mark.parametrize("name", ["eig", "eigh"])
def test_signs_do_not_jump_where_entries_tie(module, dtype, name):
    a = np.array([[[9, 0, 0], [0, tilt, 1], [0, 1, 0]] for tilt in (-1e-3, 1e-3)], dtype)
    w, v = result = getattr(module, name)(a[:, 1:, 1:])
    assert np.allclose(v * np.sqrt(2), np.stack([w**0, w], axis=1), atol=2e-3)
    assert np.array_equal(result.certificate.basis, v)
    v = getattr(module, name)(a)[1]  # a first entry of 0 decides nothing
    assert np.array_equal(v.max(axis=1), abs(v).max(axis=1))


def test_a_pencil_has_the_same_values_with_and_without_vectors():
    a, b = np.random.default_rng(0).standard_normal((2, 6, 6))
    w = like_scipy.eig(a, b)[0]
    assert np.array_equal(like_scipy.eigvals(a, b), w)
    assert np.array_equal(like_scipy.eig(a, b, right=False), w)


def test_a_singular_pencil_has_unit_vectors():
    w, *vectors = like_scipy.eig([[3, 6], [3, 6]], [[1, 2], [1, 2]], left=True)
    assert np.allclose(w, [3, np.nan], equal_nan=True)
    assert np.allclose(np.linalg.norm(vectors, axis=1), 1)


def test_scipy_checks_the_triangle_that_it_does_not_read():
    a = [[1, np.nan], [0, 2]]
    with pytest.raises(ValueError, match="infs or NaNs"):
        like_scipy.eigh(a)
    assert like_scipy.eigvalsh(a, check_finite=False).tolist() == [1, 2]
    assert like_numpy.eigvalsh(a).tolist() == [1, 2]


@pytest.mark.parametrize("p", [[], [0, 0], [3], [2, 0, 0], [0, 1, -3, 2, 0], [1, 0, 1], [1, 2j]])
@pytest.mark.parametrize("dtype", [None, np.complex64])
@pytest.mark.parametrize("rtol", [None, 1e-6])
def test_roots(p, dtype, rtol):
    found, expected = like_numpy.roots(np.array(p, dtype), rtol=rtol), np.roots(np.array(p, dtype))
    assert (found.dtype, found.shape) == (expected.dtype, expected.shape)
    assert np.allclose(np.poly(found), np.poly(expected), atol=1e-5)


@pytest.mark.parametrize("dtype", "bfdO")
def test_real_roots_have_a_real_type(dtype):
    p = np.array([1, -3, 2], dtype)
    assert outline(like_numpy.roots, p) == outline(np.roots, p)
    assert like_numpy.roots(p).dtype.kind == "f"


def test_roots_to_the_last_digit():
    found = like_numpy.roots(3 * np.poly(np.arange(1, 16)), rtol=1e-15)
    assert np.sort(found.real) == pytest.approx(np.arange(1, 16), rel=1e-15, abs=0)


@pytest.mark.parametrize("module", [like_numpy, like_scipy], ids=["numpy", "scipy"])
@pytest.mark.parametrize("lead", [(), (2,)])
def test_a_double_pole_has_vectors_that_span_its_subspace(module, backend, lead):
    """The Hamiltonian of a double integrator with Q = diag(1, 2), whose X is [[2, 1], [1, 2]]."""
    h = np.array([[0, 1, 0, 0], [0, 0, 0, -1], [-1, 0, 0, 0], [0, -2, -1, 0]])
    result = module.eig(np.broadcast_to(h, (*lead, 4, 4)), backend=backend)
    w, v, radius = (x[(0,) * len(lead)] for x in (*result, result.certificate.eigenvalue_radius))
    stable = v[:, w.real < 0]
    assert abs(stable[2:] @ np.linalg.inv(stable[:2]) - [[2, 1], [1, 2]]).max() < 1e-6
    assert (abs(w - np.sign(w.real)) <= radius).all()
    assert radius.max() < 1.1e-6
