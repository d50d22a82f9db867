"""Picture, channel, picture."""

import threading
from collections.abc import Sequence
from typing import Any

from gnuradio import gr
from jscd import blocks
from jscd.arrays import Picture
from jscd.blocks.base import Block
from jscd.errors import NoPictureError
from jscd.io import files, folders, signals
from jscd.link.receiver import Reception
from jscd.link.sender import Sender


class _Keeper(Block):
    def __init__(self) -> None:
        super().__init__()
        self.receptions: list[Reception] = []

    def on_picture(self, picture: Picture, meta: dict[str, Any]) -> None:
        self.receptions = [Reception(picture, meta)]


def simulate(
    image: files.PathLike,
    sender: dict[str, Any],
    channel: dict[str, Any],
    receivers: Sequence[dict[str, Any]],
    max_size: int | None = None,
) -> list[Reception]:
    """What each receiver makes of the same noise. The dictionaries are the blocks' settings."""
    graph = gr.top_block()
    paths = [path for path, _ in folders.load_each(image, max_size or None)]
    source = blocks.image_source(paths, max_size=max_size)
    make_transmitter, make_channel, make_receiver = (
        (blocks.complex_transmitter, blocks.complex_channel, blocks.complex_receiver)
        if Sender(**sender).is_complex
        else (blocks.image_transmitter, blocks.channel_model, blocks.image_receiver)
    )
    transmitter, noise = make_transmitter(**sender), make_channel(**channel)
    graph.msg_connect(source, "out", transmitter, "in")
    graph.connect(transmitter, noise)
    watched: list[Block] = [source, transmitter, noise]
    keepers = [_Keeper() for _ in receivers]
    for settings, keeper in zip(receivers, keepers, strict=True):
        receiver = make_receiver(updates=1, **settings)
        probe = blocks.psnr_probe(paths, max_size, show=False)
        graph.connect(noise, receiver)
        graph.msg_connect(receiver, "out", probe, "in")
        graph.msg_connect(probe, "out", keeper, "in")
        watched += [receiver, probe]
    errors: list[Exception] = []
    for block in watched:
        block.on_error = errors.append  # type: ignore[method-assign,assignment]
    with signals.catching() as signalled:
        graph.start()
        (waiter := threading.Thread(target=graph.wait, daemon=True)).start()
        while waiter.is_alive():
            waiter.join(0.1)
            if signalled():
                graph.stop()
    if signalled():
        raise KeyboardInterrupt
    for error in errors:
        raise NoPictureError(f"{image}: {error}") if isinstance(error, NoPictureError) else error
    return [keeper.receptions.pop() for keeper in keepers]
