"""OFDM with short symbols, for voice radios.

`acquisition` finds a frame by its prefixes and pilots, and `estimation` gives each cell its gain
and noise. `radios` has the same sound as the I and Q of an SSB or FM radio.
"""
