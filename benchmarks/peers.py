"""OpenJPEG, as the product's own baselines run it."""

import jscd
from jscd.arrays import Picture
from jscd.experiments import codecs


def jpeg2000(picture: Picture, bits: float) -> bytes:
    """Of about that many bits."""
    return codecs.jpeg2000_of_about(picture, bits / 8)


def at_capacity(picture: Picture, symbols: int, channel: str, snr: float) -> float:
    """Its PSNR, given every bit that so many BPSK symbols can carry."""
    (row,) = jscd.sweep(
        picture, "jpeg2000-capacity", snr=snr, channel=channel, symbols=symbols, trials=1
    )
    return row["psnr_db"]
