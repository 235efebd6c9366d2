"""Finds eigenpairs that are not known yet. It promises nothing: the count judges it."""

import numpy as np

from .._types import Array
from .arpack import Settings, dominant_vectors
from .copies import find_copies
from .factors import estimated_fill, require_bytes, require_factors, stable_solver
from .metric import Metric
from .pencil import Pencil
from .policy import RESTARTS, SPARE_PAIRS
from .projection import DenseSolver, Projector
from .request import Source
from .residuals import Pairs
from .shifts import Placed, invert, place_shift, spectrum_ends

_BLOCKS = 8  # arrays of the size of all vectors that the projection and the proof hold at once
_SAME = 2.0**-20  # of its distance from the shift: an estimate so near a known value is a copy
_FACTOR_SPEED = 16  # f entries take about f^1.5 / this operations as slow as a sparse product's
_LEAST_RESTARTS = 10  # with fewer, a search without a shift seldom converges


class Search:
    def __init__(
        self, pencil: Pencil, metric: Metric, solve_dense: DenseSolver, settings: Settings
    ) -> None:
        self.pencil, self.metric, self.settings = pencil, metric, settings
        self.projector = Projector(pencil, solve_dense)
        self.pairs = Pairs(np.zeros(0), np.zeros((pencil.order, 0), pencil.dtype))
        self.runs, self.is_exhausted = 0, False

    def extend(self, source: Source, wanted: int) -> None:
        """Adds about so many pairs from this source, and a few more."""
        if self.is_exhausted:
            return
        pencil, before, number = self.pencil, self.pairs.w, wanted + SPARE_PAIRS
        basis = self.settings.basis_size(number)
        self.is_exhausted = len(before) + basis >= pencil.finite
        columns = pencil.finite if self.is_exhausted else len(before) + number
        needed = (_BLOCKS * columns + basis) * pencil.order * pencil.dtype.itemsize
        require_bytes(needed, f"a search for {columns} eigenvectors")
        if self.is_exhausted:
            self._take_all()
        elif not self._without_shift(source, number):
            self._with_shift(source, number)
        self.runs += 1

    def _random(self, *shape: int) -> Array:
        x = self.settings.rng.standard_normal((self.pencil.finite, *shape))
        if self.pencil.dtype.kind == "c":
            return x + 1j * self.settings.rng.standard_normal(x.shape)
        return x

    def _start(self) -> Array:
        v0 = self.settings.v0
        return self._random() if self.runs or v0 is None or not v0.any() else v0

    def _place(self, source: Source) -> Placed:
        return place_shift(
            self.pencil, self.metric, source, self.pairs, self._random, self.runs > 0
        )

    def _with_shift(self, source: Source, number: int) -> None:
        known, settings = self.pairs, self.settings
        inverse, side, nearest = self._place(source)
        resolution = self.pencil.resolution(nearest)
        is_copy = abs(known.w - nearest) <= _SAME * abs(nearest - inverse.shift) + resolution
        if is_copy.any() and number > 2 * SPARE_PAIRS:  # Lanczos's method finds copies singly
            del inverse
            self._add_copies(float(known.w[is_copy][0]), number)
            number -= len(self.pairs.w) - len(known.w)
            if number <= SPARE_PAIRS:
                return
            inverse, side, _ = self._place(source)
        restarts = RESTARTS * (1 + self.runs)
        x = dominant_vectors(inverse, inverse.mass, number, side, self._start(), restarts, settings)
        if len(x) < self.pencil.order:  # one more step moves the massless rows too
            x = inverse.whole(inverse.mass @ x)
        self.pairs = self.projector.merged(self.pairs, x, inverse.solve)
        del inverse
        if len(self.pairs.w) == len(known.w) and not settings.maxiter:
            self._add_copies(nearest, number)

    def _without_shift(self, source: Source, number: int) -> bool:
        """At an end of the spectrum, for as long as that is cheaper than factors would be."""
        pencil, known = self.pencil, self.pairs.x
        k, n = pencil.stiffness.values, pencil.order
        if np.isfinite(source.point) or not pencil.mass.values.nnz == n == pencil.finite:
            return False
        basis = self.settings.basis_size(number)
        try:
            require_factors(k, copies=1)
            work = estimated_fill(k) ** 1.5 / _FACTOR_SPEED
            restarts = int(min(work / (basis * (k.nnz + basis * n)), RESTARTS**2))
            has_choice = True
        except MemoryError:
            restarts, has_choice = RESTARTS**2, False
        if restarts < _LEAST_RESTARTS:
            return False
        # The operator is definite, and has the wanted end on top and the known vectors at 0.
        root, (low, high) = (
            np.sqrt(pencil.mass.values.diagonal().real),
            spectrum_ends(pencil, self.metric),
        )
        far, units = high if source.side > 0 else low, root[:, None] * known

        def operator(x: Array) -> Array:
            y = source.side * (far * x - k @ (x / root) / root)
            return np.asarray(y - units @ (units.T @ y.conj()).conj() if units.size else y)

        x = dominant_vectors(operator, None, number, 1, self._start(), restarts, self.settings)
        self.pairs = self.projector.merged(self.pairs, x / root[:, None], None)
        return len(self.pairs.w) >= known.shape[1] + number or not has_choice

    def _add_copies(self, value: float, number: int) -> None:
        x, solve = find_copies(self.projector, self.pairs.x, value, self._random(number))
        self.pairs = self.projector.merged(self.pairs, x, solve)

    def _take_all(self) -> None:
        """The projection on all vectors that leave no force on the massless rows."""
        pencil, rows = self.pencil, self.pencil.has_mass
        x = np.zeros((pencil.order, pencil.finite), pencil.dtype)
        x[rows, np.arange(pencil.finite)] = 1
        k = pencil.stiffness.values.astype(pencil.dtype)
        is_condensed = not rows.all() and self.metric.is_proved
        if is_condensed and (solve := stable_solver(k[~rows][:, ~rows])) is not None:
            x[~rows] = -solve(k[~rows][:, rows].toarray())
        elif not rows.all():  # they hold constraints, which the inverse keeps
            inverse = invert(pencil, -np.pi * pencil.typical, -1, x[:, :0])
            x = self.projector.orthonormal(inverse.whole(x[rows]))
            x = inverse.whole(inverse.mass @ x[rows])
        self.pairs = self.projector.checked(self.projector.pairs(x))[0]
