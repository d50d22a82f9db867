"""Streams and recordings of each format. They must decode to these pictures in every release, so
never remake them: a new format adds files of its own."""

from pathlib import Path

import numpy as np
import pytest

import jscd
from helpers import JSCD, SCHEMES_OF_BITS, run
from jscd.source.model import shipped_model
from jscd.source.variances import shipped_variance_model
from jscd.source.vq import shipped_codebook

FOLDER = Path(__file__).with_name("format-1")
SECOND = FOLDER.with_name("format-2")


def is_golden(picture, name, folder=FOLDER):
    """Another version of a floating-point library may round a few pixels the other way."""
    difference = np.abs(picture.astype(int) - jscd.load_picture(folder / f"{name}.png"))
    return difference.max() <= 1 and difference.mean() < 0.01


@pytest.mark.parametrize("name", [*SCHEMES_OF_BITS, "layered-high-rate", "vq-rcpc"])
def test_a_stored_stream_decodes(name):
    symbols = 2.0 * np.unpackbits(np.fromfile(FOLDER / f"{name}.bits", np.uint8)) - 1
    assert is_golden(jscd.decode(symbols).picture, name)


@pytest.mark.parametrize("scheme", SCHEMES_OF_BITS)
def test_a_stored_recording_decodes(scheme, tmp_path):
    run(JSCD, "rx", FOLDER / f"{scheme}.cs8", "--sps", 2, "-o", tmp_path)
    (path,) = tmp_path.glob("*.png")
    assert is_golden(jscd.load_picture(path), scheme)


@pytest.mark.parametrize("name", ["hybrid", "hybrid-64qam", "layered-auto"])
def test_stored_complex_symbols_decode(name):
    symbols = np.fromfile(SECOND / f"{name}.f16", "<f2").astype(np.float32).view(np.complex64)
    assert is_golden(jscd.decode(symbols).picture, name, SECOND)


@pytest.mark.parametrize("name", ["hybrid", "layered-auto"])
def test_a_stored_recording_of_them_decodes(name, tmp_path):
    """A better modem may estimate the analog values differently, but not much."""
    run(JSCD, "rx", SECOND / f"{name}.cs8", "--sps", 2, "-o", tmp_path)
    (path,) = tmp_path.glob("*.png")
    assert jscd.psnr(jscd.load_picture(SECOND / f"{name}-on-air.png"), jscd.load_picture(path)) > 45


@pytest.mark.parametrize("name", ["photograph", "drawing"])
def test_a_stored_stream_of_the_second_coder_decodes(name):
    folder = FOLDER.with_name("coder-2")
    symbols = 2.0 * np.unpackbits(np.fromfile(folder / f"{name}.bits", np.uint8)) - 1
    assert is_golden(jscd.decode(symbols, enhance="off").picture, name, folder)


def test_a_stored_sound_decodes(tmp_path):
    folder = FOLDER.with_name("voice-1")
    assert "N0CALL" in run(JSCD, "rx", folder / "hybrid.wav", "-o", tmp_path).stdout
    (path,) = tmp_path.glob("*.png")
    assert jscd.psnr(jscd.load_picture(folder / "hybrid.png"), jscd.load_picture(path)) > 40


def test_stored_sync_frames_decode(tmp_path):
    folder = FOLDER.with_name("sync-1")
    run(JSCD, "rx", folder / "framed.bin", "--framed", "bytes", "-o", tmp_path)
    (path,) = tmp_path.glob("*.png")
    assert is_golden(jscd.load_picture(path), "framed", folder)


@pytest.mark.parametrize("name", ["narrow", "wide"])
def test_stored_packets_decode(name):
    folder = FOLDER.with_name("packets-1")
    (received,) = jscd.unpack([(folder / f"{name}.pkt").read_bytes()])
    assert is_golden(received.picture, name, folder) and received.status["callsign"] == "N0CALL-11"


def test_a_stored_stream_with_a_call_sign_decodes():
    symbols = 2.0 * np.unpackbits(np.fromfile(SECOND / "signed.bits", np.uint8)) - 1
    received = jscd.decode(symbols)
    assert (
        is_golden(received.picture, "signed", SECOND) and received.status["callsign"] == "N0CALL-11"
    )


LABEL = {"callsign": "N0CALL", "number": 258, "caption": "Größe: 31 km"}


@pytest.mark.parametrize(
    "name", ["format-3/labelled.bits", "format-4/labelled.f16", "packets-2/labelled.pkt"]
)
def test_a_stored_number_and_caption_decode(name):
    path = FOLDER.parent / name
    if path.suffix == ".pkt":
        (received,) = jscd.unpack([path.read_bytes()])
    elif path.suffix == ".bits":
        received = jscd.decode(2.0 * np.unpackbits(np.fromfile(path, np.uint8)) - 1)
    else:
        received = jscd.decode(np.fromfile(path, "<f2").astype(np.float32).view(np.complex64))
    assert is_golden(received.picture, "labelled", path.parent)
    assert LABEL.items() <= received.status.items()


@pytest.mark.parametrize("name", ["5/layered", "5/qpsk", "5/hybrid", "6/labelled"])
def test_stored_shaped_symbols_decode(name):
    path = FOLDER.parent / f"format-{name}.f16"
    symbols = np.fromfile(path, "<f2").astype(np.float32).view(np.complex64)
    received = jscd.decode(symbols, enhance="off")
    assert is_golden(received.picture, path.stem, path.parent)
    assert (LABEL.items() <= received.status.items()) == (path.stem == "labelled")


def test_a_stored_sound_for_a_room_decodes(tmp_path):
    folder = FOLDER.with_name("room-1")
    assert "N0CALL, no. 1" in run(JSCD, "rx", folder / "speaker.wav", "-o", tmp_path).stdout
    (path,) = tmp_path.glob("*.png")
    assert jscd.psnr(jscd.load_picture(folder / "speaker.png"), jscd.load_picture(path)) > 40


@pytest.mark.parametrize(("name", "options"), [("chip.bin", []), ("heard.cs8", ["--sps", 3])])
def test_stored_gmsk_decodes(name, options, tmp_path):
    folder = FOLDER.with_name("gmsk-1")
    run(JSCD, "rx", folder / name, "--mode", "gmsk", "--enhance", "off", *options, "-o", tmp_path)
    (path,) = tmp_path.glob("*.png")
    assert is_golden(jscd.load_picture(path), "gmsk", folder)


def test_the_shipped_model_and_codebook_are_part_of_the_format():
    assert (shipped_model().identity, shipped_codebook().identity) == (0x2C3BD1DC, 0xB99DE2E5)
    assert (shipped_variance_model().identity, shipped_model(2).identity) == (
        0xDBC594E9,
        0xD1ED70E6,
    )
