"""A pencil that has exactly the eigenvalues of a polynomial. See docs/polynomials.md.

With w = 2^g m and z = (v, m v, ..., m^(d-1) v), the rows of A z = w B z are

    c z_(k+1) = w 2^-g c z_k,    2^h sum_(k<d) 2^(g k) A_k z_k = -w 2^(h + g (d-1)) A_d z_(d-1).

g makes the outer coefficients equally large, and c is the size of the largest coefficient (Fan, Lin
and Van Dooren). h is the least for which no coefficient shrinks, so none can underflow. All factors
are powers of two, and nothing is rounded.
"""

import functools
import itertools
import math
from collections.abc import Sequence

import numpy as np

from ..._input.operand import Operand, require_finite
from ..._numerics.rounding import flushes_to_zero
from ..._types import AnyArray, Array

_LARGEST_EXPONENT = 1000  # leaves room below overflow, and above the subnormal numbers
_SMALL_ORDER = 128  # of the pencil. Beyond it the general way adds a few percent to the solve.


@np.errstate(all="ignore")
def companion_pencil(coefficients: Sequence[Operand]) -> tuple[Operand, Operand]:
    """The coefficients have one shape, and start with the constant one."""
    degree, shape = len(coefficients) - 1, coefficients[0].shape
    zero, identity = np.zeros(shape), np.broadcast_to(np.eye(shape[-1]), shape)
    sizes = np.zeros((*shape[:-2], degree + 1))
    for k, x in enumerate(coefficients):
        require_finite(x.values, f"a{k}")
        size = np.maximum(abs(x.values.real), abs(x.values.imag))
        size = size if x.error is None else size + x.error
        sizes[..., k] = size.max(axis=(-2, -1), initial=0)
    factors = np.array([_choose_factors(x) for x in sizes.reshape(-1, degree + 1).tolist()])
    factors, places = factors.reshape(*shape[:-2], degree + 4, 1, 1), _places(degree, shape[-1])

    def arrange(parts: Sequence[Array | None], unit: Array = zero) -> Array:
        blocks = np.stack([zero if x is None else x for x in (*parts, unit, unit, zero)], axis=-3)
        if flushes_to_zero():  # a subnormal entry would not survive even a factor of 1
            np.negative(blocks[..., degree, :, :], out=blocks[..., degree, :, :])
        else:
            blocks *= factors
        return blocks.reshape(*shape[:-2], (degree + 4) * shape[-1] ** 2).take(places, axis=-1)

    errors = [x.error for x in coefficients]
    tails = itertools.zip_longest(*(x.tails for x in coefficients))
    pencil = Operand(
        arrange([x.values for x in coefficients], identity),
        None if all(x is None for x in errors) else abs(arrange(errors)),
        tuple(map(arrange, tails)),
    )
    return pencil.at(np.s_[..., 0, :, :]), pencil.at(np.s_[..., 1, :, :])


def small_companion_pencil(coefficients: Sequence[AnyArray]) -> Array | None:
    """The same (A, B) in few calls, for small finite ndarrays of doubles. Otherwise None."""
    first, degree = coefficients[0], len(coefficients) - 1
    n = len(first) if type(first) is np.ndarray and first.ndim == 2 else 0
    if not 0 < degree * n <= _SMALL_ORDER or flushes_to_zero():
        return None
    for x in coefficients:
        if type(x) is not np.ndarray or x.shape != (n, n) or x.dtype.char not in "dD":
            return None
    padding, places = _small_layout(degree, n)
    blocks = np.array((*coefficients, *padding), order="C")
    parts = blocks.view(float)
    sizes = np.maximum.reduce(abs(parts), (1, 2)).tolist()[:-3]
    if not sum(sizes) < math.inf:
        return None
    parts *= _choose_factors(sizes)
    return blocks.take(places)


def _choose_factors(sizes: list[float]) -> Array:
    """Those of the blocks that `_places` takes, from the largest part of each coefficient."""
    if not sum(sizes) < math.inf or flushes_to_zero():
        return _factors_for(*[None] * len(sizes))
    return _factors_for(*[math.frexp(size)[1] if size else None for size in sizes])


@functools.lru_cache(maxsize=256)
def _factors_for(*exponents: int | None) -> Array:
    """None stands for a coefficient that is 0. If all are, no factor changes a modulus."""
    degree = len(exponents) - 1
    found = [(k, e) for k, e in enumerate(exponents) if e is not None] or [(0, 1)]
    (low, first), (high, last) = found[0], found[-1]
    g = round((first - last) / (high - low)) if high > low else 0
    h = -g * (degree - 1) if g < 0 else 0
    c = h + max([exponent + g * k for k, exponent in found]) - 1
    # No scaled coefficient has a part above twice the larger of c and 2^-g c.
    if max(abs(c), abs(c - g), abs(g) * degree) > _LARGEST_EXPONENT:
        g = h = c = 0
    factors = [math.ldexp(1, h + g * k) for k in range(degree)]
    factors += -factors[-1], math.ldexp(1, c), math.ldexp(1, c - g), 1
    return np.array(factors).reshape(-1, 1, 1)


def _places(degree: int, n: int) -> Array:
    """Where the entries of (A, B) stand in the flat array of the blocks A_0, ..., A_d, I, I, 0."""
    block, above = np.full((2, degree, degree), degree + 3), np.arange(degree - 1)
    block[0, above, above + 1], block[1, above, above] = degree + 1, degree + 2
    block[0, -1], block[1, -1, -1] = range(degree), degree
    places: Array = block[:, :, None, :, None] * n * n + np.arange(n * n).reshape(n, 1, n)
    return places.reshape(2, degree * n, degree * n)


@functools.lru_cache(maxsize=16)
def _small_layout(degree: int, n: int) -> tuple[tuple[Array, ...], Array]:
    return (np.eye(n), np.eye(n), np.zeros((n, n))), _places(degree, n)
