"""The call and its result, against SciPy's where the two should agree."""

import pickle

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse

from checks import assert_conventions, assert_stable, assert_true
from families import gaussian, hidden, jordan
from homotopy_eig import Certificate, homotopy_eigvals

A = gaussian(np.random.default_rng(0), 6)


def assert_same(first, second):
    for x, y in zip(first, second, strict=True):
        assert np.array_equal(x, y)
    for name in Certificate.__slots__:
        assert np.array_equal(getattr(first.certificate, name), getattr(second.certificate, name))


def test_result_is_scipys_tuple_with_names(eig, backend):
    result = eig(A)
    w, v = result
    assert len(result) == 2
    assert result[0] is w is result.eigenvalues
    assert result[-1] is v is result.eigenvectors
    assert result.left_eigenvectors is None
    assert result.info.backend == backend
    assert result.info.rescued is False
    assert result.info.steps > 0
    assert "6 of 6 certified" in repr(result)
    assert_same(pickle.loads(pickle.dumps(result)), result)
    assert eig(A, certify=False).certificate is None


@pytest.mark.parametrize("left", [False, True])
@pytest.mark.parametrize("right", [False, True])
@pytest.mark.parametrize("homogeneous", [False, True])
@pytest.mark.parametrize("b", [None, A.T])
def test_shapes_are_scipys(eig, b, left, right, homogeneous):
    arguments = A, b, left, right, False, False, True, homogeneous
    ours, theirs = eig(*arguments), scipy.linalg.eig(*arguments)
    assert isinstance(ours, tuple) == isinstance(theirs, tuple)
    assert [np.shape(x) for x in ours] == [np.shape(x) for x in theirs]


def test_values_alone(backend):
    w = homotopy_eigvals(hidden(np.random.default_rng(1), np.diag([1, 2, 3, 4])), backend=backend)
    assert type(w) is np.ndarray
    assert np.sort(w) == pytest.approx([1, 2, 3, 4], abs=1e-11)
    alpha, beta = homotopy_eigvals(A, homogeneous_eigvals=True, backend=backend)
    assert_stable(A, alpha / beta)


@pytest.mark.parametrize("a", [A, A + 1j * A.T, A + A.T, jordan(4, 2), np.ones((5, 5)), np.triu(A)])
def test_left_vectors(eig, a):
    w, u, v = eig(a, left=True)
    assert_stable(a, w, v)
    assert_stable(a.conj().T, w.conj(), u)
    assert_conventions(w, u, real=np.isrealobj(a))
    alone = eig(a, left=True, right=False)
    assert np.array_equal(alone[1], u)
    assert alone.eigenvectors is None
    assert_true(alone.certificate, a)


@pytest.mark.parametrize("code", "?bBhHiIlLefdgFDG")
def test_precision_is_scipys(eig, code):
    a = np.array([[1, 1, 0], [1, 0, 1], [1, 1, 1]]).astype(code)
    result = eig(a)
    expected = np.complex64 if code in "?bBhHefF" else np.complex128
    assert result.eigenvalues.dtype == result.eigenvectors.dtype == expected
    assert result.certificate.certified.all()
    assert_true(result.certificate, a.astype(complex))


def test_any_layout_gives_the_same_bits_and_is_left_alone(eig):
    expected = eig(A)
    spaced = np.zeros((12, 18))
    spaced[::-2, ::3] = A
    unaligned = np.zeros(A.nbytes + 1, np.uint8)[1:].view(float).reshape(A.shape)
    unaligned[:] = A
    frozen = A.copy()
    frozen.flags.writeable = False
    for a in (
        np.asfortranarray(A),
        spaced[::-2, ::3],
        A.astype(">f8"),
        unaligned,
        frozen,
        A.tolist(),
    ):
        assert_same(eig(a, overwrite_a=True), expected)
        assert np.array_equal(a, A)


def test_a_seed_repeats(eig):
    a = hidden(np.random.default_rng(2), np.diag([1, 1, 1, 2, 2, 3]))
    assert_same(eig(a), eig(a))
    assert_same(eig(a, rng=5), eig(a, rng=np.random.default_rng(5)))
    assert_true(eig(a, rng=5).certificate, a)


def test_orders_0_and_1(eig):
    empty = eig(np.zeros((0, 0)), left=True)
    assert [x.shape for x in empty] == [(0,), (0, 0), (0, 0)]
    assert empty.certificate.certified.shape == (0,)
    single = eig([[2 - 3j]])
    assert (single[0].tolist(), single[1].tolist()) == ([2 - 3j], [[1]])
    assert single.certificate.certified.all()


@pytest.mark.parametrize("shape", [(0, 3, 3), (2, 0, 4, 4), (3, 0, 0)])
@pytest.mark.parametrize("dtype", [np.float32, np.complex128])
def test_empty_stacks(eig, shape, dtype):
    result = eig(np.zeros(shape, dtype))
    assert result.eigenvalues.shape == result.certificate.cluster.shape == shape[:-1]
    assert result.eigenvectors.shape == shape
    assert result.eigenvalues.dtype == np.result_type(dtype, np.complex64)
    assert result.info.rescued.shape == shape[:-2]


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_a_stack_may_mix_easy_and_hard_matrices(eig, dtype):
    rng = np.random.default_rng(3)
    hard = [hidden(rng, jordan(4)), jordan(4, 1), np.zeros((4, 4)), np.ones((4, 4))]
    stack = np.array([gaussian(rng, 4), gaussian(rng, 4), *hard], dtype).reshape(3, 2, 4, 4)
    result = eig(stack, left=True)
    assert result.info.steps.shape == result.info.rescued.shape == (3, 2)
    for index in np.ndindex(3, 2):
        w, u, v = (x[index] for x in result)
        assert_stable(stack[index], w, v)
        assert_stable(stack[index].T, w.conj(), u)
        fields = (getattr(result.certificate, name)[index] for name in Certificate.__slots__)
        assert_true(Certificate(*fields), stack[index])


@pytest.mark.parametrize(
    ("a", "cause"),
    [
        (np.ones((2, 3)), "square"),
        (np.ones(3), "square"),
        ([[1, np.nan], [0, 1]], "NaN"),
        ([[[1, 0], [0, 1]], [[1, 0], [0, 1j * np.inf]]], "inf"),
        ([["1", "2"], ["3", "4"]], "numbers"),
        ([[None, 1], [1, 1]], "NoneType"),
        ([[1, 2], [3]], "inhomogeneous"),
        (scipy.sparse.eye(3), r"toarray\(\)"),
        (np.ma.masked_equal(np.eye(2), 0), "masked"),
        ([np.eye(2), np.ma.masked_equal(np.eye(2), 0)], "masked"),
        ([([1, 2], np.ma.masked_equal([3, 4], 3))], "masked"),
        ([[1, np.ma.masked], [3, 4]], "masked"),
    ],
)
@pytest.mark.parametrize("check_finite", [True, False])
def test_bad_input_names_its_cause(eig, a, cause, check_finite):
    with pytest.raises(ValueError, match=cause):
        eig(a, check_finite=check_finite)


@pytest.mark.parametrize("option", [{"method": "qr"}, {"backend": "gpu"}, {"workers": 0}])
def test_bad_options(eig, option):
    with pytest.raises(ValueError, match=next(iter(option))):
        eig(A, **option)


@pytest.mark.parametrize("shape", [(10**6, 10**6), (10**12, 4, 4)])
def test_a_problem_beyond_memory_is_refused(eig, shape):
    with pytest.raises(MemoryError, match=r"needs about [\d,.]+ GiB"):
        eig(np.broadcast_to(np.int8(1), shape))
