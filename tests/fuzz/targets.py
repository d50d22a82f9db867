"""The fuzz targets. Each takes any bytes, and may end only in a result or a plain error.

Checksums are made good first, as a forger would, so that the parsers behind them are reached.
"""

import contextlib
import functools
import io
import tempfile

import numpy as np

import jscd
from jscd.carriers.packets.packet import Series
from jscd.carriers.single import frames
from jscd.carriers.single.demodulator import Demodulator
from jscd.carriers.sync import frames as sync
from jscd.carriers.sync.carrier import SyncCarrier
from jscd.carriers.voice import frames as voice
from jscd.carriers.voice import naming, ofdm
from jscd.carriers.voice.carrier import VoiceCarrier
from jscd.channels import Soft
from jscd.fec import crc, rcpc
from jscd.io import trained_files
from jscd.link.assembler import Assembler
from jscd.pictures import Geometry
from jscd.recovery.packets import Ladder
from jscd.schemes import header, weaving
from jscd.schemes.registry import SCHEMES
from jscd.source import compressed, spiht
from jscd.source.model import Model, shipped_model
from jscd.source.network import Network, shipped_network
from jscd.source.tables import Tables
from jscd.source.variances import VarianceModel, shipped_variance_model
from jscd.source.vq import Codebook, shipped_codebook

TINY = np.arange(12 * 9, dtype=np.uint8).reshape(12, 9)

plain_errors = functools.partial(contextlib.suppress, jscd.InputError, jscd.NoPictureError)


class Reader(io.BytesIO):
    def number(self, size=1):
        return int.from_bytes(self.read(size), "little")

    def rest(self, kind=np.uint8):
        return np.frombuffer(self.read(), kind)

    def array(self, kind, count):
        size = count * np.dtype(kind).itemsize
        return np.frombuffer(self.read(size).ljust(size, b"\0"), kind)

    def geometry(self):
        return Geometry(1 + self.number(), 1 + self.number() % 64, 1 + 2 * (self.number() % 2))


def stream_header(data):
    source = Reader(data)
    scheme, size, decoder = source.number() % 6, source.geometry(), source.number()
    length, parameters = source.number(2), source.read(source.number())
    with plain_errors():
        numbers, version = header.unpack_numbers(parameters) or (0,), 1 + (decoder >> 6 & 1)
        described = header.Header(scheme, size, 0, numbers, 1, decoder > 127, version)
        payload = np.resize(source.rest(np.int8), length) / np.float32(32)
        found, llrs = weaving.read_header(9 * weaving.insert_header(described, payload))
        assert found == described
        names = jscd.schemes.registry.scheme_of(found).decoders
        received = jscd.Receiver(names[decoder % len(names)], effort=16).decode_payload(found, llrs)
        assert received.picture.shape == size.shape


def stream_header_seeds():
    plans = [{"scheme": name} for name in SCHEMES if name != "hybrid"]
    plans += [{"modulation": "16qam"}, {"scheme": "hybrid", "symbols": 3000}]
    for plan in plans:
        found, soft = weaving.read_header(jscd.encode(TINY, **plan))
        values = (
            np.sign(soft.evidence)
            if soft.precision is None
            else soft.evidence / (2 * soft.precision)
        )
        parameters = header.pack_numbers(found.parameters)
        start = bytes([found.scheme, 8, 11, 0, 64 * found.version - 59]) + soft.size.to_bytes(
            2, "little"
        )
        yield (
            start + bytes([len(parameters)]) + parameters + (32 * values).astype(np.int8).tobytes()
        )


