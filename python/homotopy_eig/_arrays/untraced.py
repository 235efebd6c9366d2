"""Keeps torch.compile out of this package.

It would turn our NumPy calls into its own operations, whose rounding no proof has accounted for.
It does that for NumPy arrays too, so the type of the input does not matter.
"""

import sys
from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

_wrapped: dict[str, Any] = {}  # not functools.cache, at which the compiler warns


def untraced(function: Function) -> Function:
    """Call this at each use, since the compiler may be imported at any time."""
    if "torch._dynamo" not in sys.modules:
        return function
    name = f"{function.__module__}.{function.__name__}"
    if name not in _wrapped:
        _wrapped[name] = sys.modules["torch"].compiler.disable(function)
    wrapped: Function = _wrapped[name]
    return wrapped
