"""Scores the plug-in on a folder of pictures, through GIMP, as the mean of their PSNR.

With --add-noise, each picture gets unclipped white noise on a float layer, and the result is
clipped. The plug-in is told that sigma and noise-model=white, unless settings say otherwise.
Without it, the folder holds pairs: each NAME_real is denoised in its own precision, with nothing
known about it, and compared with NAME_mean.
"""

import argparse
import statistics
import sys
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

import arguments
import pictures
from arguments import Value
from scripting import (Array, Failed, Gimp, denoise, levels, load, load_pixels, new_layer, psnr,
                       temporary)


class Score(NamedTuple):
    name: str
    noisy: float
    denoised: float
    sigma: float


def colours(pixels: Array) -> Array:
    return pixels[..., :1 if pixels.shape[2] < 3 else 3]


def score_layer(name: str, noisy: Gimp.Layer, clean: Array, settings: dict[str, Value]) -> Score:
    with temporary(noisy):
        before, clean = colours(levels(noisy)), colours(clean)
        if before.shape != clean.shape:
            sys.exit(f"{name} and its reference differ in size or in their number of colours.")
        sigma = denoise(noisy, **settings).sigma
        after = np.clip(colours(levels(noisy.get_image().get_layers()[0])), 0, 1)
    return Score(name, psnr(before, clean), psnr(after, clean), sigma)


def score_white(folder: Path, sigma: float, settings: dict[str, Value]) -> Iterator[Score]:
    told: dict[str, Value] = {"sigma": sigma, "noise-model": "white"}
    for path in pictures.in_folder(folder):
        clean = colours(load_pixels(path))
        # Seeded by name, so a picture's noise does not depend on the rest of the folder.
        noisy = pictures.add_white_noise(clean, sigma, zlib.crc32(path.name.encode()))
        yield score_layer(path.name, new_layer(noisy), clean, told | settings)


def score_pairs(folder: Path, settings: dict[str, Value]) -> Iterator[Score]:
    for real, mean in pictures.pairs_in_folder(folder):
        yield score_layer(real.name, load(real), load_pixels(mean), settings)


def main() -> None:
    parser = arguments.Parser(prog="tools/score", description=__doc__, epilog=arguments.describe(),
                              formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--add-noise", type=float, metavar="SIGMA", help="in 8-bit levels")
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("settings", nargs="*", default=[], metavar="NAME=VALUE")
    options = parser.parse_intermixed_args()
    settings = arguments.parse(options.settings)
    folder, sigma = options.folder.absolute(), options.add_noise
    if not folder.is_dir():
        sys.exit(f"There is no folder {folder}.")
    if sigma is not None and not 0 <= sigma <= arguments.declared()["sigma"].maximum:
        parser.error(f"SIGMA must be {arguments.allowed(arguments.declared()['sigma'])}")

    scores = []
    print(" noisy  denoised   sigma  picture")
    try:
        for score in (score_pairs(folder, settings) if sigma is None
                      else score_white(folder, sigma, settings)):
            print(f"{score.noisy:6.2f} {score.denoised:9.2f} {score.sigma:7.2f}  {score.name}",
                  flush=True)
            scores.append(score)
    except Failed as failure:
        sys.exit(str(failure))
    if not scores:
        sys.exit(f"{folder} has no pictures." if sigma is not None else
                 f"{folder} has no NAME_real pictures. For clean pictures, use --add-noise.")
    noisy, denoised, used = map(statistics.fmean, zip(*(score[1:] for score in scores)))
    print(f"{noisy:6.2f} {denoised:9.2f} {used:7.2f}  mean of {len(scores)}, in dB")


if __name__ == "__main__":
    main()
