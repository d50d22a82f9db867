"""A picture between this system and another, both ways: FOLDER [--only-sends] ITS_COMMAND..."""

import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np

import jscd
from jscd.carriers.gmsk import tones

OURS = [str(Path(sys.executable).with_name("jscd"))]
# What sends, the file's ending, and what receives.
WAYS = [
    *(
        (f"tx --mode {mode} --rate 8k --seconds 9", "wav", "rx")
        for mode in ("ssb", "fm", "speaker")
    ),
    ("tx --mode sdr --seconds 1", "cf32", "rx"),
    ("tx --mode gmsk --seconds 5", "bin", "rx --mode gmsk"),
    ("tx --framed --symbols 30000", "bin", "rx --mode fsk --rate 48k"),
    ("pack --mode lora", "pkt", "unpack"),
    ("pack --mode tnc --callsign N0CALL", "pkt", "unpack"),
    *(
        (f"encode --scheme {name}", "f32", "decode")
        for name in ("layered", "spiht", "scalar", "vq")
    ),
    ("encode --scheme hybrid", "cf32", "decode"),
    ("encode --modulation shaped --design-snr 10", "cf32", "decode"),
]


def run(command, words, folder):
    # Through pipes, since Python under Wine cannot take over every kind of file.
    done = subprocess.run([*command, *words.split()], cwd=folder, input=b"", capture_output=True)
    assert not done.returncode, (words, done.stderr)


def values_in(path):
    kinds = {".wav": ("<i2", 2**-15), ".f32": ("<f4", 1), ".cf32": ("<f4", 1)}
    kind, unit = kinds.get(path.suffix, ("u1", 1))
    return np.fromfile(path, kind) * float(unit)


def received(command, words, sent):
    if "fsk" in words:
        samples = tones.Modulator(5).feed(2.0 * np.unpackbits(np.fromfile(sent, np.uint8)) - 1)
        samples.tofile(sent := sent.with_suffix(".cf32"))
    (folder := sent.with_suffix("")).mkdir()
    run(command, f"{words} ../{sent.name} -o {'a.png' if words == 'decode' else '.'}", folder)
    (picture,) = folder.glob("*.png")
    return jscd.load_picture(picture)


def main(folder, *theirs):
    only_sends = theirs[0] == "--only-sends"
    theirs, folder = theirs[only_sends:], Path(folder)
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    jscd.save_picture(folder / "a.png", picture := jscd.load_picture(jscd.SAMPLE)[:192, 100:350])
    for number, (sending, ending, receiving) in enumerate(WAYS):
        ours, other = (folder / f"{who}{number}.{ending}" for who in ("ours", "theirs"))
        run(OURS, f"{sending} a.png -o {ours.name}", folder)
        run(theirs, f"{sending} a.png -o {other.name}", folder)
        apart = np.abs(values_in(ours) - values_in(other)).max()
        heard = [received(OURS, receiving, other)]
        heard += [] if only_sends else [received(theirs, receiving, ours)]
        qualities = [jscd.psnr(picture, each) for each in heard]
        told = " and ".join(f"{quality:.2f}" for quality in qualities)
        print(f"{sending}: the values are within {apart:.0e}, and give {told} dB", flush=True)
        assert apart < 1e-3 and min(qualities) > 25 and np.ptp(qualities) < 0.01


if __name__ == "__main__":
    main(*sys.argv[1:])
