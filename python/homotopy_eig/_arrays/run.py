"""Hands a job to the library of its inputs."""

from collections.abc import Callable
from dataclasses import replace

import array_api_compat as compat

from .._types import AnyArray
from .home import Home
from .host import is_foreign
from .job import Job, Parts

# By library: what a higher layer must do before a result goes into that library's transforms.
preparations: dict[str, Callable[[], None]] = {}


def run(job: Job, home: Home, *inputs: AnyArray) -> Parts:
    """Each input is an array of `home` or of NumPy, and their leading axes broadcast."""
    xp = home.namespace
    if compat.is_dask_namespace(xp):
        inputs = tuple(xp.asarray(x) for x in inputs)  # they must be cut into the same chunks
    fixed = tuple(None if is_foreign(x) else x.copy() for x in inputs)  # they may be read late
    job = replace(job, fixed=fixed, missing=home.missing())
    arrays = [
        x if tuple(x.shape) == shape else xp.broadcast_to(x, shape)
        for x, shape in zip(inputs, job.shapes(inputs, job.leading_shape(inputs)), strict=True)
        if is_foreign(x)
    ]
    if compat.is_dask_namespace(xp):
        from .with_dask import run_lazily

        return run_lazily(job, arrays)
    if compat.is_jax_namespace(xp):
        from .with_jax import run_traced

        preparations["jax"]()
        return run_traced(job, arrays)
    if compat.is_torch_namespace(xp):
        from .with_torch import run_recorded

        preparations["torch"]()
        return run_recorded(job, arrays)
    return job.at_once(*arrays)
