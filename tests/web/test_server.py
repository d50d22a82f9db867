"""The station's requests, and each of its guards."""

import io
import json
import os
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image
from scipy.io import wavfile

import jscd
from helpers import JSCD, refused, run, start, wait_for
from jscd.web.server import MOST_PICTURE_BYTES, MOST_RECORDING_BYTES
from optional import needs

SHORT = "--seconds", 6, "--enhance", "off"


def png():
    return Path("sent.png").read_bytes()


def pictures(of):
    return of.get("gallery")["pictures"]


def test_another_site_can_neither_read_nor_send(station):
    ours = station()
    assert ours.ask("/")[0] == ours.ask("/", Host=f"localhost:{ours.host.split(':')[1]}")[0] == 200
    for path in "/", "/api/settings":
        for host in (
            "elsewhere.example",
            "127.0.0.1.elsewhere.example",
            socket.gethostname() + "x",
            "",
        ):
            assert ours.ask(path, Host=host)[0] == 421
    for headers in (
        {"Origin": "http://elsewhere.example"},
        {"Origin": "null"},
        {"Sec_Fetch_Site": "same-site"},
    ):
        assert ours.ask("/api/settings", **headers)[0] == 403
        assert ours.ask("/api/stop", b"", X_Token=ours.token, **headers)[0] == 403
    assert ours.ask("/api/stop", b"")[0] == ours.ask("/api/stop", b"", X_Token="é")[0] == 403
    headers = ours.ask("/nothing")[2]
    assert "frame-ancestors 'none'" in headers["Content-Security-Policy"]
    assert not any(name.startswith("Access-Control") for name in headers)


def test_with_listen_others_only_watch(station):
    shared = station("--listen", "127.0.0.1", "--rig", "127.0.0.1:1")
    for path in "/", "/api/state", "/api/gallery":
        status, content, _ = shared.ask(path)
        assert (
            status == 200 and shared.token.encode() not in content and b"127.0.0.1:1" not in content
        )
    assert shared.ask("/api/settings")[0] == 403
    for name in (
        "change",
        "outline",
        "arrival",
        "send",
        "practise",
        "record",
        "tune",
        "stop",
        "decode",
    ):
        assert shared.ask(f"/api/{name}", png())[0] == 403
    shared.post("change", {"callsign": "N0CALL"})


def test_uploads_are_bounded_and_no_request_chooses_a_path(station, tmp_path):
    ours = station()
    for name, most in ("send", MOST_PICTURE_BYTES), ("decode", MOST_RECORDING_BYTES):
        assert ours.ask(f"/api/{name}", b"", X_Token=ours.token, Content_Length=most + 1)[0] == 413
    ours.post("outline", iter([bytes(2**20)] * 32 + [b"x"]), 413)  # with no length given
    ours.post("change", {"callsign": "x" * 2**15}, 413)
    Image.new("1", (5000, 5000)).save(huge := io.BytesIO(), "PNG")
    for content in huge.getvalue(), b"%!PS-Adobe", b"", png()[:99]:
        ours.post("outline", content, 400)
    for name in f"{tmp_path}/escaped", "../../escaped", "..", "%00":
        assert b"/tmp" not in ours.post(f"decode?name={name}", b"junk", 400)
    os.symlink(tmp_path / "sent.png", "received/link.png")
    for path in (
        "pictures/..%2Fsent.png",
        "pictures/link.png",
        "../server.py",
        "%2e%2e/server.py",
        f"pictures/{tmp_path}/sent.png",
    ):
        assert ours.ask(f"/{path}")[0] == 404
    for changes in (
        {"output_card": "file:escaped,raw"},
        {"output": "escaped"},
        {"rig": "a b"},
        {"mode": ["ssb"]},
    ):
        ours.post("change", changes, 400)
    assert sorted(os.listdir()) == ["none.conf", "received", "sent.png"]


