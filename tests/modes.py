"""Runs a block with other bits in the calling thread's floating-point control register."""

import contextlib
import ctypes
import ctypes.util
import platform
import sys

import pytest

FLUSH = 0x8040  # subnormal operands and results are 0


@contextlib.contextmanager
def floating_point_mode(bits):
    if (sys.platform, platform.machine()) != ("linux", "x86_64"):
        pytest.skip("sets glibc's fenv_t")
    libm, saved = ctypes.CDLL(ctypes.util.find_library("m")), (ctypes.c_uint32 * 8)()
    libm.fegetenv(saved)
    libm.fesetenv((ctypes.c_uint32 * 8)(*saved[:7], saved[7] | bits))  # the last word is MXCSR
    try:
        yield
    finally:
        libm.fesetenv(saved)
