"""Picture files, read as a viewer shows them."""

import functools
import io
import logging
import os
import warnings
import zlib
from pathlib import Path
from typing import BinaryIO

import numpy as np
from PIL import Image, ImageOps

from jscd import limits
from jscd.arrays import Picture
from jscd.errors import InputError
from jscd.io import files
from jscd.io.trained_files import SHIPPED
from jscd.options import integer
from jscd.pictures import Geometry
from jscd.text import printable

SAMPLE = SHIPPED / "astronaut.jpg"
"""The built-in picture."""
MAX_SIZE = integer(
    "max_size", (1,), None, "PIXELS", "first scale a picture down to this longest side"
)

_log = logging.getLogger(__name__)
# After PNG's filters, run lengths pack a photograph as well as a search does, and much faster.
_QUICK_PNG = {"compress_type": zlib.Z_RLE}
_NOT_WORTH_SCALING = 1.1
_DRAFT = 1.2  # times the size wanted, at which a JPEG is read
_JPEG_START, _JPEG_END = b"\xff\xd8\xff", b"\xff\xd9"
# What a decoder that still wants data would take for some: plain bytes, and each restart marker.
_JPEG_FILLER = b"".join(bytes(range(90, 154)) + bytes([0xFF, 0xD0 + n]) for n in range(8)) * 2
_HEIC, _AVIF = ("HEIC", "pillow-heif"), ("AVIF", "pillow-avif-plugin")
_PLUGINS = {b"avif": _AVIF, b"avis": _AVIF} | dict.fromkeys(
    (b"heic", b"heix", b"hevc", b"mif1", b"msf1"), _HEIC
)


def load_picture(
    path: files.PathLike, max_size: int | None = None, most_pixels: int | None = None
) -> Picture:
    """The file's picture as uint8: rows by columns for grey, and by 3 for RGB.

    It is turned upright, flattened on white, and scaled down until no side is over `max_size`
    pixels, or else until it has about `most_pixels` in all. Raises InputError for a file that
    cannot be read.
    """
    if max_size is not None:
        max_size = MAX_SIZE.parse(max_size)
    with files.naming(path), open(os.fspath(path), "rb") as file:
        start = file.peek(12)[:12]
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # Pillow's own size limit gives way to ours
                _load_plugin(start)
                image = _read(file, start, path, max_size, most_pixels)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        except Image.UnidentifiedImageError:
            cause = "not a picture in any known format" if start else "the file is empty"
            raise InputError(f"{path}: {cause}") from None
        except Image.DecompressionBombError:
            raise InputError(f"{path}: over the limit of {limits.MOST_PIXELS} pixels") from None
        except Exception as error:  # Pillow's readers raise many kinds for a damaged file
            raise InputError(f"{path}: the picture is damaged ({error})") from None
    return np.asarray(image)


def shrunk(picture: Picture, max_size: int) -> Picture:
    """The picture scaled down until no side is over `max_size` pixels."""
    image = Image.fromarray(picture)
    image.thumbnail((max_size, max_size), Image.LANCZOS)
    return np.asarray(image)


def within_pixels(picture: Picture, most_pixels: int | None) -> Picture:
    """The picture, scaled down if it has clearly more than `most_pixels`."""
    size = Geometry.of(picture)
    side = _side_for(size.width, size.height, most_pixels)
    return shrunk(picture, side) if side else picture


def _side_for(width: int, height: int, most_pixels: int | None) -> int | None:
    if not most_pixels or width * height <= _NOT_WORTH_SCALING * most_pixels:
        return None
    return max(int(max(width, height) * (most_pixels / width / height) ** 0.5), 1)


def save_picture(path: files.PathLike, picture: Picture) -> None:
    """Write atomically, in the format that the name asks for; PNG if it asks for none."""
    kind = _format_for(path)
    with files.replacing(path) as file:
        Image.fromarray(picture).save(file, kind, **(_QUICK_PNG if kind == "PNG" else {}))


def check_destination(path: files.PathLike) -> None:
    """Refuse, before any work, a path that save_picture() could not write."""
    _format_for(path)
    files.check_writable(path)


def _format_for(path: files.PathLike) -> str:
    suffix = Path(path).suffix.lower()
    kind = "PNG" if suffix in ("", ".png") else Image.registered_extensions().get(suffix)
    if kind != "PNG" and kind not in Image.SAVE:
        raise InputError(f"{path}: {suffix} is not a picture format that can be written; use .png")
    return str(kind)


