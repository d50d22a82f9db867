"""Channel models that turn symbols into true LLRs."""

from jscd.channels.capacity import DESIGN_CHANNELS, information
from jscd.channels.models import CHANNELS, Channel

__all__ = ["CHANNELS", "DESIGN_CHANNELS", "Channel", "information"]
