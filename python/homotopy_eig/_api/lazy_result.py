"""A result that Dask computes as a whole."""

from collections.abc import Sequence
from typing import Any

import dask.array as da
from dask.base import DaskMethodsMixin, tokenize
from dask.highlevelgraph import HighLevelGraph

from .._arrays import as_scalar
from .._result import COUNTS, EigResult, from_parts, to_parts


class LazyResult(EigResult, DaskMethodsMixin):  # type: ignore[misc]
    """A Dask collection, so that `compute` and `persist` get all fields from one solve."""

    __dask_optimize__ = staticmethod(da.Array.__dask_optimize__)
    __dask_scheduler__ = staticmethod(da.Array.__dask_scheduler__)

    def __dask_graph__(self) -> Any:
        return HighLevelGraph.merge(*(x.__dask_graph__() for x in to_parts(self).values()))

    def __dask_layers__(self) -> tuple[str, ...]:
        return tuple(x.name for x in to_parts(self).values())

    def __dask_keys__(self) -> list[Any]:
        return [x.__dask_keys__() for x in to_parts(self).values()]

    def __dask_tokenize__(self) -> Any:
        return tokenize(self.__dask_layers__())

    def __dask_postcompute__(self) -> Any:
        steps = {name: x.__dask_postcompute__() for name, x in to_parts(self).items()}
        return _join, (steps, self.info.backend)

    def __dask_postpersist__(self) -> Any:
        steps = {name: x.__dask_postpersist__() for name, x in to_parts(self).items()}
        return _rebuild, (steps, self.info.backend)


def _join(chunks: Sequence[Any], steps: dict[str, Any], backend: str) -> EigResult:
    pairs = zip(steps.items(), chunks, strict=True)
    parts = {name: join(own, *arguments) for (name, (join, arguments)), own in pairs}
    parts.update({name: as_scalar(parts[name]) for name in COUNTS})
    return from_parts(parts, backend)


def _rebuild(graph: Any, steps: dict[str, Any], backend: str, **rename: Any) -> EigResult:
    parts = {name: build(graph, *arguments, **rename) for name, (build, arguments) in steps.items()}
    return from_parts(parts, backend, LazyResult)
