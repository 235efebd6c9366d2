"""Every array library gets the numbers that NumPy gets, in its own arrays, on its own device."""

import pickle
import subprocess
import sys
from dataclasses import fields
from fractions import Fraction

import array_api_compat
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from homotopy_eig import Certificate, Disc, HalfPlane, certify, homotopy_eig, homotopy_eigvals
from homotopy_eig._api.narrow import narrow_certificate
from homotopy_eig._arrays import home_of, to_host
from homotopy_eig._result import to_parts


def strict_on(device):
    xp = pytest.importorskip("array_api_strict")
    devices = xp.__array_namespace_info__().devices()
    if not (named := [each for each in devices if repr(device) in repr(each)]):
        pytest.skip(f"this array-api-strict has no device {device}")
    return lambda x: xp.asarray(x, device=named[0])


def jax_with(x64):
    jax = pytest.importorskip("jax")
    before = jax.config.jax_enable_x64
    jax.config.update("jax_enable_x64", x64)
    yield jax.numpy.asarray
    jax.config.update("jax_enable_x64", before)


@pytest.fixture(params=["torch", "jax", "dask", "CPU_DEVICE", "device1"])
def convert(request):
    if request.param == "jax":
        yield from jax_with(x64=True)
    elif request.param == "torch":
        yield pytest.importorskip("torch").tensor
    elif request.param == "dask":
        da = pytest.importorskip("dask.array")
        yield lambda x: da.from_array(x, chunks=2)
    else:
        yield strict_on(request.param)


@pytest.fixture(params=["jax", "no_x64"])
def convert_to_narrow(request):
    """To a device without 64-bit types."""
    yield from jax_with(x64=False) if request.param == "jax" else [strict_on(request.param)]


def random(*shape, dtype=float, seed=0):
    x = np.random.default_rng(seed).standard_normal((2, *shape)) * 9
    return (x[0] + 1j * x[1] if np.dtype(dtype).kind == "c" else x[0]).astype(dtype)


def assert_same(found, expected, like):
    """The same bits and types, in the library and on the device of `like`."""
    assert found.keys() == expected.keys()
    lazy = array_api_compat.is_dask_array(like)
    values = sys.modules["dask"].compute(found)[0] if lazy else found
    for name, x in found.items():
        if lazy or isinstance(expected[name], np.ndarray):
            assert type(x) is type(like), name
            assert array_api_compat.device(x) == array_api_compat.device(like)
            assert tuple(x.shape) == np.shape(expected[name])
        assert_array_equal(to_host(values[name]), expected[name], strict=True, err_msg=name)


def parts_of(proof):
    return {field.name: getattr(proof, field.name) for field in fields(Certificate)}


@pytest.mark.parametrize(
    ("shape", "dtype"),
    [
        ((5, 5), "f8"),
        ((3, 4, 4), "c16"),
        ((2, 3, 2, 2), "f4"),
        ((3, 3), "c8"),
        ((3, 3), "i8"),
        ((3, 3), "?"),
        ((0, 0), "f8"),
        ((0, 3, 3), "f4"),
    ],
)
def test_results_are_those_of_numpy(convert, eig, shape, dtype):
    a = random(*shape, dtype=dtype)
    assert_same(to_parts(eig(convert(a))), to_parts(eig(a)), convert(a))


@pytest.mark.parametrize(
    "options",
    [
        {"left": True},
        {"left": True, "right": False},
        {"certify": False, "rng": 3, "workers": 1, "method": "homotopy"},
        {"homogeneous_eigvals": True},
    ],
    ids=str,
)
def test_options(convert, options):
    a = random(3, 4, 4)
    found, expected = homotopy_eig(convert(a), **options), homotopy_eig(a, **options)
    assert len(found) == len(expected)
    assert_same(to_parts(found), to_parts(expected), convert(a))


def test_values_alone(convert):
    a = random(3, 4, 4)
    assert_same({"w": homotopy_eigvals(convert(a))}, {"w": homotopy_eigvals(a)}, convert(a))


