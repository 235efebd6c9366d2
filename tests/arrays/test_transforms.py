"""The libraries' transforms give the right result, or refuse."""

import functools
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import homotopy_eig.numpy as like_numpy
import homotopy_eig.scipy as like_scipy
from homotopy_eig import (
    EigResult,
    HalfPlane,
    certify,
    homotopy_eig,
    homotopy_eigh,
    homotopy_eigvals,
    homotopy_polyeig,
    reference,
)
from homotopy_eig._result import to_parts

pytestmark = pytest.mark.filterwarnings("ignore:`torch.jit")

A, B = np.random.default_rng(0).standard_normal((2, 2, 3, 3))


def loss(a, b=None):
    w, u, v = homotopy_eig(a, b, left=True)
    return (w**3).sum().real + (u**3).sum().real + (v**3).sum().real


# Each has derivatives of its own. PyTorch cannot vectorise those of a loss in complex operations.
SOLVERS = {
    "pencil": lambda a, b: homotopy_eig(a, b, left=True),
    "hermitian": lambda a, b: homotopy_eigh(a, b, type=3),
    "polynomial": lambda a, b: homotopy_polyeig(a, np.eye(3), b),
}
DEFINITE = B[0] @ B[0].T + np.eye(3)


def real_loss(name):
    return lambda a, b: sum((x.real**3).sum() for x in SOLVERS[name](a, b))


@pytest.mark.parametrize("strategy", ["forward-mode", "reverse-mode"])
@pytest.mark.parametrize("unit", [1, 1 + 2j])
@pytest.mark.parametrize("name", SOLVERS)
def test_torch_vectorises_jacobians_and_hessians(torch, name, unit, strategy):
    def function(a, b):
        return real_loss(name)(a if unit == 1 else torch.complex(a, 2 * a), b)

    functional, inputs = torch.autograd.functional, (torch.tensor(A[0]), torch.tensor(DEFINITE))
    found = functional.jacobian(function, inputs, vectorize=True, strategy=strategy)
    torch.testing.assert_close(found, functional.jacobian(function, inputs))
    found = functional.hessian(function, inputs, vectorize=True, outer_jacobian_strategy=strategy)
    torch.testing.assert_close(found, functional.hessian(function, inputs))


def assert_gradients(found, function):
    """Against a central difference, for the stack A and the matrix DEFINITE."""
    da, db = 1e-6 * B, 1e-6 * A[1]
    expected = (function(A + da, DEFINITE + db) - function(A - da, DEFINITE - db)) / 2
    ga, gb = map(np.asarray, found)
    assert_allclose((ga * da).sum() + (gb * db).sum(), expected, rtol=1e-6)


@pytest.mark.parametrize("where", ["inside", "outside", "forward"])
@pytest.mark.parametrize("name", SOLVERS)
def test_gradients_under_shard_map(jax, name, where):
    """The stack is split between the devices, and b is on all of them."""
    mesh = jax.sharding.Mesh(np.array(jax.devices()[:2]), ("i",))
    split, whole = jax.sharding.PartitionSpec("i"), jax.sharding.PartitionSpec()
    on_mesh = functools.partial(jax.shard_map, mesh=mesh, in_specs=(split, whole))
    function = real_loss(name)
    if where == "inside":
        gradient = on_mesh(jax.grad(function, (0, 1)), out_specs=(split, whole))
    else:
        total = on_mesh(lambda a, b: jax.lax.psum(function(a, b), "i"), out_specs=whole)
        gradient = (jax.grad if where == "outside" else jax.jacfwd)(total, (0, 1))
    assert_gradients(jax.jit(gradient)(A, DEFINITE), function)


@pytest.mark.parametrize("name", SOLVERS)
def test_gradients_with_explicit_sharding(jax, name):
    mesh = jax.sharding.Mesh(
        np.array(jax.devices()[:2]), ("i",), axis_types=(jax.sharding.AxisType.Explicit,)
    )
    with jax.set_mesh(mesh):
        a = jax.device_put(A, jax.sharding.PartitionSpec("i"))
        for solve in SOLVERS[name], jax.jit(SOLVERS[name]):
            assert jax.typeof(solve(a, DEFINITE).eigenvectors).sharding.spec[0] == "i"
        found = jax.jit(jax.grad(real_loss(name), (0, 1)))(a, DEFINITE)
    assert_gradients(found, real_loss(name))


@pytest.mark.parametrize("library", ["torch", "numpy"])
@pytest.mark.parametrize("module", [like_numpy, like_scipy], ids=["numpy", "scipy"])
def test_drop_in_modules_under_torch_compile(torch, module, library):
    a = torch.tensor(DEFINITE) if library == "torch" else DEFINITE
    for name in module.__all__:
        solver, given = getattr(module, name), a[0] if name == "roots" else a
        torch.compiler.reset()
        found = torch.compile(lambda x, solver=solver: solver(2 * x), backend="eager")(given)
        expected = solver(2 * given)
        assert type(found) is type(expected)
        for ours, plain in zip(found, expected, strict=True):
            assert_array_equal(np.asarray(ours), np.asarray(plain), strict=True)
        if name in ("eig", "eigh"):
            assert found.certificate.certified.all()


