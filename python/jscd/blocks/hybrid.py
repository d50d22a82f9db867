"""The stages of the hybrid scheme."""

from typing import Any

import numpy as np

from jscd import checks
from jscd.arrays import Picture, to_complex
from jscd.blocks import pdu
from jscd.blocks.segments import Segment
from jscd.blocks.stages import (
    PAYLOAD_VALUES,
    PictureDecoder,
    PictureEncoder,
    header_of,
    payload_of,
    settings_of,
)
from jscd.fec.interleaver import scatter
from jscd.link.receiver import Receiver
from jscd.link.sender import Sender, header_for
from jscd.schemes import hybrid_sender
from jscd.schemes.base import Payload
from jscd.schemes.hybrid import SCHEME


class hybrid_encoder(PictureEncoder):
    """Pictures in; out, the base's bytes and the analog remainder's complex symbols.

    Put the bytes through a QAM Layer Encoder, and add the remainder to its symbols.
    """

    SETTINGS = settings_of(SCHEME)

    def __init__(
        self,
        symbols: int = 0,
        design_snr: float = 0.0,
        design_channel: str = "awgn",
        **options: Any,
    ) -> None:
        self._set_up(
            symbols=symbols, design_snr=design_snr, design_channel=design_channel, **options
        )
        super().__init__(np.uint8, np.complex64)

    def _configure(self, symbols: int, **settings: Any) -> None:
        self._sender = Sender(SCHEME.name, symbols or None, **settings)

    def encode(self, picture: Picture, meta: pdu.Meta) -> None:
        """Emits the remainder last: a full buffer would stop the base that it must be added to."""
        sender = self._sender
        layout, base, analog, copies = hybrid_sender.split(picture, sender.budget, **sender.options)
        payload = Payload(
            layout.parameters.pack(), analog, copies, version=layout.parameters.version
        )
        header = header_for(SCHEME, picture, payload, sender.labeller(picture))
        meta = pdu.header_to_meta(header) | {PAYLOAD_VALUES: layout.values}
        self.emit(meta, base)
        self.emit_later(meta, iter([to_complex(scatter(analog))]), port=1)


class hybrid_decoder(PictureDecoder):
    """A Complex Header Reader's symbols to a picture: with `base`, from the digital part alone."""

    SETTINGS = ("decoder", *(option.name for option in SCHEME.receiver_options))

    def __init__(self, decoder: str = "wiener", **options: Any) -> None:
        self._set_up(decoder=decoder, **options)
        super().__init__(np.complex64)

    def _configure(self, decoder: str, **options: Any) -> None:
        self._receiver = Receiver(checks.choice("decoder", decoder, SCHEME.decoders), **options)

    def on_segment(self, segment: Segment) -> None:
        """Decodes the payload, and publishes its picture."""
        self.deliver(self._receiver.decode_payload(header_of(segment, SCHEME), payload_of(segment)))
