"""Joint source-channel decoding for GNU Radio: pictures through very weak radio links.

The blocks, such as `jscd.image_source`, load GNU Radio only when they are first used.
"""

from typing import Any

import numpy as np

from jscd import _core, blocks
from jscd.channels import Channel
from jscd.errors import InputError, NoPictureError
from jscd.imagefile import SAMPLE, load_picture, save_picture
from jscd.pictures import psnr
from jscd.schemes.link import Receiver, Reception, Sender, decode, encode

__version__ = "1.0.0"

__all__ = [
    "SAMPLE",
    "Channel",
    "InputError",
    "NoPictureError",
    "Receiver",
    "Reception",
    "Sender",
    "decode",
    "encode",
    "load_picture",
    "psnr",
    "save_picture",
]

if _core.PYBIND11_VERSION < (2, 12) and not np.__version__.startswith("1."):
    raise ImportError(
        "jscd was built with a pybind11 older than 2.12, which gives wrong results under numpy 2: "
        "rebuild it with a newer pybind11, or install 'numpy<2'"
    )


def __getattr__(name: str) -> Any:
    if name not in blocks.__all__:
        raise AttributeError(f"module 'jscd' has no attribute '{name}'")
    return getattr(blocks, name)
