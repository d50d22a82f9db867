"""Quality by Monte Carlo, over pictures, links, channels and levels."""

import dataclasses
import itertools
import logging
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np

from jscd.arrays import Picture
from jscd.channels.models import SEED
from jscd.cores import usable_cores
from jscd.errors import InputError, LinkError
from jscd.experiments import points, workers
from jscd.experiments.baselines import Baseline
from jscd.experiments.fingerprint import code_name, digest_of
from jscd.experiments.jobs import Job, Outcome, run_job
from jscd.experiments.journal import Journal, Score
from jscd.experiments.trials import mean_and_error
from jscd.io import files, folders, picture_files
from jscd.options import integer
from jscd.pictures import Geometry
from jscd.schemes.registry import DEFAULT_SCHEME

COLUMNS = (
    *("picture", "scheme", "decoder", "channel", "snr_db", "ber", "trials", "psnr_db"),
    *("psnr_standard_error", "ms_ssim", "ms_ssim_standard_error", "symbols"),
)
SNRS, BERS = "-6:4:1", "0.001,0.01,0.1"
TRIALS = integer("trials", (1,), 20, "N", "at each point")
JOBS = integer("jobs", (1, 4096), None, "N", "at a time (default: one for each core)")

_TRIALS_A_JOB = 10
_SAME_DB = 1e-3

Row = dict[str, Any]
Progress = Callable[[Iterable, int], Iterable]

_log = logging.getLogger(__name__)


def sweep(
    pictures: Any = None,
    links: Any = DEFAULT_SCHEME,
    *,
    snr: Any = SNRS,
    channel: Any = None,
    trials: int = TRIALS.default,
    ber: Any = BERS,
    decoder: Any = None,
    matched: bool = False,
    seed: int = SEED.default,
    journal: files.PathLike | None = None,
    jobs: int | None = None,
    processes: bool = False,
    scheduler: Any = None,
    max_size: int | None = None,
    progress: Progress = lambda outcomes, total: outcomes,
    on_start: Callable[[Sequence[Job]], None] = lambda points: None,
    **settings: Any,
) -> list[Row]:
    """A row for each picture, link, decoder, channel and level. All links meet the same noise.

    `pictures` are arrays, files or folders, or a dict of them by name. `links` is a dict from names
    to a scheme's name, a baseline's, a dict of a `scheme` with settings, or a Link. `channel` is a
    model's name or a function of (symbols, snr, rng). The `settings` are those of Sender and
    Receiver, and `symbols_per_sample`. docs/research.md has the rest.

    Raises LinkError, which holds the rows that were finished, if a user's own part fails.

    >>> picture = np.zeros((16, 16), np.uint8)
    >>> [(row["scheme"], row["snr_db"]) for row in sweep([picture], snr=[0, 5], trials=1)]
    [('layered', 0.0), ('layered', 5.0)]
    """
    entries, seed = points.entries_of(links, decoder), SEED.parse(seed)
    channels, levels = points.channels_of(channel, entries), {"snr": snr, "ber": ber}
    plan = entries, channels, levels, settings, matched, seed, TRIALS.parse(trials)
    titles, wanted = map(
        list, zip(*points.points_of(_named(pictures, max_size), *plan), strict=True)
    )
    on_start(wanted)
    has_own_code = any(channels.values()) or any(
        entry.own is not None and not isinstance(entry.own, Baseline) for entry in entries.values()
    )
    count = JOBS.of({JOBS.name: jobs}) or (1 if has_own_code and not processes else usable_cores())
    heading = points.settings_of(settings) | {"seed": seed, "matched": matched}
    heading = {name: getattr(value, "identity", value) for name, value in heading.items()}
    with (
        workers.workers(count, processes, scheduler) as run_all,
        closing(Journal(journal, heading, code_name())) as kept,
    ):
        run = _Run(run_all, kept)
        if journal is not None:
            wanted = run.stamped(wanted, entries)
        run.do(_spot_checks(wanted, kept))
        _adopt_what_holds(kept)
        run.do(_missing(wanted, kept), progress)
    rows = [
        row
        for title, point in zip(titles, wanted, strict=True)
        for row in _rows(title, point, kept)
    ]
    if run.faults:
        error = LinkError("; ".join(dict.fromkeys(run.faults.values())))
        error.rows = rows
        raise error
    return rows


