"""Prints what a program or a flowgraph can rely on, a fact to a line."""

import inspect
import re
import tempfile
from pathlib import Path

import pmt
import yaml

import jscd
from jscd.cli import VERBS, build_parser
from jscd.fec import crc, rcpc
from jscd.schemes.registry import SCHEMES
from jscd.source import spiht

GRC = Path(__file__).parents[2] / "grc"
# What the scheduler and the base classes call, and no user does.
PLUMBING = {"general_work", "forecast", "start", "on_end", "can_process"}
PLUMBING |= {"after_unlock", "is_ready_for_lock", "take_unread"}  # release 1.1 wrapped lock()


def signature(name, function):
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    named = [p for p in parameters if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)]
    yield f"{name} needs {sum(p.default is p.empty for p in named)}"
    for place, p in enumerate(parameters):
        default = "" if p.default is p.empty else f"={p.default!r}"
        default = re.sub(" at 0x[0-9a-f]+", "", default)
        where = place if p.kind is p.POSITIONAL_OR_KEYWORD else p.kind.description
        yield f"{name} argument {where} {p.name}{default}"


def definition(name, thing):
    yield name
    if inspect.isclass(thing) and issubclass(thing, Exception):
        yield from (f"{name} is {base.__name__}" for base in thing.__mro__[1:-2])
    elif callable(thing):
        yield from signature(name, thing)
    if inspect.isclass(thing):
        for member in dir(thing):
            value = getattr(thing, member)
            if member[0] == "_" or member in PLUMBING:
                continue
            if isinstance(value, property) or getattr(value, "__module__", "").startswith("jscd"):
                yield f"{name}.{member}"


def python():
    for name in *jscd.__all__, *jscd.blocks.__all__:
        yield from definition(f"jscd.{name}", getattr(jscd, name))
    owners = (getattr(jscd, name) for name in jscd.__all__)
    for owner in (o for o in owners if inspect.isclass(o) and not issubclass(o, Exception)):
        for name, method in inspect.getmembers(owner, inspect.isroutine):
            if name[0] != "_" or name == "__call__":
                yield from signature(f"jscd.{owner.__name__}.{name}", method)
    for module in rcpc, crc, spiht:
        for name, thing in vars(module).items():
            if name.isupper() and name[0] != "_":
                yield f"{module.__name__}.{name} = {thing}"
            elif name[0] != "_" and getattr(thing, "__module__", None) == module.__name__:
                yield from definition(f"{module.__name__}.{name}", thing)
    for name in "single", "sync", "voice":
        defaults = jscd.Station(carrier=name).carrier.options
        yield from (f"carrier {name} keyword {key}={value!r}" for key, value in defaults.items())
    for name, scheme in SCHEMES.items():
        yield from (f"scheme {name} decoder {decoder}" for decoder in scheme.decoders)
        for option in scheme.sender_options + scheme.receiver_options:
            yield f"scheme {name} keyword {option.name}={option.default!r}"


def command():
    for verb, parser in build_parser(list(VERBS))._subparsers._group_actions[0].choices.items():
        for action in parser._actions:
            default = getattr(action.default, "name", action.default)
            for flag in action.option_strings or ["positional"]:
                name = f"jscd {verb} {flag}"
                needed = action.required or action.nargs == "*"  # as Python 3.11 has it
                yield f"{name} takes {action.nargs} default {default!r} needed {needed}"
                yield from (f"{name} choice {choice}" for choice in action.choices or ())


def ports(folder):
    recording = Path(folder, "a.cf32")
    recording.write_bytes(bytes(8))
    arguments = {
        "recording_source": [recording],
        "recording_sink": [recording],
        "image_sink": [folder],
    }
    for name in set(jscd.blocks.__all__) - {"radio_sink"}:  # which would open a radio
        block = getattr(jscd, name)(*arguments.get(name, ()))
        for side, sizes in ("input", block.input_signature()), ("output", block.output_signature()):
            for port in range(sizes.max_streams()):
                yield f"jscd.{name} {side} {port} of {sizes.sizeof_stream_item(port)} bytes"
        for port in "in", "out", "status", "symbols", "soft", "reference":
            if block.has_msg_port(pmt.intern(port)):
                yield f"jscd.{name} message port {port}"


def companion():
    for path in sorted(GRC.iterdir()):
        block = yaml.safe_load(path.read_text())
        yield block["id"]
        for p in block.get("parameters", ()):
            yield f"{block['id']} parameter {p['id']} {p['dtype']} {p.get('default')!r}"
            yield from (
                f"{block['id']} parameter {p['id']} option {o}" for o in p.get("options", ())
            )
        for side in "inputs", "outputs":
            streams = [p for p in block.get(side, ()) if p["domain"] == "stream"]
            yield from (f"{block['id']} {side} {n} {p['dtype']}" for n, p in enumerate(streams))
            for port in block.get(side, ()):
                if port["domain"] == "message":
                    yield f"{block['id']} {side} message {port['id']}"


if __name__ == "__main__":
    from PyQt5 import QtWidgets

    application = QtWidgets.QApplication([])
    with tempfile.TemporaryDirectory() as scratch:
        print(*dict.fromkeys([*python(), *command(), *ports(scratch), *companion()]), sep="\n")
