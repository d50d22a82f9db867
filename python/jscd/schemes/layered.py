"""An arithmetic-coded embedded stream in LDPC layers, each spread over the whole transmission."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from jscd import checks, limits
from jscd.arrays import Bits, Bytes, Llrs, Picture, fit, to_symbols
from jscd.channels import Soft
from jscd.errors import InputError, NoPictureError
from jscd.fec import ldpc
from jscd.fec.interleaver import deinterleave, interleave
from jscd.pictures import Geometry
from jscd.schemes import weaving
from jscd.schemes.base import Decoded, Payload, Scheme, expect
from jscd.schemes.budget import Budget
from jscd.schemes.header import Header
from jscd.schemes.layered_plan import Layer, Planner, layer_snrs
from jscd.schemes.options import MODEL, Option
from jscd.source import compressed, spiht
from jscd.source.model import Model, as_model, shipped_model

_MOST_LAYERS = 16
_DEFAULT_FLOOR_DB = 5
_AT_DESIGN = float("inf")


@dataclass(frozen=True)
class Parameters:
    planes: int
    step: int
    model: int
    """0 for the shipped model, or else 1 more than the model's identity."""
    layers: tuple[Layer, ...]

    def pack(self) -> tuple[int, ...]:
        # The last layer has whatever symbols the others leave.
        return (self.planes, self.step, self.model, *(n for layer in self.layers for n in layer))[
            :-1
        ]

    @classmethod
    def unpack(cls, numbers: tuple[int, ...], symbols: int) -> "Parameters":
        expect(4 <= len(numbers) <= 2 + 2 * _MOST_LAYERS and len(numbers) % 2 == 0)
        planes, step, model, *sizes = numbers
        layers = tuple(map(Layer, sizes[::2], [*sizes[1::2], symbols - sum(sizes[1::2])]))
        expect(planes <= spiht.MOST_PLANES and step in compressed.STEPS)
        expect(all(ldpc.is_code(*layer) for layer in layers))
        return cls(planes, step, model, layers)


def floor_of(budget: Budget, floor_snr: float | None) -> float:
    if floor_snr is None:
        return budget.design_snr - _DEFAULT_FLOOR_DB
    if floor_snr == _AT_DESIGN:
        return budget.design_snr
    if floor_snr > budget.design_snr:
        raise InputError(
            f"floor-snr ({floor_snr:g}) must not be above design-snr ({budget.design_snr:g})"
        )
    return floor_snr


def compress(
    picture: Picture, budget: Budget, floor_snr: float | None, model: Model | None
) -> tuple[Bytes, Parameters, int]:
    """The source's bytes, the layers planned for them, and the copies that the header needs."""
    geometry, model = Geometry.of(picture), as_model(model)
    name = 0 if model.identity == shipped_model().identity else model.identity + 1
    snrs = layer_snrs(budget.design_snr, floor_of(budget, floor_snr)) + budget.snr_shift
    copies, room = weaving.copies_for(snrs[0]), budget.room(geometry)
    longest = Parameters(0, 0, name, (Layer(room // 8, room),) * len(snrs))
    overhead = weaving.header_symbols(longest.pack(), copies)
    planner = Planner(budget.design_channel, snrs, room - overhead)
    least = limits.least_symbols(geometry.pixels)
    enough = budget.with_room_for(geometry, overhead + max(planner.least_symbols(), least))
    if enough is not budget:
        return compress(picture, enough, floor_snr, model)
    stream, step = compressed.encode(picture, planner.likely_bytes(), planner.most_bytes(), model)
    layers = planner.plan(stream.psnr, least)
    data = fit(stream.data, sum(layer.bytes for layer in layers))
    return data, Parameters(stream.planes, step, name, layers), copies


def protect(data: Bytes, layers: Sequence[Layer]) -> Bits:
    parts = np.split(data, np.cumsum([layer.bytes for layer in layers])[:-1])
    coded = [ldpc.encode(part, layer.symbols) for part, layer in zip(parts, layers, strict=True)]
    return interleave(np.concatenate(coded))


def recover(llrs: Llrs, layers: Sequence[Layer]) -> Bytes:
    """Every byte before the first block that fails."""
    data, llrs = [], deinterleave(llrs)
    for layer in layers:
        data.append(ldpc.decode(llrs[: layer.symbols], layer.bytes))
        if data[-1].size < layer.bytes:
            break
        llrs = llrs[layer.symbols :]
    if not data[0].size:
        raise NoPictureError("the header arrived, but no layer did")
    return np.concatenate(data)


def expand(data: Bytes, geometry: Geometry, parameters: Parameters, model: Model | None) -> Decoded:
    if not parameters.model:
        model = shipped_model()
    elif model is None or model.identity != parameters.model - 1:
        raise InputError(
            f"the stream needs source model {parameters.model - 1:08x}: give it with --model"
        )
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
    data, parameters, copies = compress(picture, budget, floor_snr, model)
    return Payload(parameters.pack(), to_symbols(protect(data, parameters.layers)), copies)


def decode(header: Header, soft: Soft, decoder: str, model: Model | None) -> Decoded:
    parameters = Parameters.unpack(header.parameters, soft.size)
    return expand(recover(soft.evidence, parameters.layers), header.geometry, parameters, model)


def _check(budget: Budget, options: dict[str, Any]) -> None:
    floor_of(budget, options["floor_snr"])


SCHEME = Scheme(
    "layered",
    0,
    ("ldpc",),
    encode,
    decode,
    sender_options=(
        Option(
            "floor_snr",
            lambda value: _AT_DESIGN if value == "design" else checks.snr("floor-snr", value),
            None,
            "DB",
            "the Es/N0 down to which a coarse picture arrives, or `design` for no fallback layers "
            "(default: 5 dB under the design)",
        ),
        MODEL,
    ),
    receiver_options=(MODEL,),
    check=_check,
)
