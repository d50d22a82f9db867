"""The GNU Radio blocks. Symbols and LLRs are tagged streams; pictures and status are PDUs."""

import importlib
from typing import Any

_MODULES = {
    "pictures": ("image_source", "image_sink"),
    "measuring": ("psnr_probe",),
    "meter": ("status_meter",),
    "display": ("image_display",),
    "link": ("image_transmitter", "image_receiver", "complex_transmitter", "complex_receiver"),
    "modes": ("mode_transmitter", "mode_receiver"),
    "channel": ("channel_model", "complex_channel"),
    "modem": (
        "modulator",
        "complex_modulator",
        "demodulator",
        "sync_framer",
        "sync_deframer",
        "voice_modulator",
        "voice_demodulator",
    ),
    "packets": ("packet_encoder", "packet_channel", "packet_decoder"),
    "recordings": ("recording_source", "recording_sink"),
    "radio": ("radio_sink",),
    "header": (
        "header_inserter",
        "header_reader",
        "complex_header_inserter",
        "complex_header_reader",
    ),
    "fec": ("crc_packetiser", "rcpc_encoder", "sova_decoder", "interleaver", "deinterleaver"),
    "ldpc": ("ldpc_encoder", "ldpc_decoder"),
    "spiht": ("spiht_encoder", "spiht_decoder", "apri_sova_decoder", "apri_sova_bit_decoder"),
    "layered": (
        "layered_encoder",
        "ldpc_layer_encoder",
        "ldpc_layer_decoder",
        "layered_decoder",
        "qam_layer_encoder",
        "qam_layer_decoder",
    ),
    "hybrid": ("hybrid_encoder", "hybrid_decoder"),
    "fixed_length": (
        "scalar_encoder",
        "scalar_decoder",
        "scalar_recovery",
        "vq_encoder",
        "vq_decoder",
        "vq_recovery",
    ),
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    """A block's module loads on first use, so that only the display needs Qt."""
    if name not in _HOMES:
        raise AttributeError(f"module 'jscd.blocks' has no attribute '{name}'")
    return getattr(importlib.import_module(f"jscd.blocks.{_HOMES[name]}"), name)
