"""The quality figures of the docs: python -m benchmarks.quality FOLDER [SECTION...].

FOLDER holds goldhill, lena, boat, kodim05 and kodim23 as PNG. Plots go to out/.
"""

import sys
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

import jscd
from benchmarks.air import Air
from benchmarks.complex_quality import on_the_air, streams
from benchmarks.peer_quality import packets, voice
from benchmarks.peers import at_capacity
from jscd.experiments.figures import Curve, Panel, save_plot
from jscd.experiments.papers.common import Setting, measured, table
from jscd.experiments.trials import mean_and_error
from jscd.io import files
from jscd.pictures import Geometry
from jscd.schemes import fixed_length, weaving
from jscd.source import spiht

_SYMBOLS = 131072
_SNRS = range(-8, 9)
_FINE_SNRS = [-8, *(tenths / 10 for tenths in range(-70, 5)), *range(1, 9)]  # to show the steps
# Goldhill from -4 to 8 dB, measured apart from this project; docs/results.md has the method.
_SSDV = (13.90, 14.82, 23.79, 28.69, 28.69, 28.69, 29.09, 29.09, 29.09, 29.78, 30.69, 30.69, 30.69)


def source(setting: Setting) -> Iterator[str]:
    """Plain SPIHT with no channel."""
    rates, rows = (0.125, 0.25, 0.5, 1), []
    for name in "goldhill", "lena", "boat":
        picture = setting.pictures[name]
        stream = spiht.encode(picture, picture.size)
        cuts = (
            spiht.decode(stream.data[: int(r * picture.size)], Geometry.of(picture), stream.planes)
            for r in rates
        )
        rows.append([name, *(f"{jscd.psnr(picture, cut):.2f}" for cut in cuts)])
    yield table("Plain SPIHT", ["Bits a pixel", *map(str, rates)], rows)


def curves(setting: Setting) -> Iterator[str]:
    """Goldhill against the SNR, beside the peers."""
    picture, best = setting.pictures["goldhill"], [jscd.Receiver()]
    plans: dict[str, Callable[[float], dict]] = {
        "layered, planned for each SNR, no fallback": lambda snr: {
            "design_snr": snr,
            "floor_snr": snr,
        },
        "layered, one stream planned for 0 dB": lambda snr: {},
        "spiht, planned for each SNR": lambda snr: {"scheme": "spiht", "design_snr": snr},
    }
    lines = []
    for label, plan in plans.items():
        snrs = _SNRS if plan(0) else _FINE_SNRS
        results = (
            setting.measure(picture, jscd.encode(picture, **plan(s)), "awgn", s, best) for s in snrs
        )
        lines.append(Curve(label, snrs, *zip(*map(mean_and_error, results), strict=True)))
    lines.append(
        Curve(
            "JPEG 2000 at capacity",
            _SNRS,
            [at_capacity(picture, _SYMBOLS, "awgn", s) for s in _SNRS],
        )
    )
    lines.append(Curve("SSDV, best settings for each SNR", range(-4, 9), _SSDV))
    save_plot(
        setting.folder / "psnr-against-snr.png",
        [Panel("Goldhill in 131,072 BPSK symbols, AWGN", lines)],
    )
    shown = (-4, -2, 0, 2, 4, 8)
    rows = [
        [
            line.label,
            *(
                f"{line.psnr[i]:.2f}" + (f" ± {line.errors[i]:.2f}" if line.errors else "")
                for i in map(line.levels.index, shown)
            ),
        ]
        for line in lines
    ]
    yield table("Goldhill on AWGN", ["Es/N0, dB", *map(str, shown)], rows)


def cliff(setting: Setting) -> Iterator[str]:
    """The default stream just under the SNR that it was planned for."""
    snrs, rows = (0, -0.2, -0.4, -2), []
    pictures = {name: setting.pictures[name] for name in ("goldhill", "kodim05", "kodim23")}
    for name, picture in (pictures | {"built in": jscd.load_picture(jscd.SAMPLE)}).items():
        symbols = jscd.encode(picture)
        results = (setting.measure(picture, symbols, "awgn", s, [jscd.Receiver()]) for s in snrs)
        rows.append([name, *map(measured, results)])
    yield table("The default stream under its design", ["Es/N0, dB", *map(str, snrs)], rows)


def modem(setting: Setting) -> Iterator[str]:
    """The same air time and Es/N0 under each modulation, from baseband to the picture."""
    picture, snrs, rows = setting.pictures["goldhill"], (-3, 0, 3, 6), []
    for modulation in "bpsk", "qpsk":
        cells = []
        for snr in snrs:
            sent = jscd.transmit(picture, modulation=modulation, design_snr=snr)
            heard = (jscd.receive(Air(snr)(sent, seed)) for seed in range(setting.trials))
            cells.append(
                [jscd.psnr(picture, found[0].picture if found else None) for found in heard]
            )
        rows.append([modulation, *map(measured, np.array(cells))])
    yield table("Goldhill through the modem", ["Es/N0, dB", *map(str, snrs)], rows)


