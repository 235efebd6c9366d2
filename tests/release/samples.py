"""One result of every public type, and a description of the public interface.

Each folder version*/ holds what one release made of both. Those files are never written again.
"""

import argparse
import dataclasses
import inspect
from unittest import mock

import numpy as np

import homotopy_eig as he
from homotopy_eig import _cli, plot, reference
from homotopy_eig import numpy as like_numpy
from homotopy_eig import scipy as like_scipy

# A rotation and a Jordan block, so that the samples hold complex values and a cluster.
MATRIX = np.array([[0.0, -1, 0, 0], [1, 0, 0, 0], [0, 0, 2, 1], [0, 0, 0, 2]])
SMALL = np.array([[1.0, 2], [3, 2]])
SYMMETRIC = np.array([[-1.0, 1, 0], [1, 2, 1], [0, 1, 5]])


def results():
    solved = he.homotopy_eig(MATRIX, left=True)
    tracked = he.track(lambda t: [[t, 0], [0, -t]], [-1, 0.5, 1])
    every = reference.all_eigenpairs(SMALL, record=10_000)
    return {
        "result": solved,
        "stack": he.homotopy_eig(np.stack([MATRIX, 2 * MATRIX]).astype(np.float32)),
        "pencil": he.homotopy_eig(np.diag([-1.0, -2, 3]), np.diag([1.0, 1, 0])),
        "uncertified": he.homotopy_eig(MATRIX, certify=False),
        "certificate": solved.certificate,
        "info": solved.info,
        "count": solved.certificate.count(he.Disc(2, 0.5)),
        "disc": he.Disc(2, 0.5),
        "half_plane": he.HalfPlane(1, 1j),
        "track": tracked,
        "event": tracked.events[0],
        "eigenpairs": every,
        "eigenpair": reference.single_eigenpair(SMALL),
        "path": every.paths[0],
        "definite": he.homotopy_eigh(SYMMETRIC, np.diag([1.0, 2, 3])),
        "subset": he.homotopy_eigh(SYMMETRIC, subset_by_index=(1, 2)),
        "polynomial": he.homotopy_polyeig(SMALL, SMALL.T, np.eye(2)),
        "massless": he.homotopy_eigh(SYMMETRIC, np.diag([1.0, 0, 3])),
        "sparse": he.homotopy_eigsh(SYMMETRIC, 1),
        "margin": he.margin(SMALL),
        "subspace": he.invariant_subspace(SMALL, he.HalfPlane()),
    }


def drop_in_results():
    return {
        "numpy_eig": like_numpy.eig(SMALL),
        "numpy_eigh": like_numpy.eigh(SYMMETRIC),
        "scipy_eig": like_scipy.eig(MATRIX, left=True),
    }


def leaves(x, name):
    """Every number or array within x, by its path."""
    if isinstance(x, he.EigResult):
        names = "eigenvalues", "eigenvectors", "left_eigenvectors", "certificate", "info"
        parts = {field: getattr(x, field) for field in names}
    elif dataclasses.is_dataclass(x):
        parts = {field.name: getattr(x, field.name) for field in dataclasses.fields(x)}
    elif isinstance(x, tuple | list):
        parts = dict(enumerate(x)) | getattr(x, "__dict__", {})
    else:
        return {} if x is None else {name: np.asarray(x)}
    return {k: v for key, part in parts.items() for k, v in leaves(part, f"{name}.{key}").items()}


def _parameters(function):
    if isinstance(function, type) and issubclass(function, Warning):
        return []
    parameters = inspect.signature(function).parameters.values()
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in parameters
    ]


def signatures():
    found = {
        f"{module.__name__}.{name}": _parameters(getattr(module, name))
        for module in (he, plot, reference, like_numpy, like_scipy)
        for name in module.__all__
    }
    return {**found, "Certificate.count": _parameters(he.Certificate.count)}


def flags():
    """The command's options, each with its default and its choices."""
    stop = mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True)
    with stop as parse_args:
        parse_args.side_effect = KeyboardInterrupt
        _cli.main([])
    return {
        flag: [repr(action.default), action.nargs, list(action.choices or ())]
        for action in parse_args.call_args.args[0]._actions
        for flag in action.option_strings or [action.dest]
    }
