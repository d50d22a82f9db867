"""Separate source and channel coding, as links. They are also the examples of that interface."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from jscd.arrays import Picture, to_complex
from jscd.channels import DESIGN_CHANNELS, constellations, information
from jscd.errors import InputError
from jscd.experiments.codecs import CODECS, opened
from jscd.experiments.own_parts import Plan
from jscd.fec import ldpc
from jscd.pictures import Geometry
from jscd.schemes.budget import Budget

_PREFIX_BYTES = 4  # the file's length times two, and one more for grey
_FADES = -np.log((np.arange(400) + 0.5) / 400)

Codec = Callable[[Picture, int], bytes]


class Coded:
    """A codec's file under our LDPC code, at the rate for the design SNR."""

    def __init__(self, codec: Codec, plan: Plan) -> None:
        budget = Budget(
            plan.symbols, plan.design_snr, plan.design_channel, modulation=plan.modulation
        )
        path = plan.design_channel, budget.value_snr(plan.design_snr)
        modulation = ldpc.best_modulation(budget.modulations, *path)
        self._codec, self._is_complex = codec, plan.modulation != "bpsk"
        self._values, self._bits = (
            plan.symbols * (1 + self._is_complex),
            constellations.BITS_A_VALUE[modulation],
        )
        self._bytes = ldpc.bytes_in(self._values, *path, modulation)
        if self._bytes <= _PREFIX_BYTES:
            raise InputError(f"{plan.symbols} symbols carry no file at {plan.design_snr:g} dB")

    def encode(self, picture: Picture) -> np.ndarray:
        """The whole budget."""
        file = _file_of(self._codec, picture, self._bytes - _PREFIX_BYTES)
        prefix = (2 * len(file) + (picture.ndim == 2)).to_bytes(_PREFIX_BYTES, "big")
        # Filling with zeros would leave QAM off its mean power.
        filler = np.random.default_rng(0).bytes(self._bytes)
        data = np.frombuffer((prefix + file + filler)[: self._bytes], np.uint8)
        values = constellations.map_bits(ldpc.encode(data, self._values, self._bits))
        symbols = to_complex(values) if self._is_complex else values
        return symbols / np.float32(max(np.mean(np.abs(symbols) ** 2), 1) ** 0.5)

    def decode(self, llrs: Any) -> Picture | None:
        """None if any block is lost."""
        data = ldpc.decode(llrs, self._bytes, self._bits).tobytes()
        length, is_grey = divmod(int.from_bytes(data[:_PREFIX_BYTES], "big"), 2)
        is_whole = len(data) == self._bytes and length
        return opened(data[_PREFIX_BYTES:][:length], bool(is_grey)) if is_whole else None


class AtCapacity:
    """A bound, and no real link: the file that a perfect code would carry skips the channel."""

    def __init__(self, codec: Codec, plan: Plan) -> None:
        if plan.snr is None or plan.channel not in DESIGN_CHANNELS:
            raise InputError(f"capacity is known only on {' and '.join(DESIGN_CHANNELS)}")
        self._codec, self._symbols = codec, plan.symbols
        self._bytes = math.floor(
            plan.symbols * capacity(plan.channel, plan.snr, plan.modulation != "bpsk") / 8
        )
        self._picture: Picture | None = None

    def encode(self, picture: Picture) -> np.ndarray:
        """Silence, as long as the budget."""
        file = _file_of(self._codec, picture, self._bytes)
        self._picture = opened(file, picture.ndim == 2) if file else None
        return np.zeros(self._symbols, np.float32)

    def decode(self, llrs: Any) -> Picture | None:
        """The file's picture, whatever was heard."""
        return self._picture


def capacity(channel: str, snr: float, is_complex: bool) -> float:
    """Bits a symbol: of BPSK, or for complex symbols the mean of log2(1 + SNR) (Shannon, 1948)."""
    if not is_complex:
        return information(channel, snr)[0]
    return float(np.mean(np.log2(1 + 10 ** (snr / 10) * (_FADES if channel == "rayleigh" else 1))))


@dataclass(frozen=True)
class Baseline:
    """A codec, and the kind of link that carries its file."""

    codec: Codec
    kind: type[Coded] | type[AtCapacity]

    def planned(self, plan: Plan) -> Coded | AtCapacity:
        """The link for one point."""
        return self.kind(self.codec, plan)


BASELINES = {name: Baseline(codec, Coded) for name, codec in CODECS.items()}
BASELINES |= {f"{name}-capacity": Baseline(codec, AtCapacity) for name, codec in CODECS.items()}


def _file_of(codec: Codec, picture: Picture, most_bytes: int) -> bytes:
    """Every job of a point needs the same one, and the search for it is slow."""
    return _kept_file(codec, picture.tobytes(), Geometry.of(picture), most_bytes)


@functools.lru_cache(4)
def _kept_file(codec: Codec, pixels: bytes, size: Geometry, most_bytes: int) -> bytes:
    return codec(np.frombuffer(pixels, np.uint8).reshape(size.shape), most_bytes)
