"""Makes results pytrees of JAX and PyTorch, when an array of that library is first passed."""

import functools
import sys
import threading
from collections.abc import Callable, Iterable
from dataclasses import fields
from typing import Any

from .._arrays.run import preparations
from .._certificate import FIELDS, Certificate
from .._result import COUNTS, EigResult, Info

_LOCK = threading.Lock()  # to register a type twice is an error


@functools.cache
def _register_with_jax() -> None:
    trees = sys.modules["jax"].tree_util
    trees.register_dataclass(Certificate, list(FIELDS), [])
    trees.register_dataclass(Info, list(COUNTS), ["backend"])
    trees.register_pytree_node(
        EigResult, lambda result: (_arguments(result), None), lambda _, parts: EigResult(*parts)
    )


@functools.cache
def _register_with_torch() -> None:
    from torch.utils._pytree import register_pytree_node

    for kind in EigResult, Certificate, Info:
        register_pytree_node(kind, _flatten, functools.partial(_unflatten, kind))


def _arguments(x: Any) -> tuple[Any, ...]:
    """Those of its constructor."""
    if isinstance(x, EigResult):
        return tuple(x.__reduce__()[1])
    return tuple(getattr(x, field.name) for field in fields(x))


def _flatten(x: Any) -> tuple[list[Any], tuple[Any, ...]]:
    """torch.vmap takes no leaf but a tensor. So plain values stay behind, with ... for the rest."""
    parts = _arguments(x)
    if isinstance(x, Info) and isinstance(x.rescued, bool):  # of one matrix that is not batched
        return [], parts
    plain = tuple(part if isinstance(part, str | None) else ... for part in parts)
    return [part for part, kept in zip(parts, plain, strict=True) if kept is ...], plain


def _unflatten(kind: type, children: Iterable[Any], plain: tuple[Any, ...]) -> Any:
    given = iter(children)
    return kind(*(next(given) if part is ... else part for part in plain))


def _locked(register: Callable[[], None]) -> None:
    with _LOCK:
        register()


preparations["jax"] = functools.partial(_locked, _register_with_jax)
preparations["torch"] = functools.partial(_locked, _register_with_torch)
