"""An arithmetic-coded embedded stream in LDPC layers, each spread over the whole transmission."""

from dataclasses import dataclass

import numpy as np

from jscd import limits
from jscd.arrays import Bytes, Picture, fit
from jscd.channels import Soft
from jscd.channels.constellations import BITS_A_VALUE
from jscd.fec import ldpc
from jscd.pictures import Geometry
from jscd.schemes import trained, weaving
from jscd.schemes.base import Decoded, Payload, Scheme, expect
from jscd.schemes.budget import Budget
from jscd.schemes.floor import FLOOR_SNR, check_floor, floor_of
from jscd.schemes.header import BINARY, COMPLEX, Header
from jscd.schemes.layered_plan import Planner, layer_snrs
from jscd.schemes.layers import Layer, protect, recover
from jscd.schemes.options import MODEL
from jscd.source import compressed, spiht, wavelet
from jscd.source.model import Model, as_model, shipped_model

_MOST_LAYERS = 16


@dataclass(frozen=True)
class Parameters:
    planes: int
    step: int
    model: int
    """0 for the shipped model, or else 1 more than the model's identity."""
    layers: tuple[Layer, ...]
    version: int = BINARY

    def pack(self) -> tuple[int, ...]:
        """The last layer has whatever values the others leave."""
        sizes = [number for layer in self.layers for number in layer[:2]][:-1]
        bits = [layer.bits for layer in self.layers if self.version == COMPLEX]
        return (self.planes, self.step, self.model, *bits, *sizes)

    @classmethod
    def unpack(cls, header: Header, symbols: int) -> "Parameters":
        """For a payload of that many values."""
        count, odd = divmod(len(header.parameters) - 2, 3 if header.version == COMPLEX else 2)
        expect(1 <= count <= _MOST_LAYERS and not odd)
        planes, step, model, *rest = header.parameters
        bits, sizes = rest[: 1 - 2 * count] or [1] * count, rest[1 - 2 * count :]
        layers = tuple(map(Layer, sizes[::2], [*sizes[1::2], symbols - sum(sizes[1::2])], bits))
        expect(planes <= spiht.MOST_PLANES and step in compressed.STEPS)
        expect(all(ldpc.is_code(*layer) for layer in layers))
        return cls(planes, step, model, layers, header.version)


def compress(
    picture: Picture, budget: Budget, floor_snr: float | None, model: Model | None
) -> tuple[Bytes, Parameters, int]:
    """The source's bytes, the layers planned for them, and the copies that the header needs."""
    geometry, model = Geometry.of(picture), as_model(model)
    name = trained.name_of(model, shipped_model())
    snrs = layer_snrs(budget.design_snr, floor_of(budget, floor_snr)) + budget.value_snr(0)
    copies, room = weaving.copies_for(snrs[0]), budget.room(geometry)
    widest = Layer(BITS_A_VALUE[budget.modulations[-1]] * room // 8, room)
    longest = Parameters(0, 0, name, (widest,) * len(snrs), budget.version)
    overhead = weaving.header_symbols(longest.pack(), copies, budget.callsign)
    planner = Planner(budget.design_channel, snrs, room - overhead, budget.modulations)
    least = limits.least_symbols(geometry.pixels)
    enough = budget.with_room_for(geometry, overhead + max(planner.least_symbols(), least))
    if enough is not budget:
        return compress(picture, enough, floor_snr, model)
    coefficients = wavelet.analyse(picture)
    step = compressed.best_step(coefficients, planner.likely_bytes(), model)
    stream = compressed.encode(coefficients, step, planner.most_bytes(), model)
    layers = planner.plan(stream.psnr, least)
    data = fit(stream.data, sum(layer.bytes for layer in layers))
    return data, Parameters(stream.planes, step, name, layers, budget.version), copies


def expand(data: Bytes, geometry: Geometry, parameters: Parameters, model: Model | None) -> Decoded:
    """The picture of those of the layers' bytes that arrived."""
    model = trained.named(parameters.model, model, shipped_model(), "--model")
    ends = np.cumsum([layer.bytes for layer in parameters.layers]).tolist()
    details = {
        "layers_good": sum(end <= data.size for end in ends),
        "layers_lost": sum(end > data.size for end in ends),
    }
    picture = compressed.decode(data, geometry, parameters.planes, parameters.step, model)
    return Decoded(picture, data.size / ends[-1], data.size == ends[-1], details)


def encode(
    picture: Picture, budget: Budget, floor_snr: float | None, model: Model | None
) -> Payload:
    """See Scheme."""
    data, parameters, copies = compress(picture, budget, floor_snr, model)
    values = protect(data, parameters.layers)
    return Payload(parameters.pack(), values, copies, version=parameters.version)


def decode(header: Header, soft: Soft, decoder: str, model: Model | None) -> Decoded:
    """See Scheme."""
    parameters = Parameters.unpack(header, soft.size)
    return expand(recover(soft, parameters.layers), header.geometry, parameters, model)


SCHEME = Scheme(
    "layered",
    0,
    ("ldpc",),
    encode,
    decode,
    sender_options=(FLOOR_SNR, MODEL),
    receiver_options=(MODEL,),
    check=check_floor,
    versions=(BINARY, COMPLEX),
)