def modem_frames(data):
    source, assembler, demodulator = Reader(data), Assembler(), Demodulator(2)
    parts = []
    for _ in range(1 + source.number() % 2):
        total = source.number(4) >> 3 + source.number() % 24
        forged = frames.FrameHeader(
            1 + source.number() % 2,
            source.number(),
            total,
            source.number(2) >> source.number() % 17,
            source.number() % 4,
        )
        # Impossible places are sent too, which the sender's own length would refuse.
        lengthless = type("Forged", (frames.FrameHeader,), {"length": frames.FRAME})(*forged)
        parts.append(np.repeat(lengthless.known()[: 1500 + 32 * source.number()], 2))
    samples = np.concatenate(parts)
    for _ in range(4):
        at, junk = (
            source.number(2) % samples.size,
            source.array(np.complex64, 1),
        )
        samples[at : at + source.number()] = junk
    for piece in demodulator.feed(samples) + demodulator.finish():
        assert np.isfinite(piece.soft.evidence).all() and np.isfinite(piece.soft.precision).all()
        assembler.add((piece.fingerprint, piece.total), piece.offset, piece.soft).soft()


def sync_frames(data):
    source, assembler, listener = Reader(data), Assembler(), SyncCarrier().listener()
    total = source.number(4) >> 3 + source.number() % 28
    forged = sync.FrameHeader(source.number(), total, source.number(2) >> source.number() % 17)
    values = np.ones(sync.LONGEST, np.float32)
    values[sync._HEADER] = forged.coded()
    values = np.tile(values * sync.SCRAMBLER, 2)[: 1000 + 64 * source.number()]
    for _ in range(4):
        at = source.number(2) % values.size
        values[at : at + source.number()] = source.array(np.float32, 1)
    for piece in listener.feed(values) + listener.idle() + listener.finish():
        assert np.isfinite(piece.soft.evidence).all()
        assembler.add((piece.fingerprint, piece.total), piece.offset, piece.soft).soft()


def voice_frames(data):
    source, assembler, namer, pieces = Reader(data), Assembler(), naming.Namer(), []
    is_sound = source.number() == 255  # a hundred times as slow
    for _ in range(1 + source.number() % 2):
        name = voice.Name(source.number(), source.number(3) >> source.number() % 24)
        grid = np.ones(voice.SCRAMBLER.size, np.float32)
        grid[voice._NAME] = name.coded()
        grid[voice._NUMBER] = voice._NUMBERS[source.number(2) >> 6 + source.number() % 11]
        if is_sound:
            cells = (grid * voice.SCRAMBLER).view(np.complex64).reshape(-1, voice.CARRIERS)
            carrier = VoiceCarrier(rate=6000)
            sound, listener = carrier._audio(ofdm.modulate(cells)), carrier.listener()
            sound[source.number(2) :][: source.number(2)] = source.array(np.float32, 1)
            pieces += listener.feed(sound[source.number(2) >> 3 :])
            pieces += listener.idle() + listener.finish()
        else:
            grid[voice._NAME] += np.resize(source.array(np.int8, 9), voice._NAME.size) / 32
            contents = voice.Contents.of(Soft(grid * voice.SCRAMBLER, np.ones_like(grid)))
            with plain_errors():
                pieces += namer.add(naming.Frame(source.number() % 20, contents, {}, None))
    for piece in pieces:
        assert np.isfinite(piece.soft.evidence).all() and np.isfinite(piece.soft.precision).all()
        assert 0 <= piece.offset < piece.offset + piece.soft.size <= piece.total
        assembler.add((piece.fingerprint, piece.total), piece.offset, piece.soft)


def voice_frames_seeds():
    return (bytes([first, 1, 7, 0, 64, 0, 0]) for first in (0, 255))


def packets(data):
    source, station = Reader(data), jscd.Unpacker(max_pixels=2**16, on_error=raise_unless_plain)
    width, least = 1 + source.number() % 2, 1 + source.number() % 4
    series = Series("", 0, 32 + source.number() % 32, width, least)
    for _ in range(least + source.number() % 3):
        number = source.number(width) >> source.number() % 16
        station.feed(series.packet(number, source.read(series.payload_bytes)))
    station.feed(source.read())


