"""`jscd reproduce`: the three papers' experiments."""

import argparse
import logging

import numpy as np
from PIL import Image

from jscd.arrays import Picture
from jscd.channels.models import SEED
from jscd.cli import options
from jscd.cli.report import progress_bar
from jscd.errors import InputError
from jscd.experiments.papers import mohr, vq_filtering, zhang_wang
from jscd.experiments.papers.common import Setting
from jscd.io import files, folders, picture_files
from jscd.options import integer
from jscd.text import printable

_TRIALS = integer("trials", (2,), 100, "N", "at each point")
_PAPERS = (zhang_wang, mohr, vq_filtering)
_SPELLINGS = {"lena": ("lena", "lenna"), "goldhill": ("goldhill", "goodhill"), "boat": ("boat",)}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the verb's arguments."""
    parser.add_argument(
        "--images",
        required=True,
        metavar="DIR",
        help="holds lena, goldhill and boat, in any format",
    )
    parser.add_argument(
        "-o",
        "--output",
        default="reproduction",
        metavar="DIR",
        help="gets the tables, plots and pictures (default: reproduction)",
    )
    options.add_options(parser, [_TRIALS, SEED], preset=True)


def run(args: argparse.Namespace) -> None:
    """Runs the experiments whose pictures are in the folder."""
    trials, seed = _TRIALS.parse(args.trials), SEED.parse(args.seed)
    pictures = _find_pictures(args.images)
    missing = ", ".join(name for name in _SPELLINGS if name not in pictures)
    papers = [paper for paper in _PAPERS if pictures.keys() >= set(paper.NEEDS)]
    if not papers:
        raise InputError(f"{args.images}: missing {missing}")
    setting = Setting(pictures, files.make_folder(args.output), trials, seed)
    sections = [f"Mean PSNR in dB ± its standard error, over {trials} trials.\n"]
    if missing:
        sections.append(f"Missing {missing}: the experiments that need that are left out.\n")
    sections += [
        f"{name} is {picture.shape[1]}x{picture.shape[0]}, and the papers' is 512x512.\n"
        for name, picture in pictures.items()
        if picture.shape != (512, 512)
    ]
    for paper in progress_bar(papers):
        sections += paper.run(setting)
    files.write(setting.folder / "tables.md", "\n".join(sections).encode())
    print(
        *sections, printable(f"The tables, plots and pictures are in {setting.folder}."), sep="\n"
    )


def _find_pictures(folder: str) -> dict[str, Picture]:
    """As grey. Of several that match, the readable one with the shortest name."""
    paths, found = sorted(folders.pictures_in(folder), key=lambda path: len(path.stem)), {}
    for name, spellings in _SPELLINGS.items():
        for path in (p for p in paths if any(word in p.stem.lower() for word in spellings)):
            try:
                picture = picture_files.load_picture(path)
            except InputError as error:
                logging.warning("skipped %s", error)
                continue
            found[name] = np.asarray(Image.fromarray(picture).convert("L"))
            break
    return found
