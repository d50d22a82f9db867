"""A picture's status in words."""

from typing import Any


def describe(status: dict[str, Any]) -> str:
    words = [f"{status['width']}x{status['height']}"]
    if "scheme" in status:
        words.append(f"{status['scheme']}/{status.get('decoder')}")
    for unit in "layers", "packets":
        if (good := status.get(f"{unit}_good")) is not None:
            words.append(f"{good} of {good + status[f'{unit}_lost']} {unit}")
    if "bit_error_rate" in status:
        words.append(f"{status['bit_error_rate']:.2%} bit errors")
    if "snr" in status:
        words.append(f"Es/N0 {status['snr']:.1f} dB")
    if "psnr" in status:
        words.append(f"PSNR {status['psnr']:.2f} dB")
    return ", ".join(words)
