"""The room frame: 17 symbols of 160 ms. Its pilots are staggered, so every subcarrier has some."""

import numpy as np

from jscd.carriers.sound.grid import Grid
from jscd.carriers.sound.ofdm import MIDDLE, Ofdm

SYMBOLS, SUBCARRIERS = 17, 281
OFDM = Ofdm(512, 128, SUBCARRIERS)
SPACING = 8
"""Of the pilots, in both directions."""
GRID = Grid("room", np.add.outer(3 * np.arange(SYMBOLS), np.arange(SUBCARRIERS)) % SPACING == 0)
PILOTS = GRID.blank * GRID.is_pilot
"""Their values, and zero in the other cells."""
HERTZ = MIDDLE + OFDM.bins * OFDM.hertz
"""Each subcarrier's pitch."""
