"""Thread counts, calls from several threads, and fork."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from threadpoolctl import threadpool_limits

from homotopy_eig import certify, homotopy_eig
from homotopy_eig._backends import native as _native
from homotopy_eig._system import blas as _blas
from homotopy_eig._system import threads as _threads
from homotopy_eig._system.blas import blas_libraries

MATRICES = np.random.default_rng(0).standard_normal((6, 60, 60))

# Prints how many threads the solves added to the process at most, under each setting in turn.
WATCH = """
import os, threading, time
import numpy as np
from threadpoolctl import threadpool_limits
from homotopy_eig import homotopy_eig

a = np.random.default_rng(0).standard_normal((200, 200))

def added(**options):
    seen, done = set(), threading.Event()
    def watch():
        while not done.wait(0.0005):
            seen.add(len(set(os.listdir("/proc/self/task")) - before))
    before = set(os.listdir("/proc/self/task"))
    (watcher := threading.Thread(target=watch)).start()
    for _ in range(5):
        homotopy_eig(a, backend="native", **options)
        time.sleep(0.02)  # a thread that has been joined may stay listed for a moment
    done.set()
    watcher.join()
    return max(seen) - 1

counts = [added(), added(workers=1), added(workers=2)]
with threadpool_limits(1):
    print(*counts, added())
"""

# Forks while another thread is in the middle of a call.
FORK = """
import os, signal, threading
import numpy as np
from homotopy_eig._system import threads as _threads
from homotopy_eig._system.blas import blas_libraries
from homotopy_eig import homotopy_eig

a = np.random.default_rng(0).standard_normal((80, 80))
expected = homotopy_eig(a, workers=-1).eigenvalues
counts = [library.num_threads for library in blas_libraries()]
inside, leave = threading.Event(), threading.Event()

def hold():
    with _threads.limit_blas(1), _threads._shared.lock:
        inside.set()
        leave.wait()

threading.Thread(target=hold).start()
inside.wait()
if os.fork() == 0:
    signal.alarm(100)
    same = np.array_equal(homotopy_eig(a, workers=-1).eigenvalues, expected)
    now = [library.num_threads for library in blas_libraries()]
    print(same, now == counts, flush=True)
    os._exit(0)
leave.set()
os.wait()
"""

# Prints what threads other than the caller's asked of a BLAS that keeps a number for each thread.
WORKERS = """
import ctypes, threading
import numpy as np
from homotopy_eig._system import blas

seen, caller = set(), threading.get_ident()
def note(count):
    if threading.get_ident() != caller:
        seen.add(count)
blas.settings().append(blas.Setting(lambda: 8, ctypes.CFUNCTYPE(None, ctypes.c_int)(note), True))

from homotopy_eig import homotopy_eig
homotopy_eig(np.random.default_rng(0).standard_normal((200, 200)), backend="native", workers=2)
print(*seen)
"""

# Prints the thread counts under a limit that another thread sets after a call.
ELSEWHERE = """
import threading
import numpy as np
from threadpoolctl import threadpool_info, threadpool_limits
from homotopy_eig import homotopy_eig