def is_picture_name(path: Path) -> bool:
    """Whether its ending is that of a picture format."""
    suffix = path.suffix.lower()
    # The usual endings first: listing all that Pillow knows loads every plugin.
    return suffix in (".png", ".jpg", ".heic", ".heif", ".avif") or (
        bool(suffix) and Image.registered_extensions().get(suffix) in Image.OPEN
    )


def _load_plugin(start: bytes) -> None:
    if start[4:8] != b"ftyp" or start[8:12] not in _PLUGINS:
        return
    kind, package = _PLUGINS[start[8:12]]
    if f".{kind.lower()}" in Image.registered_extensions():
        return
    try:
        if kind == "HEIC":
            __import__("pillow_heif").register_heif_opener()
        else:
            __import__("pillow_avif")
    except ImportError:
        raise InputError(f"{kind} needs a plugin: pip install {package}") from None


def _read(file: BinaryIO, start: bytes, path: files.PathLike, *sizes: int | None) -> Image.Image:
    try:
        return _as_seen(Image.open(file), path, *sizes)
    except OSError as error:
        if not (start.startswith(_JPEG_START) and "truncated" in str(error) and file.seekable()):
            raise
        # Some cameras leave out the end marker. If no more is missing, what follows is never used.
        file.seek(0)
        content = file.read().removesuffix(_JPEG_END[:1])
        ended, filled = (
            _as_seen(Image.open(io.BytesIO(content + filler + _JPEG_END)), path, *sizes)
            for filler in (b"", _JPEG_FILLER)
        )
        if ended.tobytes() != filled.tobytes():
            raise
        return ended


@functools.lru_cache(maxsize=1024)
def _warn_once(message: str) -> None:
    """A file is read again for each of its passes."""
    _log.warning("%s", printable(message))


def _as_seen(
    image: Image.Image, path: files.PathLike, max_size: int | None, most_pixels: int | None
) -> Image.Image:
    if max_size is None and (max_size := _side_for(image.width, image.height, most_pixels)):
        image.draft(None, [int(_DRAFT * max_size * n / max(image.size)) + 1 for n in image.size])
    elif max_size is None:
        Geometry(image.width, image.height, 1)
    else:
        image.draft(None, (2 * max_size, 2 * max_size))  # a JPEG can be scaled as it is read
    # Phones store depth maps and previews as further frames of a JPEG.
    animated = image.format != "MPO" and getattr(image, "is_animated", False)
    deep = image.mode.startswith("I") or any(
        ";16" in str(tile[3]) for tile in getattr(image, "tile", None) or ()
    )
    image.load()
    image = _eight_bits(ImageOps.exif_transpose(image))
    if animated:
        _warn_once(f"{path} has several frames; the first is used")
    if deep and (brightest := int(np.max(image.getextrema()))) <= 16:
        _warn_once(
            f"{path} uses at most {10 if brightest <= 4 else 12} of its 16 bits, so it is nearly "
            "black; scale its values up first"
        )
    if max_size is not None:
        image.thumbnail((max_size, max_size), Image.LANCZOS)
    Geometry(image.width, image.height, 1)
    return image


def _eight_bits(image: Image.Image) -> Image.Image:
    if image.mode.startswith(("I", "F")):
        return _scale_deep_grey(image)
    if image.mode in ("L", "RGB") and "transparency" not in image.info:
        return image
    flat = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    grey = image.mode in ("1", "L", "LA", "La")
    if image.mode in ("P", "PA"):
        grey = bool((np.ptp(np.asarray(flat)[..., :3], axis=2) == 0).all())
    return flat.convert("L" if grey else "RGB")


def _scale_deep_grey(image: Image.Image) -> Image.Image:
    values = np.nan_to_num(np.asarray(image).astype(np.float32))
    scales = (1, 255, 65535) if image.mode == "F" else (65535, 2**31)
    white = next((scale for scale in scales if values.max() < 2 * scale), values.max())
    if isinstance(image.info.get("transparency"), int):
        values[values == image.info["transparency"]] = white
    return Image.fromarray(np.rint(values * (255 / white)).clip(0, 255).astype(np.uint8))
