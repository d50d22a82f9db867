"""How a stream's bits are put under the RCPC code, in the numbers that its header carries."""

from dataclasses import dataclass

from jscd.arrays import Bits
from jscd.errors import InputError
from jscd.fec.interleaver import interleave
from jscd.fec.protection import Protection

MOST_PACKET_BITS = 2**16


@dataclass(frozen=True)
class Coding:
    """The packet length, the rates and the interleaver's window of an RCPC-coded payload."""

    packet_bits: int
    """Going into the RCPC encoder, so with any CRC."""
    protection: Protection
    interleaver: int | None = None

    def pack(self) -> tuple[int, ...]:
        """The numbers that go in the header."""
        runs = (number for run in self.protection.runs for number in run)
        window = () if self.interleaver is None else (self.interleaver,)
        return (self.packet_bits, *runs, self.protection.last, *window)

    @classmethod
    def unpack(cls, numbers: tuple[int, ...]) -> "Coding":
        """Undoes pack(). Raises InputError for numbers that make no code."""
        interleaver = None
        if len(numbers) % 2:
            numbers, interleaver = numbers[:-1], numbers[-1]
        if not numbers or not 1 <= numbers[0] <= MOST_PACKET_BITS:
            raise InputError("no packet length")
        bits, *runs, last = numbers
        return cls(
            bits, Protection(tuple(zip(runs[::2], runs[1::2], strict=True)), last), interleaver
        )

    @property
    def window(self) -> int:
        """The interleaver's window in symbols; 1 if there is no interleaver."""
        return 1 if self.interleaver is None else self.interleaver

    def encode(self, packets: Bits) -> Bits:
        """Rows of `packet_bits` bits to one row of coded, interleaved bits."""
        return interleave(self.protection.encode(packets), self.window)
