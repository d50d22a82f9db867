"""`jscd rx` beside a receiver of stock blocks, in CPU seconds for as many symbols, start-up too."""

import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import Image
from scipy import signal
from scipy.io import wavfile

import jscd
from benchmarks import air
from benchmarks.sound import RATE, Sound
from benchmarks.timing import JSCD, Ratio, compare, require, usage
from jscd.arrays import Picture, to_symbols
from jscd.fec import rcpc
from jscd.io.recordings.formats import SampleType

_PICTURES, _SYMBOLS = 40, 131072
_WIDE_RATE, _WIDE_SECONDS = 2_000_000, 20


def ratios(picture: Picture) -> Iterator[tuple[str, Ratio]]:
    """Each key with its ratio, for a grey picture."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        ours, theirs, noise = (folder / f"{kind}.cf32" for kind in ("ours", "theirs", "noise"))
        count = _record_pictures(picture, ours)
        bits = _record_stock_signal(count, theirs)
        air.noise(count, np.random.default_rng(0)).tofile(noise)

        def receive(path: Path, status: int, sps: float = air.SPS) -> float:
            shutil.rmtree(folder / "out", ignore_errors=True)
            seconds, _ = usage([JSCD, "rx", path, "--sps", sps, "-o", folder / "out"], status)
            require(status or len(list(folder.glob("out/*.png"))) == _PICTURES, "rx lost a picture")
            return seconds

        def stock(path: Path, skipped: int) -> float:
            return usage(
                [sys.executable, "-m", "benchmarks.stock_receiver", path, folder / "bits", skipped]
            )[0]

        def stock_decodes(skipped: int) -> bool:
            stock(theirs, skipped)
            decoded = to_symbols(np.fromfile(folder / "bits", np.uint8)[-200_000:])
            return np.abs(signal.correlate(to_symbols(bits), decoded)).max() > 0.9 * decoded.size

        pairing = next((skipped for skipped in (0, 1) if stock_decodes(skipped)), None)
        require(pairing is not None, "the stock receiver does not decode its signal")
        yield (
            "rx_vs_stock_receiver",
            compare(lambda: receive(ours, 0), lambda: stock(theirs, pairing or 0), 3),
        )
        yield (
            "rx_on_noise_vs_stock_receiver",
            compare(lambda: receive(noise, 1), lambda: stock(noise, 0), 3),
        )
        _record_wide_noise(noise)
        yield (
            "rx_search_vs_real_time",
            compare(lambda: receive(noise, 1, _WIDE_RATE / 38400), lambda: _WIDE_SECONDS, 3),
        )
        yield "voice_rx_vs_real_time", _voice(picture, folder)
        yield "gmsk_rx_vs_real_time", _gmsk(picture, folder)


def _gmsk(picture: Picture, folder: Path) -> Ratio:
    """One pass at 9,600 Bd in 240 kS/s, as an RTL-SDR's bytes through a pipe, previews included."""
    tones = jscd.transmit(picture, mode="gmsk", carrier="gmsk-bits")
    samples = air.Air(2.5, offset=3, sps=25)(air.chip(tones))
    (folder / "a.cu8").write_bytes(SampleType.named("cu8").encode(samples))
    line = 'cat "$1" | "$0" rx - --mode gmsk --format cu8 --rate 240k -o "$2"'
    command = ["sh", "-c", line, JSCD, folder / "a.cu8", folder / "gmsk"]
    return compare(lambda: usage(command)[0], lambda: samples.size / 240e3, 3)


def _voice(picture: Picture, folder: Path) -> Ratio:
    """One pass at 48 kHz, through a pipe, so that the previews are decoded too."""
    small = np.asarray(Image.fromarray(picture).resize((320, 240)).convert("RGB"))
    audio = Sound(10, path="poor")(jscd.transmit(small, carrier="voice", rate=RATE))
    wavfile.write(folder / "a.wav", 48000, signal.resample_poly(audio, 48000, RATE))
    command = ["sh", "-c", 'cat "$1" | "$0" rx - -o "$2"', JSCD, folder / "a.wav", folder / "heard"]
    return compare(lambda: usage(command)[0], lambda: audio.size / RATE, 3)


def _record_wide_noise(path: Path) -> None:
    with path.open("wb") as file:
        for second in range(_WIDE_SECONDS):
            air.noise(_WIDE_RATE, np.random.default_rng(second)).tofile(file)


def _record_pictures(picture: Picture, path: Path) -> int:
    """Different pictures, at the SNR that they were planned for. Returns the samples written."""
    transmitter = jscd.Transmitter(symbols=_SYMBOLS)
    with path.open("wb") as file:
        for number in range(_PICTURES):
            stream = transmitter.encode(np.roll(picture, number, 1))
            air.Air(0, lead=100)(air.baseband(stream), number).tofile(file)
        return file.tell() // 8


def _record_stock_signal(samples: int, path: Path) -> np.ndarray:
    """Its loops cannot hold lock at 0 dB, so it gets a kinder channel. That does not slow it."""
    rng = np.random.default_rng(0)
    bits = rng.integers(0, 2, (1, samples // air.SPS // 2), np.uint8)
    sent = air.shape_pulses(to_symbols(rcpc.encode(bits, 16)[0]))
    (sent + 0.3 * air.noise(sent.size, rng))[:samples].tofile(path)
    return bits[0]
