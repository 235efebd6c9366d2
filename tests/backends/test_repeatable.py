"""Equal calls give equal bits: at any address, beside any neighbours, after any other call."""

import numpy as np
import pytest

from families import FAMILIES, gaussian, hidden, jordan
from homotopy_eig import homotopy_eig
from homotopy_eig._certificate import FIELDS


def hermitian(rng, n, is_complex):
    a = gaussian(rng, n, is_complex)
    return a + a.conj().T


def badly_scaled(rng, n, is_complex):
    scale = 10 ** rng.uniform(-5, 5, n)
    return gaussian(rng, n, is_complex) * scale / scale[:, None]


def defective(rng, n, is_complex):
    return hidden(rng, jordan(n, 1j if is_complex else 1))


# The families of a and b, their order, and the options. Odd orders shift each column's address.
PROBLEMS = {
    "tiny": ([gaussian], 3, {}),
    "general": ([gaussian], 21, {}),
    "uncertified": ([gaussian], 21, {"certify": False}),
    "hermitian": ([hermitian], 13, {}),
    "scaled": ([badly_scaled], 9, {}),
    "defective": ([defective], 3, {}),
    "left": ([gaussian], 11, {"left": True}),
    "pencil": ([gaussian, gaussian], 11, {}),
    "left of a pencil": ([gaussian, gaussian], 5, {"left": True}),
}


def bits(result, index=...):
    arrays = list(result)
    if result.certificate is not None:
        arrays += [getattr(result.certificate, name) for name in FIELDS]
    return tuple(x[index].tobytes() for x in arrays if x is not None)


def shifted(a, offset):
    """A copy that starts `offset` bytes into its storage."""
    copy = np.empty(a.nbytes + offset, np.uint8)[offset:].view(a.dtype).reshape(a.shape)
    copy[...] = a
    return copy


def count_results(problem, is_complex, calls, backend):
    families, n, options = PROBLEMS[problem]
    rng = np.random.default_rng(0)
    matrices = [family(rng, n, is_complex) for family in families]
    results, kept = set(), []
    for call in range(calls):
        given = [shifted(a, 8 * (call % 8)) for a in matrices]
        result = homotopy_eig(*given, backend=backend, **options)
        results.add(bits(result))
        # What stays allocated moves the next output. What is freed leaves NaN for work space.
        kept += [result, np.empty(rng.integers(1, 300))]
        np.full(rng.integers(1, 4 * n * n), np.nan)
        if call % 20 == 0:
            homotopy_eig(gaussian(rng, rng.integers(1, 12), call % 40 == 0), backend=backend)
    return len(results)


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_equal_calls_at_shifting_addresses(problem, is_complex, instruction_set):
    assert count_results(problem, is_complex, 200, "native") == 1


@pytest.mark.parametrize("backend", ["python"])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_equal_calls_in_python(problem, backend):
    assert count_results(problem, True, 8, backend) == 1


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("n", [3, 9])
@pytest.mark.parametrize("kind", ["matrix", "left", "pencil"])
def test_a_matrix_in_a_stack_gets_the_bits_it_gets_alone(kind, n, is_complex, instruction_set):
    rng = np.random.default_rng(1)
    families = [gaussian, hermitian, *FAMILIES, gaussian, gaussian, gaussian]
    dtype = complex if is_complex else float
    stacks = [np.array([family(rng, n, is_complex) for family in families], dtype)]
    if kind == "pencil":
        stacks.append(np.array([gaussian(rng, n, is_complex) for _ in families]))
    whole = homotopy_eig(*stacks, left=kind == "left")
    for k in range(len(families)):
        alone = homotopy_eig(*(stack[k] for stack in stacks), left=kind == "left")
        assert bits(whole, k) == bits(alone), families[k].__name__