def limited():
    with threadpool_limits(1):
        print(*(each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"))

homotopy_eig(np.random.default_rng(0).standard_normal((40, 40)))
threading.Thread(target=limited).start()
"""


def run(code, threads):
    clean = {name: value for name, value in os.environ.items() if "_NUM_THREADS" not in name}
    environment = {**clean, "OMP_NUM_THREADS": threads}
    command = [sys.executable, "-W", "ignore::DeprecationWarning", "-c", code]
    return subprocess.check_output(command, env=environment, text=True, timeout=200).split()


def blas_threads():
    return [library.num_threads for library in blas_libraries()]


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.skipif(_threads.processor_count() < 2, reason="needs two processors")
@pytest.mark.parametrize(("variable", "default"), [("1", "0"), ("2", "1")])
def test_threads_obey_workers_the_environment_and_threadpoolctl(variable, default):
    if _native.load() is None:
        pytest.skip("the native core was not built")
    assert run(WATCH, variable) == [default, "0", "1", "0"]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_call_after_fork():
    assert run(FORK, "2") == ["True", "True"]


def test_calls_from_several_threads(eig):
    with threadpool_limits(2):
        before = blas_threads()
        expected = [eig(a, workers=1).eigenvectors for a in MATRICES]
        with ThreadPoolExecutor(3) as pool:
            found = list(pool.map(lambda a: eig(a, workers=1).eigenvectors, MATRICES))
        assert blas_threads() == before
    assert_array_equal(found, expected)


def test_the_blas_gets_its_threads_back_after_an_error():
    with threadpool_limits(2):
        before = blas_threads()
        with pytest.raises(ValueError, match="NaN"):
            homotopy_eig(MATRICES[0] * np.nan, workers=1)
        assert blas_threads() == before


@pytest.mark.parametrize(("text", "allowed"), [("3", 3), ("2,4", 2), ("", 8), ("0", 8), ("x", 8)])
def test_the_environment_counts_where_the_blas_cannot_be_asked(monkeypatch, text, allowed):
    monkeypatch.setattr(_threads, "settings", list)
    monkeypatch.setattr(_threads, "processor_count", lambda: 8)
    monkeypatch.setenv("OMP_NUM_THREADS", text)
    with _threads.limit_blas(None) as found:
        assert found == allowed


@pytest.mark.skipif(_threads.processor_count() < 2, reason="needs two processors")
def test_each_thread_of_the_core_limits_its_own_blas():
    if _native.load() is None:
        pytest.skip("the native core was not built")
    assert run(WORKERS, "2") == ["1"]


def overlap(read):
    """What `read` gives in two threads during and after calls, of which the first ends first."""
    first, second = _threads.limit_blas(1), _threads.limit_blas(1)
    with ThreadPoolExecutor(1) as pool:
        first.__enter__()
        allowed = pool.submit(second.__enter__).result()
        first.__exit__(None, None, None)
        during = pool.submit(read).result()
        pool.submit(second.__exit__, None, None, None).result()
        return allowed, during, read(), pool.submit(read).result()


def test_overlapping_calls_restore_the_installed_blas():
    with threadpool_limits(2), ThreadPoolExecutor(1) as pool:
        before, elsewhere = blas_threads(), pool.submit(blas_threads).result()
        assert overlap(blas_threads)[1:] == ([1] * len(before), before, elsewhere)


@pytest.mark.skipif(_threads.processor_count() < 2, reason="needs two processors")
def test_a_call_leaves_threadpoolctl_working_on_other_threads():
    assert run(ELSEWHERE, "2") == ["1"] * len(blas_libraries())


class PerThread(threading.local):
    """The thread functions of MKL and OpenMP."""

    own, of_process = 0, 4

    def get(self):
        return self.own or PerThread.of_process

    def set(self, count):
        previous, self.own = self.own, count
        return previous


@pytest.mark.parametrize("name", ["homotopy_eig", "certify"])
def test_a_call_limits_the_blas_of_its_thread_and_restores_it(monkeypatch, name):
    a = np.random.default_rng(0).standard_normal((90, 90))
    w, v = np.linalg.eig(a)
    counts = [4]
    setting = _blas.Setting(lambda: counts[-1], counts.append, True)
    monkeypatch.setattr(_threads, "settings", lambda: [setting])
    proof = certify(a, w, v) if name == "certify" else homotopy_eig(a).certificate
    assert proof.certified.all()
    assert (min(counts), counts[-1]) == (1, 4)


@pytest.mark.parametrize("kind", ["mkl", "openblas"])
def test_limits_for_each_thread_overlap_and_nest(monkeypatch, kind):
    state = PerThread()
    functions = SimpleNamespace(
        MKL_Get_Max_Threads=state.get,
        MKL_Set_Num_Threads_Local=state.set,
        omp_get_max_threads=state.get,
        omp_set_num_threads=state.set,
    )
    library = SimpleNamespace(
        dynlib=functions, internal_api=kind, threading_layer="openmp", prefix="lib"
    )
    monkeypatch.setattr(_threads, "settings", lambda: [_blas._setting_of(library)])
    monkeypatch.setattr(_threads, "processor_count", lambda: 8)
    assert overlap(state.get) == (4, 1, 4, 4)
    with _threads.limit_blas(2):
        with _threads.limit_blas(1) as allowed:
            assert (allowed, state.get()) == (4, 1)
        assert state.get() == 2
    assert state.own == (0 if kind == "mkl" else 4)  # MKL follows the process's number again
