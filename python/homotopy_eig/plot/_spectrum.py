"""The eigenvalues in the complex plane, with their discs and clusters."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.colors import to_rgba
from matplotlib.patches import Circle

from .._arrays import to_host
from .._certificate import Certificate
from .._numerics.kinds import CERTIFIED, TIGHT, WIDE, counted, kinds_of
from .._result import EigResult
from .._types import AnyArray, Array
from ._axes import (
    CLUSTERED,
    INK,
    PROVED,
    UNPROVED,
    axes_or_new,
    complex_plane,
    legend_above,
    unit_for,
)

_STYLES = {CERTIFIED: (PROVED, "o"), TIGHT: (CLUSTERED, "s"), WIDE: (UNPROVED, "D")}
_WIDEST = 1e3  # times the largest eigenvalue: a wider disc would cover the whole picture
_MOST_LABELS = 20  # more cluster sizes than this would hide the points


def spectrum(result: EigResult | Certificate | AnyArray, ax: Axes | None = None) -> Axes:
    """Draw eigenvalues in the complex plane, with their proved discs to scale.

    A blue dot is certified, a green square is in a tight cluster, with six proved digits, and a red
    diamond is in a wide disc. A cluster has its size beside it. Values of extreme size are drawn in
    a unit that the axis names.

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
    ax, unit = axes_or_new(ax), unit_for(w)
    draw_values(ax, w, certificate if isinstance(certificate, Certificate) else None, unit)
    if w.size:
        legend_above(ax)
    complex_plane(ax, w[np.isfinite(w)] / unit, unit)
    return ax


def draw_values(ax: Axes, w: Array, certificate: Certificate | None, unit: float) -> None:
    finite = np.isfinite(w)
    z = np.where(finite, w, 0) / unit
    if certificate is None:
        _draw_points(ax, z[finite], INK, "o", f"{finite.sum()} without a certificate")
    else:
        radius = to_host(certificate.eigenvalue_radius).astype(float)
        kinds = kinds_of(w, radius, to_host(certificate.certified))
        for kind, (colour, marker) in _STYLES.items():
            _draw_points(ax, z[kinds == kind], colour, marker, counted(kind, (kinds == kind).sum()))
        with np.errstate(over="ignore"):
            _draw_discs(ax, z, np.where(finite, radius / unit, np.inf), kinds)
        if z.ndim == 1:
            _mark_clusters(ax, z[finite], to_host(certificate.cluster)[finite], kinds[finite])
    if not finite.all():
        ax.plot([], [], " ", label=f"{(~finite).sum()} not finite, not drawn")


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
        ax.scatter(z.real, z.imag, size, colour, marker=marker, lw=0, label=name, zorder=2.5)


def _draw_discs(ax: Axes, z: Array, radius: Array, kinds: Array) -> None:
    shown = radius <= _WIDEST * (abs(z).max(initial=0) or 1)
    discs = [Circle((c.real, c.imag), r) for c, r in zip(z[shown], radius[shown], strict=True)]
    colours = [_STYLES[kind][0] for kind in kinds[shown]]
    # The k discs of a cluster nearly coincide, and must not add up to a solid colour.
    opacity = 0.2 / max(1, (kinds[shown] != CERTIFIED).sum())
    fills = [to_rgba(colour, 0.2 if colour == PROVED else opacity) for colour in colours]
    ax.add_collection(
        PatchCollection(discs, facecolors=fills, edgecolors=colours, linewidths=0.4, zorder=0.5)
    )


def _mark_clusters(ax: Axes, z: Array, cluster: Array, kinds: Array) -> None:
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
            color=UNPROVED if WIDE in kinds[cluster == name] else CLUSTERED,
        )
