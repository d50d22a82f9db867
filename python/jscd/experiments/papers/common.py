"""What the papers' experiments share."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from jscd.arrays import Picture, Symbols
from jscd.cores import on_all_cores
from jscd.experiments.figures import save_side_by_side
from jscd.experiments.trials import channel_for, mean_and_error, receive_all
from jscd.link.receiver import Receiver
from jscd.pictures import psnr


@dataclass(frozen=True)
class Setting:
    """The pictures by name, the folder for plots, and the trials at each point."""

    pictures: dict[str, Picture]
    folder: Path
    trials: int
    seed: int

    def measure(
        self,
        picture: Picture,
        symbols: Symbols,
        channel: str,
        level: float,
        receivers: Sequence[Receiver],
    ) -> np.ndarray:
        """PSNR by receiver and trial. In a trial, all receivers hear the same noise."""

        def trial(number: int) -> list[float]:
            llrs = channel_for(picture, channel, level, self.seed, number)(symbols)
            return [psnr(picture, received) for received in receive_all(llrs, receivers)]

        return np.transpose(list(on_all_cores(trial, range(self.trials))))

    def show(
        self,
        name: str,
        picture: Picture,
        symbols: Symbols,
        channel: str,
        level: float,
        receivers: dict[str, Receiver],
    ) -> None:
        """Saves the first trial's pictures side by side."""
        llrs = channel_for(picture, channel, level, self.seed, 0)(symbols)
        panels = {
            f"{label}: {psnr(picture, received):.2f} dB": np.full_like(picture, 128)
            if received is None
            else received
            for label, received in zip(
                receivers, receive_all(llrs, list(receivers.values())), strict=True
            )
        }
        save_side_by_side(self.folder / f"{name}.png", panels)


def measured(values: np.ndarray) -> str:
    """The values' mean ± its standard error, as text."""
    return "{:.2f} ± {:.2f}".format(*mean_and_error(values))


def table(title: str, heading: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A Markdown table under its title."""
    lines = [heading, ["---"] * len(heading), *rows]
    return f"### {title}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)
