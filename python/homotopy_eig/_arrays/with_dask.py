"""A job as one Dask task for each chunk of a stack."""

import operator
from collections.abc import Sequence
from typing import Any

import dask.array as da
import numpy as np

from .._types import AnyArray
from .home import home_of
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
