"""`jscd simulate`: a picture through a simulated channel."""

import argparse
import dataclasses

from jscd import checks
from jscd.channels import Channel
from jscd.channels.models import BER, CHANNEL, SEED, SNR
from jscd.cli import options, report, terminal
from jscd.errors import naming_input
from jscd.io import files, folders, picture_files
from jscd.io.picture_files import MAX_SIZE
from jscd.io.status import describe
from jscd.link import packer, practice, receiver, sender, unpacker
from jscd.link.receiver import Reception
from jscd.link.transmitter import Transmitter
from jscd.modes import MODE, MODES
from jscd.options import Settings, Usage, only, warn_of_unused
from jscd.schemes.registry import RECEIVER_OPTIONS, SCHEMES, SENDER_OPTIONS
from jscd.station.tuning import mode_asked_for


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the verb's arguments."""
    parser.add_argument(
        "image",
        nargs="?",
        default=picture_files.SAMPLE,
        metavar="IMAGE",
        help="default: a built-in picture",
    )
    parser.add_argument(
        "-o", "--output", required=True, metavar="OUT.png", help="the picture received"
    )
    options.add_json_option(parser)
    options.add_mode(parser)
    snr = dataclasses.replace(
        SNR,
        default=None,
        help="Es/N0, or for sound in 2.5 kHz (default: the design's or the mode's)",
    )
    options.add_options(
        parser.add_argument_group("channel"), [CHANNEL, snr, BER, SEED], preset=True
    )
    options.add_sender_options(parser, ends=["sender", "receiver"])
    options.add_receiver_options(parser, with_limit=False)


def run(args: argparse.Namespace) -> None:
    """Runs the simulation, and saves what was received."""
    settings = options.given(args)
    picture_files.check_destination(args.output)
    trained = receiver.trained_files_in(settings)
    files.check_apart([args.output], [*folders.expand(args.image), *trained])
    with terminal.working(f"simulating {args.image}"):
        reception = (_in_a_mode if args.mode else _in_a_flowgraph)(args, settings)
    picture_files.save_picture(args.output, reception.picture)
    report.print_result(args.output, reception.status, describe(reception.status), args.json)


def _in_a_mode(args: argparse.Namespace, settings: Settings) -> Reception:
    """Its samples go through the whole modem, or its packets are lost by --ber."""
    has_packets = MODES[args.mode].carrier is None
    mode, seed = mode_asked_for(settings, has_packets), SEED.of(settings)
    *_, (path, picture) = folders.load_each(args.image, MAX_SIZE.of(settings))
    always = Usage("", [MODE, MAX_SIZE, SEED, BER if has_packets else SNR])
    with naming_input(path):
        if has_packets:
            warn_of_unused(settings, packer.USAGE, unpacker.USAGE, always)
            coder = packer.Packer(**only(packer.USAGE.options, {**settings, "mode": mode}))
            heard = only(unpacker.USAGE.options, settings)
            return practice.through_loss(picture, coder, BER.of(settings), seed, heard)
        transmitter = Transmitter(mode=mode, **only([*sender.OPTIONS, *SENDER_OPTIONS], settings))
        snr = MODES[args.mode].usual_snr if args.snr is None else SNR.of(settings)
        heard = only([receiver.DECODER, *RECEIVER_OPTIONS], settings)
        reception = practice.through_noise(picture, transmitter, snr, seed, heard)
    decoder = receiver.usage_of(reception.status["scheme"], reception.status["decoder"])
    warn_of_unused(settings, *transmitter.usages, decoder, always)
    return reception


def _in_a_flowgraph(args: argparse.Namespace, settings: Settings) -> Reception:
    from jscd.flowgraphs.simulation import simulate

    scheme = SCHEMES[args.scheme]
    if args.decoder:
        checks.choice(f"for the {args.scheme} scheme, decoder", args.decoder, scheme.decoders)
    # An option that both ends have may be meant for this scheme's receiver alone.
    ours = [
        o for o in SENDER_OPTIONS if o in scheme.sender_options or o not in scheme.receiver_options
    ]
    plan = only([*sender.OPTIONS, *ours], settings)
    usage, snr = sender.Sender(**plan).usage, args.design_snr if args.snr is None else args.snr
    (reception,) = simulate(
        args.image,
        # To an Image Transmitter, bpsk would name a Modulator that follows.
        sender={name: v for name, v in plan.items() if v != "bpsk"} | {"scheme": args.scheme},
        channel={"kind": args.channel, "snr": snr, "ber": args.ber, "seed": args.seed},
        receivers=[only([receiver.DECODER, *RECEIVER_OPTIONS], settings)],
        max_size=MAX_SIZE.of(settings),
    )
    decoder = receiver.usage_of(args.scheme, reception.status["decoder"])
    always = Usage("", [MAX_SIZE, *[sender.DESIGN_SNR] * (args.snr is None)])
    warn_of_unused(settings, usage, decoder, Channel(args.channel).usage, always)
    return reception