def test_settings_last_and_a_flag_overrides_them_for_one_run(station):
    first = station()
    first.post("change", {"callsign": "n0call", "mode": "fm", "rig": "localhost", "drive": 0.5})
    first.post("change", {"callsign": "not one", "mode": "ssb"}, 400)
    first.end()
    settings = station("--callsign", "N1CALL").get("settings")["settings"]
    assert {
        "callsign": "N1CALL",
        "mode": "fm",
        "rig": "localhost:4532",
        "drive": 0.5,
    }.items() <= settings.items()
    assert json.loads(Path("config/jscd/station.json").read_text())["callsign"] == "N0CALL"


def test_the_first_format_of_the_settings_opens_and_a_damaged_file_is_kept(station):
    os.makedirs("config/jscd")
    path = Path("config/jscd/station.json")
    path.write_bytes((Path(__file__).parents[1] / "golden/settings-1/station.json").read_bytes())
    assert station().get("settings")["settings"]["output_card"] == "USB Audio CODEC: - (hw:1,0)"
    path.write_text('{"callsign": ')
    assert "it is not JSON at line 1" in refused("station") and path.read_text() == '{"callsign": '


def test_a_port_that_is_taken_gets_one_line(station):
    assert "give another --port" in refused("station", "--port", station().host.split(":")[1])


@needs("linux")
def test_bare_it_opens_the_browser_and_needs_no_gnu_radio(monkeypatch):
    script = (
        "import sys, webbrowser; sys.modules['gnuradio'] = None\n"
        "from jscd.cli import main, station; object.__setattr__(station._PORT, 'default', 0)\n"
        "webbrowser.open = lambda link: print('open', link)\n"
        "exit(main())"
    )
    monkeypatch.setenv("DISPLAY", ":99")
    with start(sys.executable, "-c", script, "station") as process:
        link = process.stdout.readline().split()[-1]
        assert process.stdout.readline().split() == [b"open", link]
        process.terminate()
        assert process.wait() == 0


@pytest.mark.parametrize("mode", ["ssb", "speaker", "sdr", "gmsk", "lora", "tnc"])
def test_in_every_mode_it_previews_practises_and_decodes_what_it_saves(mode, station):
    seconds = {"sdr": 0.5, "gmsk": 3}.get(mode, 6)
    ours = station(
        "--mode",
        mode,
        "--callsign",
        "N0CALL",
        "--seconds",
        seconds,
        "--packets",
        12,
        "--enhance",
        "off",
    )
    outline = json.loads(ours.post("outline", png()))
    assert outline.get("packets") == 12 or seconds / 2 < outline["seconds"] <= seconds
    assert json.loads(ours.post("arrival?weak", png()))["picture"]
    ours.post("change", {"loss": 0, "snr": 9})
    ours.post("practise?caption=one", png())
    assert not ours.until_sent()["error"]
    ending = next(m["ending"] for m in ours.get("settings")["modes"] if m["name"] == mode)
    ours.post(f"decode?name=a{ending}", ours.post("record?caption=two", png()))
    got = [(p["number"], p["caption"], p["practice"], p["callsign"]) for p in pictures(ours)]
    assert got == [(2, "two", False, "N0CALL"), (1, "one", True, "N0CALL")]


def test_what_it_lacks_for_sending_is_named(station, rig):
    assert b"nowhere to send to" in station().post("send", png(), 400)
    ours = station("--send-to", "a.wav", "--rig", rig.address)
    assert b"your call sign" in ours.post("send", png(), 400)
    ours.post("change", {"callsign": "N0CALL"})
    rig.process.kill()
    rig.process.wait()
    ours.post("send", png())
    assert "cannot be reached" in ours.until_sent()["error"] and not Path("a.wav").exists()


def test_the_drive_scales_the_tone_and_the_picture(station):
    ours = station("--send-to", "a.wav", "--callsign", "N0CALL", *SHORT)
    ours.post("change", {"drive": 0.5})
    for name in "tune", "send":
        ours.post(name, png())
        ours.until_sent()
        assert abs(wavfile.read("a.wav")[1]).max() / 32767 == pytest.approx(0.45, abs=0.01)


