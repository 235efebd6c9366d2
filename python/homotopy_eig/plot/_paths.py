"""The homotopy's paths from start values to eigenvalues."""

import numpy as np
from matplotlib.axes import Axes

from .._arrays import to_host
from .._input.operand import as_square, require_finite, to_double
from .._numerics.pairs import is_hermitian
from .._types import AnyArray
from ._axes import INK, PROVED, axes_or_new, complex_plane, label, legend_above, unit_for
from ._homotopy import homotopy_paths

_PATH_COLOUR = "#e08a1e"


def paths(a: AnyArray, ax: Axes | None = None) -> Axes:
    """Draw the homotopy's paths, from the eigenvalues of the matrix's two halves to its own.

    The paths of a Hermitian matrix are real, and are drawn against the homotopy's parameter.
    The solver keeps no steps, so this solves up to about 200 of the homotopy's matrices. It starts
    from the halves also where the solver would start from a circle.

    Parameters
    ----------
    a : (n, n) array_like
        A real or complex matrix.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
    """
    a = as_square(to_host(a))
    if a.ndim != 2 or not a.size:
        raise ValueError(f"a must be one matrix, not empty, but it has shape {a.shape}")
    require_finite(a, "a")
    a = to_double(a).values
    hermitian = is_hermitian(a)
    s, values = homotopy_paths(a, hermitian)
    ax, unit = axes_or_new(ax), unit_for(values)
    z = values / unit + (1j * s[:, None] if hermitian else 0)
    size = float(np.clip(35 / np.sqrt(len(a)), 2, 5))
    ax.plot(z.real, z.imag, color=_PATH_COLOUR, linewidth=size / 3)[0].set_label("paths")
    ring = 1.6 * size  # it shows about a value that has hardly moved
    ax.plot(z[0].real, z[0].imag, "o", ms=ring, mfc="none", mec=INK, mew=0.6, label="start values")
    ax.plot(z[-1].real, z[-1].imag, "o", ms=size, color=PROVED, label="eigenvalues")
    legend_above(ax)
    if hermitian:
        ax.set_xlabel(label("λ", unit))
        ax.set_ylabel("t")
    else:
        complex_plane(ax, z[np.isfinite(z)], unit)
    return ax
