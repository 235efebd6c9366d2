"""Stacks of small matrices, which the core solves side by side in SIMD lanes."""

import numpy as np
import pytest
import scipy.linalg

from checks import assert_conventions, assert_stable, assert_true
from families import FAMILIES, gaussian
from homotopy_eig import Certificate, homotopy_eig
from homotopy_eig._backends import native as _native

pytestmark = pytest.mark.skipif(_native.load() is None, reason="the native core was not built")
KINDS = pytest.mark.parametrize("is_complex", [False, True], ids=["real", "complex"])


@KINDS
@pytest.mark.parametrize("n", range(2, 10))
def test_gaussian_stacks(n, is_complex):
    rng = np.random.default_rng(n)
    stack = np.array([gaussian(rng, n, is_complex) for _ in range(203)])
    stack *= 2.0 ** rng.integers(-1020, 1015, size=(len(stack), 1, 1))
    plain, proved = homotopy_eig(stack, certify=False), homotopy_eig(stack)
    assert proved.certificate.certified.all()
    assert np.median(plain.info.steps) <= 15 * n
    for a, w, v in zip(stack, *plain, strict=True):
        assert_stable(a, w, v)
        assert_conventions(w, v, real=not is_complex)
    for k in 0, 101, 202:
        fields = (getattr(proved.certificate, name)[k] for name in Certificate.__slots__)
        assert_true(Certificate(*fields), stack[k])


@KINDS
@pytest.mark.parametrize("n", [2, 3, 5, 8])
def test_a_matrix_does_not_feel_its_neighbours(n, is_complex):
    rng = np.random.default_rng(n)
    matrices = [family(rng, n, is_complex) for family in FAMILIES for _ in range(2)]
    stack = rng.permutation(np.array(matrices, dtype=complex if is_complex else float))
    for a, w, v in zip(stack, *homotopy_eig(stack, certify=False), strict=True):
        alone = homotopy_eig(a, certify=False)
        assert (alone.eigenvalues == w).all()
        assert (alone.eigenvectors == v).all()
        assert_stable(a, w, v)


@pytest.mark.parametrize("order", [1, -1], ids=["first row", "last row"])
@pytest.mark.parametrize("n", range(4, 9))
def test_companion_matrices_are_as_right_as_lapack_has_them(n, order):
    """Their start values coincide. The roots are eighths, so the coefficients are exact."""
    rng = np.random.default_rng(n)
    eighths = np.r_[-16:0, 1:9] / 8
    roots = np.sort([rng.choice(eighths, n, replace=False) for _ in range(100)])
    stack = np.array([scipy.linalg.companion(np.poly(x)) for x in roots])[:, ::order, ::order]
    ours, theirs = (
        abs(np.sort_complex(w) - roots).max(axis=1)
        for w in (homotopy_eig(stack, right=False), np.linalg.eigvals(stack))
    )
    assert np.median(ours) <= np.median(theirs)
    assert ours.max() <= 2 * theirs.max()
    for a, w, v in zip(stack, *homotopy_eig(stack, certify=False), strict=True):
        assert_stable(a, w, v)


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_one_bad_entry_in_a_stack_is_found(bad):
    stack = np.random.default_rng(0).standard_normal((20, 3, 3))
    stack[13, 0, 1] = bad
    with pytest.raises(ValueError, match="infs or NaNs"):
        homotopy_eig(stack)


def test_a_lower_triangular_matrix_gives_its_diagonal_exactly():
    a = np.tril(np.random.default_rng(0).standard_normal((5, 5)))
    assert set(homotopy_eig(a, right=False)) == set(a.diagonal())
