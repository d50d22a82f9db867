"""OFDM within 300 to 2,700 Hz, for voice radios and loudspeakers.

`acquisition` finds a frame by its prefixes and pilots. `estimation` gives each cell its gain and
noise, and `placing` tells the frame's stream and place.
"""
