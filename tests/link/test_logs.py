"""Packets as programs and people write them down."""

import base64
import csv
import io
import json
import re
import subprocess
import textwrap
import urllib.parse
import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from jscd import _core
from jscd.carriers.packets import tnc
from jscd.carriers.packets.packet import Series
from jscd.carriers.packets.scanner import Scanner
from optional import needs

SERIES = Series("N0CALL", 7, 255, 1, 3)
PACKETS = [
    SERIES.packet(n, np.random.default_rng(n).bytes(SERIES.payload_bytes)) for n in range(200)
]


def b64(packet):
    return base64.b64encode(packet).decode()


def dump(packet, width, line):
    return "\n".join(line(at, packet[at : at + width]) for at in range(0, len(packet), width))


def letters(row):
    return "".join(chr(byte) if 32 <= byte < 127 else "." for byte in row)


def in_a_csv(*cells):
    csv.writer(text := io.StringIO()).writerow(cells)
    return text.getvalue()


SPELLINGS = {
    "hex after a time": lambda p: f"2026-01-01 10:00:07|{p.hex().upper()}",
    "colons": lambda p: "rx " + p.hex(":"),
    "C": lambda p: "{" + ", ".join(f"0x{b:02X}" for b in p) + "};",
    "Arduino, with no zeros": lambda p: "Got: " + " ".join(f"{b:X}" for b in p),
    "0x with no zeros, wrapped": lambda p: textwrap.fill(", ".join(map(hex, p))),
    "an assembler's": lambda p: ",".join(f"${b:02X}" for b in p),
    "h after each": lambda p: " ".join(f"{b:02X}h" for b in p),
    "offsets": lambda p: dump(p, 16, lambda at, row: f"{at:04x} {row.hex(' ')}"),
    "short offsets": lambda p: dump(p, 16, lambda at, row: f"{at:02x} {row.hex(' ')}"),
    "offsets with 0x": lambda p: dump(p, 8, lambda at, row: f"0x{at:04x}:{row.hex(' ')}"),
    "a time on each line": lambda p: dump(
        p, 32, lambda at, row: f"2026-12-20 10:00:01.5 DEBUG {row.hex(' ')}"
    ),
    "tcpdump": lambda p: dump(
        p, 16, lambda at, row: f"\t0x{at:04x}:  {row.hex(' ', -2):39}  {letters(row)}"
    ),
    "groups of four bytes": lambda p: dump(p, 16, lambda at, row: f"{at:08x} {row.hex(' ', -4)}"),
    "Direwolf's dump": lambda p: dump(
        p, 16, lambda at, row: f"  {at:03x}:  {row.hex(' '):47}  {letters(row)}"
    ),
    "wrapped hex, with times": lambda p: dump(p, 30, lambda at, row: f"[1700000000] {row.hex()}"),
    "a dump in JSON": lambda p: json.dumps(SPELLINGS["offsets"](p)),
    "Direwolf's monitor": lambda p: re.sub(
        rb"[\0-\x1f\x7f\xfe\xff]", lambda b: b"<0x%02x>" % ord(b[0]), p
    ).decode("latin-1"),
    "colours": lambda p: " ".join(f"\x1b[3{b % 8}m{b:02x}\x1b[0m" for b in p),
    "KISS in hex": lambda p: tnc.as_kiss(tnc.ui_header("N0CALL") + p).hex(" "),
    "JSON": lambda p: json.dumps({"rssi": -90, "data": b64(b"x" + p)}),
    "PHP's JSON": lambda p: json.dumps({"data": b64(p)}).replace("/", r"\/"),
    ".NET's JSON": lambda p: json.dumps({"data": b64(p)}).replace("+", r"\u002B"),
    "URL-safe": lambda p: "data_" + base64.urlsafe_b64encode(p).decode().rstrip("="),
    "in a URL": lambda p: "GET /up?d=" + urllib.parse.quote_plus(b64(p)),
    "bytes in a URL": lambda p: "GET /up?d=" + urllib.parse.quote_from_bytes(p),
    "a quoted mail": lambda p: textwrap.indent(base64.encodebytes(p).decode(), "> "),
    "wrapped base64, with times": lambda p: dump(
        p, 48, lambda at, row: f"Dec 20 10:00 gw: {b64(row)}"
    ),
    "Python's bytes": repr,
    "a bytearray": lambda p: f"Received (raw bytes): {bytearray(p)}",
    "bytes in JSON": lambda p: json.dumps({"raw": repr(p)}),
    "bytes in a CSV": lambda p: in_a_csv(12, p),
    "Latin-1 in JSON": lambda p: json.dumps(p.decode("latin-1")),
    "Latin-1 in UTF-8": lambda p: p.decode("latin-1"),
    "octal escapes": lambda p: "".join(f"\\{b:03o}" for b in p),
    "a list": lambda p: str(list(p)),
    "Java's signed bytes": lambda p: str(np.frombuffer(p, np.int8).tolist()),
    "NumPy's": lambda p: repr(np.frombuffer(p, np.uint8)),
    "indented JSON": lambda p: json.dumps({"type": "Buffer", "data": list(p)}, indent=2),
    "JavaScript's typed array": lambda p: json.dumps(dict(enumerate(p))),
    "a CSV of numbers": lambda p: in_a_csv("10:00:01", -90, *p),
}


