"""Derivatives in PyTorch and JAX, against finite differences and closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from homotopy_eig import HalfPlane, certify, homotopy_eig, homotopy_eigvals
from homotopy_eig._result import to_parts

# PyTorch's forward mode loads TorchScript code, which it has itself deprecated.
pytestmark = pytest.mark.filterwarnings("ignore:`torch.jit.script")

DOUBLE = np.array([[5.0, 1, 2], [0, 1, 0], [0, 0, 1]])
DEFECTIVE = np.array([[5.0, 1, 2], [0, 1, 1], [0, 0, 1]])
# The derivative of the eigenvalue 5 is u v^T, with v = e_1 and u^T A = 5 u^T, u_1 = 1.
LEFT_VECTORS = [(DOUBLE, [1, 1 / 4, 1 / 2]), (DEFECTIVE, [1, 1 / 4, 9 / 16])]


def random(*shape, kind=float, seed=0):
    x = np.random.default_rng(seed).standard_normal((2, *shape))
    return x[0] + 1j * x[1] if kind is complex else x[0]


@pytest.mark.parametrize("kind", [float, complex])
@pytest.mark.parametrize("shapes", [[(4, 4)], [(2, 3, 3)], [(1, 1)], [(3, 3), (2, 3, 3)]], ids=str)
def test_gradcheck_of_values_and_vectors_with_their_phases(torch, shapes, kind):
    inputs = [
        torch.tensor(random(*shape, kind=kind, seed=seed), requires_grad=True)
        for seed, shape in enumerate(shapes)
    ]
    assert torch.autograd.gradcheck(
        lambda *x: tuple(homotopy_eig(*x, left=True)), inputs, check_forward_ad=True, fast_mode=True
    )


def test_gradcheck_in_full_and_of_second_order(torch, eig):
    a = torch.tensor(random(3, 3), requires_grad=True)
    assert torch.autograd.gradcheck(homotopy_eigvals, a, check_batched_grad=True)
    assert torch.autograd.gradcheck(lambda x: tuple(eig(x + x.mT, certify=False)), a)
    assert torch.autograd.gradgradcheck(lambda x: tuple(eig(x)), a, fast_mode=True)


def test_gradcheck_beside_a_numpy_matrix_and_of_fractions(torch):
    x, other = torch.tensor(random(3, 3), requires_grad=True), random(3, 3, seed=1)
    for function in (
        lambda a: homotopy_eigvals(a, other, homogeneous_eigvals=True),
        lambda b: homotopy_eig(other, b, left=True, right=False)[1],
    ):
        assert torch.autograd.gradcheck(function, x, check_forward_ad=True, fast_mode=True)


@pytest.mark.parametrize("n", [0, 4])
@pytest.mark.parametrize("dtype", ["float32", "bfloat16"])
def test_the_gradient_of_the_trace_in_short_types(torch, dtype, n):
    a = torch.tensor(random(n, n), dtype=getattr(torch, dtype), requires_grad=True)
    result = homotopy_eig(a)
    assert not any(x.requires_grad for x in vars_of(result.certificate))
    assert not certify(a, *result).eigenvalues.requires_grad
    result.eigenvalues.sum().real.backward()
    assert a.grad.dtype == a.dtype
    assert_allclose(a.grad.float(), np.eye(n), atol=1e-5)


def vars_of(certificate):
    return [getattr(certificate, name) for name in certificate.__slots__]


def test_torch_func(torch):
    a = torch.tensor(random(3, 4, 4))
    squares = torch.func.grad(lambda x: (homotopy_eigvals(x) ** 2).sum().real)  # tr A^2
    assert_allclose(torch.vmap(squares)(a), 2 * a.mT, atol=1e-12)
    assert torch.equal(torch.vmap(homotopy_eigvals, 2)(a.movedim(0, 2)), homotopy_eigvals(a))
    outside = torch.func.grad(lambda x: torch.vmap(homotopy_eigvals)(x).sum().real)
    assert_allclose(outside(a), np.tile(np.eye(4), (3, 1, 1)), atol=1e-12)
    forward, reverse = (
        jacobian(lambda x: homotopy_eig(x)[1].real)(a[0])
        for jacobian in (torch.func.jacfwd, torch.func.jacrev)
    )
    assert_allclose(forward, reverse, atol=1e-12)


@pytest.mark.parametrize("library", ["torch", "numpy"])
def test_torch_compile_leaves_the_proof_alone(torch, library):
    a, operations = random(3, 3).astype("f4"), []
    a = torch.tensor(a) if library == "torch" else a

    def record(graph, _inputs):
        operations.extend(node.name for node in graph.graph.nodes if node.op.startswith("call"))
        return graph

    def bounds(x):
        result = homotopy_eig(2 * x)
        proofs = result.certificate, certify(x, result[0], result[1])
        return proofs[0].count(HalfPlane()), *(proof.eigenvalue_radius for proof in proofs)

    for found, expected in zip(torch.compile(bounds, backend=record)(a), bounds(a), strict=True):
        assert_array_equal(found, expected)
    assert len(operations) == 1  # the caller's product


@pytest.mark.parametrize(("matrix", "left"), LEFT_VECTORS)
def test_torch_refuses_only_what_has_no_derivative(torch, matrix, left):
    a = torch.tensor(matrix, requires_grad=True)
    w = homotopy_eigvals(a).real
    w.max().backward(retain_graph=True)
    assert_allclose(a.grad, np.outer(left, [1, 0, 0]), atol=1e-14)
    with pytest.raises(torch.linalg.LinAlgError, match="not proved simple"):
        w[w.argmin()].backward()


def test_torch_refuses_defective_vectors_and_infinite_values(torch):
    a = torch.tensor(DEFECTIVE, requires_grad=True)
    w, v = homotopy_eig(a)
    with pytest.raises(torch.linalg.LinAlgError, match="defective"):
        v[:, w.real.argmax()].real.sum().backward()
    with pytest.raises(torch.linalg.LinAlgError, match="infinite"):
        homotopy_eigvals(a, np.diag([1.0, 1, 0])).real.min().backward()


def test_a_matrix_without_derivative_does_not_spoil_its_stack(torch):
    a = torch.tensor(np.stack([random(3, 3), np.eye(3, k=1)]), requires_grad=True)
    homotopy_eigvals(a)[0].sum().real.backward()
    assert_allclose(a.grad, [np.eye(3), np.zeros((3, 3))], atol=1e-13)


@pytest.mark.parametrize("x64", [True, False])
def test_whole_results_pass_through_jit_and_vmap(jax, x64):
    jax.config.update("jax_enable_x64", x64)
    a = jax.numpy.asarray(random(3, 4, 4))
    expected = to_parts(homotopy_eig(a, left=True))

    def solve(x):
        result = homotopy_eig(x, left=True)
        assert "not yet computed" in repr(result)
        return result, result.certificate.count(HalfPlane()), certify(x, result[0], result[2])

    for function in jax.jit(solve), jax.vmap(solve):
        result, count, proof = function(a)
        assert len(result) == 3
        assert_array_equal(count.least, (np.linalg.eigvals(a).real < 0).sum(axis=-1))
        assert proof.certified.all()
        for name, x in to_parts(result).items():
            assert x.dtype == expected[name].dtype
            assert_allclose(x, expected[name], rtol=1e-6, err_msg=name)


def test_jit_does_not_round_a_numpy_argument(jax):
    jax.config.update("jax_enable_x64", False)
    b = np.array([[1 + 2.0**-30]])
    proof = jax.jit(lambda a: homotopy_eig(a, b).certificate)(jax.numpy.ones((1, 1)))
    assert proof.eigenvalues[0] == 1
    assert 1 - 1 / b[0, 0] <= float(proof.eigenvalue_radius[0]) < 1e-7


@pytest.mark.parametrize("x64", [True, False])
def test_subnormal_numbers_count_although_jit_flushes_them(jax, x64):
    jax.config.update("jax_enable_x64", x64)
    w, zero = np.array([2.0**-135, -(2.0**-130)], "f4"), np.zeros((2, 2))
    proof = homotopy_eig(jax.numpy.asarray(np.diag(w))).certificate
    assert jax.jit(lambda x: x.count(HalfPlane(2.0**-140)))(proof) == (1, 1)
    proof = jax.jit(lambda x: certify(zero, x, np.eye(2)))(w)
    assert_array_equal(proof.eigenvalues, w)
    assert (np.asarray(proof.eigenvalue_radius) >= abs(w)).all()
    proof = jax.jit(lambda x: certify(zero, np.zeros(2), np.eye(2), radius=x))(abs(w))
    assert np.asarray(proof.eigenvalue_radius).max() >= 2.0**-130


def test_errors_under_jit_name_their_cause(jax):
    with pytest.raises(ValueError, match="square"):
        jax.jit(homotopy_eigvals)(np.ones((2, 3)))
    with pytest.raises(Exception, match="infs or NaNs"):
        jax.jit(homotopy_eigvals)(np.full((2, 2), np.nan)).block_until_ready()


@pytest.mark.parametrize("kind", [float, complex])
def test_jax_derivatives_match_differences(jax, kind):
    from jax.test_util import check_grads

    inputs = random(3, 3, kind=kind), random(3, 3, seed=1)
    solve = jax.jit(lambda a, b: tuple(homotopy_eig(a, b, left=kind is complex)))
    check_grads(solve, inputs, order=1, eps=1e-6)


def test_jax_gradient_and_hessian_of_the_trace_of_the_square(jax):
    def squares(x):
        return (homotopy_eigvals(x) ** 2).sum().real

    a = random(2, 3, 3)
    assert_allclose(jax.jit(jax.vmap(jax.grad(squares)))(a), 2 * a.swapaxes(1, 2), atol=1e-12)
    transposition = np.einsum("il,jk->ijkl", np.eye(3), np.eye(3))
    assert_allclose(jax.jit(jax.hessian(squares))(a[0]), 2 * transposition, atol=1e-11)


def test_jax_gives_nan_only_for_what_has_no_derivative(jax):
    largest = jax.jit(jax.grad(lambda x, sign: (sign * homotopy_eigvals(x).real).sort()[-1]))
    for matrix, left in LEFT_VECTORS:
        assert_allclose(largest(matrix, 1), np.outer(left, [1, 0, 0]), atol=1e-14)
        assert np.isnan(largest(matrix, -1)).any()
    for matrix, of_the_copies in (DOUBLE, 1), (DEFECTIVE, np.nan):
        w, change = jax.jvp(homotopy_eigvals, (jax.numpy.asarray(matrix),), (np.eye(3),))
        assert_allclose(change.real, np.where(w.real > 4, 1, of_the_copies))


@pytest.mark.parametrize("dtype", ["f4", "c8"])
def test_single_precision_is_read_exactly_under_jit(jax, dtype):
    """A bound on what flushing loses would make each matrix inexact input, which is slower."""
    from homotopy_eig._input.operand import to_double

    a, seen = np.array([[2.0**-149, -(2.0**-130)], [0, 1]], dtype), []
    a = a * 1j if dtype == "c8" else a
    jax.jit(lambda: jax.debug.callback(lambda: seen.append(to_double(a))))()
    jax.effects_barrier()
    assert seen[0].error is None
    assert_array_equal(seen[0].values, a.astype(complex))
