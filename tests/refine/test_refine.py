"""The balls of `refine` against exact rational arithmetic."""

import contextlib
import sys

import flint
import numpy as np
import pytest
from flint import acb, acb_mat, arb
from numpy.linalg import LinAlgError

from families import FAMILIES, gaussian, hidden, jordan, rescaled
from homotopy_eig import homotopy_eig, refine
from modes import floating_point_mode
from truth import Truth, norm, precision


def assert_holds_truth(a, given, w, v, digits):
    """Each ball holds its own simple eigenpair, and is as narrow as promised."""
    with precision(a):
        truth, tolerance, taken = Truth(a), arb(10) ** -digits, set()
        largest = max(abs(entry).mid() for entry in truth.matrix.entries())
        blur = acb(arb(0, 1), arb(0, 1)) * arb(2) ** -800  # the truth is rounded too
        for j, (value, column) in enumerate(zip(w, v.transpose().tolist(), strict=True)):
            k = min(range(len(a)), key=lambda k: abs(truth.values[k] - value).mid())
            assert truth.is_simple[k]
            assert k not in taken
            taken.add(k)
            assert value.overlaps(truth.values[k] * (1 + blur))
            assert value.rad() <= tolerance * max(abs(value).mid(), (tolerance * largest).mid())
            p = next(
                i
                for i, entry in enumerate(column)
                if entry.imag == 0
                and entry.real > 0
                and abs(given[i, j]) > 0.999 * abs(given[:, j]).max()
            )
            x = truth.subspace([k])
            x = x / x[p, 0]
            for entry, exact in zip(column, (x / norm(x)).entries(), strict=True):
                assert entry.overlaps(exact.mid() + blur)
                assert entry.rad() <= tolerance


@pytest.mark.parametrize("digits", [1, 16, 50, 200])
@pytest.mark.parametrize("is_complex", [False, True])
def test_all_pairs(digits, is_complex):
    a = gaussian(np.random.default_rng(1), 6, is_complex)
    w, v = homotopy_eig(a)
    values, vectors = refine(a, w, v, digits)
    assert_holds_truth(a, v, values, vectors, digits)
    assert [value.imag == 0 for value in values] == list(w.imag == 0)


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.__name__)
def test_hard_pairs_are_proved_or_refused(family):
    """Every pair that is certified with a modest condition number must be proved."""
    for seed in range(8):
        rng = np.random.default_rng(seed)
        a = family(rng, 2 + seed % 4, seed % 3 == 0)
        w, v = result = homotopy_eig(a)
        spoiled = v + (seed % 2) * 1e-9 * rng.standard_normal(v.shape)
        for j in range(len(a)):
            try:
                value, vector = refine(a, w[j], spoiled[:, j], digits=20)
            except LinAlgError:
                assert not result.certificate.condition[j] < 1e6
            else:
                assert_holds_truth(a, spoiled[:, [j]], [value], vector, 20)


def test_rough_pairs_on_both_sides_of_what_can_be_proved():
    """Few digits from a wide box leave the least slack in the radii."""
    rng, proved = np.random.default_rng(0), 0
    for trial in range(200):
        a = gaussian(rng, 2 + trial % 3, trial % 2)
        w, v = np.linalg.eig(a)
        noise = 10 ** -rng.uniform(0.5, 2) * gaussian(rng, len(a), trial % 2)
        rough = v[:, [0]] + noise[:, [0]]
        with contextlib.suppress(LinAlgError):
            assert_holds_truth(a, rough, *refine(a, w[:1] + noise[0, 1], rough, digits=2), 2)
            proved += 1
    assert 50 < proved < 190


@pytest.mark.parametrize(
    "a",
    [
        np.array([[2**62 + 1, 3], [5, -(2**62) - 7]]),
        np.array([[1, 2], [3, 4]], dtype=np.longdouble) / 3,
        np.array([[0.1, 2], [3, 4]], dtype=np.float32),
        np.array([[True, True], [True, False]]),
        np.array([[1, 2, 3], [4, 5, 6], [7, 8, 9]]),
        np.array([[1, 1e-20], [1e-20, 0]]),
        np.array([[0.0]]),
        np.array([[3 + 4j]]),
        *(rescaled(np.array([[1.0, 2], [3, 4]]), False, position) for position in (0.02, 1)),
    ],
    ids=lambda a: f"{a.dtype} {a.flat[0]}",
)
def test_the_entries_are_taken_as_exact(a):
    w, v = homotopy_eig(a)
    assert_holds_truth(a, v, *refine(a, w, v, 40), 40)


@pytest.mark.skipif(np.finfo(np.longdouble).minexp > -2000, reason="needs a wider long double")
def test_long_doubles_below_the_range_of_doubles_get_their_digits():
    value, _ = refine(np.ldexp(np.longdouble([[3]]), -2000), 0, [1], digits=20)
    assert value.contains(arb((3, -2000)))
    assert value.rad() < arb((3, -2000)) * 1e-20


