"""What lies between two radios, at four samples a symbol. The tests use it too."""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy import ndimage, signal

from jscd.carriers.single import frames

SPS = 4


def shape_pulses(symbols: np.ndarray) -> np.ndarray:
    """Root-raised-cosine pulses of unit power, made apart from the product's."""
    beyond = (np.abs(np.fft.fftfreq(256, 1 / SPS)) - (1 - frames.ROLL_OFF) / 2) / frames.ROLL_OFF
    pulse = np.fft.fftshift(np.fft.ifft(np.cos(np.pi / 2 * beyond.clip(0, 1))).real)[96:161]
    return signal.upfirdn(SPS * pulse, symbols, SPS).astype(np.complex64)


def baseband(stream: np.ndarray, modulation: str = "bpsk", passes: int = 1) -> np.ndarray:
    once = list(frames.modulate((stream > 0).view(np.uint8), modulation))
    return shape_pulses(np.concatenate(list(itertools.chain(*[once] * passes))))


def noise(count: int, rng: np.random.Generator) -> np.ndarray:
    return rng.standard_normal(2 * count, np.float32).view(np.complex64) * 0.5**0.5


@dataclass(frozen=True)
class Air:
    """Times are in symbols, and amplitudes are against the signal's."""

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

    def __call__(self, sent: np.ndarray, seed: int = 0) -> np.ndarray:
        rng = np.random.default_rng(seed)
        padded = np.pad(sent / np.mean(np.abs(sent) ** 2) ** 0.5, (self.lead * SPS, 100 * SPS))
        places = np.arange(rng.random(), padded.size - 1, 1 + 1e-6 * self.clock_ppm)
        heard = ndimage.map_coordinates(padded, places[None], order=3)
        heard = heard + 1j * self.echo * np.roll(heard, round(self.echo_delay * SPS))
        time = (np.arange(heard.size) - heard.size / 2) / SPS
        jitter = np.cumsum(rng.normal(0, self.phase_noise_degrees / 360 / SPS**0.5, time.size))
        heard *= np.exp(
            2j * np.pi * (rng.random() + time * (self.offset + self.drift * time / 2) + jitter)
        )
        if self.doppler:
            shifts, phases = self.doppler * np.cos(np.pi * rng.random(12)), rng.random(12)
            heard *= (
                sum(
                    np.exp(2j * np.pi * (f * time + p)) for f, p in zip(shifts, phases, strict=True)
                )
                / 12**0.5
            )
        heard += self.dc + self.carrier * np.exp(2j * np.pi * 0.137 * time)
        heard += noise(heard.size, rng) * (SPS / 10 ** (self.snr / 10)) ** 0.5
        return (0.03 * heard).astype(np.complex64)
