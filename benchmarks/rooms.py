"""What the voice and the room waveforms carry from a loudspeaker to a microphone."""

import functools

import numpy as np

from benchmarks.air import carried_by_gaussians, noise
from benchmarks.sound import RATE, Sound, soft_through
from jscd.arrays import to_values
from jscd.carriers.registry import carrier_named
from jscd.experiments.papers.common import table
from jscd.experiments.trials import mean_and_error

_SECONDS, _TRIALS = 36, 6

room = functools.partial(Sound, mistuning=0, drift=0, reverberation_seconds=0.55)
SCENES = {
    "No echo, at -3 dB": room(-3),
    "No echo, at 0 dB": room(0),
    "No echo": room(20),
    "An echo 10 dB under the direct sound": room(20, reverberation_db=-10),
    "An echo as loud": room(20, reverberation_db=0),
    "An echo 7 dB over it": room(20, reverberation_db=7),
    "The same at 3 dB": room(3, reverberation_db=7),
    "The same in a hall, of 1.5 s": room(20, reverberation_db=7, reverberation_seconds=1.5),
    "An echo as loud, and clocks 1,000 ppm apart": room(20, reverberation_db=0, clock_ppm=1000),
    "An echo as loud, and a microphone that sways 2 cm": room(20, reverberation_db=0, sway_cm=2),
    "An echo as loud, and a whistle 10 dB up": room(20, reverberation_db=0, tone=3),
    "An echo as loud, and two claps a second": room(20, reverberation_db=0, crashes=2),
}


def bits_a_second(name: str, sound: Sound, seconds: float, seed: int) -> float:
    """The information in the soft values of that carrier."""
    carrier = carrier_named(name)(rate=RATE)
    sent = noise(carrier.room(int(seconds * carrier.symbol_rate)), np.random.default_rng(seed))
    bits = carried_by_gaussians(to_values(sent), soft_through(sound, sent, seed, name))
    return 2 * sent.size * bits * carrier.symbol_rate / carrier.air_symbols(sent.size)


def _cell(name: str, sound: Sound) -> str:
    rates = [bits_a_second(name, sound, _SECONDS, seed) for seed in range(_TRIALS)]
    return "{:.0f} ± {:.0f}".format(*mean_and_error(rates))


if __name__ == "__main__":
    names = "voice", "room"
    rows = ([title, *(_cell(name, sound) for name in names)] for title, sound in SCENES.items())
    print(table("Bits a second", ["", *names], rows))
