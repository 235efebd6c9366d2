"""The pseudospectrum, and a choice of branches."""

import numpy as np
import pytest

from homotopy_eig import Disc, HalfPlane, certify, homotopy_eig, track

Figure = pytest.importorskip("matplotlib.figure").Figure
plot = pytest.importorskip("homotopy_eig.plot")


@pytest.fixture
def ax():
    return Figure().subplots()


@pytest.mark.parametrize("n", [3, 33])  # on either side of the direct method's largest order
def test_the_curves_have_their_singular_value(ax, n):
    a = np.eye(n, k=1) + np.diag(np.linspace(-1, 1j, n))
    plot.pseudospectrum(a, ax, levels=[0.3, 0.1])
    for level, path in zip([0.1, 0.3], ax.collections[0].get_paths(), strict=True):
        z = path.vertices[::10] @ [1, 1j]
        sizes = np.linalg.svd(a - z[:, None, None] * np.eye(n), compute_uv=False)[:, -1]
        assert np.allclose(sizes, level, rtol=0.05)
    assert ax.get_legend_handles_labels()[1] == [f"{n} certified"]


@pytest.mark.parametrize("a", [[[0]], np.eye(2), 1e200 * np.eye(3, k=1), [[1, 2], [3, 4j]]])
def test_the_default_levels_show(ax, a):
    paths = plot.pseudospectrum(a, ax).collections[0].get_paths()
    assert len(paths) > 1
    assert all(len(path.vertices) for path in paths)


def test_the_extent_and_bad_input(ax):
    assert plot.pseudospectrum(np.eye(2), ax, extent=(0, 3, -1, 1)).get_xlim() == (0, 3)
    for change in {"levels": 0}, {"levels": []}, {"extent": (1, 0, 0, 1)}, {"extent": 1}:
        with pytest.raises(ValueError, match=f"{next(iter(change))} must"):
            plot.pseudospectrum(np.eye(2), ax, **change)


def test_only_wide_discs_are_red(ax):
    a = np.diag([1.0, 1, 5])
    plot.spectrum(certify(a, *homotopy_eig(a), radius=0.1), ax)
    assert ax.get_legend_handles_labels()[1] == ["1 certified", "2 in wide discs"]


def test_a_choice_of_branches(ax):
    result = track(lambda t: np.diag([t, -t, 5 + t]), [-1, 0.5, 1], workers=1)

    def starts(select):
        ax.clear()
        lines = plot.branches(result, ax, select=select).lines
        return [x.get_ydata()[0] for x in lines if x.get_linestyle() == "-"]

    assert starts(-1) == starts([2, 2]) == starts(HalfPlane(5.5, 1)) == [4]
    assert ax.get_legend() is None  # the crossing is not of this branch
    assert starts(Disc(0, 2)) == starts(slice(2)) == starts([True, True, False]) == [-1, 1]
    for select, kind, cause in (
        (3, ValueError, "3 branches"),
        (Disc(9j), ValueError, "no branch"),
        (0.5, TypeError, "indices"),
    ):
        with pytest.raises(kind, match=cause):
            starts(select)
