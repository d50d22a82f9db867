"""Mohr, Riskin and Ladner (1998): Lena's wavelet coefficients with 1% bit errors."""

from collections.abc import Iterator

from jscd.experiments.papers.common import Setting, measured, table
from jscd.link.receiver import Receiver
from jscd.link.sender import encode
from jscd.recovery.scalar import DECODERS

NEEDS = ("lena",)

_PUBLISHED = {"none": "23.74", "median": "25.30", "mean": "25.13", "mohr": "27.54"}


def run(setting: Setting) -> Iterator[str]:
    """The table of the paper's decoders beside its figures."""
    picture = setting.pictures["lena"]
    symbols, receivers = encode(picture, "scalar"), {name: Receiver(name) for name in DECODERS}
    setting.show("mohr", picture, symbols, "bsc", 0.01, receivers)
    result = setting.measure(picture, symbols, "bsc", 0.01, list(receivers.values()))
    rows = [
        ["Published", *(_PUBLISHED.get(name, "") for name in DECODERS)],
        ["Measured", *map(measured, result)],
    ]
    yield table("Mohr, Riskin and Ladner: Lena with 1% bit errors", ["", *DECODERS], rows)
