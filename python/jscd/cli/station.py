"""`jscd station`: a page to send, watch and keep pictures."""

import argparse
import os
import sys
import threading
import webbrowser

from jscd.carriers.registry import CARRIERS
from jscd.cli import front, options
from jscd.errors import InputError
from jscd.link import packer
from jscd.options import Option, integer
from jscd.station import keying, packet_sending
from jscd.station.desk.desk import Desk
from jscd.station.identifying import MORSE

_PORT = integer("port", (0, 65535), 8073, "N", "of the page; 0 for any that is free")
_LISTEN = Option(
    "listen",
    str,
    None,
    "ADDRESS",
    "such as 0.0.0.0, so that others can watch. Sending then needs a link that it prints",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the verb's arguments."""
    parser.add_argument("inputs", nargs="*", metavar="INPUT", help="whatever rx or unpack takes")
    options.add_mode(parser)
    front.add_folder(parser)
    parser.add_argument("--send-to", metavar="OUTPUT", help="whatever tx or pack takes as -o")
    options.add_options(parser, [_PORT, _LISTEN, *keying.OPTIONS, MORSE], preset=True)
    front.add_air_options(parser, sending=False)
    sending = (o for kind in CARRIERS.values() for o in kind.options_for(sending=True))
    options.add_options(parser, sending)
    options.add_sender_options(parser, ends=["sender", "receiver"], with_size=False)
    options.add_options(
        parser.add_argument_group("packets"), [*packet_sending.OPTIONS, *packer.USAGE.options]
    )
    options.add_receiver_options(parser)


def run(args: argparse.Namespace) -> None:
    """Serves the page until it is stopped."""
    try:
        from jscd.web.serving import serve
    except ImportError:
        raise InputError("the station needs an extra: pip install aiohttp") from None

    def on_ready(to_watch: str, to_send: str) -> None:
        words = f"The station is at {to_watch}"
        words += f"\nTo send and to change settings, open {to_send}" * (to_send != to_watch)
        print(words, file=sys.stderr if args.json else sys.stdout)
        if not (args.inputs or args.given & {"--listen", "--port"}) and _has_a_browser():
            threading.Thread(target=webbrowser.open, args=(to_send,), daemon=True).start()

    settings = options.given(args)
    with front.receiving(args.json) as ours:
        desk = Desk(args.output, args.inputs, args.send_to, settings, ours.on_saved)
        serve(desk, _LISTEN.of(settings), _PORT.of(settings), on_ready, ours.is_stopped)


def _has_a_browser() -> bool:
    """With no screen, a browser of text would take over the terminal."""
    has_screen = any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")))
    return has_screen or sys.platform != "linux"
