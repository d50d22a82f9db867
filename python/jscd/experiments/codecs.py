"""The usual picture codecs, each as the best file that fits in so many bytes."""

import io
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from jscd.arrays import Picture
from jscd.errors import InputError

FINEST_AVIF = 63


def jpeg(picture: Picture, most_bytes: int) -> bytes:
    """With tables of its own and 4:2:0. Like the others, it is empty if nothing fits."""
    return _best(
        lambda quality: _saved(picture, "JPEG", quality=quality, optimize=True), 100, most_bytes
    )


def jpeg2000(picture: Picture, most_bytes: int) -> bytes:
    """A bare 9/7 codestream."""
    aim = most_bytes
    while aim > 0:
        if len(stream := jpeg2000_of_about(picture, aim)) <= most_bytes:
            return stream
        aim -= 2 * (len(stream) - most_bytes)
    return b""


def jpeg2000_of_about(picture: Picture, count: float) -> bytes:
    """The same in one go, which may be a few bytes over."""
    rates = {"quality_mode": "rates", "quality_layers": [max(picture.size / count, 1)]}
    return _saved(
        picture, "JPEG2000", irreversible=True, no_jp2=True, mct=int(picture.ndim == 3), **rates
    )


def webp(picture: Picture, most_bytes: int) -> bytes:
    """At the encoder's greatest effort."""
    return _best(
        lambda quality: _saved(picture, "WEBP", quality=quality, method=6), 100, most_bytes
    )


def avif(picture: Picture, most_bytes: int) -> bytes:
    """By libaom, tuned for PSNR and with full colour."""
    return _best(lambda quality: avif_of_quality(picture, quality), FINEST_AVIF, most_bytes)


def avif_of_quality(picture: Picture, quality: int, speed: int = 6) -> bytes:
    """The same in one go, at a quality up to FINEST_AVIF. A lower speed gives a smaller file."""
    if _pillow_has_avif():
        tuning = {"subsampling": "4:4:4", "speed": speed, "advanced": {"tune": "psnr"}}
        return _saved(picture, "AVIF", quality=round(100 * quality / FINEST_AVIF), **tuning)
    step, planes = FINEST_AVIF - quality, 444 if picture.ndim == 3 else 400
    options = f"--min {step} --max {step} -s {speed} -y {planes} -a tune=psnr".split()
    source = _saved(picture, "PNG", compress_level=1)
    return _by_program("avifenc", options, source, "a.png", "b.avif")


CODECS = {codec.__name__: codec for codec in (jpeg, jpeg2000, webp, avif)}


def opened(content: bytes, is_grey: bool) -> Picture:
    """The picture in any of their files."""
    if content[4:12] == b"ftypavif" and not _pillow_has_avif():
        content = _by_program("avifdec", (), content, "a.avif", "b.png")
    image, mode = Image.open(io.BytesIO(content)), "L" if is_grey else "RGB"
    return np.asarray(image if image.mode == mode else image.convert(mode))


def _saved(picture: Picture, kind: str, **settings: Any) -> bytes:
    Image.fromarray(picture).save(file := io.BytesIO(), kind, **settings)
    return file.getvalue()


def _best(saved: Callable[[int], bytes], highest: int, most_bytes: int) -> bytes:
    best, low, high = b"", 0, highest
    while low <= high:
        if len(content := saved(middle := (low + high) // 2)) <= most_bytes:
            best, low = content, middle + 1
        else:
            high = middle - 1
    return best


def _pillow_has_avif() -> bool:
    return ".avif" in Image.registered_extensions()


def _by_program(
    name: str, options: Sequence[str], content: bytes, source: str, result: str
) -> bytes:
    if not (program := shutil.which(name)):
        raise InputError("AVIF needs an extra: Pillow 11.3, or apt install libavif-bin")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, source).write_bytes(content)
        subprocess.run(
            [program, *options, source, result], cwd=folder, capture_output=True, check=True
        )
        return Path(folder, result).read_bytes()
