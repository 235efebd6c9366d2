"""Follows eigenvalues along a parameter, and proves which branch is which. See docs/track.md."""

from .result import Event, TrackResult
from .track import track

__all__ = ["Event", "TrackResult", "track"]
