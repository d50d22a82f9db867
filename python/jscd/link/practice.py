"""A picture through a mode and a simulated path, with no radio."""

from typing import Any

import numpy as np

from jscd.arrays import Picture
from jscd.carriers.base import Carrier
from jscd.errors import NoPictureError
from jscd.io.picture_files import within_pixels
from jscd.link.packer import Packer
from jscd.link.receiver import Reception
from jscd.link.station import receive
from jscd.link.transmitter import Transmitter
from jscd.link.unpacker import unpack
from jscd.options import Settings
from jscd.pictures import psnr


def through_noise(
    picture: Picture, transmitter: Transmitter, snr: float, seed: int, receiving: Settings
) -> Reception:
    """One pass of its samples in white noise, with `psnr` against the picture as it was sent.

    `snr` is of the mean power, in the carrier's own terms. Raises NoPictureError if none comes.
    """
    sent, carrier = within_pixels(picture, transmitter.most_pixels), transmitter.carrier
    samples = np.concatenate(list(transmitter.send(sent)))
    samples = with_noise(samples, power_of(samples), carrier, snr, np.random.default_rng(seed))
    own = {o.name: carrier.options[o.name] for o in carrier.options_for(sending=False)}
    losses: list[Exception] = []
    heard = receive(samples, carrier=carrier.NAME, on_error=losses.append, **own, **receiving)
    return _scored(sent, heard, losses, f"no frame was found at {snr:g} dB")


def power_of(samples: np.ndarray) -> float:
    """The mean."""
    return float(np.mean(np.abs(samples) ** 2, dtype=float))


def with_noise(
    samples: np.ndarray, power: float, carrier: Carrier, snr: float, rng: np.random.Generator
) -> np.ndarray:
    """At that SNR in the carrier's own terms, for a signal of that power."""
    parts = samples.view(np.float32)
    variance = power / 10 ** (snr / 10) * carrier.rate / carrier.snr_bandwidth / 2
    return (parts + rng.standard_normal(parts.size, np.float32) * np.float32(variance**0.5)).view(
        samples.dtype
    )


def through_loss(
    picture: Picture, packer: Packer, loss: float, seed: int, receiving: Settings
) -> Reception:
    """Like through_noise(), for packets of which each is lost with that chance."""
    sent, rng = within_pixels(picture, packer.most_pixels), np.random.default_rng(seed)
    kept = [packet for packet in packer.pack(sent) if rng.random() >= loss]
    losses: list[Exception] = []
    heard = unpack(kept, on_error=losses.append, **receiving)
    return _scored(sent, heard, losses, f"{len(kept)} packets are too few")


def _scored(sent: Picture, heard: list[Reception], losses: list[Any], cause: str) -> Reception:
    if not heard:
        raise losses[-1] if losses else NoPictureError(cause)
    return Reception(heard[0].picture, heard[0].status | {"psnr": psnr(sent, heard[0].picture)})
