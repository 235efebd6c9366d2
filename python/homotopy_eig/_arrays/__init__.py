"""The caller's array library. None is imported unless one of its arrays is passed in."""

from .home import Home, home_of, to_library_of
from .host import is_concrete, is_foreign, to_host

__all__ = ["Home", "home_of", "is_concrete", "is_foreign", "to_host", "to_library_of"]
