"""Assertions on results: every field of a certificate against the truth, and the conventions."""

import numpy as np
from flint import acb, arb, ctx
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import maximum_bipartite_matching

from homotopy_eig import Certificate, Disc, HalfPlane
from planted import PlantedTruth
from truth import BITS, PolynomialTruth, Truth, precision


def assert_true(certificate, a, b=None, vectors=True, left=None, first=None):
    """`vectors=False` checks the fields about eigenvalues alone, which is much faster.

    `left` holds the left vectors, if their radii are to be checked. `first` is the index at
    which a subset starts.
    """
    with precision(a, b):
        truth = Truth(a, b)
        pairing = _check_values(certificate, truth, first)
        if isinstance(certificate, Certificate):  # and not a backend's own result
            _check_counts(certificate, truth)
        if vectors:
            _check_vectors(certificate, truth, pairing)
        if left is not None:
            _check_left(certificate, Truth(a.T, None if b is None else b.T), pairing, left.conj())


def assert_true_of_planted(certificate, problem, left=None, first=None):
    """The same for a problem of `planted.py`, which may be large."""
    with ctx.workprec(BITS):
        truth = PlantedTruth(problem)
        pairing = _check_values(certificate, truth, first)
        _check_counts(certificate, truth)
        _check_vectors(certificate, truth, pairing)
        if left is not None:
            _check_left(certificate, PlantedTruth(problem, left=True), pairing, left.conj())


def assert_true_of_polynomial(certificate, p):
    """The same for the values alone. p starts with the constant, and does not end in 0."""
    with ctx.workprec(2 * BITS):
        truth = PolynomialTruth(p)
        _check_values(certificate, truth, None)
        _check_counts(certificate, truth)


def _check_values(certificate, truth, first):
    w, radius, labels = certificate.eigenvalues, certificate.eigenvalue_radius, certificate.cluster
    assert (radius >= 0).all()
    finite = np.isfinite(radius)
    centres = [acb(complex(z)) for z in w]
    inside = np.ones((len(w), truth.order), dtype=bool)
    for i in np.flatnonzero(finite):
        reach = arb(float(radius[i]))
        inside[i] = [truth.is_within(z, centres[i], reach) for z in truth.values]
        for j in np.flatnonzero(finite[:i] & (labels[:i] != labels[i])):
            assert abs(centres[i] - centres[j]) > reach + float(radius[j]), "clusters overlap"
    for i in np.flatnonzero(certificate.least_modulus):
        least = float(certificate.least_modulus[i])
        inside[i] = [z is None or (least < np.inf and abs(z).mid() >= least) for z in truth.values]
    is_placed = (indices := certificate.indices) >= 0
    if is_placed.any():
        assert first is None or (indices == first + np.arange(len(w))).all()
        first = indices[0]
    if first is None:
        pairing = maximum_bipartite_matching(csr_matrix(inside), perm_type="column")
        assert (pairing >= 0).all(), "an eigenvalue lies outside its disc"
    else:
        ascending = sorted(range(truth.order), key=lambda k: _real_part(truth.values[k]))
        pairing = np.array(ascending[first : first + len(w)])
        assert inside[np.arange(len(w)), pairing].all(), "a disc misses the value of its index"
    assert (inside[certificate.certified].sum(axis=1) == 1).all(), "a certified disc holds several"
    if not finite[np.isfinite(w)].all():
        assert len(set(labels)) == 1, "an infinite disc meets every other"
    return pairing


def _real_part(z):
    return arb("inf") if z is None else z.real.mid()


def _check_counts(certificate, truth):
    """In regions whose edges run through some of the values, and between them."""
    points = certificate.eigenvalues[abs(certificate.eigenvalues) < np.finfo("f").max].tolist()
    values = [z for z in truth.values if z is not None]
    margin = arb(2) ** -800  # the true values are rounded, and may lie on the edge
    for p, q in zip([0, *points[:2]], points[::-1], strict=False):
        centre, radius = complex(p + q) / 2, abs(p - q) / 4
        depths = {
            Disc(centre, radius): [radius - abs(z - centre) for z in values],
            Disc(p, 4 * radius): [4 * radius - abs(z - p) for z in values],
            HalfPlane(centre): [(centre - z).real for z in values],
        }
        for region, depth in depths.items():
            least, most = certificate.count(region)
            assert least <= sum(x.mid() > -margin for x in depth), "too many are counted in"
            assert most >= sum(x.mid() > margin for x in depth), "too many are counted out"


