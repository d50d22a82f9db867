"""What lies between two radios. The tests use it too."""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy import ndimage, signal

from jscd.carriers.base import Carrier
from jscd.carriers.single import frames
from jscd.carriers.single.carrier import SingleCarrier
from jscd.channels import Soft

SPS = 4


def shape_pulses(symbols: np.ndarray) -> np.ndarray:
    """Root-raised-cosine pulses of unit power, made apart from the product's."""
    beyond = (np.abs(np.fft.fftfreq(256, 1 / SPS)) - (1 - frames.ROLL_OFF) / 2) / frames.ROLL_OFF
    pulse = np.fft.fftshift(np.fft.ifft(np.cos(np.pi / 2 * beyond.clip(0, 1))).real)[96:161]
    return signal.upfirdn(SPS * pulse, symbols, SPS).astype(np.complex64)


def baseband(stream: np.ndarray, modulation: str = "bpsk", passes: int = 1) -> np.ndarray:
    """Passes of a stream in the product's frames, at SPS samples a symbol."""
    if np.iscomplexobj(stream):
        once = list(frames.modulate(stream, frames.COMPLEX))
    else:
        once = list(frames.modulate((stream > 0).view(np.uint8), modulation))
    return shape_pulses(np.concatenate(list(itertools.chain(*[once] * passes))))


def chip(
    tones: np.ndarray, index: float = 0.5, bt: float | None = 0.5, sps: int = SPS
) -> np.ndarray:
    """What an FSK chip makes of +1 and -1, apart from the product's modulator."""
    fine = np.repeat(tones.astype(float), 8 * sps)
    if bt:
        fine = ndimage.gaussian_filter1d(fine, 8 * sps * np.log(2) ** 0.5 / (2 * np.pi * bt))
    return np.exp(1j * np.pi * index * fine.cumsum()[::8] / (8 * sps)).astype(np.complex64)


def discriminated(samples: np.ndarray, width: float) -> np.ndarray:
    """An FM receiver's audio, behind a filter that is that share of the band wide."""
    narrow = signal.fftconvolve(samples, signal.firwin(101, width), "same")
    return np.angle(narrow[1:] * narrow[:-1].conj()).astype(np.float32) / np.float32(4)


def noise(count: int, rng: np.random.Generator) -> np.ndarray:
    """Complex white noise of unit power."""
    return rng.standard_normal(2 * count, np.float32).view(np.complex64) * 0.5**0.5


