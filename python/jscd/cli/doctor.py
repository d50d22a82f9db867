"""`jscd doctor`: checks an install."""

import argparse
import subprocess
import sys
from typing import NamedTuple

import jscd
from jscd.io import installation
from jscd.text import printable

_NUMPY = "import numpy; print(numpy.__version__)"


class _Check(NamedTuple):
    subject: str
    code: str
    """Run in a process of its own, since a broken install can crash one. It prints a detail."""
    fix: str
    needed: bool = True


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds nothing: the verb has no arguments."""


def run(args: argparse.Namespace) -> int:
    """Prints each check. Returns 2 if a needed one fails."""
    print(f"jscd {jscd.__version__} in {installation.package_parent()}, on {sys.executable}")
    faults = 0
    for check in _checks():
        passed, detail = _try(check.code)
        faults += check.needed and not passed
        verdict = "ok" if passed else "FAULT" if check.needed else "absent"
        print(
            f"{verdict:6} {check.subject}: {printable(detail)}"
            + ("" if passed else f"\n       fix: {check.fix}"),
            flush=True,
        )
    return 2 if faults else 0


def _checks() -> list[_Check]:
    interpreter = installation.gnuradio_interpreter()
    has_numpy, version = _try(_NUMPY)
    numpy_is_new = has_numpy and not version.startswith("1.")
    if not interpreter:
        for_gnuradio = "apt install gnuradio"
    elif numpy_is_new:
        for_gnuradio = "older GNU Radio breaks under numpy 2: pip install 'numpy<2'"
    else:
        for_gnuradio = (
            f"install jscd in a venv made by `{interpreter} -m venv --system-site-packages`"
        )
    reinstall = "install gr-jscd again"
    first = "pip install 'numpy<2', or else " if numpy_is_new else ""
    return [
        _Check("numpy", _NUMPY, "apt install python3-numpy"),
        _Check(
            "kernels",
            "import jscd._core as core; print('vector instructions', core.vector_paths()[0])",
            first + reinstall,
        ),
        _Check(
            "coding",
            "import jscd; p = jscd.load_picture(jscd.SAMPLE, 64)\n"
            "for s in 'layered', 'spiht', 'vq':\n"
            "    assert jscd.psnr(p, jscd.decode(jscd.encode(p, s)).picture) > 15\n"
            "print('a picture goes there and back')",
            first + reinstall,
        ),
        _Check(
            "PyWavelets", "import pywt; print(pywt.__version__)", first + "apt install python3-pywt"
        ),
        _Check(
            "matplotlib",
            "import matplotlib; print(matplotlib.__version__)",
            first + "apt install python3-matplotlib",
        ),
        _Check("GNU Radio", "from gnuradio import gr; print(gr.version())", for_gnuradio),
        _Check(
            "from gnuradio import jscd",
            "from gnuradio import jscd; jscd.image_receiver(); print('works')",
            for_gnuradio,
        ),
        _Check(
            "GRC definitions",
            "from jscd.io.installation import block_folder as f\n"
            "assert f(), 'not found'; print(f())",
            reinstall,
        ),
        _Check(
            "GRC's window",
            "import gi; gi.require_version('Gtk', '3.0'); print('start it with `jscd companion`')",
            "apt install gir1.2-gtk-3.0",
            needed=False,
        ),
        _Check(
            "Qt display",
            "from PyQt5 import QtCore, QtWidgets; print(QtCore.QT_VERSION_STR)",
            "apt install python3-pyqt5",
            needed=False,
        ),
        _Check(
            "radios",
            "from jscd.io.radios import soapy; soapy.describe(0)\n"
            "print('SoapySDR loads; a radio also needs its soapysdr-module package')",
            "apt install libsoapysdr0.8",
            needed=False,
        ),
        _Check(
            "FLAC, Ogg and zstd",
            "import soundfile, zstandard; print('such recordings can be read')",
            "apt install python3-soundfile python3-zstandard",
            needed=False,
        ),
        _Check(
            "MP3, M4A and video",
            "import shutil; assert shutil.which('ffmpeg'), 'no ffmpeg'; print('can be heard')",
            "apt install ffmpeg",
            needed=False,
        ),
        _Check(
            "the station",
            "import aiohttp; print('aiohttp', aiohttp.__version__)",
            "pip install aiohttp",
            needed=False,
        ),
        _Check(
            "sound cards",
            "import sounddevice; from jscd.io.portaudio import names\n"
            "print('to play:', [*names(True)], 'to record:', [*names(False)])",
            "apt install libportaudio2, and pip install sounddevice",
            needed=False,
        ),
        _Check(
            "Dask",
            "import distributed; print(distributed.__version__)",
            "for sweep --scheduler, pip install distributed",
            needed=False,
        ),
    ]


def _try(code: str) -> tuple[bool, str]:
    setup = f"import sys; sys.path.insert(0, {str(installation.package_parent())!r})\n"
    done = subprocess.run([sys.executable, "-c", setup + code], capture_output=True, text=True)
    lines = (done.stderr if done.returncode else done.stdout).strip().splitlines()
    return not done.returncode, lines[-1] if lines else f"crashed with status {done.returncode}"
