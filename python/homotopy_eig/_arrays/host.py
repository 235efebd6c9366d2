"""From an array of any library to NumPy. No value changes on the way."""

import sys

import array_api_compat as compat
import numpy as np

from .._types import AnyArray, Array

_HOST = (np.ndarray, np.generic, list, tuple, int, float, complex, type(None))
# Sparse types that are not arrays by the standard, and how to make them dense.
_SPARSE = (
    ("jax.experimental.sparse", "JAXSparse", "todense"),
    ("cupyx.scipy.sparse", "spmatrix", "toarray"),
    ("sparse", "SparseArray", "todense"),
)
_FEW = ", or give a sparse array of SciPy's to homotopy_eigsh, if it is Hermitian"


def is_foreign(x: object) -> bool:
    """Whether `x` is an array of a library other than NumPy."""
    if isinstance(x, _HOST):
        return False
    for module, kind, method in _SPARSE:
        if isinstance(x, getattr(sys.modules.get(module), kind, ())):
            raise ValueError(f"this sparse array is not supported: call .{method}() first{_FEW}")
    return bool(compat.is_array_api_obj(x))


def is_concrete(x: AnyArray) -> bool:
    """Whether the values of `x` exist already, and are not lazy or being traced."""
    if compat.is_jax_array(x):
        return not isinstance(x, sys.modules["jax"].core.Tracer)
    if compat.is_torch_array(x):
        try:
            x.data_ptr()
        except RuntimeError:  # inside torch.func's transforms
            return False
        return not x.is_meta
    return not compat.is_dask_array(x)


def to_host(x: AnyArray) -> AnyArray:
    """An array of any library as a NumPy array, which may share its memory. Other things pass.

    A lazy array is computed, gradients are left behind, and types that NumPy lacks are widened.
    """
    if not is_foreign(x):
        return x
    if compat.is_dask_array(x):
        return to_host(x.compute())
    if compat.is_torch_array(x):
        return _from_torch(x)
    if compat.is_jax_array(x):
        return np.asarray(x).astype(host_dtype(x.dtype), copy=False)
    if compat.is_cupy_array(x):
        return x.get()
    try:
        return np.from_dlpack(x, device="cpu")
    except (BufferError, TypeError, ValueError, RuntimeError):  # no export across devices
        default = compat.array_namespace(x).__array_namespace_info__().default_device()
        return np.asarray(compat.to_device(x, default))


def as_scalar(x: AnyArray) -> AnyArray:
    """A count or flag of one matrix as a Python number, if it is known already."""
    return to_host(x).item() if x.ndim == 0 and is_concrete(x) else x


def host_dtype(dtype: np.dtype[np.generic]) -> np.dtype[np.generic]:
    """Single precision holds every number of JAX's short types: bfloat16, float8, int4."""
    is_short = dtype.type.__module__ == "ml_dtypes"
    return np.dtype(np.complex64 if "complex" in dtype.name else np.float32) if is_short else dtype


def widen_exactly(x: Array) -> Array:
    """From single precision to double. Other types pass.

    A cast takes subnormal numbers for 0 on a thread that flushes them, as those of jax.jit do.
    """
    if x.dtype.char == "F":
        wide = np.empty(x.shape, complex)
        wide.real, wide.imag = widen_exactly(x.real), widen_exactly(x.imag)
        return wide
    if x.dtype.char != "f":
        return x
    bits = x.astype(np.float32).view(np.int32)
    units = bits & 0x7FFFFFFF  # of 2^-149, as long as the exponent's bits are 0
    return np.where(units < 2**23, np.copysign(units * 2.0**-149, bits), x.astype(float))


def require_dense(tensor: AnyArray) -> None:
    if tensor.is_nested:
        raise ValueError("nested tensors are not supported: pass their parts one by one")
    if tensor.layout != sys.modules["torch"].strided:
        raise ValueError(f"sparse tensors are not supported: call .to_dense() first{_FEW}")
    if tensor.is_quantized:
        raise ValueError("quantized tensors are not supported: call .dequantize() first")
    if tensor.is_meta:
        raise ValueError("a tensor on the meta device holds no numbers")


def _from_torch(tensor: AnyArray) -> Array:
    require_dense(tensor)
    tracing = sys.modules.get("torch.fx.experimental.proxy_tensor")
    if tracing is not None and tracing.get_proxy_mode() is not None:
        raise RuntimeError(
            "make_fx, torch.export and torch.func.linearize cannot trace this call, and would "
            "record its result as a constant: call it outside the graph, or use torch.compile"
        )
    tensor = tensor.detach().cpu()
    if tensor.is_complex() and tensor.element_size() < 8:
        tensor = tensor.cfloat()
    elif tensor.is_floating_point() and tensor.element_size() < 4:
        tensor = tensor.float()
    values: Array = tensor.numpy(force=True)  # applies a pending conjugation or negation
    return values
