"""The options that radios, recordings and carriers have in common."""

from jscd.options import number

RATE = number(
    "rate",
    (1, 1e9),
    None,
    "HZ",
    "samples a second (default: the recording's own; a radio's nearest to 2M; 48k for audio)",
)
FREQ = number("freq", (1, 1e12), None, "HZ", "the signal's frequency, such as 434.5M")
OFFSET = number(
    "offset", (-1e9, 1e9), None, "HZ", "where the signal is, from the centre (default: search)"
)
PPM = number("ppm", (-1000, 1000), 0.0, "PPM", "how much too fast the radio's crystal runs")
