"""The proof of a step against exact arithmetic, and whole paths against a fine reference."""

import flint
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import families
from homotopy_eig import track
from homotopy_eig._track.isolation import clearances, prove_isolated
from homotopy_eig._track.majorants import End, bound_step
from truth import ball_matrix, exact_parts, precision


def end_of(a, like=None):
    w, v = np.linalg.eig(a)
    if like is not None:
        order = linear_sum_assignment(abs(like.dual @ v), maximize=True)[1]
        w, v = w[order], v[:, order] / np.diag(like.dual @ v[:, order])
    return End(a, np.zeros(a.shape), v, np.linalg.inv(v), w)


def moduli(x):
    return np.array([[float(abs(z).mid()) for z in row] for row in x.tolist()])


@pytest.mark.parametrize("length", [0, 1e-9, 1e-2, 1])
@pytest.mark.parametrize("seed", range(6))
def test_majorants_hold_in_exact_arithmetic(seed, length):
    rng = np.random.default_rng(seed)
    a, b, unknown = (families.gaussian(rng, 4, seed % 2) for _ in range(3))
    first = end_of(a)
    last = end_of(a + length * b, first)
    unknown *= 1e-10 * (seed >= 4)
    first = first._replace(error=abs(unknown))
    if seed in (2, 3):  # nothing is assumed of the bases
        last = last._replace(basis=last.basis + 0.1 * b, diagonal=last.diagonal + 0.1)
    bounds = bound_step(first, last)
    with precision(a):
        for s in 0, 0.125, 0.5, 0.75, 1:
            matrix, v, y, d = (
                ball_matrix(p) * (1 - s) + ball_matrix(q) * s
                for p, q in zip(
                    *((x.matrix, x.basis, x.dual, np.diag(x.diagonal)) for x in (first, last)),
                    strict=True,
                )
            )
            matrix += ball_matrix(unknown) * (1 - s)
            limit = (1 - s) * bounds.start + s * bounds.end + s * (1 - s) * bounds.bow
            assert (moduli(y * (matrix * v - v * d)) <= limit).all()
            assert (moduli(y * v - ball_matrix(np.eye(4))) <= bounds.defect).all()


def test_clearances_are_below_the_distances():
    first, last = np.random.default_rng(0).standard_normal((2, 30, 2)) @ [1, 1j]
    last[:2] = -3 * first[:2]
    a, b = clearances(first, last)
    assert a[0, 1] == 0
    assert (a > 0).sum() == 30 * 29 - 2
    for s in np.linspace(0, 1, 101):
        d = (1 - s) * first + s * last
        assert (abs(d[:, None] - d) >= (1 - s) * a + s * b).all()


def test_no_step_over_a_planted_double_eigenvalue_is_proved():
    """Both matches are offered, so that the proof alone must refuse."""
    rng, others = np.random.default_rng(3), 0
    for trial in range(150):
        middle = families.hidden(rng, np.diag([1, 1, 4]) + np.diag([trial % 2, 0], 1))
        change = np.round(8 * families.gaussian(rng, 3, trial % 3 > 0)) / 2.0 ** rng.integers(4, 30)
        first = end_of((middle - rng.integers(1, 9) * change).astype(complex))
        last = end_of((middle + rng.integers(1, 9) * change).astype(complex), first)
        far = first.diagonal.real.argmax()
        swapped = np.array([k if k == far else 3 - far - k for k in range(3)])
        other = End(*last[:2], last.basis[:, swapped], last.dual[swapped], last.diagonal[swapped])
        for end in last, other:
            with np.errstate(all="ignore"):
                bounds = bound_step(first, end)
                proved = prove_isolated(bounds, first.diagonal, end.diagonal, np.arange(3))
            assert proved.sum() == proved[far]
            others += proved[far]
    assert others > 50


def reference_ends(first, last, w):
    """By LAPACK, in steps in which no value moves a tenth of its gap. NaN where values meet."""
    lost, s, step = np.zeros(len(w), dtype=bool), 0.0, 2e-3
    while s < 1:
        reached = min(s + step, 1)
        new = np.linalg.eigvals(first + reached * (last - first))
        new = new[linear_sum_assignment(abs(w[:, None] - new))[1]]
        unclear = abs(new - w) > np.sort(abs(w[:, None] - w), axis=1)[:, 1] / 10
        if unclear.any() and step > 1e-9:
            step /= 4
        else:
            w, lost, s, step = new, lost | unclear, reached, min(2 * step, 2e-3)
    return np.where(lost, np.nan, w)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("hermitian", [False, True])
def test_random_families_agree_with_a_fine_reference(seed, is_complex, hermitian):
    rng = np.random.default_rng(seed)
    stack = np.array([families.gaussian(rng, 6, is_complex) for _ in range(3)])
    if hermitian:
        stack = stack + stack.conj().swapaxes(1, 2)
    result = track(stack)
    for k, proved in enumerate(result.certified):
        ends = reference_ends(stack[k], stack[k + 1], result.eigenvalues[k])
        assert (proved == ~np.isnan(ends)).all()
        assert abs(ends - result.eigenvalues[k + 1])[proved].max(initial=0) < 1e-9


def real_roots_of_the_discriminant(first, last):
    """The s in [0, 1] at which a real integer segment has a multiple eigenvalue, exactly."""
    n = len(first)
    a, b = exact_parts(first)[0], exact_parts(last - first)[0]
    points = range(n * (n - 1) + 1)
    values = flint.fmpq_mat([[(a + b * s).charpoly().discriminant()] for s in points])
    powers = flint.fmpq_mat([[s**j for j in points] for s in points])
    roots = flint.fmpq_poly(powers.solve(values).entries()).complex_roots()
    return sorted(float(z.real) for z, _ in roots if z.imag == 0 and 0 <= float(z.real) <= 1)


@pytest.mark.parametrize("seed", range(8))
def test_events_are_the_roots_of_the_discriminant(seed):
    first, last = np.random.default_rng(seed).integers(-99, 100, (2, 5, 5))
    roots, events = real_roots_of_the_discriminant(first, last), track([first, last]).events
    assert len(events) == len(roots)
    for root, event in zip(roots, sorted(events, key=lambda event: event.t), strict=True):
        assert event.kind == "exceptional point"
        assert event.interval[0] <= root <= event.interval[1]


@pytest.mark.parametrize("symmetric", [False, True])
def test_small_integers_are_certified_exactly_where_no_values_meet(symmetric):
    """They often meet in ways that random matrices never do: at the ends, in threes, for good."""
    rng, outcomes = np.random.default_rng(4), set()
    for _ in range(30):
        pair = rng.integers(-1, 2, (2, 3, 3)) * (rng.random((2, 3, 3)) < 0.6)
        first, last = pair + symmetric * pair.swapaxes(1, 2)
        is_simple = exact_parts(first)[0].charpoly().discriminant() != 0
        is_simple = is_simple and not real_roots_of_the_discriminant(first, last)
        result = track([first, last])
        assert result.certified.all() == is_simple
        assert {j for e in result.events for j in e.branches} == set(
            np.nonzero(~result.certified)[1]
        )
        outcomes.add(is_simple)
    assert outcomes == {False, True}
