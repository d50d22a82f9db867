"""SigMF recordings, as a pair of files or in an archive."""

import json
import logging
import re
import tarfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import Any

from jscd import checks
from jscd.errors import InputError
from jscd.io import clock, files
from jscd.io.recordings.content import Content, StoredSamples
from jscd.io.recordings.formats import PACKED, SampleType, unpacked_name

META, DATA = ".sigmf-meta", ".sigmf-data"

_MOST_META_BYTES = 2**26

Open = Callable[[files.PathLike], Content]

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Meta:
    sample_type: SampleType
    rate: float
    centre: float
    dataset: str | None
    headers: list[tuple[int, int]]
    """The sample before which each lies, and its bytes."""
    trailing_bytes: int
    started: float | None


def stored_samples(path: files.PathLike, part: int, opened: Open) -> StoredSamples:
    """Reads the metadata of a pair of files, or of an archive's `part`, counted from 0."""
    name = unpacked_name(path)
    if name.suffix.lower() == ".sigmf":
        return _in_archive(path, part, opened)
    meta_path = _perhaps_packed(name.with_suffix(META))
    with files.naming(meta_path):
        meta = _parse(opened(meta_path).read(_MOST_META_BYTES))
    data_path = _perhaps_packed(
        name.with_name(meta.dataset) if meta.dataset else name.with_suffix(DATA)
    )
    with files.naming(data_path):
        return _stored(meta, opened(data_path), None, 1)


def _perhaps_packed(path: Path) -> Path:
    names = (path.with_name(path.name + ending) for ending in ("", *PACKED))
    if found := next(filter(Path.exists, names), None):
        return found
    # Names that have been on a FAT card or under Windows may be in any case.
    wanted = [(path.name + ending).lower() for ending in ("", *PACKED)]
    return next(
        (each for each in sorted(path.parent.glob("*")) if each.name.lower() in wanted), path
    )


def _in_archive(path: files.PathLike, part: int, opened: Open) -> StoredSamples:
    content = opened(path)
    how: Any = (
        {"mode": "r|", "fileobj": content} if content.is_packed else {"name": path, "mode": "r:"}
    )
    try:
        # A compressed archive cannot be read backwards, so it is opened again for each member.
        with tarfile.open(**how) as archive:
            members = {
                PurePosixPath(member.name.lower()): member for member in archive if member.isfile()
            }
    except tarfile.TarError as error:
        raise InputError(f"not a whole SigMF archive ({error})") from None

    def at(name: PurePosixPath) -> Content:
        if name not in members:
            raise InputError(f"the archive lacks {name}")
        content = opened(path)
        content.skip(members[name].offset_data)
        return content

    if not (metas := [name for name in members if name.suffix == META]):
        raise InputError(f"not a SigMF archive: it has no {META} file")
    name = metas[part]
    meta = _parse(at(name).read(min(members[name].size, _MOST_META_BYTES)))
    data = name.with_name(meta.dataset.lower()) if meta.dataset else name.with_suffix(DATA)
    return _stored(meta, at(data), members[data].size, len(metas))


def _parse(content: bytes) -> _Meta:
    try:
        described = json.loads(_text_of(content))
        fields, captures = described["global"], described.get("captures") or [{}]
        if (channels := _count(fields, "num_channels") or 1) != 1:
            raise InputError(f"it has {channels} channels, and one is needed")
        first = _count(fields, "offset")
        # Only a name: the metadata may not lead to a file in another folder.
        dataset = str(fields.get("core:dataset") or "").replace("\\", "/").rpartition("/")[2]
        centres = [centre for capture in captures if (centre := _number(capture, "frequency"))]
        if len(set(centres)) > 1:
            _log.warning(
                "the SigMF captures have different centres, and frequencies count from the first, "
                "%.0f Hz",
                centres[0],
            )
        return _Meta(
            SampleType.named(str(fields["core:datatype"]).strip().lower()),
            _number(fields, "sample_rate"),
            next(iter(centres), 0),
            dataset if dataset.strip(".") and "\0" not in dataset else None,
            [(_count(c, "sample_start") - first, _count(c, "header_bytes")) for c in captures],
            _count(fields, "trailing_bytes"),
            _time(str(captures[0].get("core:datetime"))),
        )
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(
            f"the SigMF metadata is not JSON at line {error.lineno}: {error.msg}"
        ) from None
    except KeyError as error:
        raise InputError(f"the SigMF metadata has no {error.args[0]}") from None
    except (ValueError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        raise InputError(f"the SigMF metadata is damaged: {error}") from None


def _text_of(content: bytes) -> str:
    """It should be UTF-8. Editors also save UTF-16 and UTF-32, which show, and code pages."""
    try:
        return content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:
        pass
    # In an Asian code page, a letter's second byte may be a backslash.
    return re.sub(r"(?<=[^\0-\x7f])\\(?![\\nrtu/])", "?", content.decode("cp1252", "replace"))


def _time(text: str) -> float | None:
    """It should end in Z, and may have any number of decimals."""
    pattern = r"(\d{4})-(\d\d)-(\d\d)[T ](\d\d):(\d\d):(\d\d)(\.\d+)?(?:Z|([+-]\d\d):?(\d\d))?"
    if not (found := re.fullmatch(pattern, text.strip(), re.ASCII | re.IGNORECASE)):
        return None
    *whole, fraction, hours, minutes = found.groups("0")
    ahead = 3600 * int(hours) + 60 * int(minutes) * (-1 if hours[0] == "-" else 1)
    seconds = clock.seconds_of(*map(int, whole))
    return seconds and seconds + float(fraction) - ahead


def _number(fields: dict[str, Any], name: str) -> float:
    return checks.number(f"core:{name}", fields.get(f"core:{name}") or 0, -1e15, 1e15)


def _count(fields: dict[str, Any], name: str) -> int:
    return checks.integer(f"core:{name}", fields.get(f"core:{name}") or 0, 0)


def _stored(meta: _Meta, content: Content, size: int | None, parts: int) -> StoredSamples:
    chunks = _without_last(
        _samples(meta, content, 2**63 if size is None else size), meta.trailing_bytes
    )
    stored = StoredSamples(
        meta.sample_type, chunks, meta.rate, meta.centre, parts, started=meta.started
    )
    if meta.trailing_bytes or any(count for _, count in meta.headers):
        return replace(
            stored, why_empty="core:header_bytes or core:trailing_bytes leaves no samples"
        )
    return stored


def _samples(meta: _Meta, content: Content, left: int) -> Iterator[bytes]:
    done = 0
    for start, header_bytes in meta.headers:
        if header_bytes:
            count = min(max(start - done, 0) * meta.sample_type.size, left)
            yield from content.chunks(count)
            content.skip(header_bytes)
            done, left = max(start, done), max(left - count - header_bytes, 0)
    yield from content.chunks(left)


def _without_last(chunks: Iterator[bytes], count: int) -> Iterator[bytes]:
    if count > _MOST_META_BYTES:
        raise InputError(f"core:trailing_bytes is over the limit of {_MOST_META_BYTES}")
    held = b""
    for chunk in chunks:
        held += chunk
        ready = max(len(held) - count, 0)
        if ready or not chunk:
            yield held[:ready]
        held = held[ready:]
