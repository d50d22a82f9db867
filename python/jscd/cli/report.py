"""Results for standard output, and progress for a terminal."""

import json
import sys
from collections.abc import Iterable
from typing import Any

from jscd import files


def print_result(path: files.PathLike, status: dict[str, Any], text: str, as_json: bool) -> None:
    line = (
        json.dumps({"output": str(path), **status}, sort_keys=True)
        if as_json
        else f"{path}: {text}"
    )
    # When the data itself goes down the pipe, the words go beside it.
    stream = sys.stderr if str(path) in ("-", "/dev/stdout") else sys.stdout
    print(line.encode(errors="replace").decode(), file=stream, flush=True)


def progress_bar(items: Iterable, total: int | None = None) -> Iterable:
    from tqdm import tqdm

    return tqdm(items, total=total, disable=None, leave=False)


def air_time(symbols: int, symbol_rate: float) -> str:
    return f"{symbols} symbols, {symbols / symbol_rate:.2f} s of air time at {symbol_rate:g} Bd"
