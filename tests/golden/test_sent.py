"""What release 1.0 sent for format-1/sent.png. Its settings must send the same in every release."""

import hashlib
import zlib
from pathlib import Path

import numpy as np
import pytest

import jscd
from helpers import JSCD, run
from jscd.source.model import Model, shipped_model

FOLDER = Path(__file__).with_name("format-1")
# The scheme, its settings, and the CRC-32 of the symbols in colour and in grey.
STREAMS = [
    ("layered", {}, 0x8C8C1CFA, 0x2948BE0B),
    ("layered", {"symbols": 9000, "design_snr": -3, "floor_snr": "design"}, 0x29EE4AEC, 0xAE3DA5E2),
    ("layered", {"design_snr": 5, "design_channel": "rayleigh"}, 0xDF322D1B, 0xC94D0D95),
    ("spiht", {}, 0xC383D605, 0x1C4ADC1C),
    (
        "spiht",
        {"protection": "paper", "packet_bits": 200, "interleaver": 1},
        0xCB119D6A,
        0x3A7C3DE1,
    ),
    ("scalar", {}, 0x36EBB94C, 0x80AEE982),
    (
        "scalar",
        {"wavelet": "bior4.4", "levels": 2, "band_bits": "8,4,0", "rcpc_rate": "8/12"},
        0x7C99CFCD,
        0x21A19A4F,
    ),
    ("vq", {}, 0x54DE87A7, 0x435FBBD5),
    ("vq", {"rcpc_rate": "8/16"}, 0xA76F7F9F, 0xD308C793),
]


@pytest.mark.parametrize(("scheme", "settings", "in_colour", "in_grey"), STREAMS)
def test_a_scheme_sends_the_released_symbols(scheme, settings, in_colour, in_grey):
    picture = jscd.load_picture(FOLDER / "sent.png")
    for sent, released in (picture, in_colour), (picture[..., 1], in_grey):
        assert zlib.crc32(jscd.encode(sent, scheme, **settings).astype("<f4").data) == released


def test_a_model_of_the_most_extreme_weights_sends_the_released_symbols():
    outputs = np.arange(7 * 64, dtype="<i2") % 41 - 20
    noise = hashlib.shake_128().digest(len(shipped_model().weights) - outputs.nbytes)
    rows = np.array([-128, 127], np.int8)[np.frombuffer(noise, np.uint8) % 2]
    model = Model(rows.tobytes() + outputs.tobytes())
    symbols = jscd.encode(jscd.load_picture(FOLDER / "sent.png"), model=model)
    assert zlib.crc32(symbols.astype("<f4").data) == 0x6BF35B6F


@pytest.mark.parametrize(("modulation", "sps"), [("bpsk", 2), ("qpsk", 2.5)])
def test_a_modulation_sends_the_released_samples(modulation, sps, tmp_path):
    options = "--modulation", modulation, "--sps", sps, "--symbols", 10500
    run(JSCD, "tx", FOLDER / "sent.png", "-o", tmp_path / "a.cs8", *options)
    ours, released = (
        np.fromfile(path, np.int8).astype(int)
        for path in (tmp_path / "a.cs8", FOLDER / f"sent-{modulation}.cs8")
    )
    # At a fractional rate, release 1.0 left off some of the silence at the end.
    assert ours.size == 2 * sps * 10016 and not ours[released.size :].any()
    assert np.abs(ours[: released.size] - released).max() <= 1
