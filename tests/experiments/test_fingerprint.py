import shutil
from pathlib import Path

import pytest

import jscd
from jscd.experiments.fingerprint import code_name


@pytest.mark.parametrize(
    ("changed", "matters"),
    [("carriers/packets/priority.py", True), ("fec/ldpc.py", True), ("cli/rx.py", False)],
)
def test_the_name_follows_the_code_that_a_trial_runs(changed, matters, tmp_path, monkeypatch):
    ignored = shutil.ignore_patterns("__pycache__", "*.so")
    copy = shutil.copytree(Path(jscd.__file__).parent, tmp_path / "jscd", ignore=ignored)
    monkeypatch.setattr(jscd, "__file__", str(copy / "__init__.py"))
    before = code_name.__wrapped__()
    (copy / changed).write_text("")
    assert (code_name.__wrapped__() != before) == matters
