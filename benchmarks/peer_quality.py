"""The figures that are set beside other systems'; benchmarks.quality runs them."""

import functools
from collections.abc import Callable, Iterator

import numpy as np
from PIL import Image

import jscd
from benchmarks.rooms import room
from benchmarks.sound import RATE, Sound, over_fm, peak_db
from jscd.experiments.papers.common import Setting, measured, table

_PICTURES = ("kodim23", "kodim05")
_PATHS = {
    "White noise": None,
    "CCIR moderate": "moderate",
    "CCIR poor": "poor",
    "4 ms and 2 Hz": "disturbed",
}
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
    """320x240 in 36 s of sound. SSB's levels are of its peak power, as those of SSTV are."""
    scenes: list[tuple[str, str, Callable]] = [
        (f"{title}, {snr} dB", "ssb", functools.partial(_over_ssb, snr, path))
        for title, path in _PATHS.items()
        for snr in ((5, 10, 20) if path else (-5, 0, 1.5, 5, 10, 20))
    ]
    scenes += [(f"FM, {cnr} dB", "fm", functools.partial(over_fm, cnr)) for cnr in (0, 3, 6, 12)]
    scenes += [
        (f"A room, echo {db} dB", "speaker", room(20, reverberation_db=db)) for db in (-10, 7)
    ]
    columns = []
    for name in _PICTURES:
        picture = middle_of(setting.pictures[name], 320, 240)
        modes = dict.fromkeys(mode for _, mode, _ in scenes)
        audio = {m: jscd.transmit(picture, mode=m, rate=RATE, callsign="N0CALL") for m in modes}
        seeds = range(setting.seed, setting.seed + setting.trials // 4)
        heard = ([path(audio[mode], seed) for seed in seeds] for _, mode, path in scenes)
        columns.append([measured(np.array([_psnr(picture, x) for x in row])) for row in heard])
    titles = (title for title, _, _ in scenes)
    yield table("As sound", ["", *_PICTURES], map(list, zip(titles, *columns, strict=True)))


def _over_ssb(peak_snr: float, path: str | None, audio: np.ndarray, seed: int) -> np.ndarray:
    return Sound(peak_snr - peak_db(audio), path=path)(audio, seed)


def _psnr(picture: np.ndarray, audio: np.ndarray) -> float:
    found = jscd.receive(audio, mode="ssb", rate=RATE)
    return jscd.psnr(picture, found[0].picture if found else None)
