"""SPIHT's answers under an arithmetic coder: any prefix of the bytes is a picture.

The coder is a binary range coder (Martin, 1979), and the model tells which of two versions is used.
The second also turns the colours to fit the picture, learns as it codes, and chooses its last
answers by what they cost.
"""

import math
from dataclasses import dataclass

import numpy as np

from jscd import _core
from jscd.arrays import Bits, Bytes, Coefficients, Picture
from jscd.pictures import Geometry
from jscd.source import colours, wavelet
from jscd.source.model import Model, shipped_model
from jscd.source.spiht import Embedded

LEAST_STEP = 16
STEPS = {1: np.arange(LEAST_STEP, 33).tolist(), 2: np.arange(LEAST_STEP, 32, 0.25).tolist()}
"""For each coder, the thresholds that its last plane may have, in 64ths."""

_NO_ANGLES, _NO_LOGITS = np.empty(0, np.uint8), np.empty(0, np.int16)
# Choosing shortens a stream by about the first, and its last sorting pass is best ended the second
# before the cut. Both gave the best mean PSNR on twelve of the training photographs.
_SHORTENING, _EARLINESS = 1.05, 1.02


@dataclass(frozen=True)
class Bitstream(Embedded):
    """A compressed picture. Its curve has a point for each byte."""

    step: float
    sorted_by: np.ndarray
    """The bytes at the end of each plane's sorting pass, as lib/source/compressed.h has them."""
    logits: np.ndarray
    """What the model expected of each answer, in sixteenths of a nat, if they were kept."""


@dataclass(frozen=True)
class Prefix:
    """What some of a stream's bytes say of the picture."""

    coefficients: Coefficients
    """In the colours that `angles` turn to."""
    knowledge: Bytes
    """Each coefficient's size and state in integers, as lib/source/compressed.h has them."""
    plane: int
    """The last that was begun."""
    step: float
    angles: Bytes

    @property
    def threshold(self) -> float:
        """The threshold of the last plane that was begun, on the coefficients' scale."""
        return self.step / 64 * 2**self.plane

    @property
    def threshold_code(self) -> int:
        """About 8 log2 of the threshold, in integers."""
        return 8 * self.plane + int(self.step - LEAST_STEP) // 2


class Encoder:
    """Makes streams of one picture. With `keeps_logits`, read_prefix() can read them sooner."""

    def __init__(self, picture: Picture, model: Model, keeps_logits: bool = False) -> None:
        self._keeps_logits = keeps_logits
        self.model, self.coefficients = model, wavelet.analyse(picture)
        is_turned = angle_bytes(len(self.coefficients), model)
        self._angles = colours.best_angles(self.coefficients) if is_turned else _NO_ANGLES
        colours.turn(self.coefficients, self._angles)

    def ending(self, likely_bytes: int) -> tuple[float, int]:
        """The step that suits a cut there, and the bit plane in which to choose answers."""
        count = int(likely_bytes * (_SHORTENING if self.model.coder > 1 else 1))
        step, last = self.ending_by(self.encode(count), count)
        # Nearer to the end than this, a stream may go on to be exact.
        if self.model.coder == 1 or last < 3:
            return step, _core.NO_PLANE
        ends = self.encode(likely_bytes * 6 // 5, step, last).sorted_by[last:][:2].tolist()
        if not (ends and 0 < ends[1] < ends[0]):
            return step, last
        later = math.log(ends[0] * _EARLINESS / likely_bytes) / math.log(ends[0] / ends[1])
        planes, part = divmod(math.log2(step / LEAST_STEP) + min(max(later, -0.3), 0.3), 1)
        return self._nearest(LEAST_STEP * 2**part), last + int(planes)

    def ending_by(self, trial: Bitstream, count: int) -> tuple[float, int]:
        """From a trial at LEAST_STEP: the step at which `count` bytes end just as a sorting pass
        does, and that pass's plane. Refinement bits buy less, so that is the best place."""
        ends = trial.sorted_by.tolist()
        # A trial of just that length may have passed it in its last answer.
        reach = math.inf if count >= trial.data.size else count
        whole = next((plane for plane, end in enumerate(ends) if 0 < end <= reach), None)
        if whole is None or not 0 < ends[whole + 1] < ends[whole]:
            return LEAST_STEP, _core.NO_PLANE
        # Each plane multiplies the length by about as much as the one before it did.
        further = math.log(count / ends[whole]) / math.log(ends[whole] / ends[whole + 1])
        return self._nearest(LEAST_STEP * 2 ** (1 - min(max(further, 0), 1))), whole - 1

    def _nearest(self, step: float) -> float:
        return min(STEPS[self.model.coder], key=lambda allowed: abs(allowed - step))

    def encode(
        self, most_bytes: int, step: float = LEAST_STEP, last: int = _core.NO_PLANE
    ) -> Bitstream:
        """A stream of `most_bytes`, or fewer if they hold the whole picture.

        ending() gives the best `step` and `last` plane for a cut.
        """
        angles = self._angles[:most_bytes]
        room = most_bytes - angles.size
        (data, planes, gains), sorted_by, logits = _core.compress(
            self.coefficients, step / 64, self.model.kernel, room, last, self._keeps_logits
        )
        curve = Embedded.measured(self.coefficients, data, planes, np.pad(gains, (angles.size, 0)))
        return Bitstream(np.append(angles, data), planes, curve.psnr, step, sorted_by, logits)


def angle_bytes(channels: int, model: Model) -> int:
    """How many bytes of colour angles a stream starts with."""
    return colours.BYTES * (channels == 3 and model.coder > 1)


def decode(data: Bytes, geometry: Geometry, planes: int, step: float, model: Model) -> Picture:
    """The picture of any prefix."""
    angles, data = np.split(data, [angle_bytes(geometry.channels, model)])
    coefficients = wavelet.zeros(geometry)
    _core.decompress(data, planes, step / 64, model.kernel, coefficients)
    colours.turn(coefficients, angles, back=True)
    return wavelet.synthesise(coefficients)


def read_prefix(
    data: Bytes,
    geometry: Geometry,
    planes: int,
    step: float,
    model: Model,
    logits: np.ndarray = _NO_LOGITS,
) -> Prefix:
    """Like decode(), before the inverse transforms and with what is known of each coefficient.

    A sender may give its stream's `logits`. The result is the same, and comes sooner.
    """
    angles, data = np.split(data, [angle_bytes(geometry.channels, model)])
    coefficients, knowledge = _nothing_known(geometry)
    plane = _core.decompress_knowing(
        data, planes, step / 64, model.kernel, logits, coefficients, knowledge
    )
    return Prefix(coefficients, knowledge, plane, step, angles)


def read_plain_prefix(bits: Bits, geometry: Geometry, planes: int) -> Prefix:
    """Like read_prefix(), for SPIHT's bits without an arithmetic coder."""
    coefficients, knowledge = _nothing_known(geometry)
    plane = _core.read_bits_knowing(bits, planes, shipped_model().kernel, coefficients, knowledge)
    return Prefix(coefficients, knowledge, plane, round(64 * _core.SPIHT_STEP), _NO_ANGLES)


def _nothing_known(geometry: Geometry) -> tuple[Coefficients, Bytes]:
    coefficients = wavelet.zeros(geometry)
    return coefficients, np.zeros((2, *coefficients.shape), np.uint8)
