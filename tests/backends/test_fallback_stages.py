"""Each stage of the Python backend alone, since a later one can hide the faults of an earlier."""

import mpmath
import numpy as np
import pytest
from flint import acb, acb_mat, ctx

from checks import assert_true
from families import gaussian
from homotopy_eig._backends.python.certificate.labels import NormBounds
from homotopy_eig._backends.python.homotopy.conjugates import symmetrise
from homotopy_eig._backends.python.homotopy.context import Context
from homotopy_eig._backends.python.homotopy.follow_paths import follow_paths
from homotopy_eig._backends.python.homotopy.hermitian.secular import secular_roots
from homotopy_eig._backends.python.homotopy.hyman import hyman
from homotopy_eig._backends.python.homotopy.newton_step import newton_step
from homotopy_eig._backends.python.homotopy.twofold_hyman import twofold_hyman
from homotopy_eig._backends.python.homotopy.weights import weights_at
from homotopy_eig._backends.python.linalg.block_triangular import block_triangular_form
from homotopy_eig._backends.python.linalg.eigenpairs import Eigenpairs
from homotopy_eig._backends.python.prepare.coordinates import scaled_coordinates, similarity_scaling
from homotopy_eig._backends.python.problem import Problem
from homotopy_eig._backends.python.publish.doubles import DoubleProof
from homotopy_eig._backends.python.publish.values import Facts
from homotopy_eig._input.operand import Operand

EPSILON = np.finfo(float).eps


@pytest.fixture(autouse=True)
def as_in_the_backend(monkeypatch):
    monkeypatch.setattr(ctx, "prec", 2000)
    with np.errstate(all="ignore"):
        yield


def hessenberg(n, is_complex, subdiagonal=1.0):
    rng = np.random.default_rng(n)
    return np.triu(gaussian(rng, n, is_complex)) + np.diag(
        subdiagonal * rng.uniform(1, 2, n - 1), -1
    )


def determinant(z, h):
    """det(z - H), to hundreds of digits."""
    shift = acb_mat(np.diag(np.full(len(h), z)).tolist())
    return (shift - acb_mat(h.astype(complex).tolist())).det()


def errors_of(recurrence, h, z):
    p = recurrence(h[None], z[None])
    subdiagonal = acb_mat(np.diag(h.diagonal(-1).real).tolist()).det()
    found = [
        acb(m) * acb(2) ** int(e) * subdiagonal
        for m, e in zip(p.mantissa[0].tolist(), p.exponent[0], strict=True)
    ]
    return np.array([float(abs(x / determinant(y, h) - 1)) for x, y in zip(found, z, strict=True)])


@pytest.mark.parametrize("recurrence", [hyman, twofold_hyman])
@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("subdiagonal", [1, 2.0**-90], ids=["plain", "beyond overflow"])
def test_determinants(recurrence, is_complex, subdiagonal):
    h = hessenberg(30, is_complex, subdiagonal)
    assert errors_of(recurrence, h, np.array([9 + 1j, -7, 8j])).max() <= 30 * EPSILON


@pytest.mark.parametrize("is_complex", [False, True])
def test_twofold_determinants_keep_their_digits_beside_a_root(is_complex):
    h = hessenberg(30, is_complex)
    z = np.sort(np.linalg.eigvals(h))[-3:] + (1e-11 + 0j)
    assert errors_of(twofold_hyman, h, z).max() <= 4 * EPSILON
    assert errors_of(hyman, h, z).max() > 1e-8


def test_the_weights_give_the_determinant_everywhere():
    h, z = hessenberg(9, True), 0.3 + 5j
    nodes = 3 * np.exp(1j * np.arange(9.0))
    (w,) = weights_at(h[None], np.linalg.norm(h)[None], nodes[None], 9, hyman, Context(0))
    found = (1 + (w / (z - nodes)).sum()) * (z - nodes).prod()
    assert found == pytest.approx(complex(determinant(z, h)), rel=1e-13, abs=0)


