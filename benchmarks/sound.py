"""What lies between two sound cards. The tests use it too."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, signal

from benchmarks.air import noise
from jscd.carriers.registry import carrier_named
from jscd.channels import Soft

RATE = 8000
CCIR = {
    "good": (0.5e-3, 0.1),
    "moderate": (1e-3, 0.5),
    "poor": (2e-3, 1.0),
    "disturbed": (4e-3, 2.0),
}
"""CCIR 520-2's and a worse one: the seconds between two equal paths, and 2 sigma of spread."""


@dataclass(frozen=True)
class Sound:
    """Takes and gives audio at RATE. `snr` is in 2.5 kHz, and levels are against the signal's."""

    snr: float
    mistuning: float = 80
    drift: float = 1
    clock_ppm: float = 200
    path: str | None = None
    mirrored: bool = False
    reverberation_db: float | None = None
    """Of a room's tail, which falls by 60 dB in `reverberation_seconds`."""
    reverberation_seconds: float = 0.3
    sway_cm: float = 0
    """How far the microphone swings either way, once in five seconds."""
    slope_db: float = 0
    """Across the band, on the signal and the noise."""
    tone: float = 0
    crashes: float = 0
    """A second, each 20 ms long and 20 dB up."""
    agc_seconds: float = 0
    clip: float = np.inf
    """Times the root mean square."""
    losses: float = 0
    """How often a second the sound card drops up to 0.1 s."""

    def __call__(self, audio: np.ndarray, seed: int = 0) -> np.ndarray:
        """What a sound card records."""
        rng = np.random.default_rng([seed, 7])
        heard = signal.hilbert(np.pad(audio, (rng.integers(RATE), RATE // 2)))
        power = np.mean(audio**2) * 2
        heard = self._paths(heard, rng) / power**0.5
        time = (np.arange(heard.size) - heard.size / 2) / RATE
        heard = heard.conj() * np.exp(2j * np.pi * 3000 * time) if self.mirrored else heard
        heard *= np.exp(2j * np.pi * time * (self.mistuning + self.drift * time / 2))
        heard += noise(heard.size, rng) * (RATE / 2500 / 10 ** (self.snr / 10)) ** 0.5
        heard += self.tone * np.exp(2j * np.pi * 1234.5 * time)
        for start in rng.integers(0, heard.size - 160, round(self.crashes * heard.size / RATE)):
            heard[start : start + 160] += 10 * (RATE / 2500) ** 0.5 * noise(160, rng)
        return self._receiver(heard, rng)

    def _paths(self, sent: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        if self.reverberation_db is not None:
            count = int(self.reverberation_seconds * RATE)
            tail = rng.normal(size=count) * 10 ** (-3 * np.linspace(0, 1, count))
            tail *= (10 ** (self.reverberation_db / 10) / (tail @ tail)) ** 0.5
            sent = sent + signal.fftconvolve(sent, np.pad(tail, (16, 0)))[: sent.size]
        if not self.path:
            return sent
        delay, spread = CCIR[self.path]
        shape = np.exp(-((np.fft.fftfreq(sent.size, 1 / RATE) / spread) ** 2))
        gains = (np.fft.ifft(noise(sent.size, rng) * shape) for _ in range(2))
        faded = sum(gain * np.roll(sent, n * round(delay * RATE)) for n, gain in enumerate(gains))
        return np.asarray(faded) * np.linalg.norm(sent) / np.linalg.norm(faded)

    def _receiver(self, heard: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        hertz = np.fft.fftfreq(heard.size, 1 / RATE)
        band = np.cos(np.pi / 2 * ((np.abs(hertz - 1500) - 1200) / 150).clip(0, 1)) ** 2
        heard = np.fft.ifft(np.fft.fft(heard) * band * 10 ** (self.slope_db * hertz / 2400 / 20))
        if self.agc_seconds:
            heard /= np.sqrt(
                ndimage.uniform_filter1d(np.abs(heard) ** 2, int(self.agc_seconds * RATE))
            )
        fine = signal.resample_poly(heard.real / heard.real.std(), 4, 1).clip(-self.clip, self.clip)
        places = np.arange(0, fine.size - 1, 4 * (1 + 1e-6 * self.clock_ppm))
        places += 4 * RATE * self.sway_cm / 34300 * np.sin(2 * np.pi * places / (20 * RATE))
        audio = ndimage.map_coordinates(fine, places[None], order=3)
        kept = np.ones(places.size, bool)
        for start in rng.integers(0, audio.size, round(self.losses * audio.size / RATE)):
            kept[start : start + rng.integers(1, RATE // 10)] = False
        return (0.05 * audio[kept]).astype(np.float32)


def soft_through(
    sound: Sound, sent: np.ndarray, seed: int = 0, name: str = "voice", **options: float
) -> Soft:
    """What a carrier of sound makes of one pass of those complex symbols."""
    carrier, soft = carrier_named(name)(rate=RATE, **options), Soft.erased(2 * sent.size)
    listener, audio = carrier.listener(), np.concatenate(list(carrier.send(sent)))
    for piece in listener.feed(sound(audio, seed)) + listener.finish():
        part = soft[piece.offset : piece.offset + piece.soft.size]
        part.evidence[:] += piece.soft.evidence
        part.known_precision[:] += piece.soft.known_precision
    return soft


def peak_db(audio: np.ndarray) -> float:
    """The envelope's peak power over its mean, but for one sample in 10,000."""
    powers = np.abs(signal.hilbert(audio)) ** 2
    return float(10 * np.log10(np.quantile(powers, 0.9999) / powers.mean()))


def over_fm(cnr: float, audio: np.ndarray, seed: int = 0) -> np.ndarray:
    """A radio of flat audio, with peaks of 3 kHz deviation. `cnr` is in its 12.5 kHz channel."""
    fine, rate = signal.resample_poly(audio, 6, 1), 6 * RATE
    sent = np.exp(2j * np.pi * 3000 / rate * np.cumsum(fine / np.abs(fine).max()))
    level = (rate / 12500 / 10 ** (cnr / 10)) ** 0.5
    heard = sent + level * noise(sent.size, np.random.default_rng([seed, 8]))
    heard = signal.fftconvolve(heard, signal.firwin(129, 6250, fs=rate))
    return (
        signal.resample_poly(np.angle(heard[1:] * heard[:-1].conj()), 1, 6).astype(np.float32) / 4
    )


def babble(seconds: float, rng: np.random.Generator) -> np.ndarray:
    """Like speech: syllables of a gliding pitch or of hiss, through three formants, and pauses."""
    parts: list[np.ndarray] = []
    while sum(map(len, parts)) < seconds * RATE:
        count = int(rng.uniform(0.05, 0.4) * RATE)
        cycles = np.cumsum(np.linspace(rng.uniform(85, 250), rng.uniform(85, 250), count)) / RATE
        sound = (
            signal.sawtooth(2 * np.pi * cycles) if rng.random() < 0.7 else rng.normal(size=count)
        )
        formants = rng.uniform([300, 900, 2200], [900, 2200, 3000])
        sound = sum(signal.lfilter(*signal.iirpeak(f, 8, fs=RATE), sound) for f in formants)
        parts.append(sound * np.hanning(count) * rng.choice([0, 0.05, 0.1, 0.2]))
    return np.concatenate(parts)[: int(seconds * RATE)].astype(np.float32)
