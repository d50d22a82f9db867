"""Decoding CRC packets of SPIHT bits, with more effort only where a CRC fails.

The link is that of Sherwood and Zeger (1997). `apri-sova` is Zhang and Wang's decoder (2010), which
jscd.reference.apri_sova has in plain Python. The beam of `joint` is the M-algorithm (Anderson and
Mohan, 1984), with the source model's price for each bit in its metric.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from jscd import _core
from jscd.arrays import Bits, Llrs
from jscd.fec import crc, rcpc
from jscd.fec.coding import Coding
from jscd.source.model import Model, shipped_model
from jscd.source.tables import PUBLISHED, Tables

DECODERS = ("sova", "apri-sova", "list", "joint")
STAGES = ("viterbi", "apri", "list", "beam")
DEFAULT_EFFORT = 1024
MOST_EFFORT = 16384

# The guard against false accepts. Each wrong path whose CRC is trusted passes once in 65536, so
# however wide the search, only so many are; few while a wider search could still do better.
_TRUSTED_EARLY, _TRUSTED_LAST, _LONGEST_LIST = 16, 200, 100
_NARROWEST_BEAM = 16
# A packet of a better rank than this is as sure as one that Viterbi found, within a small factor.
_DOUBTFUL_RANK = 4


class Found(NamedTuple):
    """A packet that passes its CRC."""

    stage: str
    packet: Bits
    rank: int
    """How many packets the search held likelier. Each could have passed the CRC by chance."""


@dataclass(frozen=True)
class Ladder:
    """What a decoder tries on a packet that plain Viterbi got wrong."""

    decoder: str = "joint"
    effort: int = DEFAULT_EFFORT
    """The most paths that any search keeps."""
    model: Model | None = None
    tables: Tables = PUBLISHED

    def first_pass(self, llrs: Llrs, bits: int, rate: int) -> Bits:
        """Every packet's bits by the channel alone, from LLRs as packets by coded bits."""
        if self.decoder in ("sova", "apri-sova"):
            return (rcpc.sova(llrs, bits, rate) > 0).view(np.uint8)
        return rcpc.viterbi(llrs, bits, rate)

    def rescue(self, llrs: Llrs, bits: int, rate: int, parser: _core.Parser) -> Found | None:
        """The first packet with a good CRC that any of the decoder's searches finds."""
        if self.decoder == "sova" or np.count_nonzero(llrs) < bits // 2:
            return None
        attempts = self._attempts(_core.Trellis(llrs, bits, rate), parser)
        return next((found for found in attempts if found.packet.size), None)

    def _attempts(self, trellis: _core.Trellis, parser: _core.Parser) -> Iterator[Found]:
        if self.decoder == "apri-sova":
            yield Found("apri", parser.apri_search(trellis, self.tables.probabilities), 0)
            return
        if self.decoder == "joint":
            yield Found("list", *_core.list_decode(trellis, min(self.effort, _TRUSTED_EARLY)))
            model = (self.model or shipped_model()).kernel
            for width in (self.effort // 4**n for n in reversed(range(6))):
                if width >= _NARROWEST_BEAM:
                    trusted = _TRUSTED_LAST if width == self.effort else _TRUSTED_EARLY
                    yield Found("beam", *parser.beam_search(trellis, model, width, trusted))
        # For `joint` this is the net under a picture that the model knows nothing about.
        yield Found("list", *_core.list_decode(trellis, min(self.effort, _LONGEST_LIST)))


@dataclass
class Prefix:
    """The packets before the first that could not be decoded, and the stage that found each."""

    payloads: list[Bits] = field(default_factory=list)
    stages: list[str] = field(default_factory=list)
    doubtful: int = 0
    """How many were found so far down a search that they may be false accepts."""

    @property
    def bits(self) -> Bits:
        """The payloads, as one row of bits."""
        return np.concatenate([np.empty(0, np.uint8), *self.payloads])


def decode_packets(llrs: Llrs, coding: Coding, parser: _core.Parser, ladder: Ladder) -> Prefix:
    """The packets before the first that is lost.

    What a bit means depends on all before it, so nothing after a lost packet is of use.
    """
    bits, prefix, parsed = coding.packet_bits, Prefix(), 0
    for rate, rows in coding.protection.split(llrs, bits):
        packets = ladder.first_pass(rows, bits, rate)
        for row, packet, good in zip(rows, packets, crc.passes(packets), strict=True):
            stage = "viterbi"
            if not good:
                for payload in prefix.payloads[parsed:]:
                    parser.feed(payload)
                parsed = len(prefix.payloads)
                rescue = ladder.rescue(row, bits, rate, parser)
                if rescue is None:
                    return prefix
                stage, packet, rank = rescue
                prefix.doubtful += rank >= _DOUBTFUL_RANK
            prefix.payloads.append(packet[: -crc.CRC_BITS])
            prefix.stages.append(stage)
    return prefix


def decode_all(llrs: Llrs, coding: Coding, parser: _core.Parser, ladder: Ladder) -> Bits:
    """Every packet as a row: the ladder's up to the first that is lost, and from there SOVA's."""
    bits, prefix = coding.packet_bits, decode_packets(llrs, coding, parser, ladder)
    runs = [
        ladder.first_pass(rows, bits, rate) for rate, rows in coding.protection.split(llrs, bits)
    ]
    decoded = np.concatenate([np.empty((0, bits), np.uint8), *runs])
    decoded[: len(prefix.payloads)] = crc.packetise(prefix.bits, bits - crc.CRC_BITS)
    return decoded


def soft_output(
    llrs: Llrs, coding: Coding, prefix: Prefix, parser: _core.Parser, tables: Tables
) -> Llrs:
    """APRI-SOVA's LLRs for the decoded payload bits: SOVA with the winning paths' priors."""
    priors = tables.priors(parser.feed(prefix.bits)).reshape(len(prefix.payloads), -1)
    priors, soft = np.pad(priors, ((0, 0), (0, crc.CRC_BITS))), []
    for rate, rows in coding.protection.split(llrs, coding.packet_bits):
        known, priors = priors[: len(rows)], priors[len(rows) :]
        posteriors = rcpc.sova(rows[: len(known)], coding.packet_bits, rate, known)
        soft.append(posteriors[:, : -crc.CRC_BITS].ravel())
    return np.concatenate(soft)