def packets_seeds():
    for width, count in (1, 1), (1, 2):
        options = {"packets": count, "packet_bytes": 63, "loss": 0, "floor_loss": 0}
        payloads = (packet[9:-4] for packet in jscd.pack(TINY, **options))
        start = bytes([width - 1, count - 1, 31, 0])
        yield start + b"".join(bytes([n, 0]) + payload for n, payload in enumerate(payloads))


def raise_unless_plain(error):
    with plain_errors():
        raise error


def plain_spiht(data):
    source = Reader(data)
    size, planes, rate = (
        source.geometry(),
        source.number() % (spiht.MOST_PLANES + 1),
        9 + source.number() % 24,
    )
    llrs = (
        np.resize(
            np.frombuffer(source.read(40), np.int8), rcpc.coded_length(24 + crc.CRC_BITS, rate)
        )
        / 16
    )
    bits, parser = np.unpackbits(source.rest()), spiht.parser(size, planes)
    assert spiht.decode(bits, size, planes).shape == size.shape
    parser.feed(bits)
    for decoder in "apri-sova", "joint":
        Ladder(decoder, 16).rescue(llrs, 24 + crc.CRC_BITS, rate, parser)


def arithmetic_decoder(data):
    source = Reader(data)
    size, planes = source.geometry(), source.number() % (spiht.MOST_PLANES + 1)
    step = compressed.STEPS[2][source.number() % 64]
    model = shipped_model(1 + source.number() % 2)
    assert compressed.decode(source.rest(), size, planes, step, model).shape == size.shape


def data_files(data):
    source = Reader(data)
    choice, at, patch = source.number(), source.number(3), source.read()
    kind, load, content, scheme = [
        ("model", Model.load, shipped_model().weights, "layered"),
        ("codebook", Codebook.load, shipped_codebook().content, "vq"),
        ("variance", VarianceModel.load, shipped_variance_model().weights, "hybrid"),
        ("priors", Tables.load, b"", "spiht"),
        ("model", Model.load, shipped_model(2).weights, "layered"),
        ("network", Network.load, shipped_network().weights, "layered"),
    ][choice % 6]
    with tempfile.NamedTemporaryFile() as file, plain_errors():
        if choice < 192 or not content:
            file.write(patch)
            file.flush()
            load(file.name)
            return
        at, patch = at % len(content), patch * 64
        trained_files.save(
            file.name, kind, (content[:at] + patch + content[at + len(patch) :])[: len(content)]
        )
        if kind == "network":
            llrs = jscd.encode(np.tile(TINY, (3, 4)), symbols=2500)
            assert jscd.decode(llrs, enhance=load(file.name)).picture.shape == (36, 36)
            return
        own = {kind.replace("variance", "variance_model"): load(file.name)}
        budget = {"symbols": 3000} if scheme == "hybrid" else {}
        llrs = jscd.Channel(snr=3)(jscd.encode(TINY, scheme, **own, **budget))
        assert jscd.decode(llrs, **own).picture.shape == TINY.shape


def data_files_seeds():
    for choice, name in enumerate(["kodak.model", "kodak.codebook", "photos.variance"]):
        yield bytes([choice, 0, 0, 0]) + (trained_files.SHIPPED / name).read_bytes()[:300]
        yield bytes([192 + choice, 9, 9, 5, 127, 128])
    tables = b'{"HL": [0.5, 0.5, 0.5, 0.5], "LH": [0.5, 0.5, 0.5, 0.5], "HH": [0.5, 0.5, 0.5, 0.5]}'
    yield b'\3\0\0\0{"version": 1, "sign": %s, "significance": %s}' % (tables, tables)


TARGETS = {
    target.__name__: target
    for target in (
        stream_header,
        modem_frames,
        sync_frames,
        voice_frames,
        packets,
        plain_spiht,
        arithmetic_decoder,
        data_files,
    )
}
SEEDS = {
    "voice_frames": voice_frames_seeds,
    "packets": packets_seeds,
    "stream_header": stream_header_seeds,
    "data_files": data_files_seeds,
}
