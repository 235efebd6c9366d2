"""The parts of the Python backend's rounds alone, and what only that backend has to cover."""

from fractions import Fraction

import numpy as np
import pytest

from checks import assert_stable, assert_true
from families import gaussian, hidden, jordan
from homotopy_eig._backends.interface import Hermitian, Request, Status
from homotopy_eig._backends.python.backend import PythonBackend
from homotopy_eig._backends.python.certificate.moebius import Centres, Moebius
from homotopy_eig._backends.python.certificate.partition import link_discs
from homotopy_eig._backends.python.driver.ladder import solve_problem
from homotopy_eig._backends.python.homotopy.clusters import ClusterBases
from homotopy_eig._backends.python.homotopy.context import Context
from homotopy_eig._backends.python.linalg.eigenpairs import Layout
from homotopy_eig._backends.python.linalg.long_matrix import digit_width, long_sum, shift_columns
from homotopy_eig._backends.python.linalg.long_product import Work, long_product, long_residual
from homotopy_eig._backends.python.problem import Problem
from homotopy_eig._input.operand import Operand
from modes import floating_point_mode

BACKEND = PythonBackend()
fractions = np.vectorize(Fraction, otypes=[object])


@pytest.fixture(autouse=True)
def as_in_the_backend():
    with np.errstate(all="ignore"):
        yield


def exact(x):
    """A complex matrix as the real one of twice its size, in fractions."""
    return fractions(np.block([[x.real, -x.imag], [x.imag, x.real]]))


def value_of(x):
    return sum(exact(digits) * Fraction(2) ** x.unit(s) for s, digits in enumerate(x.digits))


def assert_encloses(x, truth, least):
    """Each entry is within the error, and that is not far above the last unit."""
    n = len(truth) // 2
    squares = (value_of(x) - truth)[:, :n] ** 2
    assert (squares[:n] + squares[n:]).max() <= Fraction(x.error) ** 2
    assert x.error <= 2.0 ** (least + 12)


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("least", [-10, -70, -200, -900])
def test_long_products_are_within_their_errors(is_complex, least):
    rng, n = np.random.default_rng(0), 5
    x, y = ([gaussian(rng, n, is_complex) * 2.0**-k for k in range(0, 1000, 47)] for _ in "xy")
    long_x, long_y = (long_sum(terms, digit_width(n), least) for terms in (x, y))
    true_x, true_y = sum(map(exact, x)), sum(map(exact, y))
    assert_encloses(long_x, true_x, least)
    assert_encloses(long_product(long_x, long_y, least, Work()), true_x @ true_y, least)
    assert_encloses(long_product(long_x, long_y, least, Work(), True), true_x.T @ true_y, least)


@pytest.mark.parametrize("n", [1, 7, 15])  # each the last order with its width
def test_products_of_the_largest_digits_are_exact(n):
    x = long_sum([np.full((n, n), 1 + 1j)], digit_width(n), 0)
    x.digits = np.full((9, n, n), (2.0 ** (x.width - 1) - 1) * (1 + 1j))
    x.error, x.exponent = 0.0, 0
    product = long_product(x, x, -900, Work())
    assert product.error == 0
    assert (value_of(product) == value_of(x) @ value_of(x)).all()


@pytest.mark.parametrize("least", [-40, -300])
def test_the_long_residual_of_stored_pairs(least):
    rng, w = np.random.default_rng(1), np.array([0.3 + 0.7j, 0.3 - 0.7j, -1e-9])
    x, u = gaussian(rng, 3), gaussian(rng, 3)
    times_w = np.array([[0.3, 0.7, 0], [-0.7, 0.3, 0], [0, 0, -1e-9]])
    long_x, long_u = (long_sum([m], digit_width(3), least) for m in (x, u))
    residual = long_residual(long_x, long_u, w, Layout(w, real=True), least)
    assert_encloses(residual, exact(x) - exact(u) @ exact(times_w), least)


def test_shifting_columns_keeps_every_digit():
    shifts = np.array([-3, 40, 101])
    x = np.ldexp(np.random.default_rng(2).uniform(-1, 1, (3, 3)), -shifts)
    shifted = shift_columns(long_sum([x], digit_width(3), -200), shifts, -100)
    assert (value_of(shifted) == exact(np.ldexp(x, shifts))).all()


@pytest.mark.parametrize("pole", [0.0, -1.0625, 0.53125])
@pytest.mark.parametrize("r", [0.0, 1e-25, 1e-3])
def test_the_ends_of_a_turned_disc_lie_in_its_image(pole, r):
    turn = Moebius(True, pole)
    high = turn.infinity + np.array([1e-4, -3e-9, 0.7, -55.0]) + 0j
    c = Centres(high, high * 3e-17)
    for k, (w, radius, least) in enumerate(
        zip(*turn.bounds(c, np.full(4, r), np.copy), strict=True)
    ):
        for end in Fraction(r), -Fraction(r):
            z = Fraction(c.high[k].real) + Fraction(c.low[k].real) + end
            value = Fraction(pole) * z / (z - 1) if pole else 1 / z
            assert abs(value - Fraction(w.real)) <= radius
            assert abs(value) >= least
        assert radius <= 2e-16 * abs(w) or r == 1e-3
        assert radius < np.inf or least > 400


