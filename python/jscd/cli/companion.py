"""`jscd companion`: opens GNU Radio Companion with the blocks found."""

import argparse
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

from jscd.errors import InputError
from jscd.io import files, installation


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the verb's arguments."""
    parser.add_argument(
        "flowgraphs",
        nargs="*",
        metavar="FILE.grc",
        help="a file, or the name of an example such as live_simulation",
    )


def run(args: argparse.Namespace) -> None:
    """Becomes GRC, so it does not return."""
    program, blocks = shutil.which("gnuradio-companion"), installation.block_folder()
    if not (program and blocks and importlib.util.find_spec("gnuradio.gr")):
        raise InputError("GNU Radio Companion or the blocks are not found; `jscd doctor` says why")
    paths = [str(_locate(name)) for name in args.flowgraphs]
    if sys.platform == "linux" and not (
        os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    ):
        raise InputError("there is no display to open a window on")
    _prepend("GRC_BLOCKS_PATH", blocks)
    _prepend("PYTHONPATH", installation.package_parent())
    if sys.platform == "win32":  # where exec returns at once, and GRC is no plain script
        sys.exit(subprocess.call([program, *paths]))
    # GRC runs flowgraphs on the interpreter that started it, which has to be ours.
    os.execv(sys.executable, [sys.executable, program, *paths])


def _locate(name: str) -> Path:
    """An example is copied to the working folder, since GRC writes beside the file."""
    path, examples = Path(name), installation.example_folder()
    if path.is_file():
        return path
    known = (
        {example.stem: example for example in sorted(examples.glob("*.grc"))} if examples else {}
    )
    if name.removesuffix(".grc") not in known:
        raise InputError(f"{name}: no such file or example; the examples are {', '.join(known)}")
    copy = path.with_suffix(".grc")
    if not copy.exists():
        files.write(copy, known[path.stem].read_bytes())
    return copy


def _prepend(variable: str, folder: Path) -> None:
    os.environ[variable] = os.pathsep.join(filter(None, [str(folder), os.environ.get(variable)]))
