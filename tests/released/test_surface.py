"""Each surface-*.txt is what surface.py printed anew for that release. No line may ever go."""

import importlib
import re
import sys
from pathlib import Path

import pytest

from helpers import run

FOLDER = Path(__file__).parent
# The homes of the public names, and of what their signatures and the docs name.
HOMES = {
    "jscd.arrays": "Bits Floats Llrs Picture Samples",
    "jscd.blocks.framer": "Frame",
    "jscd.blocks.pdu": "Meta",
    "jscd.blocks.segmenter": "Segment",
    "jscd.carriers.base": "Piece",
    "jscd.channels": "Channel Soft",
    "jscd.channels.models": "Channel",
    "jscd.errors": "InputError NoPictureError",
    "jscd.files": "PathLike",
    "jscd.imagefile": "SAMPLE load_picture save_picture",
    "jscd.io.files": "PathLike",
    "jscd.io.folders": "Paths",
    "jscd.io.picture_files": "SAMPLE load_picture save_picture",
    "jscd.link.assembler": "Assembler",
    "jscd.link.collector": "Collector log_error",
    "jscd.link.packer": "Packer pack",
    "jscd.link.receiver": "Receiver Reception decode",
    "jscd.link.sender": "Sender encode",
    "jscd.link.station": "Station receive",
    "jscd.link.transmitter": "Transmitter transmit",
    "jscd.link.unpacker": "Unpacker unpack",
    "jscd.modem.assembler": "Assembler",
    "jscd.modem.recordings": "Recording",
    "jscd.pictures": "Geometry psnr",
    "jscd.schemes.base": "Decoded Link Payload Scheme",
    "jscd.schemes.header": "Header",
    "jscd.schemes.link": "Receiver Reception Sender decode encode",
    "jscd.schemes.registry": "SCHEMES",
    "jscd.source.spiht": "Embedded",
}


def test_every_released_name_flag_parameter_and_port_is_still_there():
    now = set(run(sys.executable, FOLDER / "surface.py").stdout.splitlines())
    # An option that was needed may since have been given a default.
    now |= {re.sub("default .* needed False", "default None needed True", line) for line in now}
    for release in "1.0", "1.1":
        released = (FOLDER / f"surface-{release}.txt").read_text().splitlines()
        assert len(released) > 1000 and not [line for line in released if line not in now]


@pytest.mark.parametrize("home", HOMES)
def test_what_is_named_in_public_stays_importable_where_it_was(home):
    module = importlib.import_module(home)
    assert all(hasattr(module, name) for name in HOMES[home].split())
