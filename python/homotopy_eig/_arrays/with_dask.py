"""A job as one Dask task for each chunk of a stack, and a result that Dask computes as a whole."""

import operator
from collections.abc import Sequence
from typing import Any

import dask.array as da
import numpy as np
from dask.base import DaskMethodsMixin, tokenize
from dask.highlevelgraph import HighLevelGraph

from .._result import EigResult, from_parts, to_parts
from .._types import AnyArray
from .home import home_of
from .host import as_scalar
from .job import Job, Parts


def run_lazily(job: Job, arrays: Sequence[AnyArray]) -> Parts:
    lead = tuple(f"stack {axis}" for axis in range(arrays[0].ndim - job.cores[0]))
    indexed: list[Any] = []
    for position, (x, core) in enumerate(zip(arrays, job.cores, strict=True)):
        whole = x.rechunk(dict.fromkeys(range(len(lead), x.ndim), -1))  # a matrix is one chunk
        indexed += whole, (*lead, *(f"{position}.{axis}" for axis in range(core)))
    # A chunk of this array is the dictionary of all outputs, from which each takes its own.
    nothing = np.empty((0,) * len(lead), dtype=object)
    solved = da.blockwise(
        job.at_once, lead, *indexed, concatenate=True, meta=nothing, token="homotopy-eig"
    )
    parts, home = {}, home_of(arrays[0]._meta)  # chunks may be arrays of a third library
    for name, empty in job.template(arrays, np.dtype).items():
        new = dict(zip(("row", "column"), empty.shape[1:], strict=False))
        meta = np.empty((0,) * (len(lead) + len(new)), empty.dtype)
        meta = meta if home is None else home.take(meta)
        parts[name] = da.blockwise(
            operator.getitem, (*lead, *new), solved, lead, name, None, new_axes=new, meta=meta
        )
    return parts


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
    parts.update({name: as_scalar(parts[name]) for name in ("rescued", "steps")})
    return from_parts(parts, backend)


def _rebuild(graph: Any, steps: dict[str, Any], backend: str, **rename: Any) -> EigResult:
    parts = {name: build(graph, *arguments, **rename) for name, (build, arguments) in steps.items()}
    return from_parts(parts, backend, LazyResult)
