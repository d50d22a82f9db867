"""The compressed picture as several schemes carry it: its coder, its model, and its sharpening."""

import os
from typing import Any, NamedTuple

from jscd.arrays import Bytes, Picture
from jscd.errors import InputError
from jscd.options import Option, integer
from jscd.pictures import Geometry
from jscd.schemes import trained
from jscd.schemes.base import expect
from jscd.schemes.budget import Budget
from jscd.source import compressed, spiht
from jscd.source.enhancement import Estimate
from jscd.source.model import WIDTHS, Model, as_model, shipped_model
from jscd.source.network import Network, shipped_network
from jscd.source.variances import shipped_variance_model

NEWEST = max(WIDTHS)

SWITCHES = ("auto", "on", "off")

_STEP_UNITS = {1: 1, 2: 4}  # to the 64th

Enhance = str | Network


def _parse_enhance(value: Any) -> Enhance:
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, Network) or value in SWITCHES:
        return value
    if not (isinstance(value, str | os.PathLike) and os.path.exists(value)):
        raise InputError(f"enhance is on, off, auto or a network's file, not {value}")
    return Network.load(value)


MODEL = Option(
    "model",
    as_model,
    None,
    "FILE",
    "a source model from `jscd train model` or `wide-model`",
    ("ldpc", "joint", "base", "wiener"),
)
CODER = integer(
    "coder",
    (1, NEWEST),
    None,
    "N",
    "the source coder: 2 is sharper, and 1 suits a 1.0 receiver (default: 1 for bits, or else 2)",
)
ENHANCE = Option(
    "enhance",
    _parse_enhance,
    "auto",
    "WHEN",
    "sharpen pictures with a network: on, off, auto for those of source coder 2, or a file from "
    "`jscd train network`",
)


class Source(NamedTuple):
    """What a header says of the compressed picture."""

    planes: int
    step: int
    """From 16 to 32 in 64ths for the first coder, and from 64 to 127 in 256ths for the second."""
    model: int
    """0 for that coder's shipped model, or else 1 more than the model's identity."""

    @classmethod
    def of(cls, model: Model, planes: int = 0, step: float = compressed.LEAST_STEP) -> "Source":
        """The numbers for a stream under that model."""
        name = trained.name_of(model, shipped_model(model.coder))
        return cls(planes, round(step * _STEP_UNITS[model.coder]), name)

    @property
    def coder(self) -> int:
        """The version of the source coder."""
        return self.step // 64 + 1

    def check(self) -> None:
        """Raises an error for numbers that make no sense, or that need a newer coder."""
        if self.coder > NEWEST:
            raise InputError(f"source coder {self.coder} needs a newer gr-jscd")
        expect(self.planes <= spiht.MOST_PLANES and self._step in compressed.STEPS[self.coder])

    def prefix(self, data: Bytes, geometry: Geometry, model: Model | None) -> compressed.Prefix:
        """What a prefix says of each coefficient. `model` is the receiver's own, if it has one."""
        return compressed.read_prefix(data, geometry, self.planes, self._step, self._named(model))

    def picture(
        self, data: Bytes, geometry: Geometry, model: Model | None, enhance: Enhance
    ) -> Picture:
        """The picture of any prefix of the stream."""
        if network := network_for(enhance, self.coder):
            estimate = Estimate.of(self.prefix(data, geometry, model), shipped_variance_model())
            return estimate.picture(network)
        return compressed.decode(data, geometry, self.planes, self._step, self._named(model))

    @property
    def _step(self) -> float:
        return self.step / _STEP_UNITS[self.coder]

    def _named(self, given: Model | None) -> Model:
        return trained.named(self.model, given, shipped_model(self.coder), "--model")


def model_for(model: Model | None, coder: int | None, usual_coder: int = NEWEST) -> Model:
    """The model that a sender's options ask for. A model of the user's own tells the coder."""
    if model and coder and model.coder != coder:
        raise InputError(f"the model is for source coder {model.coder}, not {coder}")
    return model or shipped_model(coder or usual_coder)


def network_for(enhance: Enhance, coder: int) -> Network | None:
    """The network that a receiver's option asks for on a stream of that coder, if any."""
    if isinstance(enhance, Network):
        return enhance
    return shipped_network() if enhance == "on" or (enhance == "auto" and coder > 1) else None


def check_coder(budget: Budget, options: dict[str, Any]) -> None:
    """Refuses a model that is for another coder than the one asked for."""
    if options["model"]:
        model_for(options["model"], options["coder"])
