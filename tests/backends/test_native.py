"""What only the compiled core can get wrong: instruction sets, Ctrl-C, the floating-point mode."""

import os
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest

from checks import assert_stable, assert_true
from families import FAMILIES, gaussian, hidden, jordan
from homotopy_eig import Certificate, certify, homotopy_eig
from homotopy_eig._backends import native as _native
from modes import floating_point_mode

pytestmark = pytest.mark.skipif(_native.load() is None, reason="the native core was not built")


def test_every_instruction_set(instruction_set):
    rng = np.random.default_rng(0)
    for family in FAMILIES:
        for is_complex in False, True:
            stack = np.array(
                [family(rng, 4, is_complex) for _ in range(9)],
                dtype=complex if is_complex else float,
            )
            whole = homotopy_eig(stack).certificate
            assert_true(
                Certificate(*(getattr(whole, x)[8] for x in Certificate.__slots__)), stack[8]
            )
            a = family(rng, 7, is_complex)
            assert_true(homotopy_eig(a).certificate, a)
            a = family(rng, 70, is_complex)
            assert_stable(a, *homotopy_eig(a, certify=False))


def test_an_unknown_instruction_set_is_named():
    code = "import homotopy_eig; homotopy_eig.homotopy_eig([[1]])"
    environment = {**os.environ, "HOMOTOPY_EIG_INSTRUCTION_SET": "mmx"}
    done = subprocess.run(
        [sys.executable, "-c", code], env=environment, capture_output=True, text=True
    )
    assert "HOMOTOPY_EIG_INSTRUCTION_SET is 'mmx'" in done.stderr


ON_AN_OLDER_PROCESSOR = """
import homotopy_eig
from homotopy_eig._backends import _processor

_processor.INSTRUCTION_SETS = ""
homotopy_eig.show_config()
print(homotopy_eig.homotopy_eig([[1]]).info.backend)
homotopy_eig.homotopy_eig([[1]], backend="native")
"""


def test_a_build_for_a_newer_processor_says_so():
    command = [sys.executable, "-c", ON_AN_OLDER_PROCESSOR]
    done = subprocess.run(command, capture_output=True, text=True, timeout=200)
    warning, *_, error = done.stderr.splitlines()
    assert "RuntimeWarning" in warning
    assert error.startswith("ImportError")
    assert done.stdout.endswith("\npython\n")
    for message in done.stdout, warning, error:
        assert "built for a newer processor" in message
        assert _native.instruction_sets()[0] in message
        assert "compiler" not in message


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("shape", [(3000, 3000), (4000, 60, 60)])
def test_ctrl_c_stops_the_core(shape, monkeypatch):
    a, returned = np.random.default_rng(1).standard_normal(shape), []
    core = _native.load().core
    solve = core.solve

    def interrupted(*arguments):
        # The timer's thread runs only if the core releases the GIL. No bytecode, and so no signal
        # handler, runs between the core's return and the list's growth.
        threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
        returned.extend(map(solve, *([x] for x in arguments)))

    monkeypatch.setattr(core, "solve", interrupted)
    with pytest.raises(KeyboardInterrupt):
        homotopy_eig(a)
    assert not returned


@pytest.mark.parametrize("bits", [0x8040, 0x2000, 0x4000], ids=["flush to zero", "down", "up"])
def test_certificates_stay_true_in_other_floating_point_modes(bits):
    rng = np.random.default_rng(2)
    cases = [gaussian(rng, 4), gaussian(rng, 4) * 1e-308, hidden(rng, jordan(3))]
    cases += [(gaussian(rng, 3) * 1e-38).astype(np.float32), gaussian(rng, 3).astype(np.float32)]
    with floating_point_mode(bits):
        results = [homotopy_eig(a) for a in cases]
        given = [certify(a, *result) for a, result in zip(cases, results, strict=True)]
    assert results[0].certificate.certified.all()
    for a, result, certificate in zip(cases, results, given, strict=True):
        assert_true(result.certificate, a)
        assert_true(certificate, a)
