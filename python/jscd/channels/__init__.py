"""Channel models, their capacity, and the soft values that come out of any channel."""

from jscd.channels.capacity import DESIGN_CHANNELS, information
from jscd.channels.models import CHANNELS, Channel
from jscd.channels.soft import Soft

__all__ = ["CHANNELS", "DESIGN_CHANNELS", "Channel", "Soft", "information"]
