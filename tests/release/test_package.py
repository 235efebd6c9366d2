"""What the build files say agrees with the package. tools/check_packages tests the installs."""

import re
from pathlib import Path

import pytest

import homotopy_eig

ROOT = Path(__file__).resolve().parents[2]


@pytest.mark.parametrize(
    ("file", "pattern"),
    [("pyproject.toml", r'^version = "(.+)"'), ("CMakeLists.txt", r"^project\(\w+ VERSION (\S+)")],
)
def test_the_versions_agree(file, pattern):
    text = (ROOT / file).read_text(encoding="utf-8")
    assert re.findall(pattern, text, re.MULTILINE) == [homotopy_eig.__version__]
