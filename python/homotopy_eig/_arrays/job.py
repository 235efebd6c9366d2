"""Work on NumPy arrays, in a form that an array library can batch, defer or send elsewhere."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from .._types import AnyArray, Array
from .home import home_of, narrow_exactly
from .host import to_host
from .semisimple import with_groups

Parts: TypeAlias = dict[str, AnyArray]


@dataclass(frozen=True, eq=False)
class Job:
    """A generalised ufunc with named outputs: it treats each index of the leading axes alone."""

    function: Callable[..., Parts]
    cores: tuple[int, ...]  # how many trailing axes of each input belong to one problem
    names: tuple[str, ...]  # of the outputs
    # The same work with the further outputs that its derivative needs. None for a constant.
    complete: "tuple[Callable[..., Parts], tuple[str, ...]] | None" = None
    # Inputs that stay on the host, where no library can round them, and None for the others.
    fixed: tuple[Array | None, ...] = ()
    missing: frozenset[str] = frozenset()  # types that the outputs must not have
    rule: Any = None  # what stands for `Derivative`, where the problem is not a plain pencil

    def for_derivative(self) -> "Job":
        assert self.complete is not None
        function, names = self.complete
        return replace(self, function=partial(with_groups, function), names=(*names, "group"))

    def with_fixed(self, arrays: Sequence[AnyArray | None]) -> list[AnyArray]:
        """All the inputs, given those that are not fixed."""
        given = iter(arrays)
        return [next(given) if x is None else x for x in self.fixed]

    def leading_shape(self, inputs: Sequence[AnyArray]) -> tuple[int, ...]:
        pairs = zip(inputs, self.cores, strict=True)
        return np.broadcast_shapes(*(tuple(x.shape[: x.ndim - core]) for x, core in pairs))

    def shapes(self, inputs: Sequence[AnyArray], lead: tuple[int, ...]) -> list[tuple[int, ...]]:
        pairs = zip(inputs, self.cores, strict=True)
        return [(*lead, *x.shape[x.ndim - core :]) for x, core in pairs]

    def on_host(self, *arrays: AnyArray) -> Parts:
        inputs = self.with_fixed([to_host(x) for x in arrays])
        shapes = self.shapes(inputs, self.leading_shape(inputs))
        return self._evaluate(list(map(_broadcast, inputs, shapes)))

    def at_once(self, *arrays: AnyArray) -> Parts:
        """The outputs in the library and on the device of `arrays`."""
        home, parts = home_of(*arrays), self.on_host(*arrays)
        return parts if home is None else {name: home.take(x) for name, x in parts.items()}

    def template(self, arrays: Sequence[AnyArray], dtype_of: Callable[[Any], Any]) -> Parts:
        """The outputs for a stack of no problems. They show the types and the trailing shapes."""
        inputs = self.with_fixed(arrays)
        pairs = zip(inputs, self.shapes(inputs, (0,)), strict=True)
        return self._evaluate([np.zeros(shape, dtype_of(x.dtype)) for x, shape in pairs])

    def _evaluate(self, inputs: list[Array]) -> Parts:
        found = self.function(*inputs)
        parts = {name: np.asarray(found[name]) for name in self.names}
        return {
            name: narrow_exactly(x, name) if x.dtype.name in self.missing else x
            for name, x in parts.items()
        }


def _broadcast(x: Array, shape: tuple[int, ...]) -> Array:
    return x if x.shape == shape else np.broadcast_to(x, shape)
