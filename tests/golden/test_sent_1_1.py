"""What release 1.1 wrote for format-1/sent.png. Its settings must send the same in every release.

sent-1.1.npz holds each file's length and an even choice of its values. Never remake it.
"""

from pathlib import Path

import numpy as np
import pytest

from jscd.cli import main

FOLDER = Path(__file__).parent
COMMANDS = [
    "encode -o a.f32 --coder 2 --callsign N0CALL",
    "encode -o a.f32 --scheme hybrid",
    "encode -o a.f32 --scheme hybrid --seconds 0.2 --floor-snr 2 --modulation 16qam",
    "encode -o a.f32 --modulation auto --design-snr 12",
    "encode -o a.f32 --modulation 256qam --design-snr 22 --design-channel rayleigh",
    "tx -o a.cf32",
    "tx -o a.cf32 --scheme spiht --modulation qpsk --rate 100k --symbol-rate 9600 --ppm 20",
    "tx -o a.cf32 --scheme hybrid --seconds 1 --sps 2 --repeat 2",
    "tx -o a.cf32 --modulation 64qam --design-snr 16 --callsign K1A --morse 10",
    "tx -o a.mono32f --audio --rate 8k",
    "tx -o a.mono32f --audio --seconds 6 --floor-snr -4 --lead-in 1 --callsign K1A --morse 1",
    "tx -o a.mono32f --audio --scheme layered --symbols 9000 --design-snr 9 --rate 11025",
    "tx -o a.bin --framed",
    "tx -o a.bin --framed --scheme vq --rcpc-rate 8/16 --seconds 9 --symbol-rate 9600",
    "pack -o a.pkt",
    "pack -o a.pkt --packets 300 --packet-bytes 40 --loss 0.4 --callsign K1A --kiss --coder 1",
]


def written_by(command):
    """The length and some 2,000 values of a file of floats, and all of a file of bytes."""
    verb, *options = command.split()
    assert main([verb, str(FOLDER / "format-1/sent.png"), *options]) == 0
    if "32" not in options[1]:
        return np.fromfile(options[1], np.uint8)
    values = np.fromfile(options[1], "<f4")
    return np.append(np.float32(values.size), values[:: values.size // 2000 | 1])


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_writes_what_it_did(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with np.load(FOLDER / "sent-1.1.npz") as released:
        np.testing.assert_allclose(written_by(command), released[command], rtol=0, atol=1e-3)
