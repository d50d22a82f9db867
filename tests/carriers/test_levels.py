import numpy as np
import pytest
from benchmarks.air import noise

from jscd.carriers.registry import CARRIERS
from jscd.carriers.sound.carrier import SoundCarrier

# NumPy 2 keeps singles through an FFT, so a guard or a power that doubles could hold may be lost.
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.mark.parametrize("level", [0, 1e-38, 1e-22, 1e-12, 1e8, 1e14, 1e37])
@pytest.mark.parametrize("name", list(CARRIERS))
def test_noise_at_any_level_gives_nothing(name, level, rng):
    carrier = CARRIERS[name]()
    samples = noise(int(min(2.5 * carrier.frame_seconds * carrier.rate, 300_000)), rng)
    samples = (samples * np.float32(level)).astype(np.complex64)
    listener = carrier.listener()
    assert not listener.feed(samples if carrier.is_complex else samples.real) + listener.finish()


@pytest.mark.parametrize("level", [1e-9, 1e9])
@pytest.mark.parametrize("name", [name for name, kind in CARRIERS.items() if not kind.SENT_BY])
def test_a_signal_at_any_level_is_heard_until_it_falls_silent(name, level, rng):
    carrier = CARRIERS[name]()
    is_sound = issubclass(CARRIERS[name], SoundCarrier)
    stream = noise(4000, rng) if is_sound else rng.choice(np.float32([-1, 1]), 12_000)
    samples = np.concatenate(list(carrier.send(stream))) * np.float32(level)
    listener = carrier.listener()
    assert listener.feed(np.append(samples, 0 * samples)) + listener.finish()
    samples[samples.size // 9 :] = 0
    (listener := carrier.listener()).feed(samples)
    listener.finish()
