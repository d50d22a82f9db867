"""PSNR by Monte Carlo, over pictures, schemes, decoders, channels and levels."""

import dataclasses
import itertools
import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from jscd.arrays import Picture
from jscd.channels import DESIGN_CHANNELS, Channel
from jscd.errors import InputError, naming_input
from jscd.experiments.fingerprint import code_name
from jscd.experiments.journal import Journal, Trial
from jscd.experiments.trials import channel_for, mean_and_error, receive_all
from jscd.link import packer
from jscd.link.packer import Packer
from jscd.link.receiver import Receiver
from jscd.link.sender import MODULATION, OPTIONS, Sender
from jscd.link.unpacker import unpack
from jscd.options import only
from jscd.pictures import identity, psnr
from jscd.schemes.header import COMPLEX
from jscd.schemes.registry import SCHEMES

PACKETS = "packets"
"""In a sweep, they stand beside the schemes."""

_TRIALS_A_JOB = 10
_SAME_DB = 1e-3

_log = logging.getLogger(__name__)


class Row(NamedTuple):
    """A line of the table."""

    picture: str
    scheme: str
    decoder: str
    channel: str
    snr_db: float | None
    ber: float | None
    trials: int
    psnr_db: float
    psnr_standard_error: float


@dataclass(frozen=True)
class Job:
    """Everything that a worker needs, so that it needs no file."""

    picture: Picture
    sender: dict[str, Any]
    receiver: dict[str, Any]
    decoders: Sequence[str]
    channel: str
    level: float
    seed: int
    numbers: Sequence[int]
    code: str = field(default_factory=code_name)

    def trials(self, number: int) -> list[Trial]:
        """The trial of that number, for each decoder."""
        shared = (identity(self.picture), self.sender["scheme"])
        return [
            Trial(*shared, decoder, self.channel, self.level, number) for decoder in self.decoders
        ]


def run_job(job: Job) -> list[tuple[Trial, float]]:
    """The PSNR of each of its trials."""
    if job.code != code_name():
        raise InputError(f"a worker runs gr-jscd {code_name()}, and this sweep is of {job.code}")
    if job.sender["scheme"] == PACKETS:
        return list(_run_on_packets(job))
    with naming_input(f"{job.sender['scheme']} for {job.channel} at {job.level:g}"):
        symbols = Sender(**job.sender).encode(job.picture)
    receivers = [Receiver(decoder, **job.receiver) for decoder in job.decoders]
    results: list[tuple[Trial, float]] = []
    for number in job.numbers:
        llrs = channel_for(job.picture, job.channel, job.level, job.seed, number)(symbols)
        qualities = (psnr(job.picture, picture) for picture in receive_all(llrs, receivers))
        results += zip(job.trials(number), qualities, strict=True)
    return results


def packer_of(settings: dict[str, Any]) -> Packer:
    """The Packer of a job's sender whose scheme is PACKETS."""
    return Packer(**{name: value for name, value in settings.items() if name != "scheme"})


def _run_on_packets(job: Job) -> Iterator[tuple[Trial, float]]:
    """The erasure channel takes each packet for one symbol."""
    packets = packer_of(job.sender).pack(job.picture)
    for number in job.numbers:
        channel = channel_for(job.picture, job.channel, job.level, job.seed, number)
        heard = itertools.compress(packets, channel(np.ones(len(packets))))
        pictures = [
            reception.picture
            for reception in unpack(
                heard, model=job.receiver.get("model"), enhance=job.receiver.get("enhance")
            )
        ]
        yield job.trials(number)[0], psnr(job.picture, pictures[0] if pictures else None)


def _settings_for(scheme: str, settings: dict[str, Any]) -> dict[str, Any]:
    """Those of the sweep's settings that the scheme has."""
    if scheme == PACKETS:
        return only(packer.USAGE.options, settings) | {"scheme": scheme}
    is_complex = COMPLEX in SCHEMES[scheme].versions
    shared = [option for option in OPTIONS if is_complex or option is not MODULATION]
    return only([*shared, *SCHEMES[scheme].sender_options], settings) | {"scheme": scheme}


