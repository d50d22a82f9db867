"""Some trials at one point of a sweep, as a worker runs them."""

import hashlib
import itertools
import math
import weakref
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from jscd.arrays import Picture
from jscd.channels import Channel
from jscd.errors import InputError, LinkError, naming_input
from jscd.experiments import own_parts
from jscd.experiments.fingerprint import code_name
from jscd.experiments.journal import Score, Trial
from jscd.experiments.own_parts import CheckedLink, OwnChannel, Plan
from jscd.experiments.trials import channel_for, receive_all, seeds_for
from jscd.link.packer import Packer
from jscd.link.receiver import Receiver
from jscd.link.sender import Sender
from jscd.link.unpacker import unpack
from jscd.options import only
from jscd.pictures import Geometry, identity, psnr
from jscd.schemes.sources import ENHANCE, MODEL
from jscd.similarity import ms_ssim

PACKETS = "packets"
"""In a sweep, they stand beside the schemes."""

_IN_USE = weakref.WeakValueDictionary[tuple[int, int], np.ndarray]()


@dataclass(frozen=True)
class Job:
    """Everything that a worker needs, so that it needs no file."""

    picture: Picture
    name: str
    sender: dict[str, Any]
    receiver: dict[str, Any]
    decoders: Sequence[str]
    channel: str
    level: float
    seed: int
    numbers: Sequence[int]
    own_link: Any = None
    own_channel: OwnChannel | None = None
    stamp: str = ""
    """Of any parts or settings of its own. A journal's trials count only under the same one."""
    code: str = field(default_factory=code_name)

    @property
    def has_snr(self) -> bool:
        """Whether its level is an SNR, and not a probability."""
        return self.own_channel is not None or Channel(self.channel).uses_snr

    def trials(self, number: int) -> list[Trial]:
        """The trial of that number, for each decoder."""
        link = identity(self.picture), self.name + f"#{self.stamp}" * bool(self.stamp)
        return [Trial(*link, each, self.channel, self.level, number) for each in self.decoders]


class Outcome(NamedTuple):
    """What a job gave, up to any fault of a user's own parts."""

    job: Job
    scores: list[tuple[Trial, Score]]
    digest: str
    """Of the symbols and the pictures."""
    fault: str | None


def run_job(job: Job) -> Outcome:
    """The score of each of its trials."""
    if job.code != code_name():
        raise InputError(f"a worker runs gr-jscd {code_name()}, and this sweep is of {job.code}")
    scores, measured, fault = [], dict[bytes, Score](), None
    digest = hashlib.sha256()
    try:
        symbols, receive = _ends_of(job)
        digest.update(np.ascontiguousarray(symbols).data)
        for number in job.numbers:
            for trial, picture in zip(
                job.trials(number), receive(_heard(job, symbols, number)), strict=True
            ):
                # A digital link gives the same few pictures again and again.
                key = (
                    b""
                    if picture is None
                    else hashlib.sha1(np.ascontiguousarray(picture).data).digest()
                )
                measured[key] = measured.get(key) or _score(job.picture, picture, symbols.size)
                scores.append((trial, measured[key]))
                digest.update(key)
    except LinkError as error:
        fault = str(error)
    return Outcome(job, scores, digest.hexdigest(), fault)


def packer_of(settings: dict[str, Any]) -> Packer:
    """The Packer of a job's sender whose scheme is PACKETS."""
    return Packer(**{name: value for name, value in settings.items() if name != "scheme"})


def _ends_of(job: Job) -> tuple[np.ndarray, Callable[[Any], list[Picture | None]]]:
    """The symbols, and what gives each decoder's picture from what was heard of them."""
    if job.own_link is not None:
        budget = Sender(**job.sender).budget
        symbols = budget.room(Geometry.of(job.picture)) // (1 + (budget.modulation != "bpsk"))
        design = budget.modulation, budget.design_snr, budget.design_channel
        plan = Plan(symbols, *design, job.level if job.has_snr else None, job.channel)
        link = CheckedLink(job.name, job.own_link, job.picture, plan, bool(budget.symbols))
        return link.symbols, lambda heard: [link.decode(heard)]
    if job.sender["scheme"] == PACKETS:
        packets, options = (
            packer_of(job.sender).pack(job.picture),
            only([MODEL, ENHANCE], job.receiver),
        )

        def from_packets(heard: np.ndarray) -> list[Picture | None]:
            found = unpack(itertools.compress(packets, heard), **options)
            return [found[0].picture if found else None]

        return np.ones(len(packets)), from_packets  # the erasure channel takes each for a symbol
    receivers = [Receiver(decoder, **job.receiver) for decoder in job.decoders]
    return _symbols_of(job), lambda heard: receive_all(heard, receivers)


def _symbols_of(job: Job) -> np.ndarray:
    """Planning holds the GIL, so a job takes them from any thread that has the same ones."""
    key = id(job.picture), id(job.sender)  # both outlive the symbols
    if (symbols := _IN_USE.get(key)) is None:
        with naming_input(f"{job.name} for {job.channel} at {job.level:g}"):
            symbols = _IN_USE[key] = Sender(**job.sender).encode(job.picture)
    return symbols


def _heard(job: Job, symbols: np.ndarray, number: int) -> Any:
    trial = job.picture, job.channel, job.level, job.seed, number
    if job.own_channel is None:
        return channel_for(*trial)(symbols)
    return own_parts.through(job.channel, job.own_channel, symbols, job.level, seeds_for(*trial))


def _score(sent: Picture, received: Picture | None, symbols: int) -> Score:
    similarity = ms_ssim(sent, received)
    return Score(psnr(sent, received), None if math.isnan(similarity) else similarity, symbols)