@pytest.mark.parametrize("foreign", ["a", "b", "ab"])
def test_pencils_broadcast_and_mix_with_numpy(convert, foreign):
    given = {"a": random(3, 3), "b": np.stack([random(3, 3, seed=1), np.diag([1.0, 2, 0])])}
    mixed = {name: convert(x) if name in foreign else x for name, x in given.items()}
    found, expected = (homotopy_eig(**x, homogeneous_eigvals=True) for x in (mixed, given))
    assert (expected.eigenvalues[1, 1] == 0).sum() == 1
    assert_same(to_parts(found), to_parts(expected), mixed[foreign[0]])


@pytest.mark.parametrize("shape", [(4, 4), (3, 4, 4)])
def test_certify_and_count(convert, shape):
    a, radius = random(*shape), np.full(4, 1e-3)
    w, v = np.linalg.eig(a)
    expected = certify(a, w, v, radius=radius)
    for given in radius, convert(radius), 1e-3:
        found = certify(convert(a), convert(w), convert(v), radius=given)
        assert_same(parts_of(found), parts_of(expected), convert(a))
    found = certify(a, w, convert(v), radius=radius)
    assert_same(parts_of(found), parts_of(expected), convert(a))
    for region in HalfPlane(), Disc(0, 12):
        assert_same(found.count(region)._asdict(), expected.count(region)._asdict(), convert(a))


def test_bad_input_is_named(convert):
    a = random(3, 3)
    with pytest.raises(ValueError, match=r"square matrix, but a has shape \(2, 3\)"):
        homotopy_eig(convert(a[:2]))
    with pytest.raises(ValueError, match=r"square matrix, but a has shape \(3,\)"):
        homotopy_eig(convert(a[0]))
    with pytest.raises(ValueError, match="same shape"):
        homotopy_eig(convert(a), np.eye(2))
    with pytest.raises(ValueError, match="infs or NaNs"):
        to_host(homotopy_eigvals(convert(a * np.nan)))
    with pytest.raises(ValueError, match=r"w must have shape \(3,\)"):
        certify(convert(a), convert(a[0, :2]), convert(a))
    with pytest.raises(ValueError, match=r"radius has shape \(2, 3, 3\)"):
        certify(convert(a), convert(a[0]), convert(a), radius=np.ones((2, 3, 3)))
    with pytest.raises(TypeError, match="Disc or a HalfPlane"):
        homotopy_eig(convert(a)).certificate.count(1)


def test_libraries_and_devices_do_not_mix():
    torch, a = pytest.importorskip("torch"), np.eye(2)
    with pytest.raises(TypeError, match="array_api_strict and torch"):
        homotopy_eig(torch.tensor(a), strict_on("device1")(a))
    with pytest.raises(ValueError, match="one device"):
        homotopy_eig(strict_on("device2")(a), strict_on("device1")(a))


def test_the_strict_device_refuses_numpy_as_a_gpu_does():
    with pytest.raises((RuntimeError, ValueError, BufferError)):
        np.asarray(strict_on("device1")(np.eye(2)))


def test_results_print_and_pickle():
    result = homotopy_eig(strict_on("device1")(random(3, 3)))
    assert "3 of 3 certified" in repr(result)
    assert result.info.rescued is False
    tensors = homotopy_eig(pytest.importorskip("torch").tensor(random(3, 3)))
    assert repr(pickle.loads(pickle.dumps(tensors))) == repr(tensors)


def test_a_narrow_device_gets_a_certificate_of_the_rounded_values(convert_to_narrow):
    exact = [3, 2**24 + 1, 2**30 + 1]  # single precision holds only the first
    a = convert_to_narrow(np.diag(exact).astype(np.int32))
    result = homotopy_eig(a)
    w, radius = to_host(result.eigenvalues), to_host(result.certificate.eigenvalue_radius)
    assert (w.dtype, radius.dtype) == (np.complex64, np.float32)
    assert to_host(result.certificate.certified).all()
    for value, k in zip(exact, np.argsort(w.real), strict=True):
        assert abs(Fraction(float(w[k].real)) - value) <= float(radius[k]) < 1e-6 * value
    assert result.certificate.count(Disc(0, 4)) == (1, 1)


