import dataclasses
import sys
from pathlib import Path

import numpy as np
import pytest

import jscd
from helpers import Keeper, connect, run, run_graph
from jscd.carriers.registry import CARRIERS
from jscd.cli import main
from jscd.options import number
from jscd.schemes import registry
from optional import needs


@pytest.fixture(autouse=True)
def in_scratch_registries(tmp_path, monkeypatch, picture_file):
    monkeypatch.chdir(tmp_path)
    yield
    CARRIERS.pop("mine", None)


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("single", {}),
        ("single", {"modulation": "qpsk", "scheme": "vq"}),
        ("single", {"scheme": "hybrid"}),
        ("single", {"modulation": "16qam", "design_snr": 9}),
        ("sync", {}),
        ("voice", {"seconds": 6, "rate": 8000}),
    ],
)
def test_a_carrier_under_another_name_does_all_that_its_class_does(name, settings, grey):
    jscd.register(type("Mine", (jscd.carrier(name),), {"NAME": "mine"}))
    ours, theirs = (jscd.transmit(grey[:99], carrier=each, **settings) for each in (name, "mine"))
    (received,) = jscd.receive(theirs, carrier="mine", rate=settings.get("rate"))
    assert np.array_equal(ours, theirs) and jscd.psnr(grey[:99], received.picture) > 24


def test_a_carriers_own_option_becomes_a_flag_with_its_warning(caplog, capsys):
    @jscd.register
    class Quiet(jscd.carrier("single")):
        NAME = "mine"
        OPTIONS = (*jscd.carrier("single").OPTIONS, number("volume", (0, 1), 1, "V", "how loud"))

        def send(self, stream, gap=0):
            return (self.options["volume"] * part for part in super().send(stream, gap))

    assert main(["tx", "sent.png", "-o", "a.cf32", "--volume", "0.5"]) == 0
    assert "--volume has no effect on layered or the single carrier" in caplog.text
    assert main(["tx", "sent.png", "-o", "b.cf32", "--volume", "0.5", "--carrier", "mine"]) == 0
    assert np.array_equal(np.fromfile("a.cf32", "c8") / 2, np.fromfile("b.cf32", "c8"))
    assert main(["rx", "b.cf32", "-o", "out", "--carrier", "mine"]) == 0
    assert len(caplog.records) == 1 and "201x150, layered" in capsys.readouterr().out


@needs("gnuradio")
def test_a_registered_carrier_runs_in_the_blocks(picture_file):
    mine = jscd.register(type("Mine", (jscd.carrier("single"),), {"NAME": "mine"}))
    modem = (
        type("MyBlock", (block,), {"CARRIER": mine})()
        for block in (jscd.complex_modulator, jscd.demodulator)
    )
    sending, keeper = (
        (jscd.image_source(picture_file), jscd.complex_transmitter(modulator="mine")),
        Keeper(),
    )
    run_graph(connect(*sending, *modem, jscd.image_receiver(), keeper))
    assert jscd.psnr(jscd.load_picture(picture_file), keeper.pictures[-1]) > 35


def test_a_registered_scheme_goes_on_the_air_and_into_a_sweep():
    Path("mine.py").write_text("""
import dataclasses, jscd, jscd.cli
from jscd.schemes.registry import SCHEMES
def decode(header, soft, decoder, **options):
    return SCHEMES["vq"].decode(header, soft, "none", **options)
own = {"name": "mine", "number": 7, "decoders": ("own",), "decode": decode}
jscd.register(dataclasses.replace(SCHEMES["vq"], **own))
if __name__ == "__main__":
    exit(jscd.cli.main())
""")
    command = sys.executable, "mine.py"
    run(*command, "tx", "sent.png", "-o", "a.cf32", "--scheme", "mine")
    assert "mine/own" in run(*command, "rx", "a.cf32", "-o", "out", "--decoder", "own").stdout
    run(*command, "sweep", "sent.png", "--scheme", "mine", "--snr", 9, "--trials", 1)
    assert "sent,mine,own" in Path("sweep.csv").read_text()


@pytest.mark.parametrize(
    ("thing", "cause"),
    [
        (type("Nameless", (jscd.carrier("voice"),), {}), "a NAME of its own"),
        (dataclasses.replace(registry.SCHEMES["vq"], name="mine"), "vq, of number 3, exists"),
        (dataclasses.replace(registry.SCHEMES["vq"], name="mine", number=8), "from 0 to 7"),
        ("single", "only a carrier's class, a Scheme or a Mode"),
    ],
)
def test_what_cannot_be_registered_is_named(thing, cause):
    with pytest.raises(jscd.InputError, match=cause):
        jscd.register(thing)
