"""Thread counts, calls from several threads, and fork."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from threadpoolctl import threadpool_limits

from homotopy_eig import homotopy_eig
from homotopy_eig._backends import native as _native
from homotopy_eig._system import threads as _threads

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
from homotopy_eig import homotopy_eig

a = np.random.default_rng(0).standard_normal((80, 80))
expected = homotopy_eig(a, workers=-1).eigenvalues
counts = [library.num_threads for library in _threads.blas_libraries()]
inside, leave = threading.Event(), threading.Event()

def hold():
    with _threads.limit_blas(1), _threads._limits.lock:
        inside.set()
        leave.wait()

threading.Thread(target=hold).start()
inside.wait()
if os.fork() == 0:
    signal.alarm(100)
    same = np.array_equal(homotopy_eig(a, workers=-1).eigenvalues, expected)
    now = [library.num_threads for library in _threads.blas_libraries()]
    print(same, now == counts, flush=True)
    os._exit(0)
leave.set()
os.wait()
"""


def run(code, threads):
    clean = {name: value for name, value in os.environ.items() if "_NUM_THREADS" not in name}
    environment = {**clean, "OMP_NUM_THREADS": threads}
    command = [sys.executable, "-W", "ignore::DeprecationWarning", "-c", code]
    return subprocess.check_output(command, env=environment, text=True, timeout=200).split()


def blas_threads():
    return [library.num_threads for library in _threads.blas_libraries()]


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
    monkeypatch.setattr(_threads, "blas_libraries", list)
    monkeypatch.setattr(_threads, "processor_count", lambda: 8)
    monkeypatch.setenv("OMP_NUM_THREADS", text)
    with _threads.limit_blas(None) as found:
        assert found == allowed
