"""NumPy's and SciPy's own tests, from the installed packages, with our functions in their place."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

# The modules, and which of their tests.
SUITES = {
    "numpy": (
        ["linalg.tests.test_linalg", "linalg.tests.test_regression", "lib.tests.test_polynomial"],
        "eig or roots",
    ),
    "scipy": (
        ["linalg.tests.test_decomp", "linalg.tests.test_batch"],
        "(eig or aligned or CDF2RDF or zero_size) and not (banded or tridiagonal)",
    ),
}
# The tests that may fail, and why.
EXCEPTIONS = {
    "TestEigVals::test_simple": "expects LAPACK's order: the largest value, 0, the negative one",
    "TestEigVals::test_simple_tr": "the same order, for the transposed matrix",
    "TestEigVals::test_simple_complex": "the same order, for a complex matrix",
    "TestEigVals::test_finite": "the same order, with check_finite=False",
    "TestEig::test_simple": "the same order, for values and vectors",
    "TestEig::test_check_finite": "the same order, with check_finite=False",
    "TestEig::test_overwrite_reg": "expects overwrite_a to destroy the input",
    "TestEig::test_overwrite_gen": "the same, for a pencil",
}
# So that a selection that finds little, or a plugin that does nothing, cannot pass.
LEAST_PASSED = {"numpy": 30, "scipy": 80}


@pytest.mark.parametrize("library", SUITES)
def test_their_tests_pass(library, tmp_path):
    modules, selection = SUITES[library]
    files = [
        Path(pytest.importorskip(library).__file__)
        .parent.joinpath(*name.split("."))
        .with_suffix(".py")
        for name in modules
    ]
    if not all(file.exists() for file in files):
        pytest.skip(f"{library} was installed without its tests")
    (tmp_path / "pytest.ini").write_text("[pytest]")
    path = os.pathsep.join([str(Path(__file__).parent), *map(os.path.abspath, sys.path)])
    run = subprocess.run(
        [
            sys.executable,
            "-m",
            "pytest",
            "-q",
            "-c",
            "pytest.ini",
            "-p",
            "in_place",
            "-p",
            "no:cacheprovider",
            "-k",
            selection,
            *files,
        ],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": path},
        capture_output=True,
        text=True,
        check=False,
    )
    failed = set(re.findall(r"^(?:FAILED|ERROR) \S*?::([\w:]+)", run.stdout, re.MULTILINE))
    assert failed <= EXCEPTIONS.keys(), run.stdout[-5000:]
    assert run.stdout.count("reached and passed") >= LEAST_PASSED[library], run.stdout + run.stderr
