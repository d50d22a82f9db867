"""CRC-16/CCITT-FALSE packets. A packet is a row of bits."""

import numpy as np
from numpy.typing import NDArray

from jscd import _core
from jscd.arrays import Bits, fit

CRC_BITS = 16


def append(payloads: Bits) -> Bits:
    """Rows of payload bits to the same rows with 16 bits of CRC, the highest bit first."""
    crcs = _core.crc16(payloads).astype(">u2").view(np.uint8).reshape(-1, 2)
    return np.concatenate([payloads, np.unpackbits(crcs, axis=1)], axis=1)


def packetise(bits: Bits, payload_bits: int) -> Bits:
    """Cut into payloads, pad the last with zeros, and give each its CRC."""
    count = -(-bits.size // payload_bits)
    return append(fit(bits, count * payload_bits).reshape(count, payload_bits))


def passes(packets: Bits) -> NDArray[np.bool_]:
    """For each row of bits, whether it ends in its own CRC."""
    return _core.crc16(packets) == 0