def test_certify_on_a_narrow_device_rounds_bounds_up(convert_to_narrow):
    a = random(6, 5, 5, dtype="f4")
    w, v = (x.astype(np.complex64) for x in np.linalg.eig(a))
    found = certify(*map(convert_to_narrow, (a, w, v)), radius=1e-5)
    double = certify(a, w, v, radius=1e-5)
    assert_array_equal(to_host(found.eigenvalues), w, strict=True)
    assert to_host(found.certified).all()
    for name in "eigenvalue_radius", "eigenvector_radius", "condition", "basis_radius":
        ratio = to_host(getattr(found, name)).astype(float) / getattr(double, name)
        slack = 2**-20 if name == "basis_radius" else 0  # a sum, and so inflated by `up`
        assert ((ratio >= 1) & (ratio <= (1 + slack) * (1 + 2**-23))).all()


def test_discs_that_meet_once_rounded_up_are_one_cluster():
    a = np.diag([0.0, 1.0])
    proof = certify(a, [0, 1], np.eye(2))
    proof.eigenvalue_radius[:] = 0.5 - 1e-12
    narrow = narrow_certificate(proof, proof.eigenvalues)
    assert proof.cluster.tolist() == [0, 1]
    assert narrow.cluster.tolist() == [0, 0]
    proof.eigenvalue_radius[:] = 1 - 1e-9, 1e-10  # the first disc grows to hold both eigenvalues
    assert not narrow_certificate(proof, proof.eigenvalues).certified[0]


def test_nothing_is_rounded_silently(convert_to_narrow):
    a = random(3, 3, dtype="f4")
    w, v = np.linalg.eig(a.astype(float))
    with pytest.raises(ValueError, match=r"w needs complex128.*jax_enable_x64"):
        certify(convert_to_narrow(a), w, v)
    with pytest.raises(ValueError, match="needs complex128"):
        home_of(convert_to_narrow(a)).take(w.astype(complex))


def test_torch_views_and_short_types():
    torch = pytest.importorskip("torch")
    a = torch.tensor(random(4, 4, dtype="c16"))
    assert a.conj().is_conj()
    assert a.conj().imag.is_neg()
    short = a.real.bfloat16()
    for x, same in [
        (a.conj(), a.numpy().conj()),
        (a.conj().imag, -a.numpy().imag),
        (a.mT[::2, ::2], a.numpy().T[::2, ::2]),
        (a[0].expand(2, 4, 4), np.tile(a[0].numpy(), (2, 4, 1))),
        (short, np.array(short.tolist(), dtype="f4")),
        (a.real.half(), a.real.half().numpy()),
    ]:
        assert_same(to_parts(homotopy_eig(x)), to_parts(homotopy_eig(same)), a)


def test_jax_short_types():
    jnp = pytest.importorskip("jax.numpy")
    a = jnp.asarray(random(4, 4), dtype=jnp.bfloat16)
    expected = homotopy_eigvals(np.array(a.tolist(), dtype="f4"))
    assert_same({"w": homotopy_eigvals(a)}, {"w": expected}, a)


def test_arrays_without_dense_numbers_are_refused():
    torch, sparse = pytest.importorskip("torch"), pytest.importorskip("jax.experimental.sparse")
    with pytest.raises(ValueError, match=r"\.to_dense\(\)"):
        homotopy_eig(torch.eye(2).to_sparse())
    with pytest.raises(ValueError, match="meta device"):
        homotopy_eig(torch.eye(2, device="meta"))
    with pytest.raises(ValueError, match=r"\.todense\(\)"):
        homotopy_eig(sparse.BCOO.fromdense(np.eye(2)))


def test_other_things_pass_untouched():
    for x in np.eye(2), [[1]], None, 2.5, "text", Disc():
        assert to_host(x) is x
        assert home_of(x, np.eye(2), [[1]], None) is None


def test_no_library_is_imported_unasked():
    code = (
        "import sys, homotopy_eig as h; r = h.homotopy_eig([[1, 2], [3, 4]]); repr(r); "
        "h.certify([[1, 2], [3, 4]], *r).count(h.Disc()); "
        "print(*{'torch', 'jax', 'dask', 'cupy', 'array_api_strict'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""
