"""A job as an operation of PyTorch's autograd and of torch.func."""

from collections.abc import Sequence
from typing import Any

import array_api_compat.torch as xp
import torch
from torch.autograd.forward_ad import _set_fwd_grad_enabled, unpack_dual

from .._types import AnyArray
from .derivative import DIFFERENTIABLE, NEEDED, Derivative, derivative_of, like_vectors, nan_like
from .job import Job, Parts


def run_recorded(job: Job, tensors: Sequence[AnyArray]) -> Parts:
    if job.complete is None:
        tensors = [x.detach() for x in tensors]
    used = job.for_derivative() if any(map(_is_variable, tensors)) else job
    parts = dict(zip(used.names, _Operation.apply(used, *tensors), strict=True))
    return {name: parts[name] for name in job.names}


def _is_variable(x: AnyArray) -> bool:
    if x.requires_grad and torch.is_grad_enabled():
        return True
    try:
        return unpack_dual(x).tangent is not None
    except RuntimeError:  # batched: `_Operation.vmap` will ask again, of the whole batch
        return False


class _Operation(torch.autograd.Function):  # type: ignore[misc]
    @staticmethod
    def forward(job: Job, *tensors: AnyArray) -> tuple[AnyArray, ...]:
        return tuple(job.at_once(*tensors).values())

    @staticmethod
    def setup_context(context: Any, inputs: tuple[Any, ...], outputs: tuple[AnyArray, ...]) -> None:
        context.job, *tensors = inputs
        parts = dict(zip(context.job.names, outputs, strict=True))
        context.mark_non_differentiable(*(parts[k] for k in parts if k not in DIFFERENTIABLE))
        context.names = [name for name in NEEDED if name in parts]
        saved = *(parts[name] for name in context.names), *tensors
        context.save_for_backward(*saved)
        context.save_for_forward(*saved)

    @staticmethod
    def vmap(info: Any, axes: tuple[int | None, ...], job: Job, *tensors: AnyArray) -> Any:
        stacks = [
            x.expand(info.batch_size, *x.shape) if axis is None else x.movedim(axis, 0)
            for x, axis in zip(tensors, axes[1:], strict=True)
        ]
        return tuple(run_recorded(job, stacks).values()), (0,) * len(job.names)

    @staticmethod
    def jvp(context: Any, _: None, *tangents: AnyArray) -> tuple[AnyArray, ...]:
        # PyTorch turns forward mode off in here, and an outer jacfwd would take all for constant.
        with _set_fwd_grad_enabled(True):
            saved = [unpack_dual(x).primal for x in context.saved_tensors]
            derivative, v, tensors = _restore(context, saved)
            given = iter(tangents)
            changes = [
                next(given) if x is None else torch.zeros(x.shape, device=v.device)
                for x in context.job.fixed
            ]
            kink = _kink(tensors, ~derivative.twice)
            pushed = derivative.push(*(x + kink for x in like_vectors(xp, changes, v)))
            return tuple(
                _nan_outside(derivative.exists[name], pushed[name]) if name in pushed else None
                for name in context.job.names
            )

    @staticmethod
    def backward(context: Any, *gradients: AnyArray) -> tuple[AnyArray, ...]:
        derivative, _, tensors = _restore(context, context.saved_tensors)
        pulled = derivative.pull(
            {
                name: _refuse_outside(derivative.admits(name, gradient), gradient)
                for name, gradient in zip(context.job.names, gradients, strict=True)
                if name in DIFFERENTIABLE
            }
        )
        own = [g for g, fixed in zip(pulled, context.job.fixed, strict=False) if fixed is None]
        kink = _kink(tensors, ~derivative.twice)
        own = [g + kink for g in own]
        return None, *(g if x.is_complex() else g.real for g, x in zip(own, tensors, strict=True))


def _nan_outside(exists: AnyArray, tangent: AnyArray) -> AnyArray:
    """In this tangent's own derivatives too, which a constant NaN would make 0."""
    return torch.where(exists, tangent, torch.where(exists, 0, tangent) * nan_like(xp, tangent))


def _kink(tensors: Sequence[AnyArray], where: AnyArray) -> AnyArray:
    """Zeros whose derivative with respect to each tensor is NaN there, else 0: sqrt(0^2)."""
    zero = torch.where(where, sum((x - x.detach()).real for x in tensors), 1)
    return torch.where(where, torch.sqrt(zero * zero), 0)


def _restore(context: Any, saved: list[AnyArray]) -> tuple[Derivative, AnyArray, list[AnyArray]]:
    parts, tensors = dict(zip(context.names, saved, strict=False)), saved[len(context.names) :]
    return derivative_of(context.job, xp, parts, tensors), parts["v"], tensors


def _refuse_outside(admitted: AnyArray, gradient: AnyArray) -> AnyArray:
    needed = ~admitted
    try:
        refused = bool(needed.any())
    except RuntimeError:  # under vmap no value can be looked at
        return torch.where(needed, nan_like(xp, gradient), gradient)
    if refused:
        raise torch.linalg.LinAlgError(
            "no gradient: the loss depends on an eigenvalue that is not proved simple (see "
            "certificate.certified) other than symmetrically on all copies of a semisimple one, on "
            "the vectors of a defective matrix, or on a pencil with an infinite eigenvalue"
        )
    return gradient