@dataclass(frozen=True)
class Air:
    """Takes SPS samples a symbol and gives `sps`. Times are in symbols, frequencies in symbol
    rates, and amplitudes are against the signal's."""

    snr: float
    offset: float = 0.2
    drift: float = 1e-7
    clock_ppm: float = 100
    phase_noise_degrees: float = 0.2
    doppler: float = 0
    dc: float = 0.3
    echo: float = 0
    echo_delay: float = 2.25
    carrier: float = 0
    lead: int = 3000
    sps: int = SPS
    retuned_every: float = 0
    """A tracking program takes the drift out in steps."""
    neighbours: tuple[tuple[float, float], ...] = ()
    """Other senders' QPSK: how far each is from ours, and its amplitude."""
    bursts: float = 0
    """The share of the time that sweeps of 400 symbols cover, each of `burst_amplitude`."""
    burst_amplitude: float = 30
    impulses: float = 0
    """Lone samples 50 dB up, a symbol."""
    losses: float = 0
    """How often, a symbol, the receiver drops up to `lost_symbols`."""
    lost_symbols: float = 300

    def __call__(self, sent: np.ndarray, seed: int = 0) -> np.ndarray:
        """What a receiver samples."""
        rng = np.random.default_rng(seed)
        padded = np.pad(sent / np.mean(np.abs(sent) ** 2) ** 0.5, (self.lead * SPS, 100 * SPS))
        places = np.arange(rng.random(), padded.size - 1, 1 + 1e-6 * self.clock_ppm)
        heard = ndimage.map_coordinates(padded, places[None], order=3)
        heard = heard + 1j * self.echo * np.roll(heard, round(self.echo_delay * SPS))
        if self.sps != SPS:
            heard = signal.resample_poly(heard, self.sps, SPS)
        time = (np.arange(heard.size) - heard.size / 2) / self.sps
        jitter = np.cumsum(rng.normal(0, self.phase_noise_degrees / 360 / self.sps**0.5, time.size))
        heard *= np.exp(
            2j * np.pi * (rng.random() + time * (self.offset + self.drift * time / 2) + jitter)
        )
        if self.retuned_every:
            steps = (
                self.drift * self.retuned_every * np.round(time / self.retuned_every + rng.random())
            )
            heard *= np.exp(-2j * np.pi * np.cumsum(steps) / self.sps)
        if self.doppler:
            shifts, phases = self.doppler * np.cos(np.pi * rng.random(12)), rng.random(12)
            heard *= (
                sum(
                    np.exp(2j * np.pi * (f * time + p)) for f, p in zip(shifts, phases, strict=True)
                )
                / 12**0.5
            )
        heard += self.dc + self.carrier * np.exp(2j * np.pi * 0.137 * time)
        heard += noise(heard.size, rng) * (self.sps / 10 ** (self.snr / 10)) ** 0.5
        heard += self._other_senders(time, rng)
        return (0.03 * heard[self._kept(time, rng)]).astype(np.complex64)

    def _other_senders(self, time: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        others, symbols = np.zeros(time.size, np.complex64), time.size // self.sps
        if self.neighbours:
            pulses = shape_pulses(1j ** rng.integers(0, 4, symbols + 1))
            wide = signal.resample_poly(pulses, self.sps, SPS)[: time.size].astype(np.complex64)
        for apart, amplitude in self.neighbours:
            angles = (2 * np.pi * ((self.offset + apart) * time % 1)).astype(np.float32)
            turning = np.cos(angles) + 1j * np.sin(angles)
            others += amplitude * np.roll(wide, rng.integers(time.size)) * turning
        within = np.arange(400 * self.sps) / self.sps
        for start in rng.integers(0, time.size - within.size, round(self.bursts * symbols / 400)):
            middle, slope = self.offset + rng.uniform(-0.4, 0.4), rng.uniform(-2e-4, 2e-4)
            sweep = np.exp(2j * np.pi * within * (middle + slope * within))
            others[start : start + within.size] += self.burst_amplitude * sweep
        others[rng.integers(0, time.size, round(self.impulses * symbols))] += 316
        return others

    def _kept(self, time: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        kept = np.ones(time.size, bool)
        for start in rng.integers(0, time.size, round(self.losses * time.size / self.sps)):
            kept[start : start + 1 + int(rng.random() * self.lost_symbols * self.sps)] = False
        return kept


def soft_through(air: Air, sent: np.ndarray, modulation: str = "bpsk", seed: int = 0) -> Soft:
    """What the modem makes of one pass of those symbols."""
    samples = air(baseband(sent, modulation), seed)
    return soft_of(SingleCarrier(sps=air.sps), samples, sent.size * (1 + np.iscomplexobj(sent)))


def soft_of(carrier: Carrier, samples: np.ndarray, values: int) -> Soft:
    """What the carrier's listener makes of a stream of that many values."""
    listener, soft = carrier.listener(), Soft.erased(values)
    for piece in listener.feed(samples) + listener.finish():
        part = soft[piece.offset : piece.offset + piece.soft.size]
        part.evidence[:] += piece.soft.evidence
        part.known_precision[:] += 0 if piece.soft.precision is None else piece.soft.precision
    return soft


def llrs_through(air: Air, sent: np.ndarray, modulation: str, seed: int = 0) -> np.ndarray:
    """What the demodulator makes of a stream after that air."""
    return soft_through(air, sent, modulation, seed).evidence.astype(float)


def carried_by_gaussians(sent: np.ndarray, soft: Soft) -> float:
    """Bits of information in a real value of unit variance, if its Soft is believed."""
    variances = 1 / (1 + soft.known_precision.astype(float))
    errors = (sent - soft.evidence / 2 * variances) ** 2 / variances
    return float(np.mean(sent**2 - errors - np.log(variances)) / (2 * np.log(2)))


def carried(sent: np.ndarray, llrs: np.ndarray) -> float:
    """Bits of information in an LLR. Values that are surer than they should be carry less."""
    return 1 - np.logaddexp(0, -sent * llrs).mean() / np.log(2)
