"""Targets for each carrier's frames. The slow way forges samples, and runs the whole listener."""

from functools import partial

import numpy as np

import jscd
from fuzz.inputs import TINY, plain_errors, raise_unless_plain
from jscd.arrays import to_symbols
from jscd.carriers.fsk.carrier import FskAudio, FskCarrier
from jscd.carriers.gmsk import tones
from jscd.carriers.gmsk.carrier import GmskCarrier
from jscd.carriers.packets.packet import Series
from jscd.carriers.room.carrier import RoomCarrier
from jscd.carriers.single import frames
from jscd.carriers.single.demodulator import Demodulator
from jscd.carriers.sound import grid as sound_grid
from jscd.carriers.sound import placing
from jscd.carriers.sync import frames as sync
from jscd.carriers.sync.carrier import SyncCarrier
from jscd.carriers.sync.readings import modem_symbols
from jscd.carriers.voice.carrier import VoiceCarrier
from jscd.carriers.voice.radios import NarrowFm
from jscd.channels import Soft
from jscd.link.assembler import Assembler


class _Lengthless(frames.FrameHeader):
    """Impossible places are sent too, which the sender's own length would refuse."""

    length = frames.FRAME


def _assemble(pieces):
    assembler = Assembler()
    for piece in pieces:
        soft = piece.soft
        assert np.isfinite(soft.evidence).all()
        assert soft.precision is None or np.isfinite(soft.precision).all()
        assert 0 <= piece.offset <= piece.offset + soft.size <= piece.total
        stream = assembler.add((piece.fingerprint, piece.total), piece.offset, soft)
        assert stream.held >= soft.size
        if not 2**16 < piece.total <= 2**22:  # those are only slow
            assert stream.soft().size in (0, piece.total)


def _version(source, newest):
    """Mostly one that is known."""
    return choice % 16 if (choice := source.number()) >= 240 else 1 + choice % newest


def _spoil(values, source, places):
    for _ in range(places):
        at = source.number(2) % values.size
        values[at : at + source.number()] = source.array(values.dtype, 1)


