"""From NumPy back to the library and device of the input. No value changes on the way."""

import copy
import dataclasses
from collections.abc import Callable
from typing import Any, NamedTuple

import array_api_compat as compat
import numpy as np

from .._types import AnyArray, Array
from .host import is_concrete, is_foreign

_NARROWER = {"complex128": np.complex64, "float64": np.float32, "int64": np.int32}


class Home(NamedTuple):
    """Where results go. A device of None leaves the choice to the library."""

    namespace: Any
    device: Any

    def holds(self, dtype: str) -> bool:
        if compat.is_jax_namespace(self.namespace):
            import jax

            return bool(jax.dtypes.canonicalize_dtype(dtype) == dtype)
        if compat.is_torch_namespace(self.namespace):
            return self.device.type != "mps" or dtype not in ("float64", "complex128")
        if compat.is_dask_namespace(self.namespace) or compat.is_cupy_namespace(self.namespace):
            return True
        return dtype in self.namespace.__array_namespace_info__().dtypes(device=self.device)

    def missing(self) -> frozenset[str]:
        """The 64-bit types that this device lacks."""
        return frozenset(dtype for dtype in _NARROWER if not self.holds(dtype))

    def take(self, x: Array) -> AnyArray:
        if x.dtype.name in _NARROWER and not self.holds(x.dtype.name):
            x = narrow_exactly(x)
        if not x.flags.writeable or any(stride < 0 for stride in x.strides):
            x = x.copy()  # PyTorch would share the memory, and can do neither
        return self.namespace.asarray(x, device=self.device)


def narrow_exactly(x: Array, name: str = "the result") -> Array:
    """From 64 bits a part to 32. A cast that would round is an error: it would void a proof."""
    with np.errstate(all="ignore"):
        narrow: Array = x.astype(_NARROWER[x.dtype.name])
        if np.array_equal(narrow.astype(x.dtype), x, equal_nan=True):
            return narrow
    raise ValueError(
        f"{name} needs {x.dtype}, which the device of the input lacks. Pass NumPy arrays, "
        'or for JAX call jax.config.update("jax_enable_x64", True)'
    )


def home_of(*inputs: object) -> Home | None:
    """None for NumPy. Its arrays, lists and numbers may stand beside those of one other library."""
    arrays = [x for x in inputs if is_foreign(x)]
    if not arrays:
        return None
    try:
        namespace = compat.array_namespace(*arrays)
    except TypeError:
        names = " and ".join(sorted({type(x).__module__.partition(".")[0] for x in arrays}))
        raise TypeError(f"the arrays must be of one library, but they are of {names}") from None
    devices = [device for x in arrays if (device := device_of(x)) is not None]
    if any(device != devices[0] for device in devices):
        raise ValueError(f"the arrays must be on one device, but they are on {devices}")
    return Home(namespace, devices[0] if devices else None)


def device_of(x: AnyArray) -> Any:
    """None unless x is bound to one device."""
    if compat.is_jax_array(x):
        placed = is_concrete(x) and x.committed and len(x.devices()) == 1
        return next(iter(x.devices())) if placed else None
    return None if compat.is_dask_array(x) else compat.device(x)


def map_arrays(function: Callable[[Array], AnyArray], value: Any) -> Any:
    """`value` is an array, or a tuple, list or dataclass that holds some."""
    if isinstance(value, np.ndarray):
        return function(value)
    if dataclasses.is_dataclass(value):
        changed = copy.copy(value)
        for field in dataclasses.fields(value):
            part = map_arrays(function, getattr(value, field.name))
            object.__setattr__(changed, field.name, part)
        return changed
    if type(value) in (tuple, list):
        return type(value)(map_arrays(function, part) for part in value)
    if isinstance(value, tuple):  # with named parts, which it knows how to be rebuilt from
        parts = value if hasattr(value, "_make") else value.__reduce__()[1]
        return type(value)(*(map_arrays(function, part) for part in parts))
    return value
