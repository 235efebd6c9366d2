"""A job as an operation that jax.jit, jax.vmap and jax.grad can trace."""

import functools
from collections.abc import Sequence
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from .._types import AnyArray
from .derivative import Derivative, derivative_of, like_vectors, nan_like
from .host import host_dtype, is_concrete
from .job import Job, Parts


def run_traced(job: Job, arrays: Sequence[AnyArray], nested: bool = False) -> Parts:
    """`nested` says that the outputs go into a derivative."""
    if all(map(is_concrete, arrays)):
        return job.at_once(*arrays)
    if job.complete is None:
        return _call_back(job, *map(jax.lax.stop_gradient, arrays))
    operation = jax.custom_jvp(lambda *values: _call_back(job, *values))
    operation.defjvp(lambda values, tangents: _push(job, values, tangents, nested))
    parts: Parts = operation(*arrays)
    return parts


def _call_back(job: Job, *arrays: AnyArray) -> Parts:
    if all(map(is_concrete, arrays)):
        return job.at_once(*arrays)  # under jax.grad alone, where errors can keep their type
    lead = job.leading_shape(job.with_fixed(arrays))
    outputs = {
        name: jax.ShapeDtypeStruct((*lead, *x.shape[1:]), x.dtype)
        for name, x in job.template(arrays, host_dtype).items()
    }
    on_host = functools.partial(_on_host, job, [x.dtype for x in arrays])
    parts: Parts = jax.pure_callback(on_host, outputs, *arrays, vmap_method="broadcast_all")
    return parts


def _on_host(job: Job, dtypes: list[Any], *arrays: AnyArray) -> Parts:
    # JAX may call from another thread, and rounds the arguments if x64 is off in that one.
    if [x.dtype for x in arrays] != dtypes:
        raise ValueError(
            "JAX rounded the input to 32 bits: enable x64 for all threads, with "
            'jax.config.update("jax_enable_x64", True)'
        )
    return job.on_host(*arrays)


def _push(job: Job, arrays: Sequence[AnyArray], tangents: Sequence[AnyArray], nested: bool) -> Any:
    parts = run_traced(job.for_derivative(), arrays, nested=True)
    parts = jax.tree.map(jnp.asarray, parts)  # jax.grad passes NumPy's arrays through
    v, given = parts["v"], iter(tangents)
    changes = [next(given) if x is None else np.zeros(x.shape) for x in job.fixed]
    changes = [np.zeros(x.shape) if x.dtype == jax.dtypes.float0 else x for x in changes]
    derivative, changes = derivative_of(job, jnp, parts, arrays), like_vectors(jnp, changes, v)
    if nested:
        factor = jnp.where(derivative.twice, jnp.ones((), v.dtype), nan_like(jnp, v))
        changes = [x * factor for x in changes]
    pushed = derivative.push(*changes)
    return {name: parts[name] for name in job.names}, {
        name: _nan_outside(derivative, name, pushed[name])
        if name in pushed
        else _zero_tangent(parts[name])
        for name in job.names
    }


def _zero_tangent(x: AnyArray) -> AnyArray:
    is_inexact = jnp.issubdtype(x.dtype, jnp.inexact)
    return jnp.zeros_like(x) if is_inexact else np.zeros(x.shape, jax.dtypes.float0)


def _nan_outside(derivative: Derivative, name: str, tangent: AnyArray) -> AnyArray:
    """NaN where no derivative exists; in reverse mode, only if the loss has none.

    A product with NaN would spoil every gradient. A linear solve may name its own transpose.
    """
    nan = nan_like(jnp, tangent)
    return jax.lax.custom_linear_solve(
        lambda x: x,
        tangent,
        solve=lambda _, x: jnp.where(derivative.exists[name], x, nan),
        transpose_solve=lambda _, x: jnp.where(derivative.admits(name, x), x, nan),
    )
