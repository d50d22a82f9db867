"""An arithmetic-coded embedded stream in LDPC layers, each spread over the whole transmission."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from jscd import limits
from jscd.arrays import Bytes, Picture, fit
from jscd.channels import Soft
from jscd.channels.constellations import BITS_A_VALUE, SHAPES
from jscd.pictures import Geometry
from jscd.schemes import weaving
from jscd.schemes.base import Decoded, Payload, Scheme, expect
from jscd.schemes.budget import Budget
from jscd.schemes.floor import FLOOR_SNR, check_floor, floor_of
from jscd.schemes.header import BINARY, COMPLEX, SHAPED, Header
from jscd.schemes.layered_plan import Planner, layer_snrs
from jscd.schemes.layers import Layer, protect, recover
from jscd.schemes.sources import (
    CODER,
    ENHANCE,
    MODEL,
    NEWEST,
    Enhance,
    Source,
    check_coder,
    model_for,
)
from jscd.source import compressed
from jscd.source.model import Model

_MOST_LAYERS = 16


@dataclass(frozen=True)
class Parameters:
    """The header's numbers."""

    source: Source
    layers: tuple[Layer, ...]
    version: int = BINARY

    def pack(self) -> tuple[int, ...]:
        """The numbers as they are sent. The last layer has whatever values the others leave."""
        sizes = [number for layer in self.layers for number in layer[:2]][:-1]
        mappings = [layer.mapping for layer in self.layers if self.version != BINARY]
        return (*self.source, *mappings, *sizes)

    @classmethod
    def unpack(cls, header: Header, symbols: int) -> "Parameters":
        """Undoes pack(), for a payload of `symbols` real values."""
        count, odd = divmod(len(header.parameters) - 2, 2 if header.version == BINARY else 3)
        expect(1 <= count <= _MOST_LAYERS and not odd)
        source, rest = Source(*header.parameters[:3]), header.parameters[3:]
        mappings, sizes = rest[: 1 - 2 * count] or [1] * count, rest[1 - 2 * count :]
        lengths = *sizes[1::2], symbols - sum(sizes[1::2])
        layers = tuple(map(Layer.named, sizes[::2], lengths, mappings))
        source.check()
        expect(all(layer.is_code() for layer in layers))
        expect(any(layer.shape for layer in layers) == (header.version == SHAPED))
        return cls(source, layers, header.version)


def compress(
    picture: Picture,
    budget: Budget,
    floor_snr: float | None,
    model: Model | None,
    coder: int | None,
) -> tuple[Bytes, Parameters, int]:
    """The source's bytes, the layers planned for them, and the copies that the header needs."""
    geometry = Geometry.of(picture)
    model = model_for(model, coder, 1 if budget.version == BINARY else NEWEST)
    snrs = layer_snrs(budget.design_snr, floor_of(budget, floor_snr)) + budget.value_snr(0)
    copies, room = weaving.copies_for(snrs[0]), budget.room(geometry)
    widest = Layer(BITS_A_VALUE[budget.modulations[-1]] * room // 8, room)
    widest = widest._replace(shape=SHAPES[-1] * budget.may_shape)
    longest = Parameters(Source.of(model), (widest,) * len(snrs), budget.version)
    overhead = weaving.header_symbols(longest.pack(), copies, budget.label)
    planner = Planner(
        budget.design_channel, snrs, room - overhead, budget.modulations, budget.may_shape
    )
    least = limits.least_symbols(geometry.pixels)
    enough = budget.with_room_for(geometry, overhead + max(planner.least_symbols(), least))
    if enough is not budget:
        return compress(picture, enough, floor_snr, model, coder)
    encoder = compressed.Encoder(picture, model)
    stream = encoder.encode(planner.most_bytes(), *encoder.ending(planner.likely_bytes()))
    layers = planner.plan(stream.psnr, least)
    data = fit(stream.data, sum(layer.bytes for layer in layers))
    version = SHAPED if any(layer.shape for layer in layers) else budget.version
    return data, Parameters(Source.of(model, stream.planes, stream.step), layers, version), copies


def expand(
    data: Bytes, geometry: Geometry, parameters: Parameters, model: Model | None, enhance: Enhance
) -> Decoded:
    """The picture of those of the layers' bytes that arrived."""
    ends = np.cumsum([layer.bytes for layer in parameters.layers]).tolist()
    details = {
        "layers_good": sum(end <= data.size for end in ends),
        "layers_lost": sum(end > data.size for end in ends),
        "coder": parameters.source.coder,
    }
    picture = parameters.source.picture(data, geometry, model, enhance)
    return Decoded(picture, data.size / ends[-1], data.size == ends[-1], details)


def encode(picture: Picture, budget: Budget, **options: Any) -> Payload:
    """The picture's payload: its layers, coded and interleaved."""
    data, parameters, copies = compress(picture, budget, **options)
    values = protect(data, parameters.layers)
    return Payload(parameters.pack(), values, copies, version=parameters.version)


def decode(header: Header, soft: Soft, decoder: str, **options: Any) -> Decoded:
    """The picture of those of the payload's layers that decode."""
    parameters = Parameters.unpack(header, soft.size)
    return expand(recover(soft, parameters.layers), header.geometry, parameters, **options)


def _check(budget: Budget, options: dict[str, Any]) -> None:
    check_floor(budget, options)
    check_coder(budget, options)


SCHEME = Scheme(
    "layered",
    0,
    ("ldpc",),
    encode,
    decode,
    sender_options=(FLOOR_SNR, MODEL, CODER),
    receiver_options=(MODEL, ENHANCE),
    check=_check,
    versions=(BINARY, COMPLEX, SHAPED),
)
