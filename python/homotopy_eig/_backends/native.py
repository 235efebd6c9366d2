"""Loads the C++ core for this processor and connects it to SciPy's BLAS."""

import ctypes
import functools
import importlib
import importlib.util
import os
from collections.abc import Callable
from types import ModuleType
from typing import Any, cast

import numpy as np
from scipy.linalg import cython_blas, cython_lapack  # type: ignore[attr-defined, unused-ignore]

from .._certificate import Certificate
from .._input.operand import Operand
from .._result import EigResult, Info
from .._system.buffers import require_buffers
from .._system.rounds_gate import RoundsGate
from .._system.threads import limit_blas
from .._types import Array
from .interface import Request, Solved

_VARIABLE = "HOMOTOPY_EIG_INSTRUCTION_SET"
_INSTRUCTION_SETS = ("avx512", "avx2", "baseline")
_SERIAL_DEGREE = 128  # up to it, starting a thread takes longer than it saves


class NativeBackend:
    name = "native"

    def __init__(self, instruction_set: str) -> None:
        self.instruction_set = instruction_set
        self.core: ModuleType = importlib.import_module(f"._core_{instruction_set}", __package__)
        blas, lapack = vars(cython_blas)["__pyx_capi__"], vars(cython_lapack)["__pyx_capi__"]
        self.core.connect_blas(blas, lapack, _has_wide_integers(lapack["ilaver"]))
        self.core.connect_types(EigResult, Certificate, Info)
        self.serial_size: int = self.core.SERIAL_ORDER**2
        # (a, b, vectors, left, certify, w, v, type, lower): a default call on one small ndarray, or
        # None. The type is 0 unless the problem is Hermitian.
        self.solve_quickly: Callable[..., Any] = self.core.solve_quickly

    def solve(self, a: Operand, b: Operand | None, request: Request) -> Solved:
        return Solved(*self._call(a, b, request, None))

    def certify(self, a: Operand, b: Operand | None, w: Array, v: Array) -> Certificate:
        found, unfinished, _ = self._call(a, b, Request(), (w, v))
        if unfinished:  # the core has written no proof
            raise ValueError("the problem or its eigenpairs hold NaN or infinity")
        return cast(Certificate, found)

    def roots(self, p: Array, request: Request) -> Solved | None:
        """Of finite doubles, with the constant first. None where the pencil would do better."""
        accuracy = np.ascontiguousarray(p), request.rtol, request.atol or 0.0
        if len(p) <= _SERIAL_DEGREE:
            found = self.core.solve_roots(*accuracy, 1, request.seed)
        else:
            with limit_blas(1) as allowed:
                found = self.core.solve_roots(*accuracy, request.workers or allowed, request.seed)
        if found is None:
            return None
        w, short = found["eigenvalues"], found.pop("short")
        info = Info(self.name, False, found.pop("steps"), 1, found.pop("stop"))
        v, unproved = np.ones((1, len(w)), dtype=complex), np.full(len(w), np.inf)
        proof = Certificate(
            basis=v,
            condition=unproved,
            approximate_eigenpair=np.zeros(len(w), dtype=bool),
            basis_radius=found["eigenvector_radius"].copy(),
            left_eigenvector_radius=unproved.copy(),
            indices=np.full(len(w), -1, dtype=np.int64),
            **found,
        )
        return Solved(EigResult(w.copy(), v, None, proof, info), [], short)

    def _call(
        self, a: Operand, b: Operand | None, request: Request, given: tuple[Array, Array] | None
    ) -> Any:
        if a.values.size <= self.serial_size:
            return self.core.solve(a, b, request, 1, None, given)
        with limit_blas(1) as allowed, RoundsGate() as gate:
            return self.core.solve(a, b, request, request.workers or allowed, gate, given)


def _has_wide_integers(ilaver: object) -> bool:
    """Whether LAPACK's integers have 64 bits. A capsule's signature may hide that behind a typedef,
    so this asks for the version number and sees how many bytes are written."""
    text, pointer, capsule = ctypes.c_char_p, ctypes.c_void_p, ctypes.py_object
    get_name = ctypes.PYFUNCTYPE(text, capsule)(("PyCapsule_GetName", ctypes.pythonapi))
    get_address = ctypes.PYFUNCTYPE(pointer, capsule, text)(
        ("PyCapsule_GetPointer", ctypes.pythonapi)
    )
    routine = ctypes.CFUNCTYPE(None, pointer, pointer, pointer)(
        get_address(ilaver, get_name(ilaver))
    )
    version = [(ctypes.c_int32 * 2)(-1, -1) for _ in range(3)]
    routine(*version)
    return -1 not in version[0]


def _built() -> list[str]:
    return [x for x in _INSTRUCTION_SETS if importlib.util.find_spec(f"._core_{x}", __package__)]


def instruction_sets() -> list[str]:
    """Those that were built and that this processor runs, the widest first."""
    if importlib.util.find_spec("._processor", __package__) is None:
        return []
    supported = importlib.import_module("._processor", __package__).INSTRUCTION_SETS.split()
    return [name for name in _built() if name in supported]


def why_missing() -> tuple[str, str]:
    """Why `load` gives None, and how to install again."""
    if built := " and ".join(_built()):
        every = "--config-settings=cmake.define.HOMOTOPY_EIG_INSTRUCTION_SETS=all"
        return f"was built for a newer processor, with {built}", f"on this machine or with {every}"
    return "was not built", "with a C++20 compiler"


@functools.cache
def load() -> NativeBackend | None:
    """None if the package was installed without a C++ compiler, or for a newer processor."""
    available = instruction_sets()
    if not available:
        return None
    chosen = os.environ.get(_VARIABLE) or available[0]
    if chosen not in available:
        raise ValueError(f"{_VARIABLE} is {chosen!r}, but this machine runs {', '.join(available)}")
    require_buffers()  # small calls reach the core without a look at the memory
    return NativeBackend(chosen)
