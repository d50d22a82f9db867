import sys

import numpy as np
import pytest
from benchmarks.air import Air

import jscd
from helpers import SCHEMES_OF_BITS, run
from jscd.carriers.single.carrier import SingleCarrier

NO_GNU_RADIO = "import sys; sys.modules['gnuradio'] = None\n"


@pytest.mark.parametrize("scheme", SCHEMES_OF_BITS)
@pytest.mark.parametrize(("modulation", "sps"), [("bpsk", 2), ("qpsk", 5.3)])
def test_a_picture_goes_to_baseband_and_back(scheme, modulation, sps, colour):
    picture, settings = colour[:60, :70], {"modulation": modulation, "sps": sps}
    (received,) = jscd.receive(jscd.transmit(picture, scheme, **settings), sps=sps)
    stream = jscd.Transmitter(scheme, **settings).encode(picture)
    assert np.array_equal(received.picture, jscd.decode(30 * stream).picture)


def test_neither_the_api_nor_tx_and_rx_on_files_need_gnu_radio(picture_file, tmp_path):
    script = """
import jscd, numpy
from jscd.cli import main
main(["tx", "sent.png", "-o", "a.cf32", "--repeat", "2"])
main(["rx", "a.cf32", "-o", "out"])
samples = jscd.transmit(jscd.load_picture("sent.png"), repeat=2)
assert (samples == numpy.fromfile("a.cf32", "<c8")).all()
jscd.save_picture("api.png", jscd.receive(samples)[0].picture)
"""
    run(sys.executable, "-c", NO_GNU_RADIO + script, cwd=tmp_path)
    assert next(tmp_path.glob("out/*.png")).read_bytes() == (tmp_path / "api.png").read_bytes()


def test_a_station_adds_up_recordings_of_different_rates(grey):
    station = jscd.Station(updates=1)
    first = station.feed(Air(-2, offset=0)(jscd.transmit(grey), 1)) + station.finish()
    station.tune(sps=8)
    second = (
        station.feed(np.repeat(Air(-2, offset=0)(jscd.transmit(grey), 2), 2)) + station.finish()
    )
    assert [reception.status["final"] for reception in first + second] == [False, True]


@pytest.mark.parametrize("share", [0.45, 1])
def test_idle_gives_the_whole_frames_and_loses_nothing_of_the_next(share, grey):
    samples, listener = Air(3, lead=50)(jscd.transmit(grey)), SingleCarrier().listener()
    cut = int(share * samples.size)
    early = listener.feed(samples[:cut]) + listener.idle() + listener.idle()
    late = listener.feed(samples[cut:]) + listener.finish()
    assert len(early) == (1 if share < 1 else 4)
    assert sum(piece.soft.size for piece in early + late) == early[0].total
    assert all(np.count_nonzero(piece.soft.evidence) == piece.soft.size for piece in early + late)


@pytest.mark.parametrize("modulation", ["bpsk", "qpsk"])
def test_the_precision_is_that_of_the_noise(modulation, rng):
    carrier = SingleCarrier(modulation=modulation)
    sent = np.sign(rng.normal(size=50000)).astype(np.float32)
    listener = carrier.listener()
    pieces = listener.feed(Air(6)(np.concatenate(list(carrier.send(sent))))) + listener.finish()
    evidence, precision = np.hstack([[p.soft.evidence, p.soft.precision] for p in pieces])
    assert np.mean((evidence / (2 * precision) - sent) ** 2 * precision) == pytest.approx(1, 0.05)
    assert precision.mean() == pytest.approx(10**0.6 * (2 if modulation == "bpsk" else 1), 0.1)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: jscd.receive(np.zeros(9)), "complex samples"),
        (lambda: jscd.Station(sps=1), "sps"),
        (lambda: jscd.Station(baud=1), "baud is not an option"),
        (lambda: jscd.Transmitter(carrier="smoke"), "carrier must be"),
    ],
)
def test_bad_arguments_are_named(call, cause):
    with pytest.raises(jscd.InputError, match=cause):
        call()
