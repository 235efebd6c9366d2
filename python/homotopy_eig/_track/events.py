"""Collects what happens in the steps into events."""

import itertools
from dataclasses import replace

import numpy as np

from .._types import Array
from .labels import crowds
from .matching import turning_pairs
from .result import Event
from .splitting import meeting_place
from .step import Step


class EventLog:
    """An event that goes on in the next step, with the same branches, is extended."""

    def __init__(self) -> None:
        self.events: list[Event] = []
        self.open: dict[tuple[str, tuple[int, ...]], int] = {}

    def record(self, step: Step, start: float, end: float) -> None:
        """`start` and `end` are the parameter's values at the ends of the step."""
        found: list[tuple[str, Array, float]] = [
            ("cluster", members, 0) for members in crowds(step.clusters)
        ]
        found += [
            (_kind(step, members), members, meeting_place(step, members))
            for members in step.meetings()
            if step.proved[members[0]]
        ]
        if not step.proved.all():
            found.append(("unresolved", np.flatnonzero(~step.proved), 0))
        still_open = {}
        for kind, members, place in found:
            key = kind, tuple(members.tolist())
            if place == 0 and key in self.open:
                index = still_open[key] = self.open[key]
                event = self.events[index]
                self.events[index] = replace(event, interval=(event.interval[0], end))
            else:
                still_open[key] = len(self.events)
                self.add(kind, key[1], place, start, end)
        self.open = still_open

    def add(
        self, kind: str, branches: tuple[int, ...], place: float, start: float, end: float
    ) -> None:
        self.events.append(Event(kind, branches, (1 - place) * start + place * end, (start, end)))

    def close(self) -> None:
        """No event goes on in the next step."""
        self.open = {}

    def finish(self, reach: float) -> tuple[Event, ...]:
        """A cluster takes in the events of its branches within `reach` of it.

        Where it parts slowly, rounding lets the values touch and part again many times.
        """
        chains: dict[tuple[int, ...], list[tuple[int, list[Event]]]] = {}
        for index, event in enumerate(self.events):
            chain, run = chains.setdefault(event.branches, []), [event]
            while chain and _belong_together(chain[-1][1], run, reach):
                index, earlier = chain.pop()
                run = earlier + run
            chain.append((index, run))
        return tuple(_joined(run, reach) for _, run in sorted(itertools.chain(*chains.values())))


def _belong_together(first: list[Event], second: list[Event], reach: float) -> bool:
    kinds = {event.kind for event in first + second}
    is_near = abs(second[0].interval[0] - first[-1].interval[1]) <= reach
    return is_near and "cluster" in kinds and "unresolved" not in kinds


def _joined(run: list[Event], reach: float) -> Event:
    """Values that touch for no longer than `reach` meet at a tangent, and are no cluster."""
    interval = run[0].interval[0], run[-1].interval[1]
    touches = [t for x in run for t in (x.interval if x.kind == "cluster" else [x.t])]
    meetings = [event for event in run if event.kind != "cluster"]
    if meetings and max(touches) - min(touches) <= reach:
        return replace(meetings[0], interval=interval)
    return Event("cluster", run[0].branches, interval[0], interval)


def _kind(step: Step, members: Array) -> str:
    left, right = step.left, step.right
    is_turning = any(i in members for i, _ in turning_pairs(left, right, np.arange(len(left.sets))))
    coalesce = (left.defective != right.defective)[members].any()
    return "exceptional point" if is_turning or coalesce else "crossing"
