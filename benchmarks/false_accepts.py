"""How often the joint decoder lets a wrong packet through, and whether it then claims no loss."""

import sys
from collections import Counter

import jscd
from jscd.experiments.packet_errors import Bench
from jscd.experiments.papers.common import table
from jscd.experiments.trials import channel_for
from jscd.pictures import Geometry
from jscd.recovery.packets import Ladder
from jscd.source import spiht

# The channel, its Es/N0, and the sender's options.
_LINKS: dict[str, tuple[str, float, dict]] = {
    "Planned, white noise at 0 dB": ("awgn", 0, {"packet_bits": 400}),
    "Planned, white noise at -3 dB": ("awgn", -3, {"packet_bits": 400}),
    "Planned, Rayleigh at 1 dB": ("rayleigh", 1, {"packet_bits": 400}),
    "The paper's rates, Rayleigh at 1 dB": (
        "rayleigh",
        1,
        {"packet_bits": 200, "protection": "paper"},
    ),
}
_COLUMNS = "Packets", "Lost", "False accepts", "Wrong and final", "Right and in doubt"


def among_lost_packets(losses: int) -> str:
    """Far under the design, where most packets are lost."""
    bench = Bench([jscd.load_picture(jscd.SAMPLE)], Ladder())
    point = bench.measure("awgn", 14, -3, 10**6, losses)
    share = point.false_accepts / point.lost
    error = (share * (1 - share) / point.lost) ** 0.5
    return f"{point}: {share:.2%} ± {error:.2%} of the lost"


def at_the_design(channel: str, snr: float, options: dict, draws: int) -> Counter[str]:
    """Whole receptions at the SNR that was planned for. A false accept counts as lost too."""
    picture, counts = jscd.load_picture(jscd.SAMPLE, 256), Counter[str]()
    symbols = jscd.encode(picture, "spiht", design_snr=snr, design_channel=channel, **options)
    stream = spiht.encode(picture, symbols.size)
    for trial in range(draws):
        try:
            received = jscd.decode(channel_for(picture, channel, snr, 0, trial)(symbols))
        except jscd.NoPictureError:
            counts.update(["Packets", "Lost"])
            continue
        good, lost, final = (received.status[k] for k in ("packets_good", "packets_lost", "final"))
        sent = stream.data[: good * options["packet_bits"]]
        is_wrong = (
            received.picture != spiht.decode(sent, Geometry.of(picture), stream.planes)
        ).any()
        counts["Packets"] += good + bool(lost)
        counts["Lost"] += bool(lost or is_wrong)
        counts["False accepts"] += bool(is_wrong)
        counts["Wrong and final"] += bool(is_wrong and final)
        counts["Right and in doubt"] += not (is_wrong or lost or final)
    return counts


def main(draws: int) -> None:
    """Prints both measurements."""
    results = ((name, at_the_design(*link, draws)) for name, link in _LINKS.items())
    rows = ([name, *(f"{counts[column]:,}" for column in _COLUMNS)] for name, counts in results)
    print(table(f"{draws:,} pictures each", ["", *_COLUMNS], rows), flush=True)
    print(among_lost_packets(draws // 2))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 2000)