def test_a_centre_that_crossed_the_axis_joins_both_pairs():
    layout = Layout(np.array([1j, -1j, 1j, -1j, 5]), real=True)
    centres = np.array([-1j, 1j, 1j, -1j, 5])
    labels = link_discs(centres, abs(centres - centres[:, None]), np.full(5, 0.1), layout)
    assert labels.tolist() == [0, 0, 0, 0, 1]


def test_a_pair_with_nearly_equal_vectors_gets_a_real_basis():
    h, values = np.diag([1.0, 1, 2]), np.array([1 + 1e-17j, 1 - 1e-17j, 2])
    vectors = np.array([[1, 1, 0], [1e-9j, -1e-9j, 0], [0, 0, 1]])
    ClusterBases(h, 2.5, values, vectors, Context(0)).repair(np.arange(2), 1e-12)
    assert values.tolist() == [1, 1, 2]
    assert abs(vectors.conj().T @ vectors - np.eye(3)).max() <= 1e-15


def test_a_round_that_the_gate_refuses_leaves_the_first_pass():
    a, asked = gaussian(np.random.default_rng(3), 130), []
    problem, request = Problem(Operand(a, np.full(a.shape, 1e-10))), Request(left=True)
    r = solve_problem(problem, request, Context(0, lambda *round: asked.append(round)))
    assert [number for number, _ in asked] == [1]
    assert asked[0][1] > 20 * 16 * a.size  # the peak that tracemalloc shows
    assert not r.certified.any()
    assert (r.eigenvalue_radius >= abs(r.eigenvalues) + np.linalg.norm(a)).all()
    assert_stable(a.T, r.eigenvalues, r.left_eigenvectors.conj())


def test_an_uncertain_jordan_block_leaves_the_other_value_certified():
    t = jordan(4, 1)
    t[3, 3], t[2, 3] = 9, 0
    a = hidden(np.random.default_rng(4), t)
    certificate = BACKEND.certify(Operand(a, np.full((4, 4), 1e-7)), None, *pairs_of(a))
    assert certificate.certified.tolist() == (abs(certificate.eigenvalues) > 8).tolist()
    assert certificate.eigenvalue_radius.max() < 0.1
    assert_true(certificate, a + 5e-8)


def pairs_of(a):
    return (x.astype(complex) for x in np.linalg.eig(a))


def test_a_pencils_value_may_overflow():
    a, b = np.array([[3, 1], [1, 2.0]]) * 1e307, np.array([[2, 1], [0, 1.0]]) * 1e-8
    result, unfinished, _ = BACKEND.solve(Operand(a), Operand(b), Request())
    assert (unfinished, result.info.stopped) == ([(0, Status.WIDE)], "input")
    assert np.isinf(result.eigenvalues).all()
    assert not result.certificate.least_modulus.any()


@pytest.mark.parametrize(
    ("a", "b", "asked", "status"),
    [
        ([[1, np.nan], [0, 1]], None, Request(), Status.NOT_FINITE),
        ([[1, 0], [2, 0]], [[3, 0], [1, 0]], Request(), Status.SINGULAR),
        ([[3, 6], [3, 6]], [[1, 2], [1, 2]], Request(), Status.SINGULAR),
        (np.eye(2), [[1, 2], [2, 1]], Request(hermitian=Hermitian()), Status.NOT_DEFINITE),
        ([[1, 3], [3, 9]], None, Request(rtol=1e-10, atol=0.0), Status.WIDE),
    ],
)
def test_statuses(a, b, asked, status):
    a, b = (None if x is None else Operand(np.array([np.eye(2), x], float)) for x in (a, b))
    result, unfinished, _ = BACKEND.solve(a, b, asked)
    assert unfinished == [(1, status)]
    assert result.eigenvalues[0].tolist() == [1, 1]
    assert result.info.rounds[1] < 40


@pytest.mark.parametrize("bits", [0x8040, 0x8000, 0x4000], ids=["both", "results", "round up"])
@pytest.mark.parametrize("size", [1, 1e-306, 1e-308, 1e-315])
def test_certificates_stay_true_where_subnormals_are_flushed(bits, size):
    rng = np.random.default_rng(5)
    a, b = gaussian(rng, 3) * size, gaussian(rng, 3) * size * 1e4
    triangle, tiny = np.triu(a), np.full((3, 3), 1e-320 if size < 1 else 0.0)
    cases = [
        (Operand(a), None, a),
        (Operand(a), Operand(b), a),
        (Operand(triangle + tiny), None, triangle + tiny),
        (Operand(triangle, 2 * tiny), None, triangle - tiny),
    ]
    w, v = pairs_of(a)
    for first, second, truth in cases:
        with floating_point_mode(bits):
            result, unfinished, _ = BACKEND.solve(first, second, Request())
            given = BACKEND.certify(first, second, w, v)
        # Rounding up proves only what the pattern gives, which may be short of the goal.
        assert unfinished in ([], [(0, Status.WIDE)] * (bits == 0x4000)) or size < 1
        for certificate in result.certificate, given:
            assert_true(certificate, truth, second and b)
        assert result.certificate.certified.all() or size < 1 or bits == 0x4000
