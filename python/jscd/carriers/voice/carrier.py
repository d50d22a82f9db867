"""The voice carrier as the link sees it."""

from jscd.carriers.listener import Listener
from jscd.carriers.sound.carrier import SoundCarrier
from jscd.carriers.voice import frames
from jscd.carriers.voice.listener import VoiceListener


class VoiceCarrier(SoundCarrier):
    """Short symbols, 1,875 cells a second, for paths that fade and radios that are mistuned."""

    NAME = "voice"
    OFDM, GRID = frames.OFDM, frames.GRID
    ESTIMATION_LOSS_DB = 0.25  # fitted to white noise in `python -m benchmarks.voice_limits`

    reach = -5.0

    def listener(self) -> Listener:
        """A new VoiceListener."""
        return VoiceListener(self.rate)
