"""Programs that were written against a release, and its pickles, keep working."""

import json
import pickle
import pickletools
from pathlib import Path

import numpy as np
import pytest

from homotopy_eig import Disc, HalfPlane

samples = pytest.importorskip("release.samples", exc_type=ImportError)  # it needs matplotlib

HERE = Path(__file__).parent
PINNED = {
    path.parent.name: json.loads(path.read_text())
    for path in sorted(HERE.glob("version*/interface.json"))
}


@pytest.mark.parametrize(
    ("version", "name"), [(key, name) for key in PINNED for name in PINNED[key]["signatures"]]
)
def test_released_calls_mean_the_same(version, name):
    old, new = PINNED[version]["signatures"][name], samples.signatures()[name]
    if name == "homotopy_eig.scipy.eigvals":  # it follows SciPy, whose release 1.18 inserted this
        new = [p for p in new if p[0] != "overwrite_b"]
    positional = [p for p in old if p[1] not in ("KEYWORD_ONLY", "VAR_KEYWORD")]
    assert new[: len(positional)] == positional
    assert all(p in new for p in old)
    assert all(p[2] is not None for p in new if p not in old), "a new parameter needs a default"


@pytest.mark.parametrize("version", PINNED)
def test_released_flags_mean_the_same(version):
    now = samples.flags()
    for flag, (default, count, choices) in PINNED[version]["flags"].items():
        assert now[flag][:2] == [default, count]
        assert set(choices) <= set(now[flag][2])


def load(version, name):
    return pickle.loads((HERE / version / f"{name}.pickle").read_bytes())


@pytest.fixture(scope="module")
def current():
    return samples.results()


@pytest.mark.parametrize(
    ("version", "name"), sorted((p.parent.name, p.stem) for p in HERE.glob("version*/*.pickle"))
)
def test_released_pickles_open_whole(version, name, current):
    old = load(version, name)
    assert type(old) is type((current | samples.drop_in_results())[name])
    assert repr(old).startswith(type(old).__name__ if name != "scipy_eig" else "(array")
    with np.load(HERE / version / "contents.npz") as contents:
        written = {key: contents[key] for key in contents if key.startswith(name + ".")}
    assert written
    for copy in old, pickle.loads(pickle.dumps(old)):
        found = samples.leaves(copy, name)
        for key, value in written.items():
            np.testing.assert_array_equal(found[key], value, strict=True)


@pytest.mark.parametrize(("version", "finite"), [("version1", (2, 3)), ("version2", (2, 2))])
def test_released_certificates_still_count(version, finite):
    """The first release did not prove that a value is infinite."""
    assert load(version, "result").certificate.count(Disc(2, 0.5)) == (2, 2)
    assert load(version, "stack").certificate.count(HalfPlane(1, 1)).least.tolist() == [2, 2]
    assert load(version, "pencil").certificate.count(Disc(0, 10)) == finite


@pytest.mark.parametrize("version", ["version1", "version2"])
def test_released_results_do_not_know_why_they_stopped(version):
    assert load(version, "info").stopped == "unknown"
    assert load(version, "stack").info.stopped.tolist() == ["unknown"] * 2


def test_a_released_subset_counts_the_whole_spectrum():
    assert load("version2", "subset").certificate.count(HalfPlane()) == (0, 1)


def test_new_pickles_name_public_paths(current):
    words = {str(word) for _, word, _ in pickletools.genops(pickle.dumps(current))}
    assert {word for word in words if word.startswith("homotopy_eig")} == {
        "homotopy_eig",
        "homotopy_eig.reference",
    }