def numbers_in(content, step=10**7):
    scanner = Scanner()
    parts = (content[at : at + step] for at in range(0, len(content), step))
    return {packet.number for part in parts for packet in scanner.feed(part)}


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_packet_is_found_however_the_log_is_cut(name):
    log = "\r\n".join(map(SPELLINGS[name], PACKETS)).encode()
    assert len(numbers_in(log)) == len(numbers_in(log, 19_999)) == len(PACKETS)


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-be", "utf-32", "utf-8-sig", "cp1252"])
@pytest.mark.parametrize("name", ["offsets", "JSON", "Python's bytes"])
def test_the_logs_encoding_does_not_matter(name, encoding):
    log = "\n".join(f"Größe\n{SPELLINGS[name](packet)}" for packet in PACKETS[:9])
    assert len(numbers_in(log.encode(encoding), 1001)) == 9


@pytest.mark.parametrize(
    "command",
    [
        "od -v -Ax -tx1z",
        "od -v -An -tx1",
        "od -v -x",
        "od -v -tu1",
        "od -v -tx4",
        "base64",
        "basenc --base16",
    ],
)
@needs("od")
def test_what_the_systems_tools_print_is_read(command):
    done = subprocess.run(command.split(), input=b"".join(PACKETS), capture_output=True, check=True)
    assert len(numbers_in(done.stdout)) == len(PACKETS)


def test_a_line_that_is_typed_slowly_gives_its_packet_with_the_last_digit():
    assert numbers_in(PACKETS[5].hex(" ").encode(), 7) == {5}


@pytest.mark.filterwarnings("error")
@given(st.lists(st.sampled_from([*"xuUN{}047aq/\n", *4 * ["\\"]])).map("".join))
def test_bad_escapes_beside_a_quoted_packet_do_no_harm(rubbish):
    assert numbers_in(f"{rubbish} {PACKETS[0]} {rubbish}".encode()) == {0}


def test_a_wrong_digit_loses_only_its_own_packet():
    log = bytearray("\n".join(packet.hex() for packet in PACKETS[:3]).encode())
    del log[600]
    assert numbers_in(bytes(log)) == {0, 2}


@given(st.lists(st.one_of(st.binary(max_size=50), st.just(b"\xa7\0\0"), st.integers(0, 2047))))
def test_the_search_agrees_with_zlib(parts):
    def packet(extra):
        body = b"\xa7" + extra.to_bytes(2, "big") + bytes([0xA7, extra % 256] * 2000)[: 25 + extra]
        return body + zlib.crc32(body).to_bytes(4, "big")

    content = b"".join(packet(part) if isinstance(part, int) else part for part in parts)
    wanted = [(0, 0)]
    for at in (found.start() for found in re.finditer(b"\xa7", content)):
        end = at + 32 + int.from_bytes(content[at + 1 : at + 3], "big") % 2048
        check = zlib.crc32(content[at : end - 4]).to_bytes(4, "big")
        if at >= wanted[-1][1] and content[end - 4 : end] == check:
            wanted.append((at, end))
    assert _core.find_packets(np.frombuffer(content, np.uint8)) == wanted[1:]
