"""Solves a problem or a stack, and puts the eigenvalues in an order that is easy to read."""

import math
from typing import Any

import numpy as np

from .._api.eig import homotopy_eig
from .._api.shortfall import warns_only_for_rtol
from .._certificate import FIELDS, Certificate
from .._input.operand import Operand
from .._result import COUNTS, EigResult, Info
from .._system.ticking import ticking
from .._types import Array

_BATCH_ENTRIES = 2**17  # of a stack between two steps of the bar: about a tenth of a second
_LEAST_BATCH = 8  # matrices, for the threads to share


@warns_only_for_rtol  # the summary tells of wide radii
def solve_sorted(a: Operand, b: Operand | None, options: dict[str, Any]) -> EigResult:
    """By real part, then by the size of the imaginary part, which keeps conjugates adjacent.

    Infinite values follow the others, and NaN comes last.
    """
    lead, n = a.shape[:-2], a.shape[-1]
    count = math.prod(lead)
    stacks = [x and x.map(lambda part: part.reshape(count, n, n)) for x in (a, b)]
    size = max(_BATCH_ENTRIES // max(n * n, 1), _LEAST_BATCH)
    batches = []
    with ticking("solving", count if count > size else None) as advance:
        for start in range(0, max(count, 1), size):
            first, second = (x and x.at(slice(start, start + size)) for x in stacks)
            result = homotopy_eig(first, second, **options)
            batches.append(_sorted_arrays(result))
            advance(len(result.eigenvalues))
    arrays = {}
    for name in list(batches[0]):
        whole = np.concatenate([batch.pop(name) for batch in batches])
        arrays[name] = whole.reshape(lead + whole.shape[1:])
    v = arrays.pop("eigenvectors")
    info = Info(result.info.backend, **{name: arrays.pop(name) for name in COUNTS})
    return EigResult(arrays["eigenvalues"], v, None, Certificate(**arrays), info)


def _sorted_arrays(result: EigResult) -> dict[str, Array]:
    w = result.eigenvalues
    order = np.lexsort((abs(w.imag), w.real))
    arrays = {name: getattr(result.certificate, name) for name in FIELDS}
    arrays["eigenvectors"] = result.eigenvectors
    for name, array in arrays.items():
        arrays[name] = np.take_along_axis(array, order if array.ndim == 2 else order[:, None], -1)
    arrays["cluster"] = number_in_order(arrays["cluster"])
    return arrays | {name: getattr(result.info, name) for name in COUNTS}


def number_in_order(labels: Array) -> Array:
    """The same groups along the last axis, numbered from 0 as they first appear."""
    if labels.size == 0:
        return labels
    first = (labels[..., :, None] == labels[..., None, :]).argmax(axis=-1)
    numbers = np.cumsum(first == np.arange(labels.shape[-1]), axis=-1, dtype=np.int64) - 1
    return np.take_along_axis(numbers, first, -1)
