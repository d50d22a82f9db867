"""Picture, channel, picture."""

from collections.abc import Sequence
from typing import Any

from gnuradio import gr
from jscd import blocks, files
from jscd.arrays import Picture
from jscd.blocks.base import Block
from jscd.errors import NoPictureError
from jscd.flowgraphs.running import run
from jscd.schemes.link import Reception


class _Collector(Block):
    reception: Reception

    def on_picture(self, picture: Picture, meta: dict[str, Any]) -> None:
        self.reception = Reception(picture, meta)


def simulate(
    image: files.PathLike,
    sender: dict[str, Any],
    channel: dict[str, Any],
    receivers: Sequence[dict[str, Any]],
    max_size: int | None = None,
) -> list[Reception]:
    """What each receiver makes of the same noise. The dictionaries are the blocks' settings."""
    graph = gr.top_block()
    source = blocks.image_source(image, max_size=max_size)
    transmitter, noise = blocks.image_transmitter(**sender), blocks.channel_model(**channel)
    graph.msg_connect(source, "out", transmitter, "in")
    graph.connect(transmitter, noise)
    watched: list[Block] = [source, transmitter]
    collectors = [_Collector() for _ in receivers]
    for settings, collector in zip(receivers, collectors, strict=True):
        receiver = blocks.image_receiver(updates=1, **settings)
        probe = blocks.psnr_probe(image, max_size, show=False)
        graph.connect(noise, receiver)
        graph.msg_connect(receiver, "out", probe, "in")
        graph.msg_connect(probe, "out", collector, "in")
        watched += [receiver, probe]
    errors: list[Exception] = []
    for block in watched:
        block.on_error = errors.append
    if run(graph):
        raise KeyboardInterrupt
    for error in errors:
        raise NoPictureError(f"{image}: {error}") if isinstance(error, NoPictureError) else error
    return [collector.reception for collector in collectors]
