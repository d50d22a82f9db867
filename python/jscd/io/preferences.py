"""The settings that a station keeps from one run to the next."""

import json
import os
from pathlib import Path
from typing import Any

from jscd.errors import InputError
from jscd.io import files

_VERSION, _MOST_BYTES = 1, 2**16


def place() -> Path:
    """The file, in the user's folder of settings."""
    folder = os.environ.get("XDG_CONFIG_HOME") or os.environ.get("APPDATA")
    return Path(folder or Path.home() / ".config", "jscd", "station.json")


def load() -> dict[str, Any]:
    """Nothing, if none were kept. Raises InputError for a damaged file, so that it is not lost."""
    if not (path := place()).exists():
        return {}
    try:
        stored = json.loads(files.read(path, _MOST_BYTES))
    except json.JSONDecodeError as error:
        raise InputError(f"{path}: it is not JSON at line {error.lineno}: {error.msg}") from None
    except (UnicodeError, RecursionError):
        stored = None
    if not isinstance(stored, dict):
        raise InputError(f"{path}: it is not a station's settings; mend it or remove it")
    if (version := stored.pop("version", _VERSION)) != _VERSION:
        raise InputError(f"{path}: settings format {version} needs a newer gr-jscd")
    return stored


def update(changes: dict[str, Any]) -> None:
    """Keeps those, beside the others."""
    files.make_folder(place().parent)
    files.write(place(), json.dumps({"version": _VERSION} | load() | changes, indent=2).encode())
