"""Goes along the whole path: in the core's runs where it has them, and else by the walk."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._system.progress import progress_bar
from .._types import Array
from .points import Points, Sample
from .runs import Run, find_runs
from .vectors import eigenspaces, phases
from .walk import Walk


class Leg(NamedTuple):
    """Samples in a row. The last three fields have a column for each branch."""

    t: Array
    rows: Array  # as in `Sample`
    order: Array  # the solver's column
    phases: Array  # the factor for the solver's vector
    proved: Array  # on the segment before the sample


class Spaces(NamedTuple):
    """The eigenspaces of a sample, and the vectors that continue the branches in them."""

    members: list[Array]
    target: Array
    hermitian: bool


class Route:
    def __init__(self, points: Points) -> None:
        self.points, self.walk = points, Walk(points)
        self.legs: list[Leg] = []
        self.spaces: dict[int, Spaces] = {}  # by the place of the sample in the result
        self.length = 0
        self.reached = 0  # the last given sample on the route
        self.walked = -1  # the given sample at which the walk stands

        w, segments = points.solved.certificate.eigenvalues[0], len(points.family.t) - 1
        order, ones = np.lexsort((w.imag, w.real))[None], np.ones((1, len(w)), dtype=complex)
        self._add(Leg(points.family.t[:1], np.array([0]), order, ones, ones == 1))
        if not segments:
            self._resume()
        with progress_bar(segments, "track", "segment") as bar:
            for start in range(0, segments, points.chunk):
                stop = min(start + points.chunk, segments)
                found = find_runs(points, start, stop, self.walk.reach, self.walk.fair_share)
                runs = {run.start: run for run in found}
                while (k := self.reached) < stop:
                    if k in runs:
                        self._take(runs[k])
                    else:
                        self._walk_on()
                    bar.update(self.reached - k)

    def whole(self) -> Leg:
        return Leg(*map(np.concatenate, zip(*self.legs, strict=True)))

    def _add(self, leg: Leg) -> None:
        self.legs.append(leg)
        self.length += len(leg.t)

    def _take(self, run: Run) -> None:
        t, last = self.points.family.t[run.start :], self.legs[-1]
        columns, count = last.order[-1], len(run.order)
        proved, branch = np.ones(run.order.shape, dtype=bool), np.argsort(columns).tolist()
        self.walk.log.close()
        for k, first, second, start, end, place in run.meetings:
            members = sorted([branch[first], branch[second]])
            proved[k, members] = False
            a, b = t[k : k + 2].tolist()
            interval = a + start * (b - a), b if end == 1 else a + end * (b - a)
            self.walk.log.add("exceptional point", tuple(members), place, *interval)
        rows = run.start + 1 + np.arange(count)
        factors = run.phases[:, columns] * last.phases[-1]
        self._add(
            Leg(t[1 : count + 1], rows, run.order[:, columns], factors / abs(factors), proved)
        )
        self.reached += count

    def _resume(self) -> None:
        sample, last = self.points.given(self.reached), self.legs[-1]
        frame = sample.frame.permuted(last.order[-1])
        sample = sample._replace(frame=replace(frame, vectors=frame.vectors * last.phases[-1]))
        self.walk.start_at(sample)
        self._note_spaces(sample)

    def _walk_on(self) -> None:
        if self.walked != self.reached:
            self._resume()
        self.walked = self.reached = self.reached + 1
        for sample, proved in self.walk.to_sample(self.points.given(self.reached)):
            frame = sample.frame
            factors = phases(sample.vectors[:, frame.order], frame.vectors)
            parts = sample.t, sample.row, frame.order, factors, proved
            self._add(Leg(*(np.array([part]) for part in parts)))
            self._note_spaces(sample)

    def _note_spaces(self, sample: Sample) -> None:
        frame = sample.frame
        if members := eigenspaces(frame.sets, frame.defective):
            self.spaces[self.length - 1] = Spaces(
                members, frame.vectors, frame.point.is_hermitian()
            )
