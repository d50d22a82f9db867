"""Joint source-channel decoding for GNU Radio: pictures through very weak radio links.

The blocks, such as `jscd.image_source`, load GNU Radio only when they are first used.
"""

import importlib
from typing import Any

from jscd import blocks, moved
from jscd.errors import InputError, LinkError, NoPictureError

__version__ = "1.2.0"

__all__ = [
    "SAMPLE",
    "Channel",
    "Collector",
    "InputError",
    "LinkError",
    "Mode",
    "NoPictureError",
    "Packer",
    "Piece",
    "Receiver",
    "Reception",
    "Sender",
    "Soft",
    "Station",
    "Transmitter",
    "Unpacker",
    "carrier",
    "decode",
    "encode",
    "fifo_bytes",
    "load_picture",
    "ms_ssim",
    "pack",
    "plot",
    "psnr",
    "receive",
    "register",
    "save_picture",
    "sweep",
    "transmit",
    "unpack",
]

_SLOW_TO_IMPORT = {"sweep": "jscd.experiments.sweep", "plot": "jscd.experiments.figures"}

_fault: Exception | None = None
try:
    from jscd.carriers.piece import Piece
    from jscd.carriers.registry import carrier_named as carrier
    from jscd.channels import Channel, Soft
    from jscd.io.picture_files import SAMPLE, load_picture, save_picture
    from jscd.link.collector import Collector
    from jscd.link.packer import Packer, pack
    from jscd.link.receiver import Receiver, Reception, decode
    from jscd.link.registering import register
    from jscd.link.sender import Sender, encode
    from jscd.link.station import Station, receive
    from jscd.link.transmitter import Transmitter, fifo_bytes, transmit
    from jscd.link.unpacker import Unpacker, unpack
    from jscd.modes import Mode
    from jscd.pictures import psnr
    from jscd.similarity import ms_ssim
except ImportError as error:
    # Raised at the first use instead, so that `jscd doctor` can start and say what is wrong.
    _fault = error

moved.keep_importable()


def __getattr__(name: str) -> Any:
    if name in blocks.__all__:
        return getattr(blocks, name)
    if _fault and name in __all__:
        raise _fault
    if name in _SLOW_TO_IMPORT:
        return getattr(importlib.import_module(_SLOW_TO_IMPORT[name]), name)
    raise AttributeError(f"module 'jscd' has no attribute '{name}'")