def _modem_frames(source, framing, newest, modulated, listener):
    def forged():
        place = source.number(), source.any_size(29), source.any_size(16)
        return framing.known(_Lengthless(1 + source.number() % 2, *place, _version(source, newest)))

    if source.is_deep(4096):
        parts = [forged()[: 1500 + 32 * source.number()] for _ in range(2)]
        samples, listener = modulated(np.concatenate(parts)), listener()
        _spoil(samples, source, 4)
        return _assemble(listener.feed(samples) + listener.finish())
    with plain_errors():
        if header := framing.read_header(symbols := 4 * forged()):
            soft = frames.read_data(header, symbols, np.ones(symbols.size // 32, np.float32))
            assert soft.size == header.values and frames.HEAD <= header.length <= frames.FRAME
            _assemble([jscd.Piece(soft, header.fingerprint, header.total, header.offset)])
    return None


def modem_frames(source):
    _modem_frames(source, frames.CHIRPED, 2, partial(np.repeat, repeats=2), partial(Demodulator, 2))


def gmsk_frames(source):
    def modulated(known):
        return tones.Modulator(2).feed(
            tones.precoded(
                np.where(known == 0, sync.SCRAMBLER[np.arange(known.size) % 9000], known)
            )
        )

    _modem_frames(source, tones.FRAMING, 1, modulated, GmskCarrier(sps=2).listener)


def two_tones(source):
    """Any bytes as a modem's output. The slow way sends a forged sync frame as FSK."""
    if not source.is_deep(1024):
        chunks = [source.read(source.number()) for _ in range(3)]
        assert sum(v.size for v in modem_symbols(chunks, len(chunks[0]) % 2)) <= 8 * sum(
            map(len, chunks)
        )
        return
    values = np.repeat((_sync_frame(source) * sync.SCRAMBLER)[: 1000 + 16 * source.number()], 4)
    samples = np.exp(1j * values.cumsum() * source.number() / 128).astype(np.complex64)
    _spoil(samples, source, 4)
    listener = (FskCarrier, FskAudio)[source.number() % 2](sps=4).listener()
    _assemble(listener.feed(samples) + listener.idle() + listener.finish())


def _sync_frame(source):
    values = np.ones(sync.LONGEST, np.float32)
    place = source.number(), source.any_size(29), source.any_size(16)
    values[sync._HEADER] = sync._CODE.encode(_version(source, 1), *place)
    return values


def sync_frames(source):
    values = _sync_frame(source)
    if source.is_deep(512):
        values = np.tile(values * sync.SCRAMBLER, 2)[: 1000 + 64 * source.number()]
        _spoil(values, source, 4)
        listener = SyncCarrier().listener()
        return _assemble(listener.feed(values) + listener.idle() + listener.finish())
    with plain_errors():
        if header := sync.read_header(4 * values):
            assert sync.SHORTEST <= header.length <= sync.LONGEST
            soft = Soft(header.data(values[: header.length]))
            _assemble([jscd.Piece(soft, header.fingerprint, header.total, header.share.start)])
    return None


def _sound_frames(source, kind, deep_kinds):
    grid = kind.GRID
    placer, pieces, turn = placing.FramePlacer(grid), [], 0
    for _ in range(1 + 2 * source.is_deep(8)):
        values = np.ones(grid.scrambler.size, np.float32)
        name = source.number(), source.any_size(24)
        values[grid.name_places] = grid.code.encode(_version(source, 1), *name)
        values[grid.number_places] = sound_grid.NUMBERS[source.any_size(10)]
        if source.is_deep(8192):
            cells = (values * grid.scrambler).view(np.complex64).reshape(grid.is_pilot.shape)
            carrier = deep_kinds[source.number() % len(deep_kinds)]()
            sound = carrier._output(carrier._analytic(kind.OFDM.modulate(cells)))
            _spoil(sound, source, 1)
            listener = carrier.listener()
            pieces += listener.feed(sound[source.any_size(13) :])
            pieces += listener.idle() + listener.finish()
            break
        values[grid.name_places[:256]] *= np.tile(to_symbols(source.array(np.uint8, 16) < 240), 16)
        contents = grid.contents(Soft(values * grid.scrambler, np.ones_like(values)))
        with plain_errors():
            turn += 1 + source.number() % 20
            pieces += placer.add(placing.Frame(turn, contents, {}, None))
    _assemble(pieces)


def voice_frames(source):
    _sound_frames(
        source, VoiceCarrier, [partial(VoiceCarrier, rate=6000), partial(NarrowFm, rate=16000)]
    )


def room_frames(source):
    _sound_frames(source, RoomCarrier, [partial(RoomCarrier, rate=6000)])


def packets(source):
    """The slow way takes any packet numbers, and goes on to decode the picture."""
    is_deep = source.is_deep(32)
    station = jscd.Unpacker(max_pixels=2**12 if is_deep else 1, on_error=raise_unless_plain)
    flags, least = source.number(), 1 + source.number() % 4
    width = 1 + flags % 2
    series = Series("", 0, 32 + source.number() % 32, width, least, 1 + flags // 128)
    numbers = (source.any_size(8 * width) for _ in range(least + source.number() % 3))
    station.feed(
        b"".join(
            series.packet(n if is_deep else n % 4, source.read(series.payload_bytes))
            for n in numbers
        )
        + source.read()
    )


def packets_seeds():
    for count, caption in (1, None), (2, None), (1, "é"):
        options = {
            "packets": count,
            "packet_bytes": 63,
            "loss": 0,
            "floor_loss": 0,
            "caption": caption,
        }
        payloads = (packet[9:-4] for packet in jscd.pack(TINY[:7, :7], **options))
        start = bytes([128 * bool(caption), count - 1, 31, 0])
        yield start + b"".join(bytes([n, 0]) + payload for n, payload in enumerate(payloads))