@pytest.mark.parametrize("dtype", ["d", "D", "g", "G"])
def test_flush_to_zero_does_not_hide_a_double_eigenvalue(dtype):
    """Without its subnormal entry the matrix has 0 as a simple eigenvalue."""
    a = np.ldexp([[0, 0, 0], [0, 1, 2**-10], [0, 2**10, 1]], -1020).astype(dtype)
    reason = "subnormal" if dtype in "dD" else "multiple"
    with floating_point_mode(0x8040), pytest.raises((ValueError, LinAlgError), match=reason):
        refine(a, 0, [1, 0, 0])


@pytest.mark.parametrize("bits", [0x8040, 0x2000, 0x4000], ids=["flush to zero", "down", "up"])
def test_the_balls_hold_in_other_floating_point_modes(bits):
    a = gaussian(np.random.default_rng(3), 4, True)
    w, v = homotopy_eig(a)
    with floating_point_mode(bits):
        balls = refine(a, w, v, 30)
    assert_holds_truth(a, v, *balls, 30)


def test_harmless_underflow_is_not_raised():
    with np.errstate(all="raise"):
        value, _ = refine([[1, 1e-200], [0, 3]], 1, [3, 1e-310], digits=500)
    assert value.contains(1)


def test_torch_compile_leaves_the_proof_alone():
    torch, operations = pytest.importorskip("torch"), []

    def record(graph, _inputs):
        operations.extend(node.name for node in graph.graph.nodes if node.op.startswith("call"))
        return graph

    compiled = torch.compile(lambda x: refine(2 * x, 4.01, [2, 1])[0], backend=record)
    assert compiled(np.array([[0.0, 4], [1, 0]])).contains(4)
    assert len(operations) == 1  # the caller's product


def test_thousands_of_digits():
    before = flint.ctx.prec
    w, v = refine([[1, 1], [1, 0]], 1.618, [1.618, 1], digits=5000)
    assert flint.ctx.prec == before
    assert (type(w), type(v), v.nrows(), v.ncols()) == (acb, acb_mat, 2, 1)
    with flint.ctx.workdps(6000):
        assert w.contains((1 + arb(5).sqrt()) / 2)
        assert w.rad() < arb(10) ** -5000


def test_several_batches_keep_their_order(monkeypatch):
    monkeypatch.setattr("homotopy_eig._refine.pairs._LARGEST_BATCH", 3)
    spectrum = np.arange(1, 9)
    a = hidden(np.random.default_rng(0), np.diag(spectrum))
    w, v = np.linalg.eig(a)
    values, _ = refine(a, w, v)
    assert all(ball.contains(round(z.real)) for ball, z in zip(values, w, strict=True))
    assert max(float(ball.rad()) for ball in values) < 8e-50


def test_a_simple_pair_beside_a_jordan_block():
    t = jordan(4)
    t[3, 3] = 2
    a = hidden(np.random.default_rng(0), t)
    w, v = homotopy_eig(a)
    j = w.real.argmax()
    assert refine(a, w[j], v[:, j])[0].contains(2)
    with pytest.raises(LinAlgError, match=r"cannot prove pair \d.*multiple"):
        refine(a, w, v)


@pytest.mark.parametrize(
    ("a", "w", "v", "reason"),
    [
        (np.eye(2), 1, [1, 0], "multiple"),
        (jordan(2), 0, [1, 0], "multiple"),
        ([[1, 0], [0, 2]], 1.5, [1, 1], "too far"),
        ([[1, 0], [0, 2]], 1e300, [1, 0], "far larger"),
        ([[1, 0], [0, 2]], [1, 1.001], [[1, 1j], [0, 0]], "same eigenpair"),
        ([[1, 0], [0, 2]], [1, 1], [[1, 1], [0, 0]], "same eigenpair"),
    ],
)
def test_a_refusal_says_why(a, w, v, reason):
    with pytest.raises(LinAlgError, match=reason):
        refine(a, w, v)


def test_bad_input_is_named(monkeypatch):
    with pytest.raises(ValueError, match="digits"):
        refine([[1]], 1, [1], digits=0)
    with pytest.raises(TypeError, match="digits"):
        refine([[1]], 1, [1], digits=2.5)
    with pytest.raises(ValueError, match="shapes"):
        refine(np.eye(2), [1, 2], [1, 0])
    with pytest.raises(ValueError, match="NaN"):
        refine([[1]], np.nan, [1])
    assert refine(np.eye(2), [], np.zeros((2, 0)))[0] == []
    monkeypatch.setitem(sys.modules, "flint", None)
    with pytest.raises(ImportError, match=r"homotopy-eig\[refine\]"):
        refine([[1]], 1, [1])