class _Run:
    """Puts what jobs give in a journal. A link that has failed on a channel gets no more there."""

    def __init__(self, run_all: workers.Run, journal: Journal) -> None:
        self._run_all, self._journal = run_all, journal
        self.faults: dict[tuple[str, str], str] = {}

    def do(
        self, jobs: Iterable[Job], progress: Progress = lambda outcomes, total: outcomes
    ) -> None:
        jobs = list(jobs)
        for outcome in progress(self._outcomes(jobs), len(jobs)):
            self._journal.add(outcome.scores)

    def stamped(self, wanted: list[Job], entries: dict[str, points.Entry]) -> list[Job]:
        """Code can change in ways that its digest misses, so each stamp has the first trial too."""
        own = {
            name: digest_of(entry)
            for name, entry in entries.items()
            if entry.own is not None or entry.settings or name != entry.scheme
        }
        channels = {job.channel: job.own_channel for job in wanted if job.own_channel}
        own_channels = {name: digest_of(channel) for name, channel in channels.items()}
        probes = (
            dataclasses.replace(job, numbers=[0], stamp=str(place))
            for place, job in enumerate(wanted)
            if job.name in own or job.own_channel
        )
        wanted = list(wanted)
        for job, scores, digest, _ in self._outcomes(probes):
            stamp = digest_of([own.get(job.name), own_channels.get(job.channel), digest])[:16]
            wanted[int(job.stamp)] = point = dataclasses.replace(
                wanted[int(job.stamp)], stamp=stamp
            )
            self._journal.add(zip(point.trials(0), (score for _, score in scores), strict=False))
        return wanted

    def _outcomes(self, jobs: Iterable[Job]) -> Iterator[Outcome]:
        left = (job for job in jobs if (job.name, job.channel) not in self.faults)
        for outcome in self._run_all(run_job, left):
            if outcome.fault:
                self.faults.setdefault((outcome.job.name, outcome.job.channel), outcome.fault)
            yield outcome


def _named(pictures: Any, max_size: int | None) -> dict[str, Picture]:
    pictures = picture_files.SAMPLE if pictures is None else pictures
    if isinstance(pictures, str | os.PathLike | np.ndarray):
        pictures = [pictures]
    given = pictures.items() if isinstance(pictures, Mapping) else enumerate(pictures, 1)
    found: dict[Any, Picture] = {}
    for name, each in given:
        if isinstance(each, str | os.PathLike):
            loaded = dict(folders.load_each(each, max_size))
            is_named = isinstance(pictures, Mapping) and len(loaded) == 1
            found |= {name if is_named else path: picture for path, picture in loaded.items()}
        else:
            Geometry.of(each := np.asarray(each))
            found[name] = picture_files.shrunk(each, max_size) if max_size else each
    if not found:
        raise InputError("a sweep needs at least one picture")
    stems = {key: key.stem if isinstance(key, Path) else str(key) for key in found}
    distinct = len(set(stems.values())) == len(found)
    return {stems[key] if distinct else str(key): picture for key, picture in found.items()}


def _spot_checks(wanted: list[Job], journal: Journal) -> Iterator[Job]:
    """The worst and the best trial that other code made at each point, to be made again."""
    for point, theirs in itertools.product(wanted, journal.by_other_code.values()):
        extremes = set()
        for trials in zip(*map(point.trials, point.numbers), strict=True):
            ranked = sorted(
                filter(theirs.__contains__, trials), key=lambda trial: theirs[trial].psnr
            )
            extremes |= {*ranked[:1], *ranked[-1:]}
        if numbers := {trial.number for trial in extremes if trial not in journal.scores}:
            yield dataclasses.replace(point, numbers=sorted(numbers))


def _adopt_what_holds(journal: Journal) -> None:
    """After the spot checks: counts other code's trials only if all that were made again agree."""
    ours = dict(journal.scores)
    for code, theirs in journal.by_other_code.items():
        both = theirs.keys() & ours.keys()
        agree = all(abs(ours[trial].psnr - theirs[trial].psnr) < _SAME_DB for trial in both)
        if agree and len(both) in (0, len(theirs)):  # this sweep needs none of them
            continue
        made_by = f"{journal.path}: {len(theirs)} trials were made by gr-jscd {code}"
        if agree:
            _log.warning("%s; the %d made again agree, so the rest are used", made_by, len(both))
            journal.scores = theirs | journal.scores
        else:
            _log.warning("%s, whose numbers differ from this code's; they are not used", made_by)


def _missing(wanted: list[Job], journal: Journal) -> Iterator[Job]:
    for point in wanted:
        missing = [
            n for n in point.numbers if any(t not in journal.scores for t in point.trials(n))
        ]
        for start in range(0, len(missing), _TRIALS_A_JOB):
            yield dataclasses.replace(point, numbers=missing[start : start + _TRIALS_A_JOB])


def _rows(title: str, point: Job, journal: Journal) -> Iterator[Row]:
    """For each decoder that has all its trials."""
    level = (point.level, None) if point.has_snr else (None, point.level)
    for trials in zip(*map(point.trials, point.numbers), strict=True):
        if all(trial in journal.scores for trial in trials):
            place = title, point.name, trials[0].decoder, point.channel, *level, len(trials)
            yield dict(
                zip(COLUMNS, (*place, *_summary([journal.scores[t] for t in trials])), strict=True)
            )


def _summary(scores: list[Score]) -> tuple[float | None, ...]:
    psnr, similarity, symbols = zip(*scores, strict=True)
    means = [round(each, 3) for each in mean_and_error(psnr)]
    others = (
        [None] * 2
        if None in similarity
        else [round(each, 6) for each in mean_and_error(similarity)]
    )
    return *means, *others, max(filter(None, symbols), default=None)
