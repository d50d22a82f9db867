"""The quality figures of hybrid and QAM; benchmarks.quality runs them."""

import dataclasses
from collections.abc import Iterator

import numpy as np

import jscd
from benchmarks.air import Air
from jscd.experiments.figures import Curve, Panel, save_plot
from jscd.experiments.papers.common import Setting, measured, table

_SYMBOLS = 131072
_SHOWN = (-5, -2, 0, 5, 10, 15, 20)
_FINE = np.arange(-6, 20.1, 0.25).tolist()
_PLOT_TRIALS, _TRIALS = 1, 5  # few, since the trials hardly differ
_STREAMS: dict[str, dict] = {
    "hybrid, floor -5 dB": {"scheme": "hybrid"},
    "hybrid, floor 2 dB": {"scheme": "hybrid", "design_snr": 7},
    "layered on QAM, planned for 10 dB": {"modulation": "auto", "design_snr": 10},
    "layered on BPSK, planned for 0 dB": {},
}
_ENVELOPE = "layered on QAM, a stream for each SNR"


def _matched(snr: float) -> dict:
    return {"modulation": "auto", "design_snr": snr, "floor_snr": "design"}


def _results(setting: Setting, name: str, plan: dict | None, snrs: list | tuple) -> np.ndarray:
    """By SNR and trial. With no plan, each SNR gets its own."""
    picture, best = setting.pictures[name], [jscd.Receiver()]
    shared = plan is not None and [jscd.encode(picture, symbols=_SYMBOLS, **plan)] * len(snrs)
    streams = shared or (jscd.encode(picture, symbols=_SYMBOLS, **_matched(snr)) for snr in snrs)
    pairs = zip(streams, snrs, strict=True)
    return np.array([setting.measure(picture, s, "awgn", snr, best)[0] for s, snr in pairs])


def streams(setting: Setting) -> Iterator[str]:
    """Single streams at every SNR, under the envelope of matched ones."""
    setting = dataclasses.replace(setting, trials=_TRIALS)
    quick, plans = dataclasses.replace(setting, trials=_PLOT_TRIALS), {_ENVELOPE: None} | _STREAMS
    lines = [
        Curve(label, _FINE, _results(quick, "goldhill", plan, _FINE).mean(axis=1))
        for label, plan in plans.items()
    ]
    panel = Panel("Goldhill in 131,072 symbols, white noise", lines, least=24)
    save_plot(setting.folder / "one-stream.png", [panel])
    rows = [
        [label, *map(measured, _results(setting, "goldhill", plan, _SHOWN))]
        for label, plan in plans.items()
    ]
    rows += [
        [f"{name}: {label}", *map(measured, _results(setting, name, plans[label], _SHOWN))]
        for name in ("kodim05", "kodim23")
        for label in list(plans)[:2]
    ]
    yield table("One stream at every SNR", ["Es/N0, dB", *map(str, _SHOWN)], rows)


def on_the_air(setting: Setting) -> Iterator[str]:
    """The same air time, from baseband to the picture."""
    picture, snrs, rows = setting.pictures["goldhill"], (-4, 0, 5, 10, 15, 20), []
    for label in "hybrid", "layered on QAM, planned for each":
        cells = []
        for snr in snrs:
            sent = jscd.transmit(
                picture, **{"scheme": label} if label == "hybrid" else _matched(snr)
            )
            heard = (jscd.receive(Air(snr)(sent, seed)) for seed in range(_TRIALS))
            cells.append(
                [jscd.psnr(picture, found[0].picture if found else None) for found in heard]
            )
        rows.append([label, *map(measured, np.array(cells))])
    yield table("Goldhill through the modem", ["Es/N0, dB", *map(str, snrs)], rows)
