"""The version. A test checks that pyproject.toml and CMakeLists.txt agree."""

__version__ = "0.3.0"
