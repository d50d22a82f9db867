"""OFDM within 300 to 2,700 Hz, for voice radios and loudspeakers."""
