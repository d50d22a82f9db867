"""Zhang and Wang's link: SPIHT, CRC packets, RCPC with unequal protection, an interleaver."""

from typing import Any

from jscd import checks, limits
from jscd.arrays import Llrs, Picture, fit, to_symbols
from jscd.channels import Soft
from jscd.errors import NoPictureError
from jscd.fec import crc, rcpc
from jscd.fec.coding import Coding
from jscd.fec.interleaver import deinterleave
from jscd.fec.protection import Protection
from jscd.options import Option, integer
from jscd.pictures import Geometry
from jscd.recovery import packets
from jscd.schemes import weaving
from jscd.schemes.base import Decoded, Payload, Scheme, expect, unpack_coding
from jscd.schemes.budget import Budget
from jscd.schemes.header import Header
from jscd.schemes.sources import ENHANCE, MODEL, Enhance, network_for
from jscd.schemes.spiht_plan import plan_protection
from jscd.source import compressed, spiht
from jscd.source.enhancement import Estimate
from jscd.source.model import Model
from jscd.source.tables import Tables, as_tables
from jscd.source.variances import shipped_variance_model

LEAST_PACKET_BITS, MOST_PACKET_BITS = 16, 4096
LEAST_COPIES = 2
_HEADER_MARGIN_DB = 3


def unpack(parameters: tuple[int, ...]) -> tuple[int, Coding]:
    """The number of bit planes, and the channel coding."""
    planes, coding = parameters[0], unpack_coding(parameters[1:])
    expect(planes <= spiht.MOST_PLANES)
    expect(LEAST_PACKET_BITS <= coding.packet_bits - crc.CRC_BITS <= MOST_PACKET_BITS)
    return planes, coding


def encode(
    picture: Picture,
    budget: Budget,
    protection: Protection | str,
    packet_bits: int,
    interleaver: int,
) -> Payload:
    """The picture's payload: as many coded packets as the budget holds."""
    geometry, bits = Geometry.of(picture), packet_bits + crc.CRC_BITS
    snr = budget.design_snr + budget.snr_shift
    copies = max(LEAST_COPIES, weaving.copies_for(snr - _HEADER_MARGIN_DB))

    def room_under(choice: Protection) -> int:
        described = (0, *Coding(bits, choice, interleaver).pack())
        return budget.room(geometry) - weaving.header_symbols(described, copies, budget.label)

    def source_bits_under(choice: Protection) -> int:
        return choice.packets_in(room_under(choice), bits) * packet_bits

    weakest = protection if isinstance(protection, Protection) else Protection((), rcpc.RATES[0])
    least = limits.least_symbols(geometry.pixels)
    overhead = budget.room(geometry) - room_under(weakest)
    budget = budget.with_room_for(
        geometry, overhead + least + rcpc.coded_length(bits, rcpc.RATES[-1])
    )
    stream = spiht.encode(picture, source_bits_under(weakest), packet_bits)
    if not isinstance(protection, Protection):
        protection = plan_protection(stream.psnr, bits, room_under, budget.design_channel, snr)
    source = fit(stream.data, min(max(stream.data.size, least, 1), source_bits_under(protection)))
    coding = Coding(bits, protection, interleaver)
    coded = to_symbols(coding.encode(crc.packetise(source, packet_bits)))
    return Payload((stream.planes, *coding.pack()), coded, copies, spread_header=False)


def decode(
    header: Header,
    soft: Soft,
    decoder: str,
    effort: int,
    model: Model | None,
    priors: Tables | None,
    enhance: Enhance,
) -> Decoded:
    """The picture of the packets before the first that the `decoder` cannot recover."""
    ladder = packets.Ladder(decoder, effort, model, as_tables(priors))
    llrs = deinterleave(soft.evidence, unpack(header.parameters)[1].window)
    return decode_in_order(header, llrs, ladder, enhance)[0]


def decode_in_order(
    header: Header, llrs: Llrs, ladder: packets.Ladder, enhance: Enhance = "auto"
) -> tuple[Decoded, packets.Prefix]:
    """Like decode(), from LLRs that are deinterleaved already. It also returns the packets."""
    planes, coding = unpack(header.parameters)
    prefix = packets.decode_packets(llrs, coding, spiht.parser(header.geometry, planes), ladder)
    good, sent = len(prefix.payloads), coding.protection.packets_in(llrs.size, coding.packet_bits)
    if not good:
        raise NoPictureError("the header arrived, but not the first packet")
    details = {
        "protection": str(coding.protection),
        "packets_good": good,
        "packets_lost": sent - good,
        "packets_doubtful": prefix.doubtful,
        **{f"packets_by_{stage}": prefix.stages.count(stage) for stage in packets.STAGES},
    }
    if network := network_for(enhance, 1):
        known = compressed.read_plain_prefix(prefix.bits, header.geometry, planes)
        picture = Estimate.of(known, shipped_variance_model()).picture(network)
    else:
        picture = spiht.decode(prefix.bits, header.geometry, planes)
    return Decoded(picture, good / sent, good == sent and not prefix.doubtful, details), prefix


def _parse_protection(text: Any) -> Protection | str:
    return text if text == "planned" else Protection.parse(text)


PACKET_BITS = integer(
    "packet_bits", (LEAST_PACKET_BITS, MOST_PACKET_BITS), 400, "K", "payload bits in a packet"
)
EFFORT = Option(
    "effort",
    lambda value: checks.integer("effort", value, 1, packets.MOST_EFFORT),
    packets.DEFAULT_EFFORT,
    "PATHS",
    "the most paths that a search keeps, which caps the time spent on a packet",
    ("list", "joint"),
)

SCHEME = Scheme(
    "spiht",
    1,
    packets.DECODERS,
    encode,
    decode,
    sender_options=(
        Option(
            "protection",
            _parse_protection,
            "planned",
            "RATES",
            "planned, paper, or RCPC rates such as 8/24x3,8/20,8/16; the last goes on to the end",
        ),
        PACKET_BITS,
        integer(
            "interleaver",
            (1, limits.MOST_SYMBOLS),
            4096,
            "SYMBOLS",
            "the interleaver's window; 1 turns it off",
        ),
    ),
    receiver_options=(
        EFFORT,
        MODEL,
        ENHANCE,
        Option(
            "priors",
            as_tables,
            None,
            "FILE",
            "apri-sova's tables from `jscd train priors`, in place of the paper's",
            ("apri-sova",),
        ),
    ),
    plans=lambda options: options["protection"] == "planned",
)
