"""Keeps torch.compile out of this package.

It would turn our NumPy calls into its own operations, whose rounding no proof has accounted for.
It does that for NumPy arrays too, so the type of the input does not matter.
"""

import functools
import sys
from typing import Any, cast

from .._types import Function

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


def never_traced(function: Function) -> Function:
    """The same as a decorator, for a function that has no quick way around it."""

    def call(*arguments: Any, **keywords: Any) -> Any:
        return untraced(function)(*arguments, **keywords)

    # The compiler counts its attempts by code object, and complains of more than eight.
    call.__code__ = call.__code__.replace(co_name=function.__name__)
    return cast(Function, functools.update_wrapper(call, function))
