"""The memory that is left: in the machine, in control groups and in the address space."""

import math
import os
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import psutil
import pytest
from scipy.linalg import LinAlgWarning

from homotopy_eig._system import memory, rounds_gate
from homotopy_eig._system.cgroups import room_in_cgroups

# Leaves so many MiB beyond what is in use, and solves a problem that needs 20 at most.
LIMITED = """
import resource, sys
import numpy as np, psutil
from homotopy_eig import homotopy_eig

name, part, spare, order = sys.argv[1:]
a = np.random.default_rng(0).standard_normal((int(order),) * 2)
homotopy_eig(a[:2, :2])
limit = getattr(psutil.Process().memory_info(), part) + int(spare) * 2**20
resource.setrlimit(getattr(resource, name), (limit, limit))
try:
    print(homotopy_eig(a, workers=-1 if len(a) > 32 else None).certificate.certified.sum())
except MemoryError as error:
    print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces these limits")
@pytest.mark.parametrize(
    ("name", "part", "spare", "order", "expected"),
    [
        ("RLIMIT_AS", "vms", "30", "320", "are available"),
        ("RLIMIT_DATA", "data", "30", "320", "are available"),
        ("RLIMIT_AS", "vms", "170", "320", "320\n"),
        ("RLIMIT_AS", "vms", "30", "32", "32\n"),
        ("RLIMIT_AS", "vms", "30", "100", "100\n"),
        ("RLIMIT_AS", "vms", "85", "100", "100\n"),
    ],
)
def test_a_call_under_ulimit_is_refused_or_ends(name, part, spare, order, expected):
    command = [sys.executable, "-W", "ignore", "-c", LIMITED, name, part, spare, order]
    assert expected in subprocess.check_output(command, text=True, timeout=200)


# The BLAS starts with one thread and is given more, which have no buffers yet. Each child tells its
# exit status, and a limit on its processor time ends one that spins.
FORKED = """
import os, resource, sys
import numpy as np, psutil, threadpoolctl
import homotopy_eig as he

def attempt(call, spare):
    limit = psutil.Process().memory_info().vms + spare * 2**20
    resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
    resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
    try:
        return 0 if call().certificate.certified.all() else 4
    except MemoryError:
        return 3

threadpoolctl.threadpool_limits(3)
a = np.random.default_rng(0).standard_normal((60, 60))
calls = [
    lambda: he.homotopy_eig(a),
    lambda: he.homotopy_eig(a, backend="python"),
    lambda: he.homotopy_eigh(a, np.eye(60)),
]
if sys.argv[1] == "used":
    calls[0]()
for spare in 30, 60, 1000:
    for call in calls:
        if os.fork() == 0:
            os._exit(attempt(call, spare))
        print(os.waitstatus_to_exitcode(os.wait()[1]))
print(attempt(calls[0], 30))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces these limits")
@pytest.mark.parametrize("before", ["used", "unused"])
def test_both_sides_of_a_fork_under_ulimit_are_refused_or_end(before):
    command = [sys.executable, "-W", "ignore", "-c", FORKED, before]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    *children, parent = subprocess.check_output(command, env=environment, timeout=200).split()
    assert {*children, parent} <= {b"0", b"3"}
    assert children[-3:] == [b"0"] * 3


def test_a_round_that_does_not_fit_ends_the_work_with_a_true_result(eig, monkeypatch):
    """Clement's matrix, mixed so that no scaling helps. Its eigenvalues are the odd integers."""
    n = 100
    clement = np.diag(np.arange(1.0, n), 1) + np.diag(np.arange(n - 1.0, 0, -1), -1)
    a = (np.eye(n) - np.eye(n, k=-1)) @ clement @ np.tri(n)
    whole = eig(a, rtol=1e-15)
    monkeypatch.setattr(rounds_gate, "_ALWAYS_FITS", 0)
    monkeypatch.setattr(rounds_gate, "available_memory", lambda: 0)
    with pytest.warns(LinAlgWarning, match="memory"):
        w, _ = short = eig(a, rtol=1e-15)
    assert short.info.rounds < whole.info.rounds
    order = np.argsort(w.real)
    radius = short.certificate.eigenvalue_radius[order]
    assert (abs(w[order] - np.arange(1 - n, n, 2)) <= radius).all()


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(f"{text}\n")
    return folder


@pytest.mark.parametrize(("own", "room"), [("max", 350), (5000, 350), (300, 210)])
def test_the_tightest_of_nested_cgroups_counts(tmp_path, own, room):
    files = {
        "cgroup": "0::/job/step",
        "mountinfo": f"42 32 0:39 / {tmp_path}/fs rw shared:4 - cgroup2 cgroup2 rw",
        "fs/job/memory.max": 1000,
        "fs/job/memory.current": 700,
        "fs/job/memory.stat": "anon 650\nactive_file 20\ninactive_file 30",
        "fs/job/step/memory.max": own,
        "fs/job/step/memory.current": 90,
        "fs/job/step/memory.stat": "anon 90",
        "fs/other/memory.max": 1,
    }
    assert room_in_cgroups(write(tmp_path, files)) == room


def test_version_1_in_a_container_that_sees_part_of_the_tree(tmp_path):
    files = {
        "cgroup": "5:cpu:/elsewhere\n4:memory:/docker/abc/inner\n0::/",
        "mountinfo": f"33 32 0:30 / {tmp_path}/cpu rw - cgroup cgroup rw,cpu\n"
        f"36 32 0:33 /docker/abc {tmp_path}/fs rw - cgroup cgroup rw,memory",
        "fs/memory.limit_in_bytes": 2**63 - 4096,
        "fs/inner/memory.limit_in_bytes": 1000,
        "fs/inner/memory.usage_in_bytes": 400,
        "fs/inner/memory.stat": "inactive_file 1\ntotal_inactive_file 100",
    }
    assert room_in_cgroups(write(tmp_path, files)) == 700


def test_a_system_without_cgroups_sets_no_limit(tmp_path):
    assert room_in_cgroups(tmp_path) == math.inf


@pytest.mark.parametrize(
    ("platform", "swap", "room"),
    [("linux", 0, 300), ("win32", 50, 350), ("linux", 5000, 900), ("darwin", 0, 900)],
)
def test_the_machine_gives_what_is_free_or_can_be_swapped_out(monkeypatch, platform, swap, room):
    sizes = SimpleNamespace(total=1000, available=300, free=swap, rss=100, vms=0, data=0)
    monkeypatch.setattr(memory, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr(psutil, "virtual_memory", lambda: sizes)
    monkeypatch.setattr(psutil, "swap_memory", lambda: sizes)
    monkeypatch.setattr(psutil.Process, "memory_info", lambda _: sizes)
    assert memory.available_memory() == room
