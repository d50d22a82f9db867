"""Plots and labelled pictures."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from jscd.arrays import Picture
from jscd.io import files
from jscd.text import printable

_DPI = 100
_CAPTION_PIXELS = 36
_MANY_POINTS = 40


class Curve(NamedTuple):
    """PSNR in dB at each of a channel's levels, with its standard errors if they are known."""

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
    """The lowest PSNR that is shown."""


def save_plot(path: files.PathLike, panels: Sequence[Panel]) -> None:
    """PSNR against the channel's level, with bars of one standard error."""
    columns = min(len(panels), 3)
    rows = -(-len(panels) // columns)
    figure = Figure(((7.5 if columns == 1 else 5.2) * columns, 4.6 * rows), _DPI, layout="tight")
    for number, panel in enumerate(panels, 1):
        axes = figure.add_subplot(rows, columns, number, xlabel=panel.axis, ylabel="PSNR (dB)")
        axes.set_title(printable(panel.title).replace("$", r"\$"))
        for curve, marker in zip(panel.curves, itertools.cycle("os^Dvx+")):
            errors = None if curve.errors is None else np.nan_to_num(curve.errors)
            axes.errorbar(
                curve.levels,
                curve.psnr,
                errors,
                marker=marker,
                markersize=4 if len(curve.levels) < _MANY_POINTS else 2,
                capsize=2,
                label=curve.label,
            )
        axes.set_ylim(bottom=panel.least)
        axes.grid(alpha=0.3)
        axes.legend()
    _save(path, figure)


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
        figure.savefig(file, format="jpeg" if str(path).endswith(".jpg") else "png")