def drawings(setting: Setting) -> Iterator[str]:
    """What is no photograph, in so few symbols that neither coder is near exact."""
    grid = np.full((512, 512), 255, np.uint8)
    grid[::16] = grid[:, ::16] = 0
    page = Image.new("L", (512, 512), 255)
    for line in range(42):
        ImageDraw.Draw(page).text(
            (8, 4 + 12 * line), f"{line:02} CQ CQ, balloon at {line * 731} m " * 2
        )
    chart = Image.new("L", (512, 512), 255)
    for place in range(7, 512, 45):
        ImageDraw.Draw(chart).line(
            [(place, 0), (place, 511), (0, 511), (0, place), (511, place)], 128
        )
    ImageDraw.Draw(chart).line([(x, 256 + 200 * np.sin(x**2 / 9000)) for x in range(512)], 0, 2)
    rows, drawn = [], {"A grid": grid, "A chart": chart, "Lines of text": page}
    for name, picture in zip(drawn, map(np.asarray, drawn.values()), strict=True):
        theirs, cells = at_capacity(picture, _SYMBOLS // 2, "awgn", 0), []
        for coder, enhance in (1, "off"), (2, "off"), (2, "on"):
            symbols = jscd.encode(picture, symbols=_SYMBOLS // 2, floor_snr="design", coder=coder)
            ours = setting.measure(picture, symbols, "awgn", 0, [jscd.Receiver(enhance=enhance)])
            cells.append(measured(np.minimum(ours, 99)))
        rows.append([name, f"{theirs:.2f}", *cells])
    heads = ["", "JPEG 2000 at capacity", "Coder 1", "Coder 2", "With the network"]
    yield table("Drawings at 0 dB", heads, rows)


def capacity(setting: Setting) -> Iterator[str]:
    """The lead of `layered` over JPEG 2000 at capacity."""
    points, rows = (("awgn", -4), ("awgn", 0), ("awgn", 3), ("rayleigh", 1)), []
    for name in "goldhill", "lena", "kodim05", "kodim23":
        picture, cells = setting.pictures[name], []
        for channel, snr in points:
            symbols = jscd.encode(picture, design_snr=snr, design_channel=channel, floor_snr=snr)
            ours = setting.measure(picture, symbols, channel, snr, [jscd.Receiver()])
            cells.append(measured(ours - at_capacity(picture, symbols.size, channel, snr)))
        rows.append([name, *cells])
    yield table(
        "Layered over JPEG 2000 at capacity", ["", *(f"{c} {s} dB" for c, s in points)], rows
    )


def colour(setting: Setting) -> Iterator[str]:
    """Joint against list decoding, on the same noise."""
    rows, receivers = [], [jscd.Receiver("list"), jscd.Receiver("joint")]
    for name in "kodim05", "kodim23":
        picture = setting.pictures[name]
        symbols = jscd.encode(picture, "spiht", protection="paper", packet_bits=200)
        for channel, snr in ("awgn", -2), ("awgn", -1), ("rayleigh", 1):
            listed, joint = setting.measure(picture, symbols, channel, snr, receivers)
            rows.append(
                [
                    name,
                    f"{channel} {snr} dB",
                    measured(listed),
                    measured(joint),
                    measured(joint - listed),
                ]
            )
    yield table("Joint over list in colour", ["", "Channel", "list", "joint", "Gain"], rows)


def soft(setting: Setting) -> Iterator[str]:
    """The same SOVA output, whole or as its signs with their one mean reliability."""
    picture, rows = setting.pictures["lena"], []
    for name in "scalar", "vq":
        described = weaving.read_header(jscd.encode(picture, name))[0]
        coded = jscd.encode(picture, name, rcpc_rate="8/16")
        channel, results = jscd.Channel("awgn", -2), []
        for _ in range(setting.trials):
            header, payload = weaving.read_header(channel(coded))
            llrs = fixed_length.soft_decode(
                payload.evidence, header.parameters[len(described.parameters) :]
            )
            wrong = np.mean(1 / (1 + np.exp(np.minimum(np.abs(llrs), 30))))
            hard = np.sign(llrs) * np.float32(np.log((1 - wrong) / wrong))
            inputs = (("none", llrs), ("mmse", hard), ("mmse", llrs))
            results.append(
                [
                    jscd.psnr(picture, jscd.Receiver(d).decode_payload(described, x).picture)
                    for d, x in inputs
                ]
            )
        rows.append([name, *map(measured, np.transpose(results))])
    yield table(
        "Lena on rate 8/16 at -2 dB",
        ["", "No recovery", "MMSE, hard decisions", "MMSE, soft output"],
        rows,
    )


def main(folder: str, *sections: str) -> None:
    """Prints the sections named, or all."""
    pictures = {path.stem: jscd.load_picture(path) for path in Path(folder).glob("*.png")}
    setting = Setting(pictures, files.make_folder("out"), trials=20, seed=0)
    for section in (
        streams,
        on_the_air,
        packets,
        voice,
        source,
        curves,
        cliff,
        modem,
        capacity,
        drawings,
        colour,
        soft,
    ):
        if not sections or section.__name__ in sections:
            print(*section(setting), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
