"""Chooses eigenvectors that continue those of a neighbouring point."""

from dataclasses import replace

import numpy as np

from .._types import Array
from .frame import Frame, real_if_possible
from .labels import crowds

# Projections that are nearer to dependence than this are replaced by orthonormal vectors.
_INDEPENDENT = 1e-3


def phases(vectors: Array, target: Array) -> Array:
    """The factors of modulus 1 that bring each column nearest to its target."""
    overlap = np.einsum("ij,ij->j", vectors.conj(), target)
    size = abs(overlap)
    return np.where(size > 2.0**-500, overlap / size, 1)


def eigenspaces(sets: Array, defective: Array) -> list[Array]:
    """The sets in which any combination of the vectors is an eigenvector, to rounding."""
    return [members for members in crowds(sets) if not defective[members[0]]]


def nearest_in_span(vectors: Array, target: Array, orthonormal: bool) -> Array:
    """Independent unit vectors in the span of `vectors`, near to the columns of `target`."""
    basis = np.linalg.qr(vectors)[0]
    coordinates = basis.conj().T @ target
    u, singular, vh = np.linalg.svd(coordinates)
    if orthonormal or singular[-1] < _INDEPENDENT:
        coordinates = u @ vh  # the nearest unitary matrix
    nearest: Array = basis @ (coordinates / np.linalg.norm(coordinates, axis=0))
    return nearest


def continued(frame: Frame, previous: Frame) -> Frame:
    """The basis of an eigenspace is turned too, so that it remembers how the branches came in."""
    vectors = frame.vectors * phases(frame.vectors, previous.vectors)
    spaces = eigenspaces(frame.sets, frame.defective)
    if not spaces:
        return replace(frame, vectors=vectors)
    basis, dual = frame.basis.astype(complex), frame.dual.astype(complex)
    hermitian = frame.point.is_hermitian()
    for members in spaces:
        new = nearest_in_span(basis[:, members], previous.vectors[:, members], hermitian)
        dual[members] = np.linalg.pinv(dual[members] @ new) @ dual[members]
        basis[:, members] = vectors[:, members] = new
    return replace(
        frame, vectors=vectors, basis=real_if_possible(basis), dual=real_if_possible(dual)
    )
