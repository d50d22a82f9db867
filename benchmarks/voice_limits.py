"""The share of a channel's information that the voice carrier keeps, under each impairment."""

import numpy as np

from benchmarks.air import carried_by_gaussians, noise
from benchmarks.sound import Sound, soft_through
from jscd.arrays import to_values
from jscd.carriers.sound.listener import cell_snr
from jscd.carriers.voice.frames import GRID, OFDM
from jscd.experiments.papers.common import table
from jscd.experiments.trials import mean_and_error

_FRAMES, _TRIALS = 15, 6

SCENES = {
    "White noise at -6 dB": Sound(-6),
    "White noise at -4 dB": Sound(-4),
    "White noise at 0 dB": Sound(0),
    "White noise": Sound(10),
    "White noise at 20 dB": Sound(20),
    "The other sideband": Sound(10, mirrored=True),
    "Mistuned by 180 Hz": Sound(10, mistuning=-180),
    "CCIR moderate": Sound(10, path="moderate"),
    "CCIR poor": Sound(10, path="poor"),
    "CCIR poor at 0 dB": Sound(0, path="poor"),
    "Two paths 4 ms apart, with 2 Hz of spread": Sound(10, path="disturbed"),
    "Two paths 4 ms apart, at 0 dB": Sound(0, path="disturbed"),
    "CCIR poor, with an AGC of 0.2 s": Sound(10, path="poor", agc_seconds=0.2),
    "A room's echo, 10 dB down": Sound(10, reverberation_db=-10),
    "A response that falls by 15 dB": Sound(10, slope_db=-15),
    "Clipping at twice the mean level": Sound(10, clip=2),
    "A tone 20 dB up": Sound(10, tone=10),
    "Two static crashes a second": Sound(10, crashes=2),
    "Up to 0.1 s lost, once in 10 s": Sound(10, losses=0.1),
}


def share_kept(sound: Sound, frames: int, seed: int) -> float:
    """Of the capacity of the cells in white noise, or else in known Rayleigh fading."""
    sent = noise(frames * GRID.room // 2, np.random.default_rng(seed))
    fades = -np.log((np.arange(400) + 0.5) / 400) if sound.path else 1
    capacity = np.mean(np.log2(1 + fades * cell_snr(OFDM) * 10 ** (sound.snr / 10))) / 2
    return carried_by_gaussians(to_values(sent), soft_through(sound, sent, seed)) / capacity


def _cell(sound: Sound) -> str:
    shares = [100 * share_kept(sound, _FRAMES, seed) for seed in range(_TRIALS)]
    return "{:.0f} ± {:.0f}".format(*mean_and_error(shares))


if __name__ == "__main__":
    print(
        table(
            "Per cent of the information kept",
            ["", "Kept"],
            ([n, _cell(s)] for n, s in SCENES.items()),
        )
    )
