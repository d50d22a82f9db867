"""What is needed to look into a report from a real radio, as one archive."""

import platform
import zipfile
from collections.abc import Sequence
from pathlib import Path

from jscd.io import files, preferences
from jscd.text import printable

_MOST_BYTES = 2**26  # of each recording
_QUESTIONS = """The radio, the sound card or SDR, and the antenna at each end:
The frequency and the distance:
The command or the flowgraph at each end:
What you expected, and what happened:
"""


def write_report(path: files.PathLike, findings: str, recordings: Sequence[str]) -> None:
    """A zip of the findings, some questions, the station's settings and each recording's start."""
    kept = {"station.json": preferences.place()} if preferences.place().is_file() else {}
    for number, recording in enumerate(map(Path, recordings), 1):
        is_pair = recording.suffix.lower().startswith(".sigmf-")
        endings = (".sigmf-meta", ".sigmf-data") if is_pair else (recording.suffix,)
        kept |= {f"{number}/{recording.stem}{e}": recording.with_suffix(e) for e in endings}
    files.check_apart([path], kept.values())
    system = f"{platform.platform()}, Python {platform.python_version()}\n"
    with files.replacing(path) as file, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("questions.txt", _QUESTIONS)
        archive.writestr("doctor.txt", system + findings.replace(str(Path.home()), "~"))
        for name, source in kept.items():
            with files.naming(source), open(source, "rb") as whole:
                start = whole.read(_MOST_BYTES)
            archive.writestr(printable(name), start)
