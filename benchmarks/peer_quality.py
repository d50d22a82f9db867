"""The figures that are set beside other systems'; benchmarks.quality runs them."""

import functools
from collections.abc import Iterator

import numpy as np
from PIL import Image

import jscd
from benchmarks.sound import RATE, Sound, over_fm
from jscd.experiments.papers.common import Setting, measured, table

_PICTURES = ("kodim23", "kodim05")
_LOSSES = (0, 0.1, 0.2, 0.4, 0.6)


def middle_of(picture: np.ndarray, width: int, height: int) -> np.ndarray:
    """Cropped to that shape, and scaled to that size."""
    kept = round(len(picture) * width / height)
    cropped = Image.fromarray(picture[:, (picture.shape[1] - kept) // 2 :][:, :kept])
    return np.asarray(cropped.resize((width, height), Image.LANCZOS))


def packets(setting: Setting) -> Iterator[str]:
    """64 packets of 255 bytes, each lost by chance."""
    rows, rng = [], np.random.default_rng(setting.seed)
    for name in _PICTURES:
        picture = middle_of(setting.pictures[name], 640, 480)
        sent = list(jscd.pack(picture, packets=64, callsign="N0CALL"))
        # Any so many packets give the same picture, which the tests hold.
        heard = (jscd.unpack(sent[:count]) for count in range(len(sent) + 1))
        by_count = np.array([jscd.psnr(picture, x[0].picture if x else None) for x in heard])
        counts = (rng.binomial(len(sent), 1 - loss, 50 * setting.trials) for loss in _LOSSES)
        rows.append([name, *(measured(by_count[each]) for each in counts)])
    yield table("In packets", ["Packets lost", *(f"{loss:.0%}" for loss in _LOSSES)], rows)


def voice(setting: Setting) -> Iterator[str]:
    """320x240 in 36 s of sound, sent once for all the paths."""
    paths = {
        f"{title}, {snr} dB": Sound(snr, path=path)
        for path in (None, "moderate", "poor")
        for title in [f"CCIR {path}" if path else "White noise"]
        for snr in (-5, 0, 1, 5, 10, 20)
        if not (path and snr < 5)
    } | {f"FM, {cnr} dB": functools.partial(over_fm, cnr) for cnr in (0, 3, 6, 12)}
    columns = []
    for name in _PICTURES:
        picture = middle_of(setting.pictures[name], 320, 240)
        audio = jscd.transmit(picture, carrier="voice", rate=RATE, callsign="N0CALL")
        seeds = range(setting.seed, setting.seed + setting.trials // 4)
        heard = ([path(audio, seed) for seed in seeds] for path in paths.values())
        columns.append([measured(np.array([_psnr(picture, x) for x in row])) for row in heard])
    yield table("As sound", ["", *_PICTURES], map(list, zip(paths, *columns, strict=True)))


def _psnr(picture: np.ndarray, audio: np.ndarray) -> float:
    found = jscd.receive(audio, carrier="voice", rate=RATE)
    return jscd.psnr(picture, found[0].picture if found else None)
