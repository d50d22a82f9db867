"""GRC's fields and the blocks' arguments agree with the options that the parts declare."""

import ast
import inspect

import pytest
import yaml

import jscd
from helpers import ROOT
from jscd.channels import models
from jscd.io import gallery, playlist
from jscd.io.radios import radio
from jscd.link import packer, receiver, sender, unpacker
from jscd.modes import MODE, MODES
from jscd.schemes.registry import RECEIVER_OPTIONS, SENDER_OPTIONS

SENDING = [*sender.OPTIONS, *SENDER_OPTIONS]
RECEIVING = [receiver.DECODER, receiver.MAX_PIXELS, *RECEIVER_OPTIONS]
OPTIONS_OF = {
    "image_source": playlist.OPTIONS,
    "packet_encoder": packer.USAGE.options,
    "packet_decoder": unpacker.USAGE.options,
    "image_sink": [gallery.NAMES],
    **dict.fromkeys(["mode_transmitter", "mode_receiver"], (MODE, *SENDING)),
    "radio_sink": radio.USAGE.options,
    **dict.fromkeys(["channel_model", "complex_channel"], (models.SNR, models.BER, models.SEED)),
    **dict.fromkeys(
        ["modulator", "complex_modulator", "demodulator"], jscd.carrier("single").OPTIONS
    ),
    **dict.fromkeys(["voice_modulator", "voice_demodulator"], jscd.carrier("voice").OPTIONS),
    **dict.fromkeys(["image_transmitter", "complex_transmitter"], SENDING),
    **{f"{name}_encoder": SENDING for name in ("layered", "hybrid", "scalar", "vq")},
    **dict.fromkeys(["image_receiver", "complex_receiver", "vq_recovery"], RECEIVING),
    **{
        f"{name}_decoder": RECEIVING for name in ("layered", "hybrid", "apri_sova", "apri_sova_bit")
    },
}
# These choose what the block is, so each block has a default of its own.
OWN_DEFAULTS = {"scheme", "modulation", "decoder", "mode"}


def plain(text):
    """GRC gives a default as Python, or as a bare word. Two words stand for no choice."""
    try:
        return ast.literal_eval(text)
    except (ValueError, SyntaxError):
        return None if text in ("best", "none") else text


def agrees(option, value):
    """A field cannot be left out, so 0 or nothing stands for that."""
    if option.name in OWN_DEFAULTS or option.default is None:
        return not value or option.parse(value) is not None
    return (not value and option.name in ("max_pixels", "symbol_rate")) or option.of(
        {option.name: value}
    ) == option.of({})


@pytest.mark.parametrize("name", OPTIONS_OF)
def test_a_blocks_defaults_and_menus_are_its_options(name):
    options = {option.name: option for option in OPTIONS_OF[name]}
    fields = yaml.safe_load((ROOT / f"grc/jscd_{name}.block.yml").read_text())["parameters"]
    shared = [field for field in fields if field["id"] in options]
    assert shared
    for field in shared:
        option = options[field["id"]]
        assert agrees(option, plain(field.get("default", ""))), field["id"]
        if option.choices and "options" in field:
            menu = set(map(plain, field["options"])) - {None, "", "framed"}
            assert menu <= set(option.choices)
    for argument in inspect.signature(getattr(jscd, name)).parameters.values():
        if argument.name in options and argument.default is not argument.empty:
            assert agrees(options[argument.name], argument.default), argument.name


@pytest.mark.parametrize(
    ("names", "options"),
    [
        (("image_transmitter", "complex_transmitter"), SENDING),
        (("image_receiver",), RECEIVING),
        (("packet_encoder",), packer.USAGE.options),
        (("packet_decoder",), set(unpacker.USAGE.options) - {MODE}),
        (("image_source",), playlist.OPTIONS),
        (("radio_sink",), radio.USAGE.options),
    ],
)
def test_every_option_has_a_field(names, options):
    blocks = (yaml.safe_load((ROOT / f"grc/jscd_{n}.block.yml").read_text()) for n in names)
    fields = {field["id"] for block in blocks for field in block["parameters"]}
    assert not {option.name for option in options} - fields


@pytest.mark.parametrize("name", ["mode_transmitter", "mode_receiver", "packet_encoder"])
def test_a_menu_has_every_mode_of_its_kind(name):
    field = yaml.safe_load((ROOT / f"grc/jscd_{name}.block.yml").read_text())["parameters"][0]
    modes = [mode.name for mode in MODES.values() if bool(mode.carrier) == name.startswith("mode")]
    if name == "mode_transmitter":
        modes = [mode for mode in modes if not jscd.carrier(MODES[mode].carrier).SENT_BY]
    assert list(filter(None, map(plain, field["options"]))) == modes
