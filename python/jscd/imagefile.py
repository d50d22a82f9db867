"""Picture files, read as a viewer shows them."""

import logging
import warnings
import zlib
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps

from jscd import checks, files, limits
from jscd.arrays import Picture
from jscd.datafile import SHIPPED
from jscd.errors import InputError
from jscd.pictures import Geometry

SAMPLE = SHIPPED / "astronaut.jpg"
"""The built-in picture."""

_log = logging.getLogger(__name__)
# After PNG's filters, run lengths pack a photograph as well as a search does, and much faster.
_QUICK_PNG = {"compress_type": zlib.Z_RLE}
_HEIC, _AVIF = ("HEIC", "pillow-heif"), ("AVIF", "pillow-avif-plugin")
_PLUGINS = {b"avif": _AVIF, b"avis": _AVIF} | dict.fromkeys(
    (b"heic", b"heix", b"hevc", b"mif1", b"msf1"), _HEIC
)


def load_picture(path: files.PathLike, max_size: int | None = None) -> Picture:
    """Upright, eight bits deep, flattened on white, and no longer than `max_size` on any side."""
    if max_size is not None:
        max_size = checks.integer("max-size", max_size, 1)
    with files.naming(path), open(path, "rb") as file:
        start = file.peek(12)[:12]
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # Pillow's own size limit gives way to ours
                _load_plugin(start)
                image = _as_seen(Image.open(file), path, max_size)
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
    suffix = path.suffix.lower()
    # The usual endings first: listing all that Pillow knows loads every plugin.
    return suffix in (".png", ".jpg", ".heic", ".heif", ".avif") or (
        bool(suffix) and Image.registered_extensions().get(suffix) in Image.OPEN
    )


def pictures_in(folder: files.PathLike) -> list[Path]:
    """The folder's picture files, by their endings, in order of name."""
    with files.naming(folder):
        entries = sorted(Path(folder).iterdir())
    return [p for p in entries if is_picture_name(p) and p.name[0] != "." and p.is_file()]


def expand(paths: files.PathLike | Iterable[files.PathLike]) -> list[Path]:
    """The files named, with each folder replaced by its pictures."""
    found: list[Path] = []
    for path in map(Path, [paths] if isinstance(paths, str | Path) else paths):  # type: ignore[arg-type]
        if not path.exists():
            raise InputError(f"{path}: No such file or directory")
        inside = pictures_in(path) if path.is_dir() else [path]
        if not inside:
            raise InputError(f"{path}: the folder holds no pictures")
        found += inside
    return found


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


def _as_seen(image: Image.Image, path: files.PathLike, max_size: int | None) -> Image.Image:
    if max_size is None:
        Geometry(image.width, image.height, 1)
    else:
        image.draft(None, (2 * max_size, 2 * max_size))  # a JPEG can be scaled as it is read
    # Phones store depth maps and previews as further frames of a JPEG.
    animated = image.format != "MPO" and getattr(image, "is_animated", False)
    image.load()
    image = _eight_bits(ImageOps.exif_transpose(image))
    if animated:
        _log.warning("%s has several frames; the first is used", path)
    if max_size is not None:
        image.thumbnail((max_size, max_size), Image.Resampling.LANCZOS)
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