def test_equal_nodes_move_apart_by_a_few_ulps():
    h, nodes = hessenberg(6, False), np.ones((1, 6), dtype=complex)
    assert np.isfinite(weights_at(h[None], np.array([9.0]), nodes, 6, hyman, Context(0))).all()
    assert len(set(nodes[0])) == 6
    assert abs(nodes - 1).max() <= 20 * EPSILON


def test_real_paths_leave_the_axis_and_end_on_different_roots():
    nodes = np.arange(4.0) + 0j
    planted = np.array([[1 + 1j, 1 - 1j, 2.5 + 0.5j, 2.5 - 0.5j], [0.25, 0.5, 0.75, 4]])
    differences = nodes[:, None] - nodes + np.eye(4)
    weights = (nodes[:, None] - planted[:, None]).prod(axis=2) / differences.prod(axis=1)
    ends = follow_paths(np.array([nodes, nodes]), weights, np.full(2, 5.0), EPSILON, Context(0))
    distance = abs((nodes + ends.offset)[:, :, None] - planted[:, None])
    assert distance.min(axis=1).max() <= 1e-13


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("n", [1, 2, 25, 26, 60])  # about the ends of the panels
def test_the_newton_step_solves_the_shifted_system(n, is_complex):
    h, z = hessenberg(n, is_complex), np.array([0.1 + 0j, 2j, -30])
    b = np.random.default_rng(0).standard_normal((n, 3))
    x, residual = newton_step(h, z, np.full(3, EPSILON), b)
    assert np.linalg.norm(x, axis=0) == pytest.approx(1, abs=1e-14)
    image = b / np.linalg.norm(b, axis=0) * residual
    assert abs(h @ x - x * z - image).max() <= 4 * EPSILON * (np.linalg.norm(h) + 30)


def test_a_point_that_loses_its_partner_to_a_nearer_one_becomes_real():
    z = np.array([1 - 2j, 5 + 1e-9j, 1 + 2.5j, 1.5 + 2j, 1 + 2.25j, 1.5 - 2j])
    assert symmetrise(z).tolist() == [1 + 2.125j, 1 - 2.125j, 5, 1, 1.5 + 2j, 1.5 - 2j]


def test_planted_blocks_are_found():
    rng = np.random.default_rng(0)
    block = np.repeat(np.arange(4), [3, 1, 4, 2])[rng.permutation(10)]
    form = block_triangular_form(gaussian(rng, 10) * (block[:, None] <= block))
    assert block[form.order].tolist() == sorted(block)
    assert [part.stop for part in form.blocks] == [3, 4, 8, 10]


def test_secular_roots_are_accurate_relative_to_the_nearest_pole():
    poles = [np.array([-1, 0, 1e-15, 0.5, 1]), np.zeros(0), np.array([0.25])]
    weights = [np.array([1e-30, 0.3, 1e-20, 1, 1e-12]), np.zeros(0), np.array([2.0])]
    roots = secular_roots(poles, weights, Context(0))
    for d, w, (origin, offset) in zip(poles, weights, roots, strict=True):
        assert len(offset) == len(d)
        with mpmath.workprec(300):
            for i in range(len(d)):
                ends = (mpmath.mpf(origin[i]) + offset[i] * (1 + e) for e in (-1e-14, 1e-14))
                low, high = sorted(ends)
                assert d[i] < low < high < np.append(d, np.inf)[i + 1]
                f = [1 + sum(b / (a - x) for a, b in zip(d, w, strict=True)) for x in (low, high)]
                assert f[0] < 0 < f[1]


def test_hermitian_values_that_do_not_ascend():
    w = np.array([0, 0.5, 0.125])
    a = Operand(np.diag(w))
    c = scaled_coordinates(Problem(a), similarity_scaling(np.zeros(3, dtype=int)))
    facts, pairs = Facts(3, NormBounds(a), False), Eigenpairs(w + 0j, np.eye(3))
    r = DoubleProof(c._replace(hermitian=True), facts, pairs).publish(True, False)
    r.basis = r.eigenvectors
    assert np.isfinite(r.condition).all()
    assert_true(r, np.diag(w))
