"""The modules that a release's public signatures named, and where their contents are now."""

import importlib
import sys
from types import ModuleType
from typing import Any

_HOMES = {
    "files": ("io.files",),
    "imagefile": ("io.picture_files", "io.folders"),
    "modem": (),
    "modem.assembler": ("link.assembler",),
    "modem.recordings": ("io.recordings.reading", "io.recordings.writing"),
    "schemes.link": ("link.sender", "link.receiver"),
    "blocks.framer": ("blocks.segment_block",),
    "schemes.options": ("options",),
    "blocks.segmenter": ("blocks.segments",),
}
_NEW_NAMES = {"Frame": "Segment"}


class _Moved(ModuleType):
    def __getattr__(self, name: str) -> Any:
        homes = () if name.startswith("_") else _HOMES[self.__name__.removeprefix("jscd.")]
        for home in homes:
            found = vars(importlib.import_module(f"jscd.{home}")).get(_NEW_NAMES.get(name, name))
            if found is not None:
                return found
        raise AttributeError(f"module '{self.__name__}' has no attribute '{name}'")


def keep_importable() -> None:
    """Puts a stand-in under each old name."""
    for old in _HOMES:
        module = sys.modules[f"jscd.{old}"] = _Moved(f"jscd.{old}")
        parent, _, name = module.__name__.rpartition(".")
        setattr(importlib.import_module(parent), name, module)
