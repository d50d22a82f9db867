"""With no GNU Radio, as under Wine, a test is skipped if it needs something that is not there.

With it, all that scripts/setup installs must be there, and nothing is skipped.
"""

import importlib
import importlib.util
import shutil
import sys

import pytest

IS_WHOLE = bool(importlib.util.find_spec("pmt"))


class _Absent:
    def __init__(self, name):
        self._name = name

    def __getattr__(self, attribute):
        if attribute.startswith("_") or attribute == "pytestmark":  # pytest looks for fixtures
            raise AttributeError(attribute)
        pytest.skip(f"it needs {self._name}")


def module(name):
    """The module, or a stand-in whose first use skips the test."""
    try:
        return importlib.import_module(name)
    except ImportError:
        if IS_WHOLE:
            raise
        return _Absent(name)


def require(name):
    """A program, `linux` or `gnuradio`."""
    is_there = sys.platform == name if name == "linux" else shutil.which(name)
    if not (IS_WHOLE or is_there):
        pytest.skip(f"it needs {name}")


needs = pytest.mark.needs
