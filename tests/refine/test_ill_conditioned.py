"""Pairs that are right to the last digit are refined, whatever their condition."""

import flint
import numpy as np
import pytest
from flint import acb, acb_mat, arb
from numpy.linalg import LinAlgError

from homotopy_eig import homotopy_eig, refine

BITS = 3000


def frank(n):
    i, j = np.indices((n, n))
    return np.where(j >= i - 1, n - np.maximum(i, j), 0)


def grcar(n):
    return sum(np.eye(n, k=k, dtype=int) for k in range(4)) - np.eye(n, k=-1, dtype=int)


def hessenberg_vector(a, value):
    """From the last row upwards."""
    x = [acb(1)]
    for i in range(len(a) - 1, 0, -1):
        row = sum(entry * part for entry, part in zip(a[i, i:].tolist(), x, strict=True))
        x.insert(0, (value * x[0] - row) / int(a[i, i - 1]))
    return unit(x)


def unit(x):
    largest = max(x, key=lambda entry: abs(entry).mid())
    length = sum(abs(entry) ** 2 for entry in x).sqrt()
    return [entry * abs(largest) / (largest * length) for entry in x]


def assert_refined(a, values, vectors, digits, error=0):
    """Starts from these true pairs in doubles. Small entries of a vector are noise."""
    v = np.array([[complex(entry) for entry in x] for x in vectors]).T
    v += 1e-15 * np.random.default_rng(0).standard_normal(v.shape)
    w = np.array([complex(value) for value in values]) * (1 + error)
    found, columns = refine(a, w, v, digits)
    with flint.ctx.workprec(BITS):
        for j, value in enumerate(values):
            assert found[j].overlaps(value)
            assert found[j].rad() <= arb(10) ** -digits * (abs(value) if w[j] else 1)
            p = abs(v[:, j]).argmax()
            for i, entry in enumerate(vectors[j]):
                assert (columns[i, j] * vectors[j][p]).overlaps(entry * columns[p, j])
                assert columns[i, j].rad() <= arb(10) ** -digits
    return found


def true_pairs(a, chosen):
    with flint.ctx.workprec(BITS):
        roots = [root for root, _ in flint.fmpz_mat(a.tolist()).charpoly().complex_roots()]
        roots.sort(key=lambda root: abs(complex(root)))
        return [roots[k] for k in chosen], [hessenberg_vector(a, roots[k]) for k in chosen]


@pytest.mark.parametrize(("digits", "error"), [(1, 0), (60, 0), (600, 0), (30, 1e-6)])
def test_franks_matrix(digits, error):
    """The conditions reach 1e65, and the vectors of neighbours agree in all their doubles."""
    a = frank(50)
    found = assert_refined(a, *true_pairs(a, [0, 3, 12, 20, 49]), digits, error)
    assert all(value.imag == 0 for value in found)


def test_every_pair_that_the_rounds_have_told_apart(backend):
    """Hilbert's matrix in fractions and Frank's, with the roots of their exact polynomials."""
    for a in flint.fmpq_mat.hilbert(16, 16), flint.fmpz_mat(frank(24).tolist()):
        w, v = result = homotopy_eig(a, rtol=1e-15, atol=0, backend=backend)
        assert result.certificate.certified.all()
        found, _ = refine(a, w, v, digits=100)
        with flint.ctx.workprec(BITS):
            roots = sorted(root.real for root, _ in a.charpoly().complex_roots())
        for value, root in zip(sorted(value.real for value in found), roots, strict=True):
            assert value.contains(root)
            assert value.rel_accuracy_bits() > 332


def test_grcars_matrix():
    a = grcar(100)
    assert_refined(a, *true_pairs(a, [98, 99]), 40)


@pytest.mark.parametrize(("unit_of_a", "has_double"), [(1j, False), (1, True)])
def test_exact_eigenvalues_with_a_condition_beyond_the_range_of_doubles(unit_of_a, has_double):
    """Q T Q for the reflection Q = I - 1/2, where T is bidiagonal with 0, 1, 2, 3 and 2^400."""
    t = np.diag(np.arange(4).astype(object)) + np.eye(4, k=1, dtype=int).astype(object) * 2**400
    q = (2 * np.eye(4, dtype=int) - 1).astype(object)
    a = np.zeros((6, 6), dtype=object)
    a[:4, :4], a[4, 4], a[5, 5] = q @ t @ q, 20, 20 if has_double else 24
    with flint.ctx.workprec(BITS):
        a = np.array([[acb(entry) * unit_of_a for entry in row] for row in a], dtype=object)
        vectors = []
        for k in range(4):
            x = [acb(int(i == k)) for i in range(4)]
            for i in reversed(range(k)):
                x[i] = x[i + 1] * 2**400 / (k - i)
            vectors.append(
                unit([*(acb_mat(q.tolist()) * acb_mat(4, 1, x)).entries(), acb(), acb()])
            )
    assert_refined(a, [acb(4 * k * unit_of_a) for k in range(4)], vectors, 50)


def test_a_value_midway_between_two_is_refused():
    with pytest.raises(LinAlgError, match="rtol=1e-15"):
        refine([[1, 1], [-1e-20, 1]], 1, [1, 0])


def test_the_vector_of_another_eigenvalue_is_refused():
    with pytest.raises(LinAlgError, match="does not tell"):
        refine([[1, 1e-12], [1e-12, 1]], 1 + 1e-12, [1, -0.9])
