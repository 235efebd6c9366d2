"""Certificates of uncertain input: true of the worst matrices in the box, and near their size."""

from fractions import Fraction
from unittest import mock

import numpy as np
import pytest
import scipy.linalg
from hypothesis import given, settings
from hypothesis import strategies as st

from checks import assert_true
from families import jordan
from homotopy_eig import Disc, HalfPlane, homotopy_eig
from homotopy_eig import certify as default_certify
from homotopy_eig._backends.python.uncertain import tighten

INSIDE = 1 - 2.0**-30  # keeps a rounded corner in the box


def worst_corners(a, radius, b=None, most=3):
    """Each moves one eigenvalue as far as it goes to first order, in some direction."""
    w, left, right = scipy.linalg.eig(a, b, left=True)
    for k in np.argsort(-np.where(np.isfinite(w), abs(w), 0))[:most]:
        phases = np.exp(-1j * np.angle(np.outer(left[:, k].conj(), right[:, k])))
        yield a + INSIDE * radius * phases * 1j**k


def problem(kind, rng, n):
    a, b = rng.standard_normal((n, n)), None
    if kind == "complex":
        a = a + 1j * rng.standard_normal((n, n))
    elif kind in ("symmetric", "skew"):
        a = a + a.T if kind == "symmetric" else a - a.T
    elif kind == "defective":
        q = np.linalg.qr(a).Q
        a = q @ scipy.linalg.block_diag(jordan(n - 1, 0), 3) @ q.T
    elif kind == "double":
        a = np.diag(rng.integers(0, 3, n) * 1.0)
    elif kind == "graded":
        a *= np.outer(8.0 ** np.arange(n), 8.0 ** -np.arange(n))
    elif kind in ("pencil", "descriptor"):
        b = np.diag([1.0] * (n - 1) + [kind == "pencil"]) @ (np.eye(n) + rng.random((n, n)) / 4)
    return a, b


KINDS = [
    "real",
    "complex",
    "symmetric",
    "skew",
    "defective",
    "double",
    "graded",
    "pencil",
    "descriptor",
]


@settings(max_examples=60)
@given(st.sampled_from(KINDS), st.integers(2, 4), st.integers(0, 2**32), st.booleans())
def test_every_field_holds_at_the_worst_corners(kind, n, seed, is_relative):
    rng = np.random.default_rng(seed)
    a, b = problem(kind, rng, n)
    radius = 10 ** rng.uniform(-3, -0.5) * (abs(a) if is_relative else rng.random((n, n)))
    proof = default_certify(a, *homotopy_eig(a, b), b, radius=radius)
    for corner in worst_corners(a, radius, b, most=2):
        assert_true(proof, corner, b)


@pytest.mark.parametrize("scale", [1, 2.0**-1040, 2.0**1000])
def test_a_perron_root_has_its_first_order_radius(certify, scale):
    a = np.random.default_rng(0).integers(0, 1024, (12, 12)) / 1024
    proof = certify(a * scale, *homotopy_eig(a * scale), radius=scale / 256)
    i = proof.eigenvalues.real.argmax()
    w, v = np.linalg.eig(a + 1 / 256)
    reached = abs(w.real.max() - proof.eigenvalues[i].real / scale)
    assert proof.certified[i]
    assert reached <= proof.eigenvalue_radius[i] / scale <= 1.05 * reached
    x = v[:, w.real.argmax()]
    moved = np.linalg.norm(proof.basis[:, i] - x * np.vdot(x, proof.basis[:, i]))
    assert moved <= proof.eigenvector_radius[i] < 0.05


def test_a_jordan_block_has_its_root_and_spoils_no_other_value(certify):
    a = scipy.linalg.block_diag(jordan(4, -1), -4)
    proof = certify(a, *homotopy_eig(a), radius=1e-4)
    assert 1e-4 < proof.eigenvalue_radius[4] < 1.02e-4
    assert (proof.eigenvalue_radius[:4] < 0.15).all()  # the corner entry alone moves them by 0.1
    assert proof.count(HalfPlane()) == (5, 5)
    assert_true(proof, a + INSIDE * 1e-4)


def test_hermitian_values_pair_off_within_kahans_bound():
    a = np.diag(np.arange(12) / 100)
    proof = default_certify(a, *np.linalg.eigh(a), radius=0.002)
    assert proof.eigenvalue_radius.max() <= 2**0.5 * 0.024 * 1.001
    for signs in np.ones((12, 12)), np.sign(np.subtract.outer(range(12), range(12))):
        assert_true(proof, a + INSIDE * 0.002 * signs, vectors=False)


def test_a_growth_rate_has_no_cliff():
    a = np.diag([0, 0.737, 0.661, 0.691, 0, 0, 0.809])
    a += np.diag([0.675, 0.049, 0.015, 0.052, 0.809, 0.809], -1)
    a[0, 4:] = 127, 4, 80
    w, v = homotopy_eig(a)
    for share in 0.003, 0.004, 0.01, 0.02:
        radius = default_certify(a, w, v, radius=share * a).eigenvalue_radius[w.real.argmax()]
        assert 1 <= radius / (share * w.real.max()) < 1.25  # the corner is (1 + share) a


def test_each_matrix_of_a_stack_has_its_own_radius():
    chain = np.eye(10, k=1) + np.eye(10, k=-1) - 4 * np.eye(10)
    a, radius = np.array([[chain] * 2] * 2), np.array([[0, 1e-9], [0.01, 1]])[..., None, None]
    proof = default_certify(a, *homotopy_eig(a), radius=radius)
    assert proof.count(HalfPlane()).least.tolist() == [[10, 10], [10, 0]]
    assert proof.count(Disc(-4, 2.1)).least[1, 0] == 10


@pytest.mark.parametrize("radius", [Fraction(1, 3), [[Fraction(1, 3)]]])
def test_a_radius_may_be_an_exact_number(radius):
    proof = default_certify([[1.0]], [1.0], [[1.0]], radius=radius)
    assert Fraction(1, 3) <= Fraction(proof.eigenvalue_radius[0]) < 0.334


def test_tightening_keeps_the_narrow_disc_in_a_cluster():
    a = np.diag([0, -0.75, 0.75, 0.75, -0.75, 0, 0.75]) + np.eye(7, k=1)
    radius = np.triu(np.full((7, 7), 1e-4))
    radius[4, 3] = radius[5, 0] = radius[5, 3] = 1e-4
    w, v = scipy.linalg.eig(a)
    with mock.patch.object(tighten, "tighten", lambda a, b, v, wide, exact: wide):
        before = default_certify(a, w, v, radius=radius).eigenvalue_radius
    assert (default_certify(a, w, v, radius=radius).eigenvalue_radius <= 2 * before).all()
