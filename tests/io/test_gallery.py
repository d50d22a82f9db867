import itertools
import json
import re

import numpy as np
import pytest

import jscd
from jscd import load_picture, save_picture
from jscd.io.gallery import Gallery
from jscd.schemes.registry import SCHEMES


def test_a_gallery_keeps_the_best_of_each_picture_and_other_peoples_files(tmp_path, grey):
    save_picture(tmp_path / "00000007.png", grey[:2, :2])
    first, other = {"identity": 7, "stream": 1}, {"identity": 7, "stream": 2, "progress": 1}
    saved = [Gallery(tmp_path).save(grey // n, first | {"progress": 1 / n})[0] for n in (4, 2, 3)]
    assert {path.name for path in saved} == {"00000007-2.png"}
    assert Gallery(tmp_path).save(grey, other)[0].name == "00000007-3.png"
    assert np.array_equal(load_picture(saved[0]), grey // 2)
    assert load_picture(tmp_path / "00000007.png").shape == (2, 2)


@pytest.mark.parametrize("scheme", ["spiht", "scalar", "vq"])
def test_no_file_ever_gets_worse_whichever_decoder_comes_next(scheme, tmp_path, grey):
    sent = grey[:96, :96]
    symbols = jscd.encode(sent, scheme, **({"protection": "paper"} if scheme == "spiht" else {}))
    receptions = [
        jscd.decode(jscd.Channel(snr=snr)(symbols), decoder, index_threshold=threshold)
        for snr in (-0.5, 0.5)
        for decoder in SCHEMES[scheme].decoders
        for threshold in (60, 1)
    ]
    best, gallery = {}, Gallery(tmp_path)
    for reception in itertools.chain(receptions, reversed(receptions)):
        path, _ = gallery.save(reception.picture, reception.status)
        before, best[path] = best.get(path, 0), jscd.psnr(sent, load_picture(path))
        assert best[path] >= before
    assert max(best.values()) == max(jscd.psnr(sent, r.picture) for r in receptions)
    assert scheme != "spiht" or len(best) == 1


def test_a_sure_picture_replaces_one_in_doubt_and_not_the_other_way(tmp_path, grey):
    for picture, doubtful in (grey // 2, 1), (grey, 0), (grey // 3, 1):
        path, _ = Gallery(tmp_path).save(
            picture, {"identity": 7, "progress": 1, "packets_doubtful": doubtful}
        )
    assert np.array_equal(load_picture(path), grey)


def test_another_reception_of_an_estimated_picture_must_be_clearly_better(tmp_path, grey):
    def is_saved(progress):
        status = {"identity": 7, "progress": progress, "bit_error_rate": 0.1}
        return Gallery(tmp_path).save(grey, status)[1]

    assert list(map(is_saved, [0.8, 0.82, 0.7, 0.9])) == [True, False, False, True]


@pytest.mark.parametrize("text", ["../../up", "/etc/x", "..", "a\\b\0", "." * 300])
def test_no_text_in_a_status_leads_out_of_the_folder(text, tmp_path, grey):
    status = {"identity": 1, "time": text, "callsign": text, "caption": text, "number": text}
    path, _ = Gallery(tmp_path / "in", "dated").save(grey[:9, :9], status)
    assert path.parent == tmp_path / "in" and re.fullmatch(r"[-\w][-\w.]*\.png", path.name)


def test_a_better_version_keeps_the_time_of_the_first(tmp_path, grey):
    for progress, time in (0.2, "2026-01-01T00:00:00.000Z"), (0.9, "2026-02-02T00:00:00.000Z"):
        path, _ = Gallery(tmp_path).save(grey, {"identity": 1, "progress": progress, "time": time})
    note = json.loads(path.with_suffix(".json").read_text())
    assert note["progress"] == 0.9 and note["time"].startswith("2026-01")


def test_the_same_picture_with_another_label_is_kept_too(tmp_path, grey):
    gallery, status = Gallery(tmp_path), {"identity": 1, "stream": 2, "progress": 1}
    labels = {}, {"number": 1}, {"number": 1, "caption": "a"}, {"callsign": "N0CALL"}, {"number": 1}
    assert [gallery.save(grey, status | label)[1] for label in labels] == [True] * 4 + [False]
