"""From a picture to a hybrid payload's base and remainder."""

import dataclasses
from typing import NamedTuple

import numpy as np

from jscd import limits
from jscd.arrays import Bytes, Coefficients, Picture, Symbols, fit
from jscd.channels.constellations import SHAPES
from jscd.fec import ldpc
from jscd.pictures import Geometry
from jscd.schemes import trained, weaving
from jscd.schemes.budget import Budget
from jscd.schemes.floor import floor_of
from jscd.schemes.hybrid_format import POWER_UNIT, Parameters, PayloadLayout
from jscd.schemes.hybrid_plan import Plan, Planner
from jscd.schemes.layer_sizes import Sizes
from jscd.schemes.layers import Layer
from jscd.schemes.sources import Source, model_for
from jscd.source import compressed, remainder
from jscd.source.model import Model
from jscd.source.variances import VarianceModel, as_variance_model, shipped_variance_model

_LEAST_BYTES = 8
_HEADER_SLACK_DB = 0.45  # saves a third of the copies at the default floor, and loses under 0.1%
_MARGIN_DB = 0.08  # no layer lies under the base, so it must fail more rarely than a layer may


class Parts(NamedTuple):
    """A payload before its base is coded."""

    layout: PayloadLayout
    base: Bytes
    analog: Symbols
    """One for each value of the payload, before it is scattered."""
    header_copies: int


class _Remainder(NamedTuple):
    values: Coefficients
    classes: Bytes
    corrections: Bytes
    threshold: float


def split(
    picture: Picture,
    budget: Budget,
    floor_snr: float | None,
    model: Model | None,
    coder: int | None,
    variance_model: VarianceModel | None,
) -> Parts:
    """Plans for the picture, compresses its base, and scales what that leaves."""
    geometry = Geometry.of(picture)
    floor = budget.value_snr(floor_of(budget, floor_snr)) - _MARGIN_DB
    splitter = _Splitter(picture, model_for(model, coder), as_variance_model(variance_model))
    copies, room = weaving.copies_for(floor + _HEADER_SLACK_DB), budget.room(geometry)
    large = max(room, 128)
    mapping = Layer(large, large, shape=SHAPES[-1] * budget.may_shape).mapping
    longest = Parameters(*splitter.names, large, large, mapping, 2 * POWER_UNIT, POWER_UNIT)
    overhead = weaving.header_symbols(longest.pack(), copies, budget.label)
    least = limits.least_symbols(geometry.pixels)
    for_base = ldpc.symbols_for(_LEAST_BYTES, budget.design_channel, floor, budget.modulations[0])
    budget = budget.with_room_for(geometry, overhead + max(for_base, least))
    room = budget.room(geometry) - overhead
    planner = Planner(
        budget.design_channel, floor, room, geometry.samples, budget.modulations, budget.may_shape
    )
    plan = planner.digital_only()
    trial = splitter.encoder.encode(most := planner.base_of(plan).bytes)
    if (whole := max(trial.data.size, _LEAST_BYTES)) < most:
        sizes = Sizes(budget.design_channel, floor, plan.modulation, budget.may_shape)
        base = sizes.layer_for(whole)
        values = max(base.symbols, least)
        layout = splitter.layout(plan, base._replace(symbols=values), values, trial.planes)
        return Parts(layout, fit(trial.data, whole), np.zeros(values, np.float32), copies)
    return Parts(*splitter.send(planner, splitter.plan(planner, trial), trial), copies)


class _Splitter:
    def __init__(self, picture: Picture, model: Model, variance_model: VarianceModel) -> None:
        self._geometry = Geometry.of(picture)
        self.encoder = compressed.Encoder(picture, model, keeps_logits=True)
        self._model, self._variance_model = model, variance_model
        self.names = (
            Source.of(model),
            trained.name_of(variance_model, shipped_variance_model()),
        )

    def layout(self, plan: Plan, base: Layer, values: int, planes: int = 0) -> PayloadLayout:
        powers = (round(POWER_UNIT * power) for power in (plan.digital_power, plan.under_power))
        numbers = Parameters(
            Source.of(self._model, planes), self.names[1], *base[:2], base.mapping, *powers
        )
        return PayloadLayout(self._geometry, numbers, values)

    def plan(self, planner: Planner, trial: compressed.Bitstream) -> Plan:
        left = self._left_by(trial.data[: planner.usual_bytes], trial)
        digital = planner.room - min(planner.room // 2, planner.samples)
        rough = Plan(digital, "qpsk", 1, 1), Layer(0, digital)
        preamble = self.layout(*rough, planner.room).preamble_bytes
        plan = planner.plan(trial.psnr, remainder.Profile.of(left.values, left.classes), preamble)
        layout = self.layout(plan, planner.base_of(plan), planner.room)
        has_room = layout.parameters.bytes >= layout.preamble_bytes + _LEAST_BYTES
        return plan if has_room else planner.digital_only()

    def send(
        self, planner: Planner, plan: Plan, trial: compressed.Bitstream
    ) -> tuple[PayloadLayout, Bytes, Symbols]:
        layout = self.layout(plan, planner.base_of(plan), planner.room)
        count = layout.parameters.bytes - layout.preamble_bytes
        # No answers are chosen: a dropped coefficient would surprise the variance model.
        stream = self.encoder.encode(count, self.encoder.ending_by(trial, count)[0])
        described = Source.of(self._model, stream.planes, stream.step)
        layout.parameters = dataclasses.replace(layout.parameters, source=described)
        source, analog = fit(stream.data, count), np.zeros(layout.values, np.float32)
        if not layout.ranked:
            return layout, source, analog
        left = self._left_by(source, stream)
        ranking, scales = remainder.Ranking(left.classes, left.threshold, layout.ranked), []
        for tier, power in zip(layout.tiers, planner.analog_powers(plan), strict=True):
            for part, (scale, values) in zip(
                tier, ranking.send(left.values, tier, power), strict=True
            ):
                analog[layout.place_of(part)] = values
                scales.append(scale)
        preamble = left.corrections, np.array(scales, np.uint8).ravel()
        return layout, np.concatenate([*preamble, source]), analog

    def _left_by(self, data: Bytes, stream: compressed.Bitstream) -> _Remainder:
        prefix = compressed.read_prefix(
            data, self._geometry, stream.planes, stream.step, self._model, stream.logits
        )
        classes = self._variance_model.classes(prefix)
        values = np.subtract(
            self.encoder.coefficients, prefix.coefficients, out=prefix.coefficients
        )
        corrections = remainder.corrections_for(values, classes, prefix.threshold)
        remainder.correct(classes, corrections)
        return _Remainder(values, classes, corrections, prefix.threshold)
