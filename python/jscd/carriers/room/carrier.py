"""The room carrier as the link sees it."""

from jscd.carriers.listener import Listener
from jscd.carriers.room import frames
from jscd.carriers.room.listener import RoomListener
from jscd.carriers.sound.carrier import SoundCarrier


class RoomCarrier(SoundCarrier):
    """Long symbols, 1,756 cells a second, for a loudspeaker. It bears no mistuning or fading."""

    NAME = "room"
    OFDM, GRID = frames.OFDM, frames.GRID
    ESTIMATION_LOSS_DB = 0.4  # an estimate: its pilots are about as dense as the voice frame's

    reach = -3.0

    def listener(self) -> Listener:
        """A new RoomListener."""
        return RoomListener(self.rate)
