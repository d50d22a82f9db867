"""The fuzz targets. Each takes any bytes, and may end only in a result or a plain error.

Checksums are made good first, as a forger would, so that the parsers behind them are reached. Most
inputs go to a parser alone, which is quick. One in so many takes the slow way, through a receiver.
"""

from fuzz import carriers, stored, streams

TARGETS = {
    target.__name__: target
    for target in (
        streams.stream_header,
        streams.matcher,
        streams.plain_spiht,
        streams.arithmetic_decoder,
        carriers.modem_frames,
        carriers.gmsk_frames,
        carriers.sync_frames,
        carriers.two_tones,
        carriers.voice_frames,
        carriers.room_frames,
        carriers.packets,
        stored.recordings,
        stored.logs,
        stored.trained,
        stored.text,
    )
}
SEEDS = {
    "stream_header": streams.stream_header_seeds,
    "packets": carriers.packets_seeds,
    "recordings": stored.recordings_seeds,
    "logs": stored.logs_seeds,
    "trained": stored.trained_seeds,
    "text": stored.text_seeds,
}
