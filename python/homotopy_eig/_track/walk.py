"""Walks from sample to sample, and cuts each step until it is proved or can be explained."""

from collections.abc import Iterator

import numpy as np

from .._types import Array
from .bundles import Bundles, lasting_sets
from .events import EventLog
from .labels import is_single
from .matching import match
from .points import Points, Sample, between
from .result import Event
from .splitting import cut_for_meeting, cut_for_proof
from .step import Step, try_step
from .vectors import continued

# The steps in which branches meet take at most this part of the path.
_MEETING_WIDTH = 1 / 128
# Of a segment: a few rounding errors of s.
_SHORTEST_STEP = 2.0**-48
# Of a given segment: no sample is added within less, as at a jump of the function.
_SHORTEST_SEGMENT = 2.0**-30
# A function may leave its segment by this part of the extent of the whole path.
_LARGEST_SAG = 1 / 64
# Each given segment may fail this many steps, and use half of what is left of a common reserve.
_FAILURES, _RESERVE = 256, 2**14
# After this many, every third cut is in the middle: aimed ones can shave off slivers for ever.
_TRUSTED_CUTS = 16


class Walk:
    """`here` is the last frame reached, with its columns in the order of the branches."""

    def __init__(self, points: Points, first: Sample) -> None:
        values = first.frame.values
        self.points, self.log, self.bundles = points, EventLog(), Bundles(len(values))
        self.here = first.frame.permuted(np.lexsort((values.imag, values.real)))
        self.sample = first._replace(frame=self.here)
        self.heading = np.zeros(len(values), dtype=complex)
        self.meeting_width = _MEETING_WIDTH * (len(points.family.t) - 1)  # in given segments
        self.reserve = self.allowance = _RESERVE
        self.failures = 0  # of proofs in this given segment

    def to_sample(self, end: Sample) -> Iterator[tuple[Sample, Array]]:
        """Each sample up to `end`, and the branches that are proved on the segment before it."""
        self.bundles.failures[:] = self.failures = 0
        loan = self.reserve // 2
        self.allowance, whole, ahead = _FAILURES + loan, abs(end.t - self.sample.t), [end]
        while ahead:
            start, target = self.sample, ahead[-1]
            width = abs(target.t - start.t) / whole if whole and self.points.family.function else 1
            may_add = width > _SHORTEST_SEGMENT and self.allowance > 0
            bends = self.points.bends(start, target) if may_add else []
            proved = None
            if bends:
                cut, step = self._try_curve(target, bends, width)
                t = self.points.parameter(start.t, target.t, cut or 0)
                if step is not None and cut is None:
                    proved = self._accept(step, start.t, target.t)
                elif t not in (start.t, target.t):
                    ahead.append(self.points.added(t, start.frame.point, target.frame.point))
                    continue
            if proved is None:
                proved = self._along_segment(target, width)
            self.sample = ahead.pop()._replace(frame=self.here)
            yield self.sample, proved
        self.reserve -= loan - min(max(self.allowance, 0), loan)

    def events(self) -> tuple[Event, ...]:
        length = abs(np.diff(self.points.family.t)).sum()
        return self.log.finish(_MEETING_WIDTH * float(length))

    def _try_curve(
        self, target: Sample, bends: list[Array], width: float
    ) -> tuple[float | None, Step | None]:
        """A segment models the function well if one step proves it with the bends allowed for."""
        if max(abs(bend).max() for bend in bends) / 4 > _LARGEST_SAG * self.points.extent:
            self.allowance -= 1
            return 0.5, None
        right = match(self.here, target.frame, self.heading)
        step = try_step(self.here, right, self.bundles.labels(np.arange(len(right.values))), bends)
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
                ahead.append((inner, between(first, last, inner)))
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
        elif width > self.meeting_width and (meetings := step.meetings()):
            cut = cut_for_meeting(step, meetings[0], self.meeting_width / width)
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
        proved: Array = step.proved & is_single(step.groups)
        return proved
