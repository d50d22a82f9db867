import itertools
import os
import time

import pytest

import jscd
from jscd.io import playlist
from jscd.io.playlist import Playlist


@pytest.fixture(autouse=True)
def quick_watching(monkeypatch):
    monkeypatch.setattr(playlist, "_WATCH_SECONDS", 0.01)


@pytest.fixture
def camera(tmp_path, grey):
    (tmp_path / "camera").mkdir()
    for name in "ab":
        jscd.save_picture(tmp_path / f"camera/{name}.png", grey[:9, :9])
    return tmp_path / "camera"


def played(pictures, *events):
    """The names sent, and the errors. Each event comes after a quiet spell."""
    names, errors, waiting, quiet = "", [], list(events), 0

    def is_over():
        nonlocal quiet
        quiet += 1
        if quiet > 20 and waiting:
            quiet = 0
            waiting.pop(0)()
        return quiet > 20 or len(names) > 40

    turns = itertools.takewhile(lambda _: not is_over(), pictures.play(errors.append))
    for _, meta in filter(None, turns):
        names, quiet = names + os.path.basename(meta["name"])[0], 0
    return names, list(map(str, errors))


@pytest.mark.parametrize("watch", [False, True])
def test_repeats_hold_and_a_bad_file_is_reported_once(camera, watch):
    (camera / "ab.png").write_text("junk")
    names, errors = played(Playlist(camera, 3, None, watch))
    assert names == "ababab" and len(errors) == 1 and "ab.png" in errors[0]


def test_a_repeat_for_ever_ends_when_nothing_can_be_read(camera):
    for path in camera.iterdir():
        path.write_text("junk")
    assert not any(Playlist(camera, 0, None, False).play(lambda _: None))


def test_a_watched_folder_repeats_for_ever_and_a_new_picture_goes_first(camera, grey):
    pictures = filter(None, Playlist(camera, 0, None, True).play(pytest.fail))

    def take(count):
        return "".join(meta["name"][-5] for _, meta in itertools.islice(pictures, count))

    assert take(7) == "abababa"
    jscd.save_picture(camera / "c.png", grey)
    time.sleep(0.02)
    assert take(1) == "b"  # the new file has yet to be seen unchanged
    time.sleep(0.02)
    assert take(4) == "cabc"


@pytest.mark.parametrize("watch", [False, True])
def test_a_link_does_not_send_a_picture_twice(camera, watch):
    (camera / "0-latest.png").symlink_to("b.png")
    os.link(camera / "a.png", camera / "hard.png")
    assert played(
        Playlist(camera, 1, None, watch), lambda: os.link(camera / "a.png", camera / "1.png")
    ) == ("ab", [])


def test_a_watched_folder_may_be_away_and_nothing_is_sent_again(camera, tmp_path, grey):
    def come_back():
        jscd.save_picture(tmp_path / "away/c.png", grey)
        (tmp_path / "away").rename(camera)

    def overwrite():
        jscd.save_picture(camera / "a.png", grey)

    events = lambda: camera.rename(tmp_path / "away"), come_back, overwrite
    names, errors = played(Playlist(camera, 1, None, True), *events)
    assert names == "abca" and len(errors) == 1 and "waiting for the folder" in errors[0]


def test_falling_behind_a_camera_is_said_once_but_an_old_backlog_is_not(camera, grey, caplog):
    def shoot(*names):
        for name in names:
            jscd.save_picture(camera / f"{name}.png", grey[:9, :9])

    shoot(*"cdef")
    pictures = Playlist(camera, 1, None, True)
    assert played(pictures)[0] == "abcdef" and not caplog.messages
    assert played(Playlist(camera, 1, None, True), lambda: shoot(*"ghijk"))[0] == "abcdefghijk"
    (warning,) = caplog.messages
    assert "5 pictures wait" in warning and "--newest" in warning


def test_newest_repeats_only_until_a_later_picture_comes(camera, grey):
    os.utime(camera / "b.png", (1, 1))
    later = lambda: jscd.save_picture(camera / "c.png", grey[:9, :9])  # noqa: E731
    assert played(Playlist(camera, 2, None, True, newest=True), later)[0] == "aacc"
