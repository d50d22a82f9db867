"""Where this copy of jscd and GNU Radio's tools are."""

import shutil
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_BLOCKS = "share/gnuradio/grc/blocks"
_A_BLOCK = "jscd_image_source.block.yml"


def block_folder() -> Path | None:
    """The folder of the GRC definitions: under the install's prefix, or in the checkout.

    On Windows, conda's prefix for such files is its folder Library.
    """
    folders = [
        _PACKAGE.parents[1] / "grc",
        *(p / under / _BLOCKS for p in _PACKAGE.parents for under in ("", "Library")),
    ]
    return next((folder for folder in folders if (folder / _A_BLOCK).is_file()), None)


def example_folder() -> Path | None:
    """The folder of the example flowgraphs, if it is found."""
    if not (blocks := block_folder()):
        return None
    return (
        blocks.parent / "examples" if blocks.name == "grc" else blocks.parents[1] / "examples/jscd"
    )


def package_parent() -> Path:
    """The folder that must be on sys.path to import jscd."""
    return _PACKAGE.parent


def gnuradio_interpreter() -> str | None:
    """The Python that GNU Radio belongs to, as the first line of grcc names it."""
    if not (grcc := shutil.which("grcc")):
        return None
    with open(grcc, "rb") as script:
        line = script.readline(200).decode(errors="replace")
    return line[2:].split()[-1] if line.startswith("#!") and line[2:].strip() else None
