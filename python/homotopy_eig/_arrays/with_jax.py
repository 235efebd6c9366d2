"""A job as an operation that jax.jit, jax.vmap and jax.grad can trace."""

import functools
from collections.abc import Sequence
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax.custom_derivatives import SymbolicZero, zero_from_primal
from jax.sharding import NamedSharding, PartitionSpec

from .._types import AnyArray
from .derivative import Derivative, derivative_of, like_vectors, nan_like
from .host import host_dtype, is_concrete
from .job import Job, Parts


def run_traced(job: Job, arrays: Sequence[AnyArray], nested: bool = False) -> Parts:
    """`nested` says that the outputs go into a derivative."""
    if all(map(is_concrete, arrays)):
        return _call_back(job, *arrays)
    if job.complete is None:
        return _call_back(job, *map(jax.lax.stop_gradient, arrays))
    operation = jax.custom_jvp(lambda *values: _call_back(job, *values))
    operation.defjvp(functools.partial(_push, job, nested), symbolic_zeros=True)
    parts: Parts = operation(*arrays)
    return parts


def _call_back(job: Job, *arrays: AnyArray) -> Parts:
    lead = job.leading_shape(job.with_fixed(arrays))
    if all(map(is_concrete, arrays)):  # also under jax.grad alone, where errors keep their type
        return _sharded_like(arrays, len(lead), job.at_once(*arrays))
    outputs = {
        name: jax.ShapeDtypeStruct((*lead, *x.shape[1:]), x.dtype)
        for name, x in job.template(arrays, host_dtype).items()
    }
    on_host = functools.partial(_on_host, job, [x.dtype for x in arrays])
    parts = jax.pure_callback(on_host, outputs, *arrays, vmap_method="broadcast_all")
    return _placed_like(arrays, len(lead), parts)


def _sharded_like(arrays: Sequence[AnyArray], rank: int, parts: Parts) -> Parts:
    """Along the leading axes, as the first input is that a mesh splits along them."""
    for x in arrays:
        if isinstance(sharding := getattr(x, "sharding", None), NamedSharding):
            leading = tuple(sharding.spec)[:rank]
            if any(leading):
                place = NamedSharding(sharding.mesh, PartitionSpec(*leading))
                return {name: jax.device_put(part, place) for name, part in parts.items()}
    return parts


def _placed_like(arrays: Sequence[AnyArray], rank: int, parts: Parts) -> Parts:
    """JAX takes the outputs of a callback as equal on all devices, whatever its inputs.

    A choice that depends on the inputs gives them the inputs' place in a mesh, and changes no bit.
    """
    masks = (jnp.any(x == x, axis=tuple(range(rank, x.ndim))) for x in arrays)
    mask = functools.reduce(jnp.logical_or, masks)
    return {
        name: jnp.where(jnp.expand_dims(mask, range(rank, x.ndim)), x, x)
        for name, x in parts.items()
    }


def _on_host(job: Job, dtypes: list[Any], *arrays: AnyArray) -> Parts:
    # JAX may call from another thread, and rounds the arguments if x64 is off in that one.
    if [x.dtype for x in arrays] != dtypes:
        raise ValueError(
            "JAX rounded the input to 32 bits: enable x64 for all threads, with "
            'jax.config.update("jax_enable_x64", True)'
        )
    return job.on_host(*arrays)


def _push(job: Job, nested: bool, arrays: Sequence[AnyArray], tangents: Sequence[AnyArray]) -> Any:
    parts = run_traced(job.for_derivative(), arrays, nested=True)
    parts = jax.tree.map(jnp.asarray, parts)  # jax.grad passes NumPy's arrays through
    v, given = parts["v"], iter(tangents)
    changes = [next(given) if x is None else np.zeros(x.shape) for x in job.fixed]
    changes = [np.zeros(x.shape) if _is_zero(x) else x for x in changes]
    derivative, changes = derivative_of(job, jnp, parts, arrays), like_vectors(jnp, changes, v)
    if nested:
        factor = jnp.where(derivative.twice, jnp.ones((), v.dtype), nan_like(jnp, v))
        changes = [x * factor for x in changes]
    pushed = derivative.push(*changes)
    return {name: parts[name] for name in job.names}, {
        name: _nan_outside(derivative, name, pushed[name])
        if name in pushed
        else zero_from_primal(parts[name], symbolic_zeros=True)
        for name in job.names
    }


def _is_zero(tangent: AnyArray) -> bool:
    return isinstance(tangent, SymbolicZero) or bool(tangent.dtype == jax.dtypes.float0)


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
