import re
import sys

import numpy as np
from PIL import Image

import jscd
from helpers import JSCD, run
from jscd.experiments.packet_errors import Bench
from jscd.experiments.train_codebook import train_codebook
from jscd.experiments.trials import channel_for
from jscd.fec import rcpc
from jscd.recovery.packets import Ladder
from jscd.recovery.scalar import DECODERS
from jscd.schemes.spiht_plan import loss_chances
from jscd.source import vq
from optional import needs


def test_reproduce_finds_pictures_by_name_and_says_which_are_missing(tmp_path, colour):
    jscd.save_picture(tmp_path / "Lenna512.BMP", colour[:128, :128])
    partial = run(JSCD, "reproduce", "--images", ".", "--trials", 2, cwd=tmp_path).stdout
    assert "Missing goldhill, boat" in partial and "Zhang" not in partial
    (row,) = (line for line in partial.splitlines() if line.startswith("| Measured"))
    psnr = dict(zip(DECODERS, map(float, re.findall(r"([\d.]+) ±", row)), strict=True))
    sent = np.asarray(Image.fromarray(colour[:128, :128]).convert("L"))
    draws = [channel_for(sent, "bsc", 0.01, 0, n)(jscd.encode(sent, "scalar")) for n in range(2)]
    for name, printed in psnr.items():
        again = np.mean([jscd.psnr(sent, jscd.decode(llrs, name).picture) for llrs in draws])
        assert abs(printed - again) < 0.006
    assert psnr["none"] < psnr["mohr"] < psnr["mmse"]
    jscd.save_picture(tmp_path / "goldhill.tif", colour[128:, :128])
    jscd.save_picture(tmp_path / "boat.png", colour[128:, 128:])
    run(JSCD, "reproduce", "--images", ".", "--trials", 2, cwd=tmp_path)
    tables = (tmp_path / "reproduction/tables.md").read_text()
    assert tables.count("###") == 7 and "Missing" not in tables and "nan" not in tables
    assert len(list(tmp_path.glob("reproduction/*.png"))) == 4


def test_lbg_sorts_its_codewords_and_ends_at_their_centroids(grey):
    book = train_codebook([grey], augment=False)
    assert (np.diff(book.codewords.mean(axis=1)) >= 0).all()
    blocks, indices = vq.to_blocks(grey).reshape(-1, 16), book.encode(grey).ravel()
    distances = ((blocks[:, None] * 1.0 - book.codewords) ** 2).sum(axis=2)
    assert (distances[np.arange(len(blocks)), indices] == distances.min(axis=1)).all()
    assert (
        np.median(
            [
                np.abs(blocks[indices == i].mean(axis=0) - book.codewords[i]).max()
                for i in set(indices)
            ]
        )
        <= 0.5
    )


def test_the_shipped_error_table_still_describes_the_decoder(grey):
    point = Bench([grey], Ladder()).measure("awgn", 14, -1.8, 3000, 20)
    predicted = loss_chances("awgn", -1.8, 416)[rcpc.RATES.index(14)]
    assert predicted / 3 < point.lost / point.packets < 3 * predicted


@needs("gnuradio")
def test_the_demo_shows_hybrid_sharpening_and_the_papers_decoders(tmp_path):
    printed = run(sys.executable, "-m", "jscd.experiments.demo", tmp_path / "demo.png").stdout
    qualities = [
        float(line.partition("PSNR ")[2].split()[0]) for line in printed.splitlines()[3:-1]
    ]
    assert len(qualities) == 8 and all(np.diff(qualities)[[0, 1, 2, 4, 6]] > 1)
    assert jscd.load_picture(tmp_path / "demo.png").shape[1] > 3 * 512
