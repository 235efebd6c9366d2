"""A plugin of pytest that puts our functions in the place of NumPy's and SciPy's.

Any project's tests run on them with `PYTHONPATH=tests/conventions pytest -p in_place`. The summary
names the tests that reached them.
"""

import functools

import numpy as np
import pytest
import scipy.linalg

import homotopy_eig.numpy
import homotopy_eig.scipy

NAMES = "eig", "eigh", "eigvals", "eigvalsh"
CALLS_BEFORE = pytest.StashKey[int]()
calls = 0


def counted(function):
    @functools.wraps(function)
    def call(*arguments, **keywords):
        global calls
        calls += 1
        return function(*arguments, **keywords)

    return call


for name in NAMES:
    setattr(np.linalg, name, counted(getattr(homotopy_eig.numpy, name)))
    setattr(scipy.linalg, name, counted(getattr(homotopy_eig.scipy, name)))
np.roots = counted(homotopy_eig.numpy.roots)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    item.stash[CALLS_BEFORE] = calls
    return (yield)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    report.user_properties.append(("reached", calls > item.stash[CALLS_BEFORE]))
    return report


def pytest_terminal_summary(terminalreporter):
    for outcome in "passed", "failed":
        for report in terminalreporter.stats.get(outcome, []):
            if ("reached", True) in report.user_properties:
                terminalreporter.write_line(f"reached and {outcome}: {report.nodeid}")
