"""The caller's array library. None is imported unless one of its arrays is passed in."""

from .home import Home, home_of
from .host import as_scalar, is_concrete, is_foreign, to_host, widen_exactly
from .job import Job, Parts
from .run import run
from .untraced import never_traced, untraced

__all__ = [
    "Home",
    "Job",
    "Parts",
    "as_scalar",
    "home_of",
    "is_concrete",
    "is_foreign",
    "never_traced",
    "run",
    "to_host",
    "untraced",
    "widen_exactly",
]
