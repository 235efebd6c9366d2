"""Where perturbations of each size can move the eigenvalues."""

import math

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.legend import Legend
from matplotlib.lines import Line2D

from .._api.eig import homotopy_eig
from .._api.shortfall import warns_only_for_rtol
from .._arrays import to_host
from .._input.exact import to_exact
from .._input.one_matrix import one_matrix
from .._input.operand import as_numbers
from .._numerics.pairs import EPSILON
from .._system.threads import limit_blas_for
from .._types import AnyArray, Array
from ._axes import axes_or_new, label, legend_above, unit_for
from ._resolvent import least_singular_values
from ._spectrum import draw_values

_POINTS = 81  # along the longer side
_ROOM = 0.25  # about the values, as a part of their spread
_LONE = 1e-6  # of the size of the matrix: values with less spread are one point
_MOST_LEVELS = 8
_HIGHEST = 0.8  # of the least value on the border, so that the outermost curve closes
_INNERMOST = 0.02  # a level that fewer of the points reach is too fine for the grid


def pseudospectrum(
    a: AnyArray,
    ax: Axes | None = None,
    *,
    levels: AnyArray | None = None,
    extent: AnyArray | None = None,
) -> Axes:
    """Draw the curves on which ``a - z * I`` has a given least singular value, and proved discs.

    A complex perturbation with that 2-norm can move an eigenvalue to any point within the curve.
    The curves are estimates on a grid: `margin` proves how far a line or circle is.

    Parameters
    ----------
    a : (n, n) array_like
        A real or complex matrix.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.
    levels : float or sequence of float, optional
        The norms of the perturbations. The default is a few that the picture can show.
    extent : (left, right, bottom, top), optional
        The part of the plane to draw. The default holds all eigenvalues and curves.

    Returns
    -------
    matplotlib.axes.Axes
    """
    matrix = one_matrix(a, exact=True)
    if not matrix.size:
        raise ValueError(f"a must not be empty, but it has shape {matrix.shape}")
    wanted = None if levels is None else _checked_levels(levels)
    window = None if extent is None else _checked_extent(extent)
    proof = warns_only_for_rtol(homotopy_eig)(matrix).certificate
    w, values = proof.eigenvalues.astype(complex), to_exact(matrix).values
    unit = unit_for(values if window is None else window)
    values, wanted = values / unit, None if wanted is None else wanted / unit
    with limit_blas_for(len(w)), np.errstate(all="ignore"):
        box = _window(values, w / unit, wanted) if window is None else window / unit
        x, y = _grid(box)
        sizes = least_singular_values(values, x + 1j * y[:, None])
    floor = EPSILON * (np.linalg.norm(values) or abs(box).max())  # rounding decides below it
    sizes = np.maximum(sizes, floor)
    wanted = _default_levels(sizes, floor, window is None) if wanted is None else wanted

    ax = axes_or_new(ax)
    shades = colormaps["copper"](np.linspace(0.1, 0.9, len(wanted)))
    ax.contour(x, y, np.log10(sizes), np.log10(wanted), colors=shades, linewidths=1, linestyles="-")
    draw_values(ax, w, proof, unit)
    legend_above(ax)
    _draw_key(ax, wanted[::-1] * unit, shades[::-1])
    ax.set(xlim=box[:2], ylim=box[2:], xlabel=label("Re λ", unit), ylabel=label("Im λ", unit))
    ax.set_aspect("equal", adjustable="box")
    return ax


def _draw_key(ax: Axes, levels: Array, shades: Array) -> None:
    """Beside the picture, since the legend above it is that of the values."""
    lines, names = [Line2D([], [], color=shade) for shade in shades], [f"{x:.3g}" for x in levels]
    key = Legend(ax, lines, names, title="‖E‖₂", loc="upper left", bbox_to_anchor=(1, 1))
    key.set_frame_on(False)
    ax.add_artist(key).set_clip_on(False)


def _checked_levels(levels: AnyArray) -> Array:
    found = np.atleast_1d(as_numbers(to_host(levels), "levels"))
    if found.dtype.kind == "c" or not (found.size and ((found > 0) & (found < np.inf)).all()):
        raise ValueError(f"levels must be positive and finite norms, not {levels!r}")
    return np.unique(found).astype(float)


def _checked_extent(extent: AnyArray) -> Array:
    found = as_numbers(to_host(extent), "extent")
    is_real = found.shape == (4,) and found.dtype.kind != "c" and np.isfinite(found).all()
    if not (is_real and (found[::2] < found[1::2]).all()):
        raise ValueError(
            f"extent must be (left, right, bottom, top), each pair rising, not {extent!r}"
        )
    return found.astype(float)


def _window(a: Array, w: Array, levels: Array | None) -> Array:
    """About the values, and wide enough for the highest level."""
    tight = np.array([w.real.min(), w.real.max(), w.imag.min(), w.imag.max()])
    # A lone value has no spread, and its curves have the size of the rest of the matrix.
    rest = np.linalg.norm(a - w.mean() * np.eye(len(w)), axis=0).max()
    spread = np.ptp(tight.reshape(2, 2), axis=1).max()
    size = spread if spread > _LONE * rest else 4 * rest
    room = _ROOM * (size if size > _LONE * abs(w).max() else abs(w).max() or 1)
    while True:
        box: Array = tight + room * np.array([-1, 1, -1, 1])
        x, y = _grid(box)
        border = np.concatenate([x + 1j * y[0], x + 1j * y[-1], x[0] + 1j * y, x[-1] + 1j * y])
        if levels is None or not least_singular_values(a, border).min() < levels[-1]:
            return box
        room = max(1.5 * room, levels[-1])


def _grid(box: Array) -> tuple[Array, Array]:
    sides = box[1::2] - box[::2]
    counts = np.maximum(_POINTS * sides / sides.max(), _POINTS / 2).astype(int)
    return np.linspace(box[0], box[1], counts[0]), np.linspace(box[2], box[3], counts[1])


def _default_levels(sizes: Array, floor: float, must_close: bool) -> Array:
    """Powers of ten, with 2 and 5 times them where few would fit."""
    border = min(sizes[[0, -1]].min(), sizes[:, [0, -1]].min())
    high = max(_HIGHEST * (border if must_close else sizes.max()), 20 * floor)
    low = min(max(np.quantile(sizes, _INNERMOST), 10 * floor), high / 6)
    powers = 10.0 ** np.arange(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    levels = powers if high > 1e3 * low else np.outer(powers, [1, 2, 5]).ravel()
    levels = levels[(low <= levels) & (levels <= high)][::-1]
    return levels[:: math.ceil(len(levels) / _MOST_LEVELS)][::-1]
