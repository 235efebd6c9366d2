"""What the proof must check and not assume: the compiler, the layout of values, exact input."""

import collections
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import scipy.linalg

from checks import assert_stable, assert_true
from families import hidden, jordan
from homotopy_eig import Disc, HalfPlane, certify
from homotopy_eig._api.narrow import narrow_certificate
from homotopy_eig._backends.python.publish.single import _round_vectors
from homotopy_eig._numerics.discs import relabel
from modes import FLUSH, floating_point_mode

ROUNDING = Path(__file__).parents[2] / "cpp/include/homotopy_eig/certificate/rounding.hpp"
ODD = 2**53 + 1  # no double holds it


@pytest.mark.skipif(not shutil.which("g++"), reason="needs GCC")
@pytest.mark.parametrize(
    "flags", ["-O2", "-ffast-math", "-funsafe-math-optimizations", "-ffinite-math-only"]
)
def test_the_core_refuses_unsafe_arithmetic(flags):
    command = ["g++", flags, "-fsyntax-only", "-x", "c++", ROUNDING]
    if "Free Software" not in subprocess.check_output(["g++", "--version"], text=True):
        pytest.skip("needs GCC")
    messages = subprocess.run(command, capture_output=True, text=True, check=False).stderr
    assert ("The certificate is false" in messages) == (flags != "-O2")


@pytest.mark.parametrize(
    "a",
    [
        collections.deque([[ODD, 0.0], [0, 0.5]]),
        [[np.array(ODD), 0.0], [0, 0.5]],
        [np.array([ODD, 0]), [0, 0.5]],
    ],
    ids=["deque", "array of no axes", "row of integers"],
)
def test_a_large_integer_is_covered_in_any_container(eig, a):
    assert_true(eig(a).certificate, np.diag(np.array([ODD, 0.5], dtype=object)).astype("g"))


@pytest.mark.parametrize("x", [ODD, np.int64(ODD), np.uint64(ODD), np.array(ODD)])
def test_a_region_refuses_an_integer_that_would_be_rounded(x):
    for make in Disc, HalfPlane:
        with pytest.raises(ValueError, match="holds exactly"):
            make(x)
        make(x - 1)


def test_a_radius_that_overflows_is_refused():
    largest = np.finfo(float).max
    with pytest.raises(ValueError, match="scale the problem"):
        certify([[Fraction(1, 3)]], [1 / 3], [[1]], radius=largest)
    assert certify([[ODD]], [2.0**53], [[1]], radius=largest).eigenvalue_radius[0] == np.inf


def test_a_finite_value_far_beyond_a_pencils_scale_is_not_taken_for_infinity():
    a, b = np.diag([1e-300, 2e-300, 3e-300]), np.diag([1.0, 1, 0])
    assert_true(certify(a, [1e-300, 2e-300, 1e300], np.eye(3), b), a, b, vectors=False)


@pytest.mark.parametrize("nilpotent", [np.zeros((1, 1)), np.zeros((2, 2)), jordan(2)])
def test_infinite_values_leave_single_precision_ones_certified(eig, nilpotent):
    k = len(nilpotent)
    pencil = np.diag([0, 2, -3] + [1] * k), scipy.linalg.block_diag(np.eye(3), nilpotent)
    a, b = (hidden(np.random.default_rng(1), x, steps=6).astype(np.float32) for x in pencil)
    result = eig(a, b)
    given = certify(a, *result, b)
    for certificate in result.certificate, narrow_certificate(given, result.eigenvalues):
        assert np.array_equal(certificate.certified, np.isfinite(result.eigenvalues))
        assert len(set(certificate.cluster)) == 4
        assert_true(certificate, a, b)


@pytest.mark.parametrize(("radius", "is_apart"), [(1e-6, True), (1e-2, False)])
def test_a_disc_that_grows_past_the_horizon_joins_the_infinite_value(radius, is_apart):
    w, old = np.array([1, 2, np.inf]), np.array([1e-9, 1e-9, np.inf])
    labels, apart = relabel(w, old, np.arange(3), w, np.array([0.1, radius, np.inf]))
    assert labels.tolist() == [0, 1, 1 + is_apart]
    assert apart.tolist() == [True, is_apart, False]


def test_rounding_to_single_keeps_the_sign_of_an_entry_that_ties_with_the_pivot(eig):
    v = np.array([[-0.5], [0.5], [-0.5], [0.5]], dtype=complex)
    assert np.array_equal(_round_vectors(v), v)
    a = np.array([[2, -2, 2, -1], [1, 0, 1, 0], [0, 1, 0, 1], [-1, 2, -2, 2]], dtype=np.float32)
    assert_stable(a, *eig(a, certify=False))


def test_changing_the_values_in_place_leaves_the_certificate_true(eig):
    w, _ = result = eig([[-1.0, 5.0], [0.0, -2.0]])
    w *= -1
    assert result.certificate.count(HalfPlane()) == (2, 2)


def test_a_thread_that_flushes_subnormals_loses_no_part_of_the_input(eig):
    long = np.array([[np.longdouble(2) ** -1000 * (1 + np.longdouble(2) ** -60)]])
    tiny, radius = np.array([[1e-310]]), np.array([[1e-312]])
    objects = tiny.astype(object)
    with floating_point_mode(FLUSH):
        proofs = eig(long).certificate, eig(objects).certificate
        given = certify(tiny, tiny[0], np.ones((1, 1)), radius=radius)
    for proof, a in zip(proofs, (long, tiny), strict=True):
        assert abs(a[0, 0] - proof.eigenvalues[0].real) <= proof.eigenvalue_radius[0]
    assert given.eigenvalue_radius[0] >= 1e-312


def test_the_condition_beside_a_jordan_block_is_of_use(eig):
    a = np.diag([1.0, -1, 1], 1)
    a[3, 2] = 11
    proof = eig(a).certificate
    assert proof.approximate_eigenpair.sum() == 2
    assert proof.condition[proof.certified].max() < 1e4
    assert_true(proof, a)