def _check_vectors(certificate, truth, pairing):
    c = certificate
    for i, k in enumerate(pairing):
        if np.isfinite(c.condition[i]):
            assert truth.is_simple[k]
            mu = truth.condition(k)
            assert c.condition[i] >= mu * (1 - 1e-12), "condition is below mu"
        if np.isfinite(c.eigenvector_radius[i]):
            assert truth.is_simple[k]
            (distance,) = truth.distances([k], c.basis[:, [i]])
            assert distance.mid() <= arb(float(c.eigenvector_radius[i])), "a vector lies outside"
        if c.approximate_eigenpair[i] and truth.order > 1:
            angle = (distance / norm_of(c.basis[:, i])).asin()
            apart = abs(truth.values[k] - acb(complex(c.eigenvalues[i]))) / truth.size
            assert np.hypot(float(apart), float(angle)) * mu < 0.2, "not an approximate eigenpair"
    for label in np.unique(c.cluster):
        members = np.flatnonzero(c.cluster == label)
        radii = c.basis_radius[members]
        if np.isfinite(radii).any():
            distances = truth.distances(list(pairing[members]), c.basis[:, members])
            assert all(d.mid() <= arb(float(r)) for d, r in zip(distances, radii, strict=True)), (
                "basis"
            )


def _check_left(certificate, transposed, pairing, vectors):
    """The truth of the transpose has the same values in the same order."""
    for i in np.flatnonzero(np.isfinite(radius := certificate.left_eigenvector_radius)):
        assert transposed.is_simple[pairing[i]]
        (distance,) = transposed.distances([pairing[i]], vectors[:, [i]])
        assert distance.mid() <= arb(float(radius[i])), "a left vector lies outside"


def norm_of(x):
    return sum((abs(acb(complex(z))) ** 2 for z in x), arb(0)).sqrt()


def _unit(a):
    """In double precision and over a power of two, with that power's exponent."""
    a = a.astype(complex)
    exponent = np.frexp(max(abs(a.real).max(), abs(a.imag).max()))[1]
    return _times_power(a, -exponent), exponent


def _times_power(z, exponent):
    return np.ldexp(np.ascontiguousarray(z, complex).view(float), exponent).view(complex)


def assert_stable(a, w, v=None, b=None):
    """Residuals and power sums, in units of n eps |A|."""
    info = np.finfo(w.dtype)
    a, exponent = _unit(a)
    size, allowed = np.linalg.norm(a), 10 * max(len(a), 10) * float(info.eps)
    if b is not None:
        b, b_exponent = _unit(b)
        infinite = np.isinf(w)
        alpha = np.where(infinite, 1, _times_power(np.where(infinite, 0, w), b_exponent - exponent))
        scale = (size or 1) * ~infinite + abs(alpha) * np.linalg.norm(b)
        assert (np.linalg.norm(a @ v * ~infinite - b @ v * alpha, axis=0) <= allowed * scale).all()
        return
    w = _times_power(w, -exponent)
    limit = allowed * size + len(a) * np.ldexp(float(info.smallest_subnormal), -exponent)
    assert abs(w.sum() - np.trace(a)) <= limit
    assert abs((w * w).sum() - (a * a.T).sum()) <= 2 * limit * size + limit**2
    if v is not None:
        assert np.linalg.norm(a @ v - v * w, axis=0).max() <= limit


def assert_conventions(w, v, real):
    eps = np.finfo(w.dtype).eps
    assert w.dtype == v.dtype
    assert w.dtype.kind == "c"
    assert (abs(np.linalg.norm(v.astype(complex), axis=0) - 1) <= 10 * max(len(w), 10) * eps).all()
    assert (v[abs(v).argmax(axis=0), np.arange(len(w))].imag == 0).all()
    if real:
        first = np.flatnonzero(w.imag > 0)
        assert (w.imag < 0).sum() == len(first)
        assert (w[first + 1] == w[first].conj()).all()
        assert (v[:, first + 1] == v[:, first].conj()).all()
        assert not v[:, w.imag == 0].imag.any()
