"""The product's speed over its peers'."""

import argparse
import itertools
import json

import numpy as np
from PIL import Image

import jscd
from benchmarks import picture_speed, receiver_speed, trellis_speed
from jscd import _core
from jscd.cores import on_one_core


def main() -> None:
    """Prints every ratio."""
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("--json", action="store_true", help="print one object of the ratios")
    parser.add_argument(
        "--picture", default=jscd.SAMPLE, help="taken as grey (default: the built-in one)"
    )
    parser.add_argument(
        "--vector-path", choices=_core.vector_paths(), help="for all but rx (default: the best)"
    )
    args = parser.parse_args()
    if args.vector_path:
        _core.use_vector_path(args.vector_path)
    picture = np.asarray(Image.fromarray(jscd.load_picture(args.picture)).convert("L"))
    ratios = itertools.chain(
        trellis_speed.ratios(),
        on_one_core(list, picture_speed.ratios(picture)),
        picture_speed.core_ratios(),
        receiver_speed.ratios(picture),
    )
    if args.json:
        print(json.dumps({name: round(ratio.median, 4) for name, ratio in ratios}))
        return
    print(f"{'our speed over the peer':36}{'median':>9}{'quartiles':>20}   ours, ms   peer, ms")
    for name, ratio in ratios:
        spread = f"{ratio.low:.3g} to {ratio.high:.3g}"
        times = f"{1e3 * ratio.our_seconds:11.1f}{1e3 * ratio.peer_seconds:11.1f}"
        print(f"{name:36}{ratio.median:9.3g}{spread:>20}{times}", flush=True)


if __name__ == "__main__":
    main()