def test_a_tnc_that_goes_away_is_shown_and_tried_again(station, colour):
    frames = list(jscd.pack(colour, mode="tnc", callsign="N1CALL", packets=16))
    with socket.socket() as server:
        server.bind(("127.0.0.1", 0))
        ours = station(f"tcp://127.0.0.1:{server.getsockname()[1]}", *SHORT)
        wait_for(lambda: "refused" in (ours.get("state")["trouble"] or ""))
        server.listen()
        with server.accept()[0] as line:
            line.sendall(b"".join(frames[:2]))
            wait_for(
                lambda: (
                    ours.get("state")["heard"].get("callsign") == "N1CALL"
                    and not ours.get("state")["trouble"]
                )
            )
        wait_for(lambda: "broke" in str(ours.get("state")["notices"]))
        with server.accept()[0] as line:
            line.sendall(b"".join(frames[2:]))
            wait_for(lambda: pictures(ours))


def test_one_radio_sends_and_then_listens_again(station, loopback):
    # Unpaced, the signal may be over before its figures are first shown.
    radio = "--device driver=loopback,paced=yes --freq 434M --rate 250k"
    ours = station(*radio.split(), "--callsign", "N0CALL", "--seconds", 3)
    ours.post("send", png())
    assert not ours.until_sent()["error"] and loopback.stat().st_size
    wait_for(lambda: ours.get("state")["heard"].get("snr"))
    assert ours.get("state")["waterfall"]["span"] == [-125000, 125000] and not pictures(ours)


@needs("linux")
def test_a_browser_that_never_reads_holds_up_nothing(station):
    run(JSCD, "tx", "sent.png", "--mode", "ssb", "--seconds", 6, "-o", "a.wav")
    os.mkfifo("in.wav")
    ours = station("in.wav", *SHORT)
    with socket.create_connection(ours.host.split(":")) as stuck:
        stuck.sendall(f"GET /style.css HTTP/1.1\r\nHost: {ours.host}\r\n\r\n".encode() * 1500)
        Path("in.wav").write_bytes(Path("a.wav").read_bytes())
        wait_for(lambda: pictures(ours))


@needs("pulseaudio")
def test_a_picture_crosses_between_two_stations_over_pulseaudio(station, tmp_path, monkeypatch):
    server = f"unix:{tmp_path}/socket"
    for name in "HOME", "XDG_RUNTIME_DIR":
        monkeypatch.setenv(name, str(tmp_path))
    cards = (f'pcm.{name} {{ type pulse; server "{server}" }}' for name in ("default", "air"))
    Path("none.conf").write_text("\n".join([*cards, "pcm.absent { type hw; card 99 }"]))
    command = [
        "pulseaudio",
        "-n",
        "--exit-idle-time=-1",
        "--use-pid-file=no",
        "-L",
        "module-null-sink rate=48000 norewinds=1",
    ]
    command += ["-L", f"module-native-protocol-unix auth-anonymous=1 socket={tmp_path}/socket"]
    pulse = subprocess.Popen(command, stderr=subprocess.DEVNULL)
    try:
        wait_for(Path("socket").exists)
        near, far = (
            station("--sound-card", "air", "--callsign", c, "-o", c, *SHORT)
            for c in ("N0CALL", "N1CALL")
        )
        assert "air" in portaudio_names() and near.get("settings")["cards"]["output_card"]
        wait_for(lambda: all(each.get("state")["waterfall"]["next"] > 5 for each in (near, far)))
        near.post("send?caption=across", png())
        wait_for(lambda: near.get("state")["heard"].get("snr") and pictures(far))
        assert not near.until_sent()["error"]
        assert pictures(far)[0]["caption"] == "across" and not pictures(near)
        pulse.kill()
        wait_for(lambda: "the sound card air" in (far.get("state")["trouble"] or ""))
        pulse.wait()
        pulse, row = (
            subprocess.Popen(command, stderr=subprocess.DEVNULL),
            far.get("state")["waterfall"]["next"],
        )
        wait_for(
            lambda: (
                far.get("state")["waterfall"]["next"] > row + 5 and not far.get("state")["trouble"]
            )
        )
    finally:
        pulse.kill()
        pulse.wait()


def portaudio_names():
    return run(
        sys.executable, "-c", "from jscd.io.portaudio import names; print(*names(True))"
    ).stdout.split()
