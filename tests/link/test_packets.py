"""Pictures in packets."""

import logging
import sys
import tracemalloc
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

import jscd
from helpers import run, same
from jscd.carriers.packets.packet import Series
from jscd.carriers.packets.tnc import as_kiss
from jscd.link import unpacker
from optional import needs


@pytest.fixture(scope="module")
def packets(colour):
    return list(jscd.pack(colour, packets=40, packet_bytes=200, callsign="n0call-11"))


def shuffled(items, rng):
    return [items[n] for n in rng.permutation(len(items))]


def test_any_k_give_one_picture_and_more_never_a_worse_one(packets, colour, rng):
    assert {len(packet) for packet in packets} == {200} and not jscd.unpack(packets[:11])
    qualities = []
    for count in range(12, 41):
        received = [jscd.unpack(shuffled(packets, rng)[:count])[0] for _ in range(3)]
        assert same([r.picture for r in received]) and received[0].status["final"] == (count >= 32)
        qualities.append(jscd.psnr(colour, received[0].picture))
    assert qualities == sorted(qualities) and len(set(qualities)) > 6


def test_it_says_what_it_has_and_what_the_next_step_needs(packets, colour):
    station, wanted = jscd.Unpacker(), 12
    for count, packet in enumerate(packets[:32], 1):
        receptions = station.feed(packet) + station.feed(packet)
        assert len(receptions) == (count == wanted)
        status = receptions[0].status if receptions else station.waiting()[0]
        assert (status["packets_heard"], status["callsign"]) == (count, "N0CALL-11")
        wanted = status["packets_wanted"]
    assert not wanted and not station.waiting() and not station.feed(b"".join(packets))
    assert status["identity"] == jscd.pictures.identity(colour)


@given(
    st.integers(32, 2079),
    st.integers(1, 700),
    st.sampled_from(["", "AB1", "N0CALL/AM", "PA3/N0CALL-1"]),
)
def test_any_size_and_count_arrive_or_are_refused(grey, size, count, callsign):
    count = min(count, 40_000 // size)
    try:
        sent = list(jscd.pack(grey[:99], packets=count, packet_bytes=size, callsign=callsign))
    except jscd.InputError as error:
        assert "raise --packets" in str(error) and size * count < 1000
        return
    (first,) = jscd.unpack(sent[-max(3 * count // 10, 1) :], enhance="off")
    (whole,) = jscd.unpack(sent[-max(8 * count // 10, 1) :])
    assert len(b"".join(sent)) == size * count and first.picture.shape == (99, 256)
    assert whole.status["final"] and whole.status.get("callsign", "") == callsign


def test_tens_of_thousands_of_packets(colour, rng):
    sent = list(jscd.pack(jscd.load_picture(jscd.SAMPLE), packets=30_000, packet_bytes=32))
    (received,) = jscd.unpack(shuffled(sent, rng)[:24_000])
    assert (
        received.status["final"]
        and jscd.psnr(jscd.load_picture(jscd.SAMPLE), received.picture) > 45
    )


@pytest.mark.parametrize("wrap", [bytes, as_kiss])
def test_junk_spoilt_packets_and_other_senders_do_no_harm(wrap, packets, colour, rng):
    others = [
        list(jscd.pack(colour, packets=40, packet_bytes=200, callsign="OTHER1")),
        list(jscd.pack(colour[::-1], packets=40, packet_bytes=200, callsign="n0call-11")),
        list(jscd.pack(colour, packets=40, packet_bytes=200, callsign="n0call-11", loss=0.3)),
    ]
    spoilt = [packet[:99] + b"x" + packet[100:] for packet in packets[32:]] + [packets[39][:150]]
    heard = shuffled(packets[:32] + spoilt + [packet for each in others for packet in each], rng)
    content = b"".join(b"\xa7" + rng.bytes(rng.integers(30)) + wrap(packet) for packet in heard)
    station = jscd.Unpacker(enhance="off")
    receptions = [
        r for at in range(0, len(content), 77) for r in station.feed(content[at : at + 77])
    ]
    finals = [r.picture.tobytes() for r in receptions if r.status["final"]]
    assert sorted(finals) == sorted(
        jscd.unpack(each, enhance="off")[0].picture.tobytes() for each in [packets, *others]
    )


def test_a_restarted_sender_goes_on_with_the_same_packets(packets, colour):
    assert list(jscd.pack(colour, packets=40, packet_bytes=200, callsign="N0CALL-11")) == packets


def test_memory_is_bounded_whatever_arrives(monkeypatch, rng, caplog):
    monkeypatch.setattr(unpacker, "MOST_HELD", 2**20)
    caplog.set_level(logging.ERROR)
    station = jscd.Unpacker()
    station.feed(Series("", 0, 99, 2, 1).packet(0, b""))
    tracemalloc.start()
    for number in range(3000):
        series = Series("", number // 2, 2000, 2, 1 if number % 100 == 0 else 60000)
        assert not station.feed(series.packet(int(rng.integers(8000)), rng.bytes(1980)))
    assert tracemalloc.get_traced_memory()[1] < 30e6
    tracemalloc.stop()


def test_a_later_format_and_a_picture_too_large_are_named(packets, caplog):
    body = bytes([packets[0][0], packets[0][1] | 0xC0]) + packets[0][2:-4]
    assert not jscd.unpack(
        [body + zlib.crc32(body).to_bytes(4, "big")] * 2 + packets, max_pixels=99
    )
    assert ["newer" in caplog.messages[0], "--max-pixels" in caplog.messages[1]] == [True, True]


@pytest.mark.parametrize(
    "callsign", ["A", "../x", "N0 CALL", "N0CALL\n", "=1+1", "X" * 13, "ÄB1CD"]
)
def test_a_bad_call_sign_is_refused(callsign):
    for sender in jscd.Packer, jscd.Sender:
        with pytest.raises(jscd.InputError, match="a callsign is"):
            sender(callsign=callsign)


@pytest.mark.parametrize("scheme", ["layered", "hybrid", "spiht", "vq"])
@pytest.mark.parametrize("callsign", ["K1A", "PA3/N0CALL-1"])
def test_a_call_sign_travels_in_a_stream_within_its_budget(scheme, callsign, grey):
    budget = 40_000 if scheme == "vq" else 9000
    symbols = jscd.encode(grey, scheme, symbols=budget, callsign=callsign)
    status = jscd.decode(symbols).status
    assert symbols.size <= budget and (status["callsign"], status["scheme"]) == (callsign, scheme)


@needs("linux")
def test_a_sender_needs_only_numpy_and_pillow(picture_file):
    script = """
import resource, sys
for name in "gnuradio", "pmt", "matplotlib", "pywt", "tqdm", "scipy", "PyQt5":
    sys.modules[name] = None
import jscd, numpy
from jscd.cli import main
jscd.save_picture("big.png", numpy.tile(jscd.load_picture("sent.png"), (4, 4, 1))[:480, :640])
assert not main(["pack", "big.png", "-o", "a.pkt"])
assert not main(["tx", "sent.png", "--framed", "-o", "a"])
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""
    printed = run(sys.executable, "-c", script, cwd=picture_file.parent).stdout
    assert "64 packets of 255 bytes" in printed and int(printed.split()[-1]) < 150_000
