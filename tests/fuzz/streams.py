"""Targets for a stream's header and its payloads."""

import numpy as np

import jscd
from fuzz.inputs import TINY, plain_errors
from jscd import _core
from jscd.fec import crc, rcpc
from jscd.link.finder import StreamFinder
from jscd.recovery.packets import Ladder
from jscd.schemes import header, weaving
from jscd.schemes.registry import SCHEMES, scheme_of
from jscd.source import compressed, spiht
from jscd.source.model import shipped_model
from jscd.text import printable


def stream_header(source):
    """Every scheme reads its parameters. The slow way also weaves the header in, and decodes."""
    is_deep = source.is_deep(128)
    (has_extras, scheme), size, flags = (
        divmod(source.number() % 32, 16),
        source.geometry(is_deep),
        source.number(),
    )
    length, parameters = source.number(2), source.read(source.number())
    version, shape = (
        header.SHAPED + has_extras if flags & 32 else 1 + (flags >> 6 & 1) + 2 * has_extras,
        (size.width, size.height, size.channels == 3),
    )
    core = header.Core(version, scheme, *shape, flags > 127, 0, 0, len(parameters), 0)
    with plain_errors():
        described = header.unpack(core, np.unpackbits(np.frombuffer(parameters or b"\0", np.uint8)))
        assert described.caption == printable(described.caption)
        names = scheme_of(described).decoders
        if is_deep and len(described.caption.encode()) < 256:
            sent = 9 * weaving.insert_header(
                described, np.resize(source.rest(np.int8), length) / np.float32(32)
            )
            assert (
                sum(len(part.items) for part in StreamFinder(sent.dtype.type).feed(sent))
                <= sent.size + 48
            )
            found, soft = weaving.read_header(sent)
            assert found.parameters == described.parameters and found.geometry == size
        else:
            soft = jscd.Soft.erased(length % 4096)
        receiver = jscd.Receiver(names[flags % len(names) * is_deep], effort=16)
        assert receiver.decode_payload(described, soft).picture.shape == size.shape


def stream_header_seeds():
    plans = [{"scheme": name} for name in SCHEMES if name != "hybrid"]
    plans += [
        {"modulation": "16qam"},
        {"modulation": "shaped", "design_snr": 9, "symbols": 3000},
        {"scheme": "hybrid", "symbols": 3000},
        {"caption": "é", "number": 9},
    ]
    for plan in plans:
        found, soft = weaving.read_header(jscd.encode(TINY, **plan))
        is_bits = soft.precision is None
        values = np.sign(soft.evidence) if is_bits else soft.evidence / (2 * soft.precision)
        parameters = header.parameter_bytes(found.parameters, found.label)
        flags = {header.BINARY: 5, header.COMPLEX: 69, header.SHAPED: 37}[found.version]
        start = bytes([found.scheme + 16 * bool(found.number), 8, 11, 0, flags])
        sizes = soft.size.to_bytes(2, "little") + bytes([len(parameters)])
        yield start + sizes + parameters + (32 * values).astype(np.int8).tobytes()


def matcher(source):
    """Behind a good CRC, a forger may send any amplitudes at all."""
    counts = [source.number() for _ in range(1 + source.number() % 8)]
    size, rest = _core.matcher_capacity(counts), source.rest()
    assert _core.unmatch(counts, rest, size).size in (0, size)
    levels = _core.match(counts, data := np.resize(rest, size))
    assert np.array_equal(_core.unmatch(counts, levels, size), data)
    shuffled = levels[np.argsort(np.resize(rest, levels.size), kind="stable")]
    assert _core.unmatch(counts, shuffled, size).size in (0, size)


def plain_spiht(source):
    """The slow way also runs the searches that parse as they go."""
    is_deep = source.is_deep(64)
    size, planes = source.geometry(is_deep), source.number() % (spiht.MOST_PLANES + 1)
    rate, packet = 9 + source.number() % 24, 24 + crc.CRC_BITS
    llrs = np.resize(source.array(np.int8, 40), rcpc.coded_length(packet, rate)) / 16
    bits, parser = (
        np.unpackbits(source.rest()[: None if is_deep else 128]),
        spiht.parser(size, planes),
    )
    assert spiht.decode(bits, size, planes).shape == size.shape
    parser.feed(bits)
    for decoder in ("apri-sova", "joint") * is_deep:
        Ladder(decoder, 16).rescue(llrs, packet, rate, parser)


def arithmetic_decoder(source):
    """The slow way takes larger pictures and longer streams."""
    is_deep = source.is_deep(256)
    size, planes = source.geometry(is_deep), source.number() % (spiht.MOST_PLANES + 1)
    step, choice = compressed.STEPS[2][source.number() % 64], source.number()
    stream = (
        source.rest()[: None if is_deep else 12],
        size,
        planes,
        step,
        shipped_model(1 + choice % 2),
    )
    if choice & 2:
        assert np.isfinite(compressed.read_prefix(*stream).coefficients).all()
    else:
        assert compressed.decode(*stream).shape == size.shape
