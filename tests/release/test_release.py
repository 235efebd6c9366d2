"""Programs that were written against a release, and its pickles, keep working."""

import dataclasses
import json
import pickle
import pickletools
from pathlib import Path

import numpy as np
import pytest

from homotopy_eig import Disc, EigResult, HalfPlane

samples = pytest.importorskip("release.samples", exc_type=ImportError)  # it needs matplotlib

FOLDER = Path(__file__).parent / "version1"
PINNED = json.loads((FOLDER / "interface.json").read_text())


@pytest.mark.parametrize("name", PINNED["signatures"])
def test_released_calls_mean_the_same(name):
    old, new = PINNED["signatures"][name], samples.signatures()[name]
    positional = [p for p in old if p[1] != "KEYWORD_ONLY"]
    assert new[: len(positional)] == positional
    assert all(p in new for p in old)
    assert all(p[2] is not None for p in new if p not in old), "a new parameter needs a default"


def test_released_flags_mean_the_same():
    now = samples.flags()
    for flag, (default, count, choices) in PINNED["flags"].items():
        assert now[flag][:2] == [default, count]
        assert set(choices) <= set(now[flag][2])


def leaves(x, name):
    """Every number or array within x, by its path."""
    if isinstance(x, EigResult):
        names = "eigenvalues", "eigenvectors", "left_eigenvectors", "certificate", "info"
        parts = {field: getattr(x, field) for field in names}
    elif dataclasses.is_dataclass(x):
        parts = {field.name: getattr(x, field.name) for field in dataclasses.fields(x)}
    elif isinstance(x, tuple | list):
        parts = dict(enumerate(x))
    else:
        return {} if x is None else {name: np.asarray(x)}
    return {k: v for key, part in parts.items() for k, v in leaves(part, f"{name}.{key}").items()}


def load(name):
    return pickle.loads((FOLDER / f"{name}.pickle").read_bytes())


@pytest.fixture(scope="module")
def current():
    return samples.results()


@pytest.mark.parametrize("name", sorted(path.stem for path in FOLDER.glob("*.pickle")))
def test_released_pickles_open_whole(name, current):
    old = load(name)
    assert type(old) is type(current[name])
    assert repr(old).startswith(type(old).__name__)
    with np.load(FOLDER / "contents.npz") as contents:
        written = {key: contents[key] for key in contents if key.startswith(name + ".")}
    assert written
    for copy in old, pickle.loads(pickle.dumps(old)):
        found = leaves(copy, name)
        for key, value in written.items():
            np.testing.assert_array_equal(found[key], value, strict=True)


def test_released_certificates_still_count():
    assert load("result").certificate.count(Disc(2, 0.5)) == (2, 2)
    assert load("stack").certificate.count(HalfPlane(1, 1)).least.tolist() == [2, 2]
    assert load("pencil").certificate.count(Disc(0, 10)) == (2, 3)  # all that it had proved


def test_new_pickles_name_public_paths(current):
    words = {str(word) for _, word, _ in pickletools.genops(pickle.dumps(current))}
    assert {word for word in words if word.startswith("homotopy_eig")} == {
        "homotopy_eig",
        "homotopy_eig.reference",
    }
