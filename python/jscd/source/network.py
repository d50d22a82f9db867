"""The network that sharpens a picture: a small U-Net (Ronneberger, Fischer and Brox, 2015).

It works on the three finest levels of the wavelet transform. Arrays end in rows, columns and
channels, and run() takes NumPy's or PyTorch's, so the trainer fits the very network that is used.
"""

import functools
import zlib
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from jscd import _core
from jscd.arrays import Floats
from jscd.errors import InputError
from jscd.io import files, trained_files

INPUTS, OUTPUTS = _core.SCENE_CHANNELS, 9
"""The channels of each level."""

_WIDTHS, _BLOCKS = (32, 48, 64), (1, 2, 3)
LEVELS = len(_WIDTHS)
_KIND = "network"

Layer = Callable[[str, Any, bool, Any], Any]
"""(its name, the input, whether to rectify that first, what to add the result to or None)"""


def _shapes() -> dict[str, tuple[int, int, int]]:
    shapes = {}
    for level, width in enumerate(_WIDTHS):
        shapes[f"enter{level}"] = 3, INPUTS, width
        for step in range(1 + 2 * _BLOCKS[level]):
            shapes[f"step{level}.{step}"] = 3, width, width
        shapes[f"leave{level}"] = 3, width, 16  # the kernel makes 16 channels at a time
        if level:
            shapes[f"down{level}"] = 1, 4 * _WIDTHS[level - 1], width
            shapes[f"up{level}"] = 1, width, 4 * _WIDTHS[level - 1]
    return shapes


SHAPES = _shapes()
"""Each layer's filter side, inputs and outputs. Its weights are a matrix: a row for each row,
column and input of the filter, and then a row of biases."""


def _folded(image: Any) -> Any:
    """Each 2x2 pixels as the channels of one."""
    *batch, rows, cols, channels = image.shape
    blocks = image.reshape(*batch, rows // 2, 2, cols // 2, 2 * channels).swapaxes(-3, -2)
    return blocks.reshape(*batch, rows // 2, cols // 2, 4 * channels)


def _plus_unfolded(fine: Any, coarse: Any) -> Any:
    *batch, rows, cols, channels = coarse.shape
    blocks = coarse.reshape(*batch, rows, cols, 2, channels // 2).swapaxes(-3, -2)
    return (fine.reshape(blocks.shape) + blocks).reshape(fine.shape)


def run(layer: Layer, inputs: Sequence[Any]) -> list[Any]:
    """From each level's INPUTS to its OUTPUTS, the finest first."""
    states: list[Any] = []
    for level, given in enumerate(inputs):
        state = layer(f"enter{level}", given, False, None)
        if level:
            state = layer(f"down{level}", _folded(states[-1]), True, state)
        states.append(layer(f"step{level}.0", state, True, state))
    outputs = []
    for level in reversed(range(LEVELS)):
        coarser, state = state, states.pop()
        if level + 1 < LEVELS:
            state = _plus_unfolded(state, layer(f"up{level + 1}", coarser, True, None))
        for step in range(1, 2 * _BLOCKS[level], 2):
            inner = layer(f"step{level}.{step}", state, True, None)
            state = layer(f"step{level}.{step + 1}", inner, True, state)
        outputs.append(layer(f"leave{level}", state, False, None)[..., :OUTPUTS])
    return outputs[::-1]


class Network:
    """A trained network. Its weights are SHAPES' matrices in turn, as little-endian float16."""

    _SIZES = tuple((side**2 * inputs + 1) * outputs for side, inputs, outputs in SHAPES.values())

    def __init__(self, weights: bytes) -> None:
        self.weights = weights
        self.identity = zlib.crc32(weights)
        parts = np.split(np.frombuffer(weights, "<f2").astype(np.float32), np.cumsum(self._SIZES))
        self._matrices = {
            name: part.reshape(-1, SHAPES[name][2])
            for name, part in zip(SHAPES, parts, strict=False)
        }

    def __call__(self, inputs: Sequence[Floats]) -> list[Floats]:
        """Each level's outputs, from its inputs as rows by columns by INPUTS; see run()."""
        return run(
            lambda name, image, *rest: _core.convolve(image, self._matrices[name], *rest),
            inputs,
        )

    @classmethod
    def load(cls, path: files.PathLike) -> "Network":
        """From a file of `jscd train network`."""
        weights = trained_files.load(path, _KIND, 2 * sum(cls._SIZES))
        if not np.isfinite(np.frombuffer(weights, "<f2")).all():
            raise InputError(f"{path}: the network is damaged: a weight is not a number")
        return cls(weights)

    def save(self, path: files.PathLike) -> None:
        """Writes a file for load()."""
        trained_files.save(path, _KIND, self.weights)


@functools.cache
def shipped_network() -> Network:
    """The package's network. It is no part of any format, so a release may ship a better one."""
    return Network.load(trained_files.SHIPPED / "photos.network")
