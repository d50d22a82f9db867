"""Which waveform `jscd rx` looks for in a recording, and what it says if it finds none."""

import argparse

from jscd.carriers.base import Carrier, Listener
from jscd.carriers.voice.carrier import MOST_RATE
from jscd.cli import air
from jscd.io.recordings.formats import SOUND_FILES
from jscd.io.recordings.reading import Recording
from jscd.schemes.budget import USUAL_SYMBOL_RATE


def may_be_voice(args: argparse.Namespace, recording: Recording) -> bool:
    """Whether the recording could hold the voice waveform. Two channels may be stereo."""
    rate = args.rate or recording.rate or 0
    is_sound = recording.format in SOUND_FILES and rate <= MOST_RATE
    return (is_sound or recording.sample_type.is_real) and not (args.sps or args.symbol_rate)


def is_voice(args: argparse.Namespace, recording: Recording) -> bool:
    """Whether it cannot hold the single carrier at its usual symbol rate instead."""
    is_slow = 0 < (args.rate or recording.rate or 0) < 2 * USUAL_SYMBOL_RATE
    return may_be_voice(args, recording) and (recording.sample_type.is_real or is_slow)


def why_no_voice(listener: Listener) -> str:
    """Why no frame of the voice waveform was used, in words."""
    if listener.passed_over:
        return "no frame could be used"
    advice = "if it holds the single-carrier signal, give its --symbol-rate"
    return f"no frame of the voice waveform was found; {listener.level.trouble() or advice}"


def why_no_frame(
    carrier: Carrier, listener: Listener, recording: Recording, rates: air.Rates
) -> str:
    """Why no frame of the single carrier was used, in words."""
    if listener.passed_over:
        return "no frame could be used"
    cause = f"no frame was found at {rates.sps:.5g} samples a symbol"
    if hint := carrier.hint(recording):
        return f"{cause}; one was found with {hint}"
    return f"{cause}; {listener.level.trouble() or 'check --symbol-rate, --rate and --format'}"
