"""Plots and labelled pictures."""

import io
import itertools
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from jscd import checks
from jscd.arrays import Picture
from jscd.errors import InputError
from jscd.io import files
from jscd.text import printable

_DPI = 100
_FORMATS = {".jpg": "jpeg", ".pdf": "pdf", ".svg": "svg"}
_CAPTION_PIXELS = 36
_MANY_POINTS, _MANY_CURVES = 40, 6
_MEASURES = {
    "psnr_db": ("PSNR (dB)", "psnr_standard_error"),
    "ms_ssim": ("MS-SSIM", "ms_ssim_standard_error"),
}


class Curve(NamedTuple):
    """A measure at each of a channel's levels, with its standard errors if they are known."""

    label: str
    levels: Sequence[float]
    psnr: Sequence[float]
    errors: Sequence[float] | None = None


class Panel(NamedTuple):
    """The curves of one plot."""

    title: str
    curves: Sequence[Curve]
    axis: str = "Es/N0 (dB)"
    least: float | None = None
    """The lowest value that is shown."""
    measure: str = "PSNR (dB)"
    is_log: bool = False
    theory: Collection[str] = ()
    """The labels of the curves that were not measured."""


class _Plot(Figure):
    def _repr_png_(self) -> bytes:
        """Without this, a notebook shows only the figures of pyplot."""
        self.savefig(png := io.BytesIO(), format="png")
        return png.getvalue()


def plot(
    rows: Iterable[Mapping[str, Any]], path: files.PathLike | None = None, column: str = "psnr_db"
) -> Figure:
    """A sweep's rows as a matplotlib figure, which is saved if there is a path.

    It has a panel for each picture and channel. `column` is `psnr_db` or `ms_ssim`.
    """
    label, errors = _MEASURES[checks.choice("column", column, _MEASURES)]
    lines: dict[tuple[str, bool], dict[str, list[tuple]]] = {}
    for row in rows.to_dict("records") if hasattr(rows, "to_dict") else rows:
        snr, ber, value, error = (_number(row.get(k)) for k in ("snr_db", "ber", column, errors))
        name = "/".join(
            each for each in (row["scheme"], row["decoder"]) if each and isinstance(each, str)
        )
        panel = lines.setdefault((f"{row['picture']}, {row['channel']}", np.isnan(snr)), {})
        panel.setdefault(name, []).append((ber if np.isnan(snr) else snr, value, error))
    if not lines:
        raise InputError("there is no row to plot")
    panels = [
        Panel(
            title,
            [Curve(name, *zip(*sorted(each), strict=True)) for name, each in curves.items()],
            "probability" if is_chance else "Es/N0 (dB)",
            measure=label,
        )
        for (title, is_chance), curves in lines.items()
    ]
    return save_plot(path, panels)


def _number(cell: Any) -> float:
    return np.nan if cell is None or cell == "" else float(cell)


def save_plot(path: files.PathLike | None, panels: Sequence[Panel]) -> Figure:
    """Each measure against the channel's level, with bars of one standard error."""
    columns = min(len(panels), 3)
    rows = -(-len(panels) // columns)
    figure = _Plot(((7.5 if columns == 1 else 5.2) * columns, 4.6 * rows), _DPI, layout="tight")
    for number, panel in enumerate(panels, 1):
        axes = figure.add_subplot(rows, columns, number, xlabel=panel.axis, ylabel=panel.measure)
        axes.set_title(printable(panel.title).replace("$", r"\$"))
        for curve, marker in zip(panel.curves, itertools.cycle("os^Dvx+")):
            errors = None if curve.errors is None else np.nan_to_num(curve.errors)
            axes.errorbar(
                curve.levels,
                curve.psnr,
                errors,
                marker=None if curve.label in panel.theory else marker,
                markersize=4 if len(curve.levels) < _MANY_POINTS else 2,
                capsize=2,
                label=printable(curve.label).replace("$", r"\$").lstrip("_"),
                linestyle="--" if curve.label in panel.theory else "-",
            )
        axes.set_yscale("log" if panel.is_log else "linear")
        axes.set_ylim(bottom=panel.least, top=1.2 if panel.is_log else None)
        axes.grid(alpha=0.3)
        axes.legend(fontsize="x-small" if len(panel.curves) > _MANY_CURVES else None)
    if path is not None:
        _save(path, figure)
    return figure


def save_side_by_side(path: files.PathLike, pictures: dict[str, Picture], columns: int = 0) -> None:
    """Pictures of one size, pixel for pixel, each under its caption."""
    columns = columns or len(pictures)
    height, width = next(iter(pictures.values())).shape[:2]
    across, down = max(width, 300) + 4, height + _CAPTION_PIXELS
    size = np.array([columns * across, -(-len(pictures) // columns) * down])
    figure = Figure(size / _DPI, _DPI)
    for number, (caption, picture) in enumerate(pictures.items()):
        left, bottom = number % columns * across, size[1] - (number // columns + 1) * down
        figure.figimage(
            picture, left + (across - width) // 2, bottom, cmap="gray", vmin=0, vmax=255
        )
        middle = np.array([left + across / 2, bottom + height + _CAPTION_PIXELS / 2]) / size
        figure.text(*middle, caption, ha="center", va="center", size=13)
    _save(path, figure)


def is_plot(path: files.PathLike) -> bool:
    """Whether the file is a PNG that matplotlib drew, as ours are."""
    try:
        with Image.open(path, formats=["PNG"]) as image:
            return str(image.info.get("Software")).lower().startswith("matplotlib")
    except (OSError, ValueError, Image.DecompressionBombError):
        return False


def _save(path: files.PathLike, figure: Figure) -> None:
    with files.replacing(path) as file:
        figure.savefig(file, format=_FORMATS.get(Path(path).suffix.lower(), "png"))
