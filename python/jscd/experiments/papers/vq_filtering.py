"""The VQ index filtering paper: its two tables, with a codebook trained on its test pictures."""

from collections.abc import Iterator, Sequence

import numpy as np

from jscd.experiments.papers.common import Setting, measured, table
from jscd.experiments.train_codebook import train_codebook
from jscd.link.receiver import Receiver
from jscd.link.sender import encode
from jscd.recovery.vq import DECODERS

NEEDS = ("lena", "goldhill", "boat")

# For none, median, index and index-median.
_LENA = {
    0.0: (30.429, 30.429, 30.429, 30.429),
    0.001: (29.366, 30.123, 29.21, 29.801),
    0.005: (26.492, 27.586, 28.185, 29.084),
    0.01: (24.455, 25.693, 27.168, 28.327),
    0.05: (18.456, 19.791, 22.725, 24.228),
    0.1: (15.736, 16.842, 20.297, 21.718),
}
_AT_ONE_PERCENT = {
    "boat": (23.962, 24.863, 25.015, 25.584),
    "goldhill": (24.106, 25.461, 26.736, 27.548),
}


def run(setting: Setting) -> Iterator[str]:
    """The paper's two tables, with its figures beside ours."""
    codebook = train_codebook(
        [setting.pictures[name] for name in NEEDS], setting.seed, augment=False
    )
    receivers = {name: Receiver(name, codebook=codebook) for name in DECODERS}
    symbols = {name: encode(setting.pictures[name], "vq", codebook=codebook) for name in NEEDS}

    def cells(name: str, rate: float, published: Sequence[float]) -> list[str]:
        result = setting.measure(
            setting.pictures[name], symbols[name], "bsc", rate, list(receivers.values())
        )
        return [*map(_beside, published, result), *map(measured, result[len(published) :])]

    setting.show("vq_filtering", setting.pictures["lena"], symbols["lena"], "bsc", 0.01, receivers)
    rows = [[f"{rate:.1%}", *cells("lena", rate, published)] for rate, published in _LENA.items()]
    yield table(
        "VQ index filtering, table 1: Lena, published / measured", ["Bit errors", *DECODERS], rows
    )
    rows = [[name, *cells(name, 0.01, published)] for name, published in _AT_ONE_PERCENT.items()]
    yield table(
        "VQ index filtering, table 2: 1% bit errors, published / measured",
        ["Picture", *DECODERS],
        rows,
    )


def _beside(published: float, values: np.ndarray) -> str:
    return f"{published:.2f} / {measured(values)}"
