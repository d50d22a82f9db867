"""The voice frame: 99 symbols of 24 ms, with a pilot at every third cell in both directions."""

import numpy as np

from jscd.carriers.sound.grid import Grid
from jscd.carriers.sound.ofdm import Ofdm

SYMBOLS, SUBCARRIERS = 99, 45
OFDM = Ofdm(80, 16, SUBCARRIERS)
SPACING = 3
PILOTS = (slice(1, None, SPACING),) * 2
GRID = Grid("voice", np.outer(*(np.arange(n) % SPACING == 1 for n in (SYMBOLS, SUBCARRIERS))))
PILOT_VALUES = GRID.blank[PILOTS]
