"""The eigenvalues in the complex plane, with their discs and clusters."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.colors import to_rgba
from matplotlib.patches import Circle

from .._arrays import to_host
from .._certificate import Certificate
from .._result import EigResult
from .._types import AnyArray, Array
from ._axes import INK, PROVED, UNPROVED, axes_or_new, complex_plane, legend_above, unit_for

_WIDEST = 1e3  # times the largest eigenvalue: a wider disc would cover the whole picture
_MOST_LABELS = 20  # more cluster sizes than this would hide the points


def spectrum(result: EigResult | Certificate | AnyArray, ax: Axes | None = None) -> Axes:
    """Draw eigenvalues in the complex plane, with their proved discs to scale.

    Parameters
    ----------
    result : EigResult, Certificate or array_like
        The result for one matrix or a stack, its certificate, or bare eigenvalues.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
    """
    certificate = result.certificate if isinstance(result, EigResult) else result
    if isinstance(certificate, Certificate):
        w = to_host(certificate.eigenvalues).astype(complex)
    else:
        w = _bare_values(result)
    ax, unit, finite = axes_or_new(ax), unit_for(w), np.isfinite(w)
    z = np.where(finite, w, 0) / unit
    if isinstance(certificate, Certificate):
        certified = to_host(certificate.certified)
        radius = to_host(certificate.eigenvalue_radius).astype(float)
        with np.errstate(over="ignore"):
            radius = np.where(finite, radius / unit, np.inf)
        _draw_points(ax, z[finite & certified], PROVED, "o", "certified")
        _draw_points(ax, z[finite & ~certified], UNPROVED, "D", "not certified")
        _draw_discs(ax, z, radius, certified)
        if z.ndim == 1:
            _mark_clusters(ax, z[finite], to_host(certificate.cluster)[finite])
    else:
        _draw_points(ax, z[finite], INK, "o", "without a certificate")
    if not finite.all():
        ax.plot([], [], " ", label=f"{(~finite).sum()} not finite, not drawn")
    if w.size:
        legend_above(ax)
    complex_plane(ax, z[finite], unit)
    return ax


def _bare_values(result: EigResult | AnyArray) -> Array:
    if not isinstance(result, EigResult):
        return np.asarray(to_host(result)).astype(complex)
    w: Array = to_host(result.eigenvalues).astype(complex)
    vectors = result.left_eigenvectors if result.eigenvectors is None else result.eigenvectors
    if vectors is not None and w.ndim == vectors.ndim:  # numerators and denominators
        return np.where(w[..., 1, :] == 0, np.inf, w[..., 0, :])
    return w


def _draw_points(ax: Axes, z: Array, colour: str, marker: str, name: str) -> None:
    if z.size:
        size = np.clip(4000 / z.size, 3, 22)
        ax.scatter(z.real, z.imag, size, colour, marker=marker, lw=0, label=f"{z.size} {name}")


def _draw_discs(ax: Axes, z: Array, radius: Array, certified: Array) -> None:
    shown = radius <= _WIDEST * (abs(z).max(initial=0) or 1)
    discs = [Circle((c.real, c.imag), r) for c, r in zip(z[shown], radius[shown], strict=True)]
    colours = [PROVED if proved else UNPROVED for proved in certified[shown]]
    # The k discs of a cluster nearly coincide, and must not add up to a solid colour.
    opacity = 0.2 / max(1, (~certified[shown]).sum())
    fills = [to_rgba(colour, 0.2 if colour == PROVED else opacity) for colour in colours]
    ax.add_collection(
        PatchCollection(discs, facecolors=fills, edgecolors=colours, linewidths=0.4, zorder=0.5)
    )


def _mark_clusters(ax: Axes, z: Array, cluster: Array) -> None:
    """Writes the size of each cluster beside it."""
    labels, sizes = np.unique(cluster, return_counts=True)
    if (sizes > 1).sum() > _MOST_LABELS:
        return
    for name, size in zip(labels[sizes > 1], sizes[sizes > 1], strict=True):
        centre = z[cluster == name].mean()
        ax.annotate(
            f"\N{MULTIPLICATION SIGN}{size}",
            (centre.real, centre.imag),
            xytext=(5, 5),
            textcoords="offset points",
            color=UNPROVED,
        )
