"""Each rung does its part, so that the dearer ones are not needed."""

from fractions import Fraction

import flint
import numpy as np
import pytest
import scipy.linalg

import soundness
from checks import assert_stable, assert_true, assert_true_of_planted
from families import gaussian
from homotopy_eig._backends.python.driver import first_pass, ladder
from homotopy_eig._system import rounds_gate
from planted import Block, reflect
from proofs import certify_on

SIMPLE = [Block(k / 8 + 1, 1, 2, -2.0) for k in range(70)]


@pytest.fixture
def no_whole_rounds(monkeypatch):
    """Room for a few long columns of order 150, and not for all of them."""
    monkeypatch.setattr(rounds_gate.RoundsGate, "__call__", lambda _, __, size: size < 400 * 140**2)


@pytest.mark.usefixtures("no_whole_rounds")
@pytest.mark.parametrize(("is_pencil", "bits"), [(False, 0), (False, 12), (True, 0)])
@pytest.mark.parametrize(
    "doubtful",
    [
        [Block(0, 2), Block(0, 2)],
        [Block(0, 5)],
        [Block(0, 1, 3, 2.0**-24), Block(0, 2)],
        [Block(0, 2), *[Block(-3)] * 3, *[Block(-5)] * 2],
    ],
    ids=["rigid bodies", "long chain", "nearly a chain", "beside semisimple values"],
)
def test_only_the_block_gets_long_columns(eig, doubtful, is_pencil, bits):
    problem = reflect(np.random.default_rng(0), SIMPLE + doubtful, is_pencil, bits)
    result = eig(problem.a, problem.b)
    assert result.info.stopped == "goal"
    assert result.certificate.certified.sum() >= 140
    assert_true_of_planted(result.certificate, problem)
    assert_stable(problem.a, *result, problem.b)


@pytest.mark.usefixtures("no_whole_rounds")
def test_a_defective_infinity_is_such_a_block(eig):
    blocks = SIMPLE + [Block(0, 3, is_infinite=True)] * 3
    problem = reflect(np.random.default_rng(1), blocks, True)
    result = eig(problem.a, problem.b, left=True)
    assert (result.info.stopped, np.isinf(result.eigenvalues).sum()) == ("goal", 9)
    assert_true_of_planted(result.certificate, problem, result.left_eigenvectors)


@pytest.mark.usefixtures("no_whole_rounds")
def test_exact_input_needs_no_round(eig):
    problem = reflect(np.random.default_rng(2), SIMPLE, True)
    a, b = (np.vectorize(Fraction)(x) / 3 for x in (problem.a, problem.b))
    proof = eig(a, b).certificate
    assert (proof.eigenvalue_radius < 1e-14).all()
    assert_true_of_planted(proof, problem)


def test_zeros_that_no_cycle_covers_are_exact(eig):
    """Six paths of 4 edges from one vertex back to it: the polynomial is z^15 (z^4 - 6)."""
    a = np.zeros((19, 19))
    for first in range(1, 19, 3):
        a[[0, first, first + 1, first + 2], [first, first + 1, first + 2, 0]] = 1
    w, _ = result = eig(a)
    assert (result.certificate.eigenvalue_radius[w == 0] == 0).sum() == 15
    assert np.allclose(w[w != 0] ** 4, 6, rtol=1e-14, atol=0)
    assert result.info.rounds == 1
    assert_stable(a, *result)


def test_a_graded_hermitian_matrix_takes_one_round(eig):
    rng = np.random.default_rng(3)
    x = gaussian(rng, 30, True)[:10] * 10.0 ** rng.permutation(np.linspace(-4, 4, 10))[:, None]
    a = x @ x.conj().T
    a += a.conj().T
    result = eig(a)
    assert result.info.rounds == 1
    assert (result.certificate.eigenvalue_radius <= 1e-13 * abs(result.eigenvalues)).all()
    assert_true(result.certificate, a)


def test_a_vector_that_the_scaling_hides_gets_a_radius(eig):
    """A queue whose fastest mode lies where the symmetrising scale is least."""
    n = 120
    a = np.eye(n, k=1) + 4 * np.eye(n, k=-1) - 5 * np.eye(n)
    a[3, 3] = -20
    w, v = result = eig(a)
    k = abs(w).argmax()
    with flint.ctx.workprec(600):
        shifted = flint.arb_mat((a - w[k].real * np.eye(n)).tolist())
        x = flint.arb_mat(np.ones((n, 1)).tolist())
        for _ in range(6):
            x = shifted.solve(x, algorithm="approx")
    exact = np.array([float(entry) for entry in x.entries()])
    exact /= np.linalg.norm(exact) * np.sign(exact[abs(exact).argmax()])
    radius = result.certificate.eigenvector_radius[k]
    assert np.linalg.norm(v[:, k] - exact) <= radius + 1e-15 < 1e-9


@pytest.fixture
def solved_orders(monkeypatch):
    """Those of the first passes of the Python backend."""
    orders, solve = [], first_pass.solve_general
    monkeypatch.setattr(
        first_pass, "solve_general", lambda a, *rest: orders.append(len(a)) or solve(a, *rest)
    )
    return orders


@pytest.mark.parametrize("is_pencil", [False, True])
@pytest.mark.parametrize("spoiled", [0, 4])
def test_certify_solves_only_for_the_spoiled_pairs(solved_orders, is_pencil, spoiled):
    blocks = [Block(k + 1.0) for k in range(24)]
    problem = reflect(np.random.default_rng(4), blocks, is_pencil)
    w, v = scipy.linalg.eig(problem.a, problem.b)
    w = w.real + 0j
    v[:, np.argsort(w)[:spoiled]] = 1
    proof = certify_on("python", problem.a, w, v, problem.b)
    assert set(solved_orders) <= {spoiled}
    assert proof.certified.all()
    assert np.isinf(proof.eigenvector_radius).sum() <= spoiled
    assert_true_of_planted(proof, problem)


def test_the_soundness_run_reaches_every_rung(monkeypatch):
    rungs = "_prove_pairs _prove_with_block _lengthen_block _prove_diagonal_blocks _take_rounds"
    missing = set(rungs.split())

    def watched(name, rung):
        def run(self):
            before = self.best.result
            rung(self)
            if self.best.result is not before:
                missing.discard(name)

        return run

    for name in missing:
        monkeypatch.setattr(ladder.Ladder, name, watched(name, getattr(ladder.Ladder, name)))
    for seed in range(40):
        if missing:
            soundness.planted_trial(seed, "python", orders=[(14, 40)])
    assert not missing
