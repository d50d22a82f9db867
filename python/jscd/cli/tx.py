"""`jscd tx`: pictures to a recording, a radio or a sound card."""

import argparse
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING

import numpy as np

from jscd import checks
from jscd.carriers.voice.carrier import LEAD_IN
from jscd.cli import air, options, sending
from jscd.cli.passes import Passes
from jscd.errors import InputError
from jscd.io import signals
from jscd.io.radios.streams import PUSH_SAMPLES, RadioSink
from jscd.io.recordings import writing

if TYPE_CHECKING:
    from jscd.flowgraphs.sound_cards import Speaker


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the verb's arguments."""
    sending.add_pictures(parser)
    parser.add_argument("-o", "--output", metavar="FILE", help="a recording, or - for a pipe")
    parser.add_argument(
        "--morse",
        type=checks.quantity,
        metavar="MINUTES",
        help="also send --callsign in Morse: first, last, and at least this often",
    )
    parser.add_argument(
        "--framed",
        action="store_true",
        help="write bytes with sync words for a binary modem of your own, the first bit highest",
    )
    options.add_json_option(parser)
    air.add_air_options(parser, "its lowest")
    voice = air.add_audio_options(
        parser,
        "make sound within 300 to 2,700 Hz; the defaults are then hybrid, 36 seconds and a floor "
        "of 0.5 dB, with SNRs in 2.5 kHz",
    )
    options.add_options(voice, [LEAD_IN])
    options.add_sender_options(parser, on_the_air=True)


def run(args: argparse.Namespace) -> None:
    """Sends the pictures."""
    air.settle_ends(args, "-o FILE", bool(args.output))
    if args.framed and args.device:
        raise InputError("--framed makes bytes for another modem: give -o FILE")
    send = _to_recording if args.output else _to_radio if args.device else _to_sound_card
    send(args, sending.Pictures(args))


def _to_radio(args: argparse.Namespace, pictures: sending.Pictures) -> None:
    with closing(RadioSink(air.radio_of(args))) as radio:
        rates = air.rates_of(args, radio.rate)
        # A radio holds a burst back until its buffer is full.
        _play(Passes(args, pictures, rates, gap=int(PUSH_SAMPLES / rates.sps)), radio)


def _to_sound_card(args: argparse.Namespace, pictures: sending.Pictures) -> None:
    from jscd.flowgraphs.sound_cards import Speaker

    passes = Passes(args, pictures)
    with closing(Speaker(args.sound_card, passes.rate)) as speaker:
        _play(passes, speaker)


def _play(passes: Passes, sink: "RadioSink | Speaker") -> None:
    with signals.catching() as signalled:
        for samples in passes.samples(signalled):
            sink.write(samples, signalled)
        sink.drain(signalled)


def _to_recording(args: argparse.Namespace, pictures: sending.Pictures) -> None:
    sample_format = "cu8" if args.framed else args.format
    pictures.check_apart_from(writing.check_destination(args.output, sample_format, args.audio))
    passes = Passes(args, pictures, None if args.audio else air.rates_of(args))
    with signals.catching() as signalled:
        writer = _writer(args, passes.rate)
        sending.write_all(passes.samples(signalled), args.output, writer, signalled)


@contextmanager
def _writer(args: argparse.Namespace, rate: float) -> Iterator[writing.Append]:
    if args.framed:
        with writing.writing_bytes(args.output) as write:
            yield lambda values: write(np.packbits(values.real > 0).tobytes())
    else:
        with writing.writing(args.output, args.format, rate, audio=args.audio) as append:
            yield append
