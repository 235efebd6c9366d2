"""Gradients of symmetric functions at multiple eigenvalues, against those of tr f(A)."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from homotopy_eig import homotopy_eig, homotopy_eigh, homotopy_eigvals, homotopy_eigvalsh

pytestmark = pytest.mark.filterwarnings("ignore:`torch.jit.script")

RNG = np.random.default_rng(0)
Q = np.linalg.qr(RNG.standard_normal((5, 5)))[0]
X = np.eye(5) + 0.3 * RNG.standard_normal((5, 5))
ROTATIONS = np.kron(np.eye(2), [[1.0, 2], [-2, 1]])
SEMISIMPLE = {
    "identity": np.eye(3),
    "zero": np.zeros((2, 2)),
    "rounded identity": Q @ Q.T,
    "symmetric": (Q * [2, 2, 2, -1, -1]) @ Q.T,
    "rank two": (X * [0, 0, 0, 1, 3]) @ np.linalg.inv(X),
    "triangular": np.array([[5.0, 1, 2], [0, 1, 0], [0, 0, 1]]),
    "conjugate pairs": X[:4, :4] @ ROTATIONS @ np.linalg.inv(X[:4, :4]),
    "stack": np.stack([np.eye(5), X, np.ones((5, 5))]),
}


@pytest.fixture(params=["torch", "jax"])
def gradient(request):
    """NaN stands for a refusal."""
    library = request.getfixturevalue(request.param)

    def of_torch(loss, a):
        try:
            return library.func.grad(loss)(library.tensor(a)).numpy()
        except library.linalg.LinAlgError:
            return np.full(a.shape, np.nan)

    def of_jax(loss, a):
        return library.jit(library.grad(loss))(a)  # without jit, each operation is compiled apart

    return of_torch if request.param == "torch" else of_jax


@pytest.mark.parametrize("name", SEMISIMPLE)
def test_symmetric_functions_have_their_gradients(gradient, name):
    a = SEMISIMPLE[name]
    shifted = (a - np.eye(a.shape[-1])).swapaxes(-1, -2)
    found = gradient(lambda x: ((homotopy_eigvals(x) - 1) ** 3).sum().real, a)
    assert_allclose(found, 3 * shifted @ shifted, atol=1e-11)
    found = gradient(lambda x: ((homotopy_eigvals(x) - 1) ** 2).sum().real, a)
    assert_allclose(found, 2 * shifted, atol=1e-11)


@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_roots_of_the_identity_and_a_determinant(gradient, dtype):
    found = gradient(lambda x: (homotopy_eigvals(x) ** 0.5).sum().real, np.eye(3, dtype=dtype))
    assert_allclose(found, np.eye(3) / 2, atol=1e-6)
    a = SEMISIMPLE["symmetric"].astype(dtype)
    found = gradient(lambda x: homotopy_eigvals(x).prod().real, a)
    assert_allclose(found, 8 * np.linalg.inv(a), atol=1e-4)


def test_a_pencil(gradient):
    found = gradient(lambda x: homotopy_eigvals(x, X).sum().real, X @ SEMISIMPLE["symmetric"])
    assert_allclose(found, np.linalg.inv(X).T, atol=1e-11)


@pytest.mark.parametrize("scale", [2.0**-30, 1, 2.0**30])
def test_what_has_no_gradient_is_refused(gradient, scale):
    a = scale * (Q @ Q.T)
    assert np.isnan(gradient(lambda x: homotopy_eigvals(x)[0].real, a)).any()
    assert np.isnan(gradient(lambda x: homotopy_eig(x)[1].sum().real, a)).any()
    for jordan in np.eye(5) + np.eye(5, k=4), np.array([[3.0, 1], [-1, 1]]):
        assert np.isnan(gradient(lambda x: abs(homotopy_eigvals(x)).sum(), scale * jordan)).any()


@pytest.fixture(params=["torch", "jax"])
def forward(request):
    library = request.getfixturevalue(request.param)
    if request.param == "torch":
        return lambda loss, a: library.func.jacfwd(loss)(library.tensor(a)).numpy()
    return lambda loss, a: library.jit(library.jacfwd(loss))(a)


@pytest.mark.parametrize("name", ["identity", "rank two", "conjugate pairs", "stack"])
def test_symmetric_functions_in_forward_mode(forward, name):
    a = SEMISIMPLE[name]
    shifted = (a - 2 * np.eye(a.shape[-1])).swapaxes(-1, -2)
    found = forward(lambda x: ((homotopy_eigvals(x) - 2) ** 3).sum().real, a)
    assert_allclose(found, 3 * shifted @ shifted, atol=1e-11)


@pytest.mark.parametrize("b", [None, X @ X.T], ids=["matrix", "pencil"])
def test_a_hermitian_determinant_in_forward_mode(forward, b):
    a = SEMISIMPLE["symmetric"] if b is None else X @ SEMISIMPLE["symmetric"] @ X.T
    found = forward(lambda x: homotopy_eigvalsh((x + x.mT) / 2, b).prod(), a)
    assert_allclose(found, 8 * np.linalg.inv(a), atol=1e-11)


def test_forward_mode_has_nan_for_vectors_of_copies_and_defective_values(forward):
    assert np.isnan(forward(lambda x: homotopy_eigh(x)[1].sum(), np.eye(2))).all()
    assert np.isnan(forward(lambda x: homotopy_eigvals(x).sum().real, np.eye(2, k=1))).all()


@pytest.mark.parametrize("inner", ["jacfwd", "jacrev"])
@pytest.mark.parametrize("outer", ["jacfwd", "jacrev"])
@pytest.mark.parametrize("name", ["torch", "jax"])
def test_second_derivatives_are_right_or_refused(request, name, outer, inner):
    library = request.getfixturevalue(name)
    transforms = library.func if name == "torch" else library
    hessian = getattr(transforms, outer)(
        getattr(transforms, inner)(lambda x: ((homotopy_eigvals(x) - 1) ** 2).sum().real)
    )
    if name == "jax":
        hessian = library.jit(hessian)
    convert = library.tensor if name == "torch" else library.numpy.asarray
    expected = 2 * np.einsum("il,jk->ijkl", np.eye(2), np.eye(2))
    assert_allclose(hessian(convert(X[:2, :2])), expected, atol=1e-11)
    found = np.asarray(hessian(convert(np.eye(2))))
    assert all(np.isnan(found[index]).any() for index in np.ndindex(2, 2))