@dataclass(frozen=True)
class Sweep:
    """All that is to be measured. `sender` and `receiver` are keywords that every point shares."""

    pictures: dict[str, Picture]
    decoders: dict[str, list[str]]
    """For each scheme."""
    levels: dict[str, list[float]]
    """For each channel."""
    trials: int
    seed: int
    sender: dict[str, Any]
    receiver: dict[str, Any]
    matched: bool = False
    """Whether each point is planned for its own SNR and channel."""

    def spot_checks(self, journal: Journal) -> Iterator[Job]:
        """The worst and the best trial that other code made at each point, to be made again."""
        for (_, point), theirs in itertools.product(self.points(), journal.by_other_code.values()):
            extremes = set()
            for trials in zip(*map(point.trials, point.numbers), strict=True):
                ranked = sorted(filter(theirs.__contains__, trials), key=theirs.__getitem__)
                extremes |= {*ranked[:1], *ranked[-1:]}
            if numbers := {trial.number for trial in extremes if trial not in journal.psnr}:
                yield dataclasses.replace(point, numbers=sorted(numbers))

    def jobs(self, journal: Journal) -> Iterator[Job]:
        """The trials that the journal lacks."""
        for _, point in self.points():
            missing = [
                n for n in point.numbers if any(t not in journal.psnr for t in point.trials(n))
            ]
            for start in range(0, len(missing), _TRIALS_A_JOB):
                yield dataclasses.replace(point, numbers=missing[start : start + _TRIALS_A_JOB])

    def rows(self, journal: Journal) -> Iterator[Row]:
        """The table, from a journal that holds every trial."""
        for name, point in self.points():
            level = (point.level, None) if Channel(point.channel).uses_snr else (None, point.level)
            for trials in zip(*map(point.trials, point.numbers), strict=True):
                mean, error = mean_and_error([journal.psnr[trial] for trial in trials])
                first = trials[0]
                yield Row(
                    name,
                    first.scheme,
                    first.decoder,
                    first.channel,
                    level[0],
                    level[1],
                    len(trials),
                    round(mean, 3),
                    round(error, 3),
                )

    def points(self) -> Iterator[tuple[str, Job]]:
        """Each picture's name, with a job for all the trials at one of its points."""
        for (name, picture), scheme, channel in itertools.product(
            self.pictures.items(), self.decoders, self.levels
        ):
            sender = _settings_for(scheme, self.sender)
            for level in self.levels[channel]:
                design: dict[str, Any] = {}
                if self.matched and Channel(channel).uses_snr:
                    design = {"design_snr": level} | (
                        {"design_channel": channel} if channel in DESIGN_CHANNELS else {}
                    )
                yield (
                    name,
                    Job(
                        picture,
                        sender | design,
                        self.receiver,
                        self.decoders[scheme],
                        channel,
                        level,
                        self.seed,
                        range(self.trials),
                    ),
                )


def adopt_what_holds(journal: Journal) -> None:
    """After the spot checks: counts other code's trials only if all that were made again agree."""
    ours = dict(journal.psnr)
    for code, theirs in journal.by_other_code.items():
        both = theirs.keys() & ours.keys()
        agree = all(abs(ours[trial] - theirs[trial]) < _SAME_DB for trial in both)
        if agree and len(both) in (0, len(theirs)):  # this sweep needs none of them
            continue
        made_by = f"{journal.path}: {len(theirs)} trials were made by gr-jscd {code}"
        if agree:
            _log.warning("%s; the %d made again agree, so the rest are used", made_by, len(both))
            journal.psnr = theirs | journal.psnr
        else:
            _log.warning("%s, whose numbers differ from this code's; they are not used", made_by)
