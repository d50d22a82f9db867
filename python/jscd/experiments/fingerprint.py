"""Which code is running."""

import functools
import hashlib
from pathlib import Path

import jscd
from jscd import _core

# The folders that take no part in a trial. Of the carriers, only the packets do.
_APART = {"blocks", "cli", "flowgraphs", "io", "station", "carriers", "__pycache__"}


@functools.cache
def code_name() -> str:
    """The version, and a digest of the sources and data that a trial's result depends on."""
    package, digest = Path(jscd.__file__).parent, hashlib.sha256(_core.SOURCE_DIGEST.encode())
    for path in sorted([*package.rglob("*.py"), *package.glob("data/*")]):
        if _APART.isdisjoint(path.relative_to(package).parts) or path.parent.name == "packets":
            digest.update(path.read_bytes())
    return f"{jscd.__version__}+{digest.hexdigest()[:12]}"