def test_the_reference_under_torch_compile(torch):
    def measure(a):
        found = reference.all_eigenpairs(a)
        w, v = found.eigenvalues, found.eigenvectors
        return reference.condition_number(a, w, v), reference.max_condition_number(a)

    a = np.array([[1.0, 2], [3, 2]])
    torch.compiler.reset()
    for found, plain in zip(torch.compile(measure, backend="eager")(a), measure(a), strict=True):
        assert_array_equal(found, plain)


def test_forward_mode_twice_through_vectors_and_both_matrices(torch):
    def gradient(x):
        return torch.func.grad(lambda x: loss(x[0], x[1]))(x)

    x, step = torch.tensor(A), 1e-6 * torch.tensor(B)
    hessian = torch.func.jacfwd(torch.func.jacfwd(lambda x: loss(x[0], x[1])))(x)
    difference = (gradient(x + step) - gradient(x - step)) / 2
    assert_allclose(torch.tensordot(hessian, step, 3), difference, rtol=1e-5)


@pytest.mark.parametrize("pre_dispatch", [False, True])
@pytest.mark.parametrize("mode", ["real", "fake"])
def test_make_fx_is_refused(torch, mode, pre_dispatch):
    from torch.fx.experimental.proxy_tensor import make_fx

    for function in (
        lambda x: homotopy_eigvals(x),
        lambda x: certify(x, np.ones(3), np.eye(3)).certified,
    ):
        trace = make_fx(function, tracing_mode=mode, pre_dispatch=pre_dispatch)
        with pytest.raises(RuntimeError, match="as a constant"):
            trace(torch.tensor(A[0]))


def test_jit_trace_does_not_freeze_the_result(torch):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", torch.jit.TracerWarning)
        traced = torch.jit.trace(lambda x: homotopy_eigvals(x).sum(), torch.tensor(A[0]))
    assert_allclose(traced(torch.tensor(A[1])), np.trace(A[1]))


@pytest.mark.parametrize("options", [{}, {"left": True}, {"certify": False}], ids=str)
def test_whole_results_pass_through_torch_vmap(torch, options):
    a = torch.tensor(A)
    found, expected = (
        torch.vmap(lambda x: homotopy_eig(x, **options))(a),
        homotopy_eig(a, **options),
    )
    assert (type(found), len(found), found.info.backend) == (
        EigResult,
        len(expected),
        expected.info.backend,
    )
    assert to_parts(found).keys() == to_parts(expected).keys()
    for name, x in to_parts(found).items():
        assert_array_equal(x, to_parts(expected)[name], err_msg=name)


@pytest.mark.parametrize(
    ("options", "names"),
    [
        ({}, ("eigenvalues", "eigenvectors")),
        ({"left": True}, ("eigenvalues", "left_eigenvectors", "eigenvectors")),
        ({"left": True, "right": False}, ("eigenvalues", "left_eigenvectors")),
    ],
)
def test_a_result_names_its_parts_as_a_named_tuple_does(options, names):
    result = homotopy_eig(A, **options)
    assert result._fields == tuple(result._asdict()) == names
    for name, part in zip(names, result, strict=True):
        assert result._asdict()[name] is getattr(result, name) is part


def test_results_go_into_torch_vmap_and_need_not_depend_on_it(torch):
    a = torch.tensor(A)
    count = torch.vmap(lambda x: x.certificate.count(HalfPlane()))(homotopy_eig(a))
    assert_array_equal(count.least, (np.linalg.eigvals(A).real < 0).sum(axis=-1))
    assert torch.vmap(lambda _: homotopy_eig(a[0]))(a).eigenvalues.shape == (2, 3)


@pytest.mark.parametrize(("dtype", "b"), [("f4", None), ("c16", B[0])], ids=["matrix", "pencil"])
def test_jax_under_strict_promotion(jax, dtype, b):
    a = jax.numpy.asarray(A.astype(dtype))
    gradient = jax.grad(lambda x: loss(x, b))
    step = 1e-6 * B
    expected = (loss(A + step, b) - loss(A - step, b)) / 2
    with jax.numpy_rank_promotion("raise"), jax.numpy_dtype_promotion("strict"):
        assert_allclose((np.asarray(jax.jit(gradient)(a)).real * step).sum(), expected, rtol=1e-3)
        jax.eval_shape(lambda x: jax.jvp(gradient, (x,), (x,)), a)
        jax.eval_shape(lambda x: homotopy_eig(x, b, right=False, homogeneous_eigvals=True), a)
