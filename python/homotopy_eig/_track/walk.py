"""Walks from sample to sample, and cuts each step until it is proved or can be explained."""

from collections.abc import Iterator

import numpy as np

from .._types import Array
from .bends import Bends, Chords, parameter, probe
from .bundles import Bundles, lasting_sets
from .events import EventLog
from .labels import crowds, is_single
from .matching import match
from .points import Points, Sample, between
from .result import Event
from .splitting import cut_for_meeting, cut_for_proof, meeting_place
from .step import Step, try_step
from .vectors import continued

# A step in which branches meet extends at most this part of the path from their meeting.
_REACH = 1 / 128
# Of a segment: a few rounding errors of s.
_SHORTEST_STEP = 2.0**-48
# Of a given segment: no sample is added within less, as at a jump of the function.
_SHORTEST_SEGMENT = 2.0**-30
# Each given segment may fail this many steps, and use half of what is left of a common reserve.
_FAILURES, _RESERVE = 256, 2**14
# After this many, every third cut is in the middle: aimed ones can shave off slivers for ever.
_TRUSTED_CUTS = 16


class Walk:
    """`here` is the last frame reached, with its columns in the order of the branches."""

    def __init__(self, points: Points) -> None:
        n, segments = points.family.order, len(points.family.t) - 1
        self.points, self.log, self.bundles = points, EventLog(), Bundles(n)
        self.heading = np.zeros(n, dtype=complex)
        self.reach = _REACH * segments  # in given segments
        self.reserve = self.allowance = _RESERVE
        self.fair_share = _FAILURES + _RESERVE // max(segments, 2)  # of failures in one segment
        self.failures = 0  # of proofs in this given segment

    def start_at(self, sample: Sample) -> None:
        self.sample, self.here = sample, sample.frame
        self.bundles.untie(self.here.values)

    def to_sample(self, end: Sample) -> Iterator[tuple[Sample, Array]]:
        """Each sample up to `end`, and the branches that are proved on the segment before it."""
        self.bundles.failures[:] = self.failures = 0
        loan = self.reserve // 2
        self.allowance, whole, ahead = _FAILURES + loan, abs(end.t - self.sample.t), [end]
        family = self.points.family
        while ahead:
            start, target = self.sample, ahead[-1]
            width = abs(target.t - start.t) / whole if whole and family.is_curve else 1
            may_add = family.is_curve and width > _SHORTEST_SEGMENT and self.allowance > 0
            bends = self._bends(start, target) if may_add else None
            proved = None
            if bends is not None and any(side.any() for side in bends.sides):
                cut, step = self._try_curve(target, bends, width)
                t = parameter(family, start.t, target.t, cut or 0)
                if step is not None and cut is None:
                    proved = self._accept(step, start.t, target.t)
                elif t not in (start.t, target.t):
                    ahead.append(self.points.added(t, start, target))
                    continue
            if proved is None:
                proved = self._along_segment(target, width)
            self.sample = ahead.pop()._replace(frame=self.here)
            yield self.sample, proved
        self.reserve -= loan - min(max(self.allowance, 0), loan)

    def events(self) -> tuple[Event, ...]:
        length = abs(np.diff(self.points.family.t)).sum()
        return self.log.finish(_REACH * float(length))

    def _bends(self, start: Sample, end: Sample) -> Bends:
        chords = [
            Chords(first.matrix[None], last.matrix[None], np.maximum(first.size, last.size)[None])
            for first, last in zip(start.sides, end.sides, strict=True)
        ]
        return probe(self.points.family, self.points.sides, [start.t, end.t], chords)

    def _try_curve(
        self, target: Sample, bends: Bends, width: float
    ) -> tuple[float | None, Step | None]:
        """A segment models the function well if one step proves it with the bends allowed for."""
        if bends.sags[0]:
            self.allowance -= 1
            return 0.5, None
        right = match(self.here, target.frame, self.heading)
        changes = [list(x) for x in zip(*(side[0] for side in bends.sides), strict=True)]
        if (pole := self.points.pole) is not None:
            changes = [[b, a - pole * b] for a, b in changes]
        bundles = self.bundles.labels(np.arange(len(right.values)))
        step = try_step(self.here, right, bundles, changes)
        return self._cut(step, width), step

    def _along_segment(self, target: Sample, width: float) -> Array:
        first, last = self.here.point, target.frame.point
        start, change = self.sample.t, target.t - self.sample.t
        position, ahead, lasting = 0.0, [(1.0, target.frame)], None
        proved = np.ones(len(self.heading), dtype=bool)
        while ahead:
            s, frame = ahead[-1]
            right = match(self.here, frame, self.heading)
            if lasting is None:  # between its samples a segment may split a degeneracy slightly
                lasting = lasting_sets(self.here.sets, right.sets)
            step = try_step(self.here, right, self.bundles.labels(lasting), [])
            length = s - position
            may_cut = length > _SHORTEST_STEP and self.allowance > 0
            if may_cut and (cut := self._cut(step, width * length)) is not None:
                margin = _SHORTEST_STEP / 2
                inner = min(max(position + cut * length, position + margin), s - margin)
                is_crowded = bool(crowds(lasting))
                ahead.append((inner, between(first, last, inner, is_crowded, self.points.workers)))
                continue
            if not step.proved.all():
                self.allowance //= 2  # the next steps are likely to be as hopeless
            end = target.t if s == 1 else start + s * change
            proved &= self._accept(step, start + position * change, end)
            position = ahead.pop()[0]
        return proved

    def _cut(self, step: Step, width: float) -> float | None:
        """Where to cut a step of `width` given segments, or None to take it."""
        if not step.proved.all():
            self.bundles.blame(~step.proved, step.left.values, step.groups)
            self.failures += 1
            must_halve = self.failures > _TRUSTED_CUTS and self.failures % 3 == 0
            cut = 0.5 if must_halve else cut_for_proof(step)
        elif far := [
            place
            for place in (meeting_place(step, members) for members in step.meetings())
            if max(place, 1 - place) * width > self.reach
        ]:
            cut = cut_for_meeting(far[0], self.reach / width)
        else:
            return None
        self.allowance -= 1
        return cut if 0 <= cut <= 1 else 0.5

    def _accept(self, step: Step, start: float, end: float) -> Array:
        self.log.record(step, start, end)
        moved = step.right.centres() - step.left.centres()
        self.heading = np.where(step.left.defective & step.right.defective, self.heading, moved)
        self.here = continued(step.right, step.left)
        self.bundles.untie(self.here.values)
        self.bundles.forgive(self.here.values)
        proved: Array = step.proved & is_single(step.groups)
        return proved
