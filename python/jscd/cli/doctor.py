"""`jscd doctor`: checks an install."""

import argparse
import shutil
import subprocess
import sys
from typing import NamedTuple

import jscd
from jscd.errors import InputError
from jscd.io import files, installation, reports
from jscd.text import printable

_NUMPY = "import numpy; print(numpy.__version__)"


class _Check(NamedTuple):
    subject: str
    code: str
    """Run in a process of its own, since a broken install can crash one. It prints a detail."""
    fix: str
    needed: bool = True


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the verb's arguments."""
    parser.add_argument("--report", metavar="FILE.zip", help="gather what a report needs in it")
    parser.add_argument(
        "--recording", action="append", default=[], metavar="FILE", help="put its start in too"
    )


def run(args: argparse.Namespace) -> int:
    """Prints each check. Returns 2 if a needed one fails."""
    if args.recording and not args.report:
        raise InputError("--recording needs --report FILE.zip")
    if args.report:
        files.check_writable(args.report)
    place = printable(f"in {installation.package_parent()}, on {sys.executable}")
    lines = [f"jscd {jscd.__version__} {place}"]
    print(lines[0])
    faults = 0
    for check in _checks():
        passed, detail = _try(check.code)
        faults += check.needed and not passed
        verdict = "ok" if passed else "FAULT" if check.needed else "absent"
        fix = "" if passed else f"\n       fix: {check.fix}"
        lines.append(f"{verdict:6} {check.subject}: {printable(detail)}{fix}")
        print(lines[-1], flush=True)
    if args.report:
        reports.write_report(args.report, "\n".join(lines) + "\n", args.recording)
        print(f"{printable(args.report)}: look inside, and answer questions.txt")
    return 2 if faults else 0


def _install(debian: str, elsewhere: str) -> str:
    # Conda's Python, or a venv that is shut off, sees none of Debian's packages.
    return f"apt install {debian}" if "/usr/lib/python3/dist-packages" in sys.path else elsewhere


def _checks() -> list[_Check]:
    interpreter = installation.gnuradio_interpreter()
    has_numpy, version = _try(_NUMPY)
    numpy_is_new = has_numpy and not version.startswith("1.")
    has_gnuradio = bool(shutil.which("grcc"))
    if not interpreter:
        for_gnuradio = "for the blocks, " + _install("gnuradio", "install jscd in radioconda")
    elif numpy_is_new:
        for_gnuradio = "older GNU Radio breaks under numpy 2: pip install 'numpy<2'"
    else:
        for_gnuradio = (
            f"install jscd in a venv made by `{interpreter} -m venv --system-site-packages`"
        )
    reinstall = "install gr-jscd again"
    first = "pip install 'numpy<2', or else " if numpy_is_new else ""
    return [
        _Check("numpy", _NUMPY, _install("python3-numpy", "pip install numpy")),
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
            "PyWavelets",
            "import pywt; print(pywt.__version__)",
            first + _install("python3-pywt", "pip install PyWavelets"),
        ),
        _Check(
            "matplotlib",
            "import matplotlib; print(matplotlib.__version__)",
            "for sweeps, " + first + _install("python3-matplotlib", "pip install matplotlib"),
            needed=False,
        ),
        _Check(
            "GNU Radio", "from gnuradio import gr; print(gr.version())", for_gnuradio, has_gnuradio
        ),
        _Check(
            "from gnuradio import jscd",
            "from gnuradio import jscd; jscd.image_receiver(); print('works')",
            for_gnuradio,
            has_gnuradio,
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
            _install("gir1.2-gtk-3.0", "it comes with radioconda"),
            needed=False,
        ),
        _Check(
            "Qt display",
            "from PyQt5 import QtCore, QtWidgets; print(QtCore.QT_VERSION_STR)",
            _install("python3-pyqt5", "it comes with radioconda"),
            needed=False,
        ),
        _Check(
            "radios",
            "from jscd.io.radios import soapy; soapy.describe(0)\n"
            "print('SoapySDR loads; a radio also needs its soapysdr-module package')",
            _install("libsoapysdr0.8", "install SoapySDR 0.8, which radioconda has"),
            needed=False,
        ),
        _Check(
            "FLAC, Ogg and zstd",
            "import soundfile, zstandard; print('such recordings can be read')",
            _install("python3-soundfile python3-zstandard", "pip install soundfile zstandard"),
            needed=False,
        ),
        _Check(
            "MP3, M4A and video",
            "import shutil; assert shutil.which('ffmpeg'), 'no ffmpeg'; print('can be heard')",
            _install("ffmpeg", "install ffmpeg"),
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
            "play, record = (', '.join(names(each)) or 'none' for each in (True, False))\n"
            "print(f'to play: {play}; to record: {record}')",
            "pip install sounddevice; on Linux it needs libportaudio2",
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
    parent = repr(str(installation.package_parent()))
    setup = f"import sys\nif {parent} not in sys.path: sys.path.insert(0, {parent})\n"
    done = subprocess.run(
        [sys.executable, "-c", setup + code], capture_output=True, text=True, errors="replace"
    )
    lines = (done.stderr if done.returncode else done.stdout).strip().splitlines()
    return not done.returncode, lines[-1] if lines else f"crashed with status {done.returncode}"
