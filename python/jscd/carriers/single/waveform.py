"""What a demodulator must know of a waveform that has the single carrier's frames."""

from collections.abc import Callable
from typing import NamedTuple

from jscd.arrays import Samples
from jscd.carriers.single import frames
from jscd.carriers.single.acquisition import Sighting, find_frames


class Waveform(NamedTuple):
    """Its frames, the search for their openings, and its pulse."""

    framing: frames.Framing
    find_frames: Callable[[Samples], list[Sighting]]
    is_gmsk: bool = False


LINEAR = Waveform(frames.CHIRPED, find_frames)
