"""Results for standard output, and progress for a terminal."""

import json
import sys
from collections.abc import Iterable
from typing import Any

from jscd.cli import terminal
from jscd.io import files
from jscd.text import printable


def print_result(path: files.PathLike, status: dict[str, Any], text: str, as_json: bool) -> None:
    """One line: the status as JSON, or the text."""
    line = (
        json.dumps({"output": str(path), **status}, sort_keys=True)
        if as_json
        else printable(f"{path}: {text}")
    )
    terminal.show("")
    # When the data itself goes down the pipe, the words go beside it.
    stream = sys.stderr if str(path) in ("-", "/dev/stdout") else sys.stdout
    print(line, file=stream)


def progress_bar(items: Iterable, total: int | None = None) -> Iterable:
    """The items, with a bar that is shown on a terminal only."""
    from tqdm import tqdm

    return tqdm(items, total=total, disable=None, leave=False)
