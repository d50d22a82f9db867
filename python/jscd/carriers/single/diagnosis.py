"""A hint for a recording in which no frame was found."""

import numpy as np

from jscd.arrays import Samples
from jscd.io.recordings.formats import RAW, SampleType
from jscd.io.recordings.reading import Recording

_SAMPLES = 2**20
_CLEAR_LINE = 30  # times the power of noise
_GROUP = 128


def hint(recording: Recording, sps: float) -> str:
    """Tries each raw format on the recording's start, and looks for a symbol clock in it."""
    general = "check --sps, --format and the tuning"
    if not recording.is_file or recording.path == "-":
        return general
    lines = {}
    for name in RAW if recording.format in RAW else [recording.format]:
        again = Recording(recording.path, name)
        samples = again.read(_SAMPLES)
        again.close()
        if samples is not None and _is_plausible(samples, again.sample_type):
            lines[name] = _symbol_clock(samples)
    name = max(lines, key=lambda name: lines[name], default=recording.format)
    strength, found = lines.get(name, (0, 0))
    if strength < _CLEAR_LINE:
        if recording.format not in lines:
            return f"its samples do not look like {recording.format}: check --format"
        return general
    advice = [f"--format {name}"] * (name != recording.format) + [f"--sps {found:.5g}"] * (
        abs(found / sps - 1) > 2e-4
    )
    return f"it looks like {' '.join(advice)}" if advice else general


def _is_plausible(samples: Samples, sample_type: SampleType) -> bool:
    """Misread bytes are huge floats, or integers that fill their range evenly."""
    parts = np.abs(samples.view(np.float32))
    if sample_type.kind == "f":
        return parts.size > 8 * _GROUP and bool(np.mean(parts < 1e9) > 0.99)
    return parts.size > 8 * _GROUP and bool(np.mean(parts > 0.9) < 0.03)


def _symbol_clock(samples: Samples) -> tuple[float, float]:
    """A pulsed signal's power beats at the symbol rate. Returns that beat's strength and sps."""
    samples = np.where(np.abs(samples) < 1e9, samples, 0)[
        : samples.size // (2 * _GROUP) * 2 * _GROUP
    ]
    spectrum = (
        np.abs(np.fft.rfft(np.abs(samples - samples.mean()) ** 2)[1:]).reshape(-1, _GROUP) ** 2
    )
    floor = np.median(spectrum, axis=1, keepdims=True) + 1e-6 * spectrum[1:].max()
    strengths = (spectrum / (floor + 1e-30)).ravel()
    strengths[: strengths.size // 500] = 0
    line = int(strengths.argmax())
    return float(strengths[line]), samples.size / (line + 1)
