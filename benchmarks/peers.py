"""OpenJPEG, through Pillow."""

import io

import numpy as np
from PIL import Image

from jscd.arrays import Picture


def jpeg2000(picture: Picture, bits: float) -> bytes:
    """A bare 9/7 codestream of about that many bits."""
    stream, colour = io.BytesIO(), int(picture.ndim == 3)
    rates = {"quality_mode": "rates", "quality_layers": [8 * picture.size / bits]}
    Image.fromarray(picture).save(
        stream, "JPEG2000", irreversible=True, no_jp2=True, mct=colour, **rates
    )
    return stream.getvalue()


def from_jpeg2000(stream: bytes) -> Picture:
    """The picture of a codestream."""
    return np.asarray(Image.open(io.BytesIO(stream)))
