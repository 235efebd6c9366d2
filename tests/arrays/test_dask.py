"""A Dask stack stays lazy, and each of its chunks is solved once."""

import os

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from homotopy_eig import EigResult, HalfPlane, certify, homotopy_eig
from homotopy_eig._api import foreign as _foreign
from homotopy_eig._result import to_parts

dask = pytest.importorskip("dask")
da = pytest.importorskip("dask.array")

STACK = np.random.default_rng(0).standard_normal((10, 4, 4))


@pytest.fixture
def solved(monkeypatch):
    """The sizes of the stacks that reach the solver."""
    sizes, solve = [], _foreign.solve

    def counted(a, *arguments, **keywords):
        sizes.extend([len(a)] * bool(a.size))
        return solve(a, *arguments, **keywords)

    monkeypatch.setattr(_foreign, "solve", counted)
    return sizes


def assert_solves(result, a):
    assert type(result) is EigResult
    expected = to_parts(homotopy_eig(a))
    for name, x in to_parts(result).items():
        assert type(x) is type(expected[name])
        assert_array_equal(x, expected[name], strict=True)


def test_nothing_is_computed_until_asked():
    def refuse(*_, **__):
        pytest.fail("computed")

    a = da.from_array(STACK, chunks=(4, 2, 4))
    with dask.config.set(scheduler=refuse):
        result = homotopy_eig(a, left=True)
        count = result.certificate.count(HalfPlane())
        proof = certify(a, result[0], result[2])
        text = repr((result, result.certificate, result.info, count, proof))
    assert "not yet computed" in text
    assert result.eigenvectors.chunks == ((4, 4, 2), (4,), (4,))
    assert count.least.chunks == ((4, 4, 2),)


@pytest.mark.parametrize(
    "compute",
    [
        lambda result: result.compute(),
        lambda result: dask.compute(result),
        lambda result: dask.compute(*result, result.certificate, result.info),
        lambda result: dask.compute(result[0].sum(), result.certificate.count(HalfPlane())),
        lambda result: [x.compute() for x in result.persist()],
    ],
)
def test_each_chunk_is_solved_once(solved, compute):
    compute(homotopy_eig(da.from_array(STACK, chunks=(4, 2, 2))))
    assert sorted(solved) == [2, 4, 4]


def test_a_slice_solves_only_its_chunk(solved):
    homotopy_eig(da.from_array(STACK, chunks=(4, 4, 4))).eigenvalues[-1].compute()
    assert solved == [2]


@pytest.mark.parametrize("a", [STACK, STACK[0]], ids=["stack", "matrix"])
def test_a_computed_result_is_that_of_numpy(a):
    result = homotopy_eig(da.from_array(a, chunks=3))
    assert_solves(result.compute(), a)
    assert_solves(dask.compute(result.persist())[0], a)


def test_calls_with_different_options_stay_apart():
    a = da.from_array(STACK, chunks=(5, 4, 4))
    both = dask.compute(homotopy_eig(a, certify=False), homotopy_eig(a))
    assert both[0].certificate is None
    assert_solves(both[1], STACK)


def test_unknown_sizes_are_refused():
    a = da.from_array(STACK)
    with pytest.raises(ValueError, match="compute_chunk_sizes"):
        homotopy_eig(a[a[:, 0, 0] > 0])


def test_masked_chunks_are_refused():
    a = da.ma.masked_greater(da.from_array(STACK), 1)
    with pytest.raises(ValueError, match="masked"):
        homotopy_eig(a).compute()


def test_two_worker_processes(solved):
    distributed = pytest.importorskip("distributed")
    cluster = distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )
    with cluster, distributed.Client(cluster) as client:
        processes = client.run(os.getpid)
        assert len({os.getpid(), *processes.values()}) == 3
        halves = [
            da.from_delayed(client.scatter(half, workers=[worker]), half.shape, half.dtype)
            for half, worker in zip(np.split(STACK, 2), processes, strict=True)
        ]
        result = homotopy_eig(da.concatenate(halves))
        count = result.certificate.count(HalfPlane()).least.compute()
        result = result.compute()
    assert solved == []  # not in this process
    assert_solves(result, STACK)
    assert_array_equal(count, (np.linalg.eigvals(STACK).real < 0).sum(axis=-1))
