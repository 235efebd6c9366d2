"""Runs the examples in the docstrings of the installed package, the README and docs/."""

import doctest
import importlib
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import homotopy_eig

ROOT = Path(__file__).resolve().parents[2]
OPTIONAL = {"array_api_strict", "dask", "distributed", "flint", "jax", "matplotlib", "torch"}


def has_examples(path):
    return path.is_file() and ">>> " in path.read_text(encoding="utf-8")


def modules_with_examples():
    """Found by their text, so that a module which needs an optional library is not imported."""
    package = Path(homotopy_eig.__file__).parent
    for path in sorted(filter(has_examples, package.rglob("*.py"))):
        parts = path.relative_to(package.parent).with_suffix("").parts
        yield ".".join(parts).removesuffix(".__init__")


def skip_if_optional(error):
    while error is not None:
        if isinstance(error, ModuleNotFoundError) and str(error.name).split(".")[0] in OPTIONAL:
            pytest.skip(f"{error.name} is not installed")
        error = error.__cause__ or error.__context__


class Runner(doctest.DocTestRunner):
    def report_unexpected_exception(self, out, test, example, exc_info):
        if not self.report:
            skip_if_optional(exc_info[1])
        super().report_unexpected_exception(out, test, example, exc_info)

    def check(self, tests):
        self.report = []
        attempted = sum(self.run(test, out=self.report.append).attempted for test in tests)
        if self.report:
            pytest.fail("".join(self.report), pytrace=False)
        assert attempted > 0


@pytest.fixture(autouse=True)
def empty_directory_and_no_screen(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    if "matplotlib" in sys.modules:
        sys.modules["matplotlib"].use("Agg")
    yield
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close("all")


@pytest.mark.parametrize("name", list(modules_with_examples()))
def test_docstrings(name):
    try:
        module = importlib.import_module(name)
    except ImportError as error:
        skip_if_optional(error)
        raise
    finder = doctest.DocTestFinder()
    tests = finder.find(module)
    source = Path(module.__file__).read_text(encoding="utf-8")
    for name in re.findall(r"^class (\w+)", source, re.MULTILINE):
        if (kind := getattr(module, name)).__module__ != module.__name__:  # it has a public path
            tests += finder.find(kind, module=False, globs=vars(module).copy())
    Runner(verbose=False).check(tests)


PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])


@pytest.mark.parametrize("page", list(filter(has_examples, PAGES)), ids=lambda page: page.name)
def test_pages(page):
    lines = page.read_text(encoding="utf-8").splitlines()
    # A closing fence ends the expected output, as a blank line does.
    text = "\n".join("" if line.strip() == "```" else line for line in lines)
    names = {"__name__": "__main__"}
    test = doctest.DocTestParser().get_doctest(text, names, page.name, str(page), 0)
    Runner(verbose=False).check([test])


def blocks(page):
    """The language and the text of each fenced block."""
    return re.findall(r"(?ms)^```(\w*)\n(.*?)^```$", page.read_text(encoding="utf-8"))


def sessions(page):
    return [text for language, text in blocks(page) if language == "console"]


@pytest.mark.skipif(not shutil.which("sh"), reason="there is no shell")
@pytest.mark.parametrize("page", list(filter(sessions, PAGES)), ids=lambda page: page.name)
def test_shell_sessions(page):
    """Three dots in the output stand for any text."""
    alias = f"{shlex.quote(sys.executable)} -m homotopy_eig"
    for line, expected in re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", "".join(sessions(page))):
        command = ["sh", "-c", line.replace("homotopy-eig", alias)]
        output = subprocess.check_output(command, text=True)
        assert doctest.OutputChecker().check_output(expected, output, doctest.ELLIPSIS), output


def test_no_example_escapes():
    """.ci/run runs the README's commands. Timing is no test's business."""
    for page in PAGES:
        shell = {"sh"} if page.name in ("README.md", "speed.md") else set()
        assert {language for language, _ in blocks(page)} <= {"pycon", "console", "text", *shell}
