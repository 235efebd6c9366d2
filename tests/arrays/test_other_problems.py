"""homotopy_eigh and homotopy_polyeig in other array libraries, with their derivatives."""

import numpy as np
import pytest

from families import gaussian
from homotopy_eig import homotopy_eigh, homotopy_eigvalsh, homotopy_polyeig
from homotopy_eig._arrays import to_host
from homotopy_eig._certificate import FIELDS

# PyTorch's forward mode loads TorchScript code, which it has itself deprecated.
pytestmark = pytest.mark.filterwarnings("ignore:`torch.jit.script")


def pencil(is_complex=False, n=3):
    """Neither matrix is Hermitian, so that it shows which triangle is read."""
    rng = np.random.default_rng(0)
    return gaussian(rng, n, is_complex), gaussian(rng, n, is_complex) + 6 * np.eye(n)


def quadratic(is_complex=False):
    rng = np.random.default_rng(1)
    return [gaussian(rng, 2, is_complex) for _ in range(3)]


@pytest.fixture(params=["torch", "jax.numpy", "dask.array", "array_api_strict"])
def xp(request):
    return pytest.importorskip(request.param)


def assert_same(found, expected, like):
    pairs = [*zip(found, expected, strict=True)]
    pairs += [[getattr(x.certificate, name) for x in (found, expected)] for name in FIELDS]
    for ours, theirs in pairs:
        assert type(ours) is type(like)
        assert np.array_equal(to_host(ours), theirs)
    assert [to_host(x).dtype for x in found] == [x.dtype for x in expected]


@pytest.mark.parametrize("dtype", [np.float32, np.complex64])
@pytest.mark.parametrize("keywords", [{}, {"type": 3, "lower": False, "subset_by_index": (1, 2)}])
def test_eigh_answers_in_the_library(xp, dtype, keywords):
    a, b = (x.astype(dtype) for x in pencil())
    stack = np.array([a, a.T])
    found = homotopy_eigh(xp.asarray(stack), xp.asarray(b), **keywords)
    assert_same(found, homotopy_eigh(stack, b, **keywords), xp.asarray(a))
    assert np.array_equal(to_host(homotopy_eigvalsh(xp.asarray(a))), homotopy_eigvalsh(a))


def test_polyeig_answers_in_the_library(xp):
    k, c, m = (x.astype(np.float32) for x in quadratic())
    found = homotopy_polyeig(xp.asarray(np.array([k, 2 * k])), c, xp.asarray(m))
    assert_same(found, homotopy_polyeig(np.array([k, 2 * k]), c, m), xp.asarray(k))


def test_tolerances_reach_the_solver(xp):
    a = pencil()[0].astype(np.float32)
    for solver in homotopy_eigh, homotopy_polyeig:
        with pytest.raises(ValueError, match="below the rounding of the result"):
            solver(xp.asarray(a), np.eye(3, dtype=np.float32), rtol=1e-9)


def test_subsets_by_value_need_numbers(xp):
    a = np.diag([1, 2, 3]).astype(np.float32)
    if xp.__name__ == "dask.array":
        with pytest.raises(ValueError, match="use subset_by_index"):
            homotopy_eigh(xp.asarray(a), subset_by_value=(1, 5))
    else:
        found = homotopy_eigh(xp.asarray(a), subset_by_value=(1, 5))
        assert_same(found, homotopy_eigh(a, subset_by_value=(1, 5)), xp.asarray(a))


def eigh_of(kind):
    return lambda a, b: tuple(
        homotopy_eigh(a, b if kind else None, type=kind or 1, lower=kind != 2)
    )


CASES = {
    **{f"type {kind}": (eigh_of(kind), pencil) for kind in (None, 1, 2, 3)},
    "subset": (lambda a, b: tuple(homotopy_eigh(a, b, subset_by_index=(1, 1))), pencil),
    "quadratic": (lambda *x: tuple(homotopy_polyeig(*x)), quadratic),
}


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("case", CASES)
def test_torch_agrees_with_differences(torch, case, is_complex):
    function, make = CASES[case]
    inputs = [torch.tensor(x, requires_grad=True) for x in make(is_complex)]
    assert torch.autograd.gradcheck(function, inputs, check_forward_ad=True, fast_mode=True)
    assert torch.autograd.gradgradcheck(function, inputs, fast_mode=True)


@pytest.mark.parametrize("case", ["type 1", "type 3", "quadratic"])
def test_jax_agrees_with_differences(jax, case):
    from jax.test_util import check_grads

    function, make = CASES[case]
    with jax.numpy_rank_promotion("raise"), jax.numpy_dtype_promotion("strict"):
        check_grads(jax.jit(function), make(), order=1, eps=1e-6)


def test_jax_traces_and_maps(jax):
    stack = np.array(pencil(), np.float32)
    traced = jax.jit(jax.vmap(lambda a: homotopy_eigh(a, subset_by_index=(0, 1))))(stack)
    assert_same(traced, homotopy_eigh(stack, subset_by_index=(0, 1)), jax.numpy.asarray(stack))


def test_a_multiple_eigenvalue_has_symmetric_gradients_alone(torch):
    a = torch.diag(torch.tensor([4.0, 4.0, 9.0], dtype=torch.float64)).requires_grad_()
    (gradient,) = torch.autograd.grad(homotopy_eigvalsh(a).sqrt().sum(), a)
    assert np.allclose(gradient, np.diag([1 / 4, 1 / 4, 1 / 6]))
    with pytest.raises(torch.linalg.LinAlgError, match="no gradient"):
        homotopy_eigvalsh(a, subset_by_index=(1, 2)).sum().backward()


def test_an_infinite_value_leaves_a_polynomial_no_gradient(torch):
    k = torch.tensor(quadratic()[0], requires_grad=True)
    w = homotopy_polyeig(k, np.eye(2), np.diag([1.0, 0]), right=False)
    with pytest.raises(torch.linalg.LinAlgError, match="no gradient"):
        w[w.isfinite()].real.sum().backward()
