"""The caller's array library. None is imported unless one of its arrays is passed in.

NumPy arrays and lists may stand beside the arrays of one other library. Two such libraries, two
devices, or a sparse array are an error. `info.rescued`, `info.steps` and `info.rounds` are
arrays for a stack, and plain numbers for one matrix unless it is lazy or traced. `info.stopped`
is computed when it is read, and is never traced. Like the standard's named tuples, a result has
`_fields` and `_asdict`.

On a device without 64-bit types, which is JAX's default, results are rounded to single precision
and the radii grow to cover that. `certify` never rounds the pairs it is given: it raises
`ValueError` if the device cannot hold them.

- **PyTorch.** Results and certificates pass into and out of `torch.vmap`. `torch.compile` breaks
  its graph at the call, also at one of `homotopy_eig.numpy` or `.scipy`, because its own
  operations would void the proof. So `fullgraph=True` fails. `make_fx`, `torch.export` and
  `torch.func.linearize` raise `RuntimeError`, since they would record the result as a constant.
- **JAX.** Results and certificates are pytrees. Under `jit` the solver is a callback to the
  host, so an error in the entries, such as a NaN, arrives inside JAX's runtime error.
- **Dask.** Each chunk along a stack's leading axes is one task. A single matrix is never split:
  it is gathered on one worker. `result.compute()`, `result.persist()` and `dask.compute(x, y)`
  solve each chunk once. Computing the fields one by one solves it once for each.
"""

from .home import Home, home_of
from .host import as_scalar, is_concrete, is_foreign, to_host, widen_exactly
from .job import Job, Parts
from .run import run
from .untraced import never_traced, untraced

__all__ = [
    "Home",
    "Job",
    "Parts",
    "as_scalar",
    "home_of",
    "is_concrete",
    "is_foreign",
    "never_traced",
    "run",
    "to_host",
    "untraced",
    "widen_exactly",
]
