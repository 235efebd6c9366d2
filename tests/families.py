"""Seeded families of matrices, most of them aimed at the edge where proofs start to fail."""

import numpy as np
import scipy.linalg


def gaussian(rng, n, is_complex=False):
    a = rng.standard_normal((n, n))
    return a + 1j * rng.standard_normal((n, n)) if is_complex else a


def unitary(rng, n, is_complex=False):
    return np.linalg.qr(gaussian(rng, n, is_complex))[0]


def hidden(rng, t, steps=None):
    """S T S^-1 for a unimodular S. It is exact for T of small integers or dyadic fractions."""
    a, n = np.array(t, dtype=np.result_type(t, float)), len(t)
    for _ in range((steps or 2 * n) if n > 1 else 0):
        i, j = rng.choice(n, 2, replace=False)
        sign = rng.choice([-1, 1])
        a[i] += sign * a[j]
        a[:, j] -= sign * a[:, i]
    return a


def jordan(k, value=0):
    return value * np.eye(k) + np.eye(k, k=1)


def _integers(rng, shape, is_complex, bound=2):
    x = rng.integers(-bound, bound + 1, shape).astype(float)
    return x + 1j * rng.integers(-bound, bound + 1, shape) if is_complex else x


def _tiny(rng, most=18):
    return 10 ** -rng.uniform(0, most)


def sparse_integers(rng, n, is_complex):
    return _integers(rng, (n, n), is_complex) * (rng.random((n, n)) < rng.uniform(1, 3) / n)


def semisimple(rng, n, is_complex):
    return hidden(rng, np.diag(_integers(rng, n, is_complex, 1)))


def defective(rng, n, is_complex):
    values = np.sort(_integers(rng, n, is_complex, 1))
    return hidden(rng, np.diag(values) + np.diag(rng.random(n - 1) < 0.7, 1))


def nearly_defective(rng, n, is_complex):
    return defective(rng, n, is_complex) + _tiny(rng) * gaussian(rng, n, is_complex)


def close_values(rng, n, is_complex):
    values = _integers(rng, n, is_complex, 1) + 10 ** -rng.uniform(10, 17) * rng.standard_normal(n)
    q = unitary(rng, n, is_complex)
    return q @ (np.diag(values) + _tiny(rng) * np.triu(gaussian(rng, n), 1)) @ q.conj().T


def hermitian(rng, n, is_complex):
    a = rng.choice([close_values, sparse_integers, graded, gaussian])(rng, n, is_complex)
    return a + a.conj().T


def graded(rng, n, is_complex):
    rows, columns = _tiny(rng, 30 / n) ** np.arange(n), _tiny(rng, 30 / n) ** np.arange(n)
    return rows[:, None] * gaussian(rng, n, is_complex) * columns ** rng.choice([-1, 0, 1])


def wild(rng, n, is_complex):
    sizes = 10 ** (rng.uniform(0, 12) * rng.uniform(-1, 1, (n, n)))
    return gaussian(rng, n, is_complex) * sizes * (rng.random((n, n)) < rng.uniform(0.3, 1))


def low_rank(rng, n, is_complex):
    rank = rng.integers(1, n // 2 + 2)
    return gaussian(rng, n, is_complex)[:, :rank] @ gaussian(rng, n, is_complex)[:rank]


def nearly_triangular(rng, n, is_complex):
    a = np.triu(gaussian(rng, n, is_complex), 1) + _tiny(rng, 6) * np.diag(rng.standard_normal(n))
    a[-1, 0] += rng.integers(2) * _tiny(rng, 30)
    return a


def permutation(rng, n, is_complex):
    return np.eye(n)[rng.permutation(n)] * (1j ** rng.integers(4, size=n) if is_complex else 1)


def companion(rng, n, is_complex):
    roots = _integers(rng, n, is_complex, 4) + rng.integers(2) * _tiny(rng) * rng.standard_normal(n)
    return scipy.linalg.companion(np.poly(roots))


def repeated_block(rng, n, is_complex):
    block = gaussian(rng, (n + 1) // 2, is_complex)
    q = unitary(rng, n, is_complex) if rng.integers(2) else np.eye(n)
    return q @ np.kron(np.eye(2), block)[:n, :n] @ q.conj().T


def toeplitz(rng, n, is_complex):
    return sum(_integers(rng, (), is_complex, 3) * np.eye(n, k=k) for k in range(-2, 3))


FAMILIES = [
    gaussian,
    sparse_integers,
    semisimple,
    defective,
    nearly_defective,
    close_values,
    hermitian,
    graded,
    wild,
    low_rank,
    nearly_triangular,
    permutation,
    companion,
    repeated_block,
    toeplitz,
]


def rescaled(a, single, position):
    """In the given precision, with its largest entry from subnormal (0) to near overflow (1)."""
    info = np.finfo(np.float32 if single else np.float64)
    low, high = info.minexp - info.nmant + 4, info.maxexp - len(a).bit_length() - 1
    shift = round(low + position * (high - low)) - int(np.frexp(abs(a).max())[1])
    with np.errstate(under="ignore"):
        parts = np.ldexp(np.ascontiguousarray(a).view(float), shift).astype(info.dtype)
    return parts.view(np.result_type(info.dtype, 1j)) if np.iscomplexobj(a) else parts
