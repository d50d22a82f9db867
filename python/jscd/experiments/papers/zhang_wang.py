"""Zhang and Wang (2010): SOVA against APRI-SOVA on Goldhill."""

from collections.abc import Iterator

import numpy as np

from jscd.arrays import Picture
from jscd.experiments.figures import Curve, Panel, save_plot
from jscd.experiments.papers.common import Setting, measured, table
from jscd.experiments.trials import mean_and_error
from jscd.link.receiver import Receiver
from jscd.link.sender import encode
from jscd.source.tables import BANDS, KINDS, PUBLISHED, Tables

NEEDS = ("goldhill",)

_PUBLISHED_RAYLEIGH = {"SOVA": 25.81, "APRI-SOVA, printed tables": 27.72}
_PUBLISHED_GAIN = 1.9
_PACKET_BITS = 200, 496, 1000, 2000
_SNRS = {"awgn": range(-2, 4), "fast-fades": range(-1, 5), "slow-fades": range(-1, 5)}


def run(setting: Setting) -> Iterator[str]:
    """The paper's priors, its curves on three channels, and its figure for Rayleigh fading."""
    picture = setting.pictures["goldhill"]
    counted = Tables.count([picture])
    yield _prior_tables(counted)
    # The paper's fades are not interleaved away.
    symbols = encode(picture, "spiht", protection="paper", packet_bits=200, interleaver=1)
    receivers = {
        "SOVA": Receiver("sova"),
        "APRI-SOVA, printed tables": Receiver("apri-sova"),
        "APRI-SOVA, counted tables": Receiver("apri-sova", priors=counted),
    }

    panels, rows = [], []
    for channel, snrs in _SNRS.items():
        results = [
            setting.measure(picture, symbols, channel, snr, list(receivers.values()))
            for snr in snrs
        ]
        summaries = np.apply_along_axis(mean_and_error, 2, results).transpose(1, 2, 0)
        panels.append(
            Panel(
                channel,
                [Curve(name, snrs, *s) for name, s in zip(receivers, summaries, strict=True)],
            )
        )
        for snr, (sova, *others) in zip(snrs, results, strict=True):
            rows.append(
                [channel, str(snr), measured(sova), *(measured(other - sova) for other in others)]
            )
    save_plot(setting.folder / "zhang_wang_snr.png", panels)
    heading = ["Channel", "Es/N0", "SOVA", "Gain, printed tables", "Gain, counted tables"]
    yield table("Zhang and Wang, figure 3 and the fades", heading, rows)

    receivers |= {"List": Receiver("list"), "Joint": Receiver("joint")}
    setting.show("zhang_wang_rayleigh", picture, symbols, "rayleigh", 1, receivers)
    result = setting.measure(picture, symbols, "rayleigh", 1, list(receivers.values()))
    yield table(
        "Zhang and Wang, figure 4: Rayleigh at 1 dB",
        ["Decoder", "Published", "Measured", "Gain", f"Draws that gain {_PUBLISHED_GAIN} dB"],
        (
            [
                name,
                str(_PUBLISHED_RAYLEIGH.get(name, "")),
                measured(own),
                measured(own - result[0]),
                f"{np.mean(own - result[0] >= _PUBLISHED_GAIN):.0%}",
            ]
            for name, own in zip(receivers, result, strict=True)
        ),
    )
    yield _longer_packets(setting, picture)


def _longer_packets(setting: Setting, picture: Picture) -> str:
    """The paper leaves 0.24 bits a pixel to the source, which short packets cannot."""
    rows, receivers = [], [Receiver("sova"), Receiver("apri-sova")]
    for bits in _PACKET_BITS:
        symbols = encode(picture, "spiht", protection="paper", packet_bits=bits, interleaver=1)
        share = receivers[0].decode(symbols).status["packets_good"] * bits / picture.size
        sova, apri = setting.measure(picture, symbols, "rayleigh", 1, receivers)
        rows.append([str(bits), f"{share:.3f}", measured(sova), measured(apri - sova)])
    published = [
        "Published, one draw",
        "0.24",
        str(_PUBLISHED_RAYLEIGH["SOVA"]),
        str(_PUBLISHED_GAIN),
    ]
    heading = ["Bits a packet", "Source bits a pixel", "SOVA", "APRI-SOVA's gain"]
    return table("Zhang and Wang, figure 4 with longer packets", heading, [*rows, published])


def _prior_tables(counted: Tables) -> str:
    pairs = np.stack([PUBLISHED.probabilities, counted.probabilities], axis=-1)
    rows = (
        [kind, band, *(f"{printed:.3f} / {ours:.3f}" for printed, ours in pairs[k, b])]
        for k, kind in enumerate(KINDS)
        for b, band in enumerate(BANDS)
    )
    heading = ["Table", "Band", "00", "01", "10", "11"]
    return table("Zhang and Wang, tables 1 to 3: published / counted", heading, rows)
