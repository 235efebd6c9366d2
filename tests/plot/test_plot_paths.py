"""The pictures of paths and branches hold the right curves, and the examples run."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import linear_sum_assignment

from homotopy_eig import homotopy_eig, track

matplotlib = pytest.importorskip("matplotlib")
plot = pytest.importorskip("homotopy_eig.plot")
EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


@pytest.fixture
def ax():
    return pytest.importorskip("matplotlib.figure").Figure().subplots()


def curves(ax):
    return [np.asarray(line.get_xdata()) + 1j * np.asarray(line.get_ydata()) for line in ax.lines]


def labelled(ax, name):
    (curve,) = (z for z, line in zip(curves(ax), ax.lines, strict=True) if line.get_label() == name)
    return curve


def assert_same_set(found, expected):
    distance = abs(found[:, None] - expected)
    assert distance[linear_sum_assignment(distance)].max() < 1e-10


def test_paths_run_from_the_halves_to_the_whole_without_a_jump(ax):
    h = np.triu(np.random.default_rng(0).standard_normal((8, 8)), -1)
    assert plot.paths(h, ax) is ax
    halves = np.concatenate([np.linalg.eigvals(h[:4, :4]), np.linalg.eigvals(h[4:, 4:])])
    assert_same_set(labelled(ax, "start values"), halves)
    assert_same_set(labelled(ax, "eigenvalues"), np.linalg.eigvals(h))
    paths = np.array(curves(ax)[:8])
    assert_array_equal(paths[:, -1], labelled(ax, "eigenvalues"))
    assert abs(np.diff(paths)).max() < 0.1


def test_hermitian_paths_interlace(ax):
    a = np.random.default_rng(0).standard_normal((7, 7, 2)) @ [1, 1j]
    plot.paths(a + a.conj().T, ax)
    start, end = labelled(ax, "start values"), labelled(ax, "eigenvalues")
    assert_allclose(end, np.linalg.eigvalsh(a + a.conj().T) + 1j)
    assert (np.diff(np.c_[start.real, end.real].ravel()) > 0).all()


@pytest.mark.parametrize("a", [[[2j]], np.zeros((3, 3)), [[0, 1], [0, 0]], [[1, 2], [-3, 1e200]]])
def test_paths_of_awkward_matrices(a, ax):
    plot.paths(a, ax).figure.draw_without_rendering()
    assert len(labelled(ax, "eigenvalues")) == len(a)


@pytest.mark.parametrize(
    ("a", "message"), [(np.ones((2, 2, 2)), "one matrix"), ([[np.nan]], "NaN"), ([1], "square")]
)
def test_paths_refuses(a, message, ax):
    with pytest.raises(ValueError, match=message):
        plot.paths(a, ax)


def test_branches_are_dotted_where_they_are_not_certified(ax):
    plot.branches(track(lambda t: np.diag([t, -t]), [-3, -1, 1, 3]), ax)
    solid, dotted = curves(ax)[:2]
    gap = complex(np.nan, np.nan)
    assert_array_equal(solid, np.array([-3, -1, gap, 1, 3]) * (1 + 1j))
    assert_array_equal(dotted, np.array([-3, gap, -1, 1, gap, 3]) * (1 + 1j))
    assert [line.get_linestyle() == "-" for line in ax.lines[:2]] == [True, False]
    assert_allclose(labelled(ax, "crossing"), [0], atol=1e-15)


@pytest.mark.parametrize(
    ("part", "end"), [(None, 3 + 4j), ("real", 1 + 3j), ("imag", 1 + 4j), ("abs", 1 + 5j)]
)
def test_parts(part, end, ax):
    plot.branches(track([[[0]], [[3 + 4j]]]), ax, part=part)
    assert_array_equal(curves(ax)[0], [0, end])


def test_arrays_on_another_device(ax):
    xp = pytest.importorskip("array_api_strict")
    a = xp.asarray([[[1.0, 2], [0, 3]]] * 2, device=xp.Device("device1"))
    plot.branches(track(a), ax)
    plot.paths(a[0, ...], ax)
    plot.spectrum(homotopy_eig(a[0, ...]), ax)
    assert_array_equal(curves(ax)[0], [1j, 1 + 1j])
    assert_array_equal(labelled(ax, "eigenvalues"), [1, 3])
    assert_array_equal(ax.collections[0].get_offsets(), [[1, 0], [3, 0]])


def test_branches_refuses(ax):
    with pytest.raises(ValueError, match="part must be"):
        plot.branches(track([[[1]]]), ax, part="phase")
    with pytest.raises(TypeError, match="must come from track"):
        plot.branches(homotopy_eig([[1]]), ax)


@pytest.mark.parametrize(
    ("name", "line"),
    [("campbell", "160 of 160 segments certified"), ("bands", "crossing of (0, 1) at k = 1.3333")],
)
def test_examples(name, line, tmp_path, capsys):
    matplotlib.use("Agg")
    example = runpy.run_path(str(EXAMPLES / f"{name}.py"))
    example["main"](tmp_path / "picture.png")
    example["plt"].close("all")
    assert line in capsys.readouterr().out
    assert (tmp_path / "picture.png").read_bytes().startswith(b"\x89PNG")
